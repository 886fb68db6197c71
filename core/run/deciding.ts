import type { Finding } from './findings.js';
import type { Check, Result } from './result.js';
import { byRequirement, worstCheck } from './selection.js';

/** A requirement that had the run's own outcome. */
export interface Ground {
  /** Of its checks with that outcome, the one nearest the limit or furthest beyond it. */
  readonly check: Check;
  /** How many events had that outcome, and how many were held against the requirement. */
  readonly count: number;
  readonly total: number;
}

type Judged = Pick<Result, 'verdict' | 'checks' | 'findings'>;

const eventsIn = (checks: readonly Check[]): number => checks.filter(({ event }) => event !== null).length;

/** The findings and requirements that gave a run its verdict, in the result's order. */
export function groundsOf({ verdict, checks, findings }: Judged): { findings: Finding[]; requirements: Ground[] } {
  const bearing = findings.filter(({ effect }) => effect === verdict);
  const explained = verdict === 'invalid' && bearing.length > 0;
  const requirements = byRequirement(explained ? [] : checks).flatMap((all) => {
    const alike = all.filter((check) => check.verdict === verdict);
    return alike.length > 0 ? [{ check: worstCheck(alike), count: eventsIn(alike), total: eventsIn(all) }] : [];
  });
  return { findings: bearing, requirements };
}

/** The room left to the nearer limit, as a fraction of that limit, so that metrics compare. Negative beyond it. */
function margin({ value, min, max }: Check): number {
  if (value === null) return Number.MAX_VALUE;
  const share = (room: number, limit: number) => room / (Math.abs(limit) || Math.abs(value) || 1);
  return Math.min(min === null ? Infinity : share(value - min, min), max === null ? Infinity : share(max - value, max));
}

/** The same requirements, led by the one that is furthest beyond its limit or, in a pass, nearest to it. */
export const decidingChecks = (result: Judged): Ground[] =>
  groundsOf(result).requirements.sort((a, b) => margin(a.check) - margin(b.check));
