import { idOf } from '../../archive/ledger/history.js';
import { bodyOf } from '../../archive/ledger/ledger.js';
import type { Archive, SealedRun } from '../../archive/runs/runs.js';
import { InputError } from '../../core/errors.js';
import { byEventAndMetric } from '../../core/run/by-event.js';
import { marksText } from '../../core/run/mark-text.js';
import type { Metric, Result } from '../../core/run/result.js';
import { groupBy, isWholeCheck, WHOLE_RECORDING } from '../../core/run/selection.js';
import { dashboardUid, outcomeOf, type Standing, textField } from '../../core/site/influx-schema.js';
import { formatLimits, formatQuantity, unitIn } from '../../core/wording/display.js';
import type { Log } from '../protocol/link.js';
import type { Feed } from './forwarder.js';
import { encodePoint, type Fields } from './writing/line-protocol.js';

const ENTRIES_PER_BATCH = 20;

/** Of several limits on one metric, the one that binds. */
function tightest(limits: readonly (number | null)[], pick: (...values: number[]) => number): number | null {
  const given = limits.filter((limit) => limit !== null);
  return given.length > 0 ? pick(...given) : null;
}

/** A table in Grafana cannot give each row its own unit and rounding. */
function texts(
  { terms }: Result,
  name: string,
  metric: Pick<Metric, 'value' | 'unit' | 'uncertainty' | 'lower_bound'>,
  predicted: number | undefined,
  min: number | null,
  max: number | null,
): Fields {
  const fields: Record<string, string> = {};
  for (const units of ['si', 'us'] as const) {
    const display = { language: 'en', units, terms } as const;
    const unit = unitIn(name, metric.unit, metric.value, display);
    fields[textField('value', units)] = (metric.lower_bound ? '≥ ' : '') + formatQuantity(metric, display, unit);
    if (predicted !== undefined) {
      fields[textField('predicted', units)] = formatQuantity({ value: predicted, unit: metric.unit }, display, unit);
    }
    if (min !== null || max !== null) fields[textField('limits', units)] = formatLimits(min, max, unit, 'en');
  }
  return fields;
}

/** One `runs` point at the run's start, and a `metrics` point for each metric at its event's start. Values are in SI. */
export function resultLines(run: SealedRun, result: Result, timeZeroUs: number | null): string {
  const { bench, procedure, verdict, id, revision, simulated, specimen, operator, campaign } = run;
  const startUs = run.startUs ?? Date.parse(run.sealedAt) * 1000;
  const standing: Standing = run.supersededBy ? 'superseded' : run.voided ? 'void' : 'current';
  const identity = { run_id: id, revision, simulated, standing, outcome: outcomeOf(verdict, standing, simulated) };
  const span = { start_ms: startUs / 1000, end_ms: (run.endUs ?? startUs) / 1000 };
  const about = {
    specimen,
    operator,
    campaign,
    marks: marksText(result.marks) || null,
    dashboard: dashboardUid(bench),
  };
  // Points of one series and time merge, so revisions and runs that start together each get their own nanosecond.
  const ownNs = run.position % 1000;
  let lines = encodePoint('runs', { bench, procedure, verdict }, { ...identity, ...about, ...span }, startUs, ownNs);

  const [checksOf, comparisonsOf] = [byEventAndMetric(result.checks), byEventAndMetric(result.comparisons)];
  for (const [index, event] of result.events.entries()) {
    // Likewise each event is a microsecond after the one before.
    const timeUs = (timeZeroUs ?? startUs) + Math.round((event.start_s ?? 0) * 1e6) + index;
    for (const [metric, measured] of Object.entries(event.metrics)) {
      const { value, unit, uncertainty, lower_bound = false } = measured;
      const checks = checksOf(index, metric);
      const [minima, maxima] = [checks.map(({ min }) => min), checks.map(({ max }) => max)];
      const limits = { limit_min: tightest(minima, Math.max), limit_max: tightest(maxima, Math.min) };
      const { predicted, deviation, agrees } = comparisonsOf(index, metric)[0] ?? {};
      const figures = { value, unit, uncertainty, lower_bound, predicted, deviation, agrees, ...limits };
      const printed = texts(result, metric, measured, predicted, limits.limit_min, limits.limit_max);
      const fields = { ...figures, ...printed, event: event.kind, direction: event.direction, ...identity };
      lines += encodePoint('metrics', { bench, procedure, metric }, fields, timeUs, ownNs);
    }
  }
  for (const checks of groupBy(result.checks.filter(isWholeCheck), ({ metric }) => metric)) {
    const [{ metric, value, unit, uncertainty, at_s }] = checks;
    const timeUs = (timeZeroUs ?? startUs) + Math.round(at_s * 1e6) + result.events.length;
    const limit_max = tightest(
      checks.map(({ max }) => max),
      Math.min,
    );
    const printed = texts(result, metric, { value, unit, uncertainty }, undefined, null, limit_max);
    const fields = { value, unit, uncertainty, limit_max, at_s, ...printed, event: WHOLE_RECORDING, ...identity };
    lines += encodePoint('metrics', { bench, procedure, metric }, fields, timeUs, ownNs);
  }
  return lines;
}

export interface ResultFeedOptions {
  readonly archive: Archive;
  readonly cursorName: string;
  readonly log: Log;
}

/** The ledger's runs as `runs` and `metrics` points. A run that is revised or voided is written again, marked so. */
export function resultFeed({ archive, cursorName, log }: ResultFeedOptions): Feed {
  function linesOf(name: string): string {
    const seal = archive.history().seal(name);
    try {
      const run = seal && archive.runAt(seal);
      const folder = run && archive.folderOf(run);
      return folder ? resultLines(run, folder.result(), folder.timeZeroUs()) : '';
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      log(`run ${idOf(name)} is not forwarded: ${error.message}`);
      return '';
    }
  }

  function changedBy(sequence: number): string[] {
    const entry = archive.ledger.get(sequence);
    const act = entry && bodyOf(entry);
    if (act?.action === 'seal') return act.replaces ? [act.replaces, act.run] : [act.run];
    return act?.action === 'void' && act.run ? [act.run] : [];
  }

  const end = () => archive.ledger.head()?.sequence ?? 0;
  return {
    name: 'results',
    ordered: true,
    cursor: () => archive.cursor(cursorName),
    setCursor: (position) => archive.setCursor(cursorName, position),
    end,
    after(position) {
      const through = Math.min(end(), position + ENTRIES_PER_BATCH);
      if (through <= position) return undefined;
      const names = Array.from({ length: through - position }, (_, i) => changedBy(position + 1 + i)).flat();
      return { lines: [...new Set(names)].map(linesOf).join(''), through };
    },
  };
}
