// Where a second reading of an event is reasonable it is measured too, and the verdict must hold for both.
import { type Finding, finding } from '../../core/findings.js';
import type { EventMark } from '../../core/marks.js';
import type { Check, Result } from '../../core/result.js';
import { markFlag } from '../marks/marks.js';
import { firstFrom, type Span } from '../signal/series.js';

export interface Doubt {
  /** The move that it is about. */
  readonly move: Span;
  /** The marks that would fix the reading that was taken, and the other. */
  readonly taken: EventMark;
  readonly other: EventMark;
}

/** The other readings of one move that are tried. Each costs a new analysis, which all moves share. */
const MOST_READINGS = 3;

/** The checks of the events that end in each move, by what they hold against which limits. */
function checksByMove(
  { checks, events }: Pick<Result, 'checks' | 'events'>,
  moves: readonly Span[],
): Map<string, number[]> {
  const found = new Map<string, number[]>();
  for (const [index, { event, metric, min, max }] of checks.entries()) {
    if (event === null) continue;
    const { kind, start_s, end_s } = events[event];
    const move = firstFrom(moves, end_s ?? 0) - 1;
    if (move < 0 || (start_s ?? 0) > moves[move].to || kind === 'snub') continue;
    const key = JSON.stringify([move, kind, metric, min, max]);
    found.set(key, [...(found.get(key) ?? []), index]);
  }
  return found;
}

/** The checks, with those that another reading would overturn made inconclusive, and a finding for each. */
export function weighDoubts(
  result: Result,
  doubts: readonly Doubt[],
  reread: (marks: readonly EventMark[]) => Result,
): { checks: Check[]; findings: Finding[] } {
  const [checks, findings] = [[...result.checks], [] as Finding[]];
  const byMove = new Map<Span, Doubt[]>();
  for (const doubt of checks.length > 0 ? doubts : [])
    byMove.set(doubt.move, [...(byMove.get(doubt.move) ?? []), doubt]);
  for (let rank = 0; rank < MOST_READINGS; rank++) {
    const tried = [...byMove.values()].flatMap((own) => own[rank] ?? []);
    if (tried.length === 0) break;
    const moves = tried.map(({ move }) => move);
    const second = reread(tried.map(({ other }) => other));
    const others = checksByMove(second, moves);
    for (const [key, [index]] of checksByMove(result, moves)) {
      const [check, other] = [checks[index], second.checks[others.get(key)?.[0] ?? -1]];
      const decided = check.verdict === 'pass' || check.verdict === 'fail';
      if (!decided || check.value === null || !other || other.value === null || other.verdict === check.verdict)
        continue;
      // The second reading must say otherwise by its value, and not merely be less sure.
      const inside = (value: number) => value >= (check.min ?? -Infinity) && value <= (check.max ?? Infinity);
      if (check.verdict === 'fail' && !inside(other.value)) continue;
      const { taken, other: instead } = tried[JSON.parse(key)[0]];
      const [value, otherValue] = [check.value, other.value].map((one) => ({ value: one, unit: check.unit }));
      const details = {
        term: check.metric,
        value,
        other: otherValue,
        mark: markFlag(taken),
        other_mark: markFlag(instead),
      };
      checks[index] = { ...check, verdict: 'inconclusive' };
      findings.push(finding('ambiguous', { event: check.event, effect: 'inconclusive', details }));
    }
  }
  return { checks, findings };
}
