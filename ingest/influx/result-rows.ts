import { extended } from '../../core/extended.js';
import { byEventAndMetric } from '../../core/run/by-event.js';
import type { Check, Direction, Metric, Result } from '../../core/run/result.js';
import { groupBy, isWholeCheck, WHOLE_RECORDING } from '../../core/run/selection.js';
import { textField } from '../../core/site/influx-schema.js';
import { formatLimits, formatQuantity, unitIn } from '../../core/wording/display.js';
import type { Fields } from './writing/line-protocol.js';

/** One metric of one event, in SI, under the names that its fields have. */
export interface Figures extends Pick<Metric, 'unit' | 'uncertainty' | 'at_s'> {
  /** Null where a requirement's metric was not measured. */
  readonly value: number | null;
  readonly lower_bound?: boolean;
  readonly predicted?: number;
  readonly deviation?: number | null;
  readonly agrees?: boolean | null;
  readonly limit_min: number | null;
  readonly limit_max: number | null;
  readonly event?: string;
  readonly direction?: Direction;
}

export interface Row {
  readonly metric: string;
  /** After the recording's time zero. */
  readonly afterUs: number;
  readonly figures: Figures;
  readonly checks: readonly Check[];
}

/** Of several limits on one metric, those that bind. */
function limitsOf(checks: readonly Check[]) {
  const [minima, maxima] = [checks.flatMap(({ min }) => min ?? []), checks.flatMap(({ max }) => max ?? [])];
  return {
    limit_min: minima.length > 0 ? Math.max(...minima) : null,
    limit_max: maxima.length > 0 ? Math.min(...maxima) : null,
  };
}

/** Every metric of every event, then the checks of the whole recording, then the requirements that nothing measured. */
export function rowsOf({ events, checks: all, comparisons }: Result): Row[] {
  const [checksOf, comparisonsOf] = [byEventAndMetric(all), byEventAndMetric(comparisons)];
  // Points of one series and time merge, so each event is a microsecond after the one before.
  const startOf = (index: number) => Math.round((events[index].start_s ?? 0) * 1e6) + index;
  const ofEvents = events.flatMap(({ kind, direction, metrics }, index) =>
    Object.entries(metrics).map(([metric, { value, unit, uncertainty, lower_bound = false }]) => {
      const checks = checksOf(index, metric);
      const { predicted, deviation, agrees } = comparisonsOf(index, metric)[0] ?? {};
      const measured = { value, unit, uncertainty, lower_bound, event: kind, direction };
      const figures = extended(measured, { predicted, deviation, agrees, ...limitsOf(checks) });
      return { metric, afterUs: startOf(index), figures, checks };
    }),
  );
  const ofRecording = groupBy(all.filter(isWholeCheck), ({ metric }) => metric).map((checks) => {
    const [{ metric, value, unit, uncertainty, at_s }] = checks;
    const figures = { value, unit, uncertainty, ...limitsOf(checks), limit_min: null, at_s, event: WHOLE_RECORDING };
    return { metric, afterUs: Math.round(at_s * 1e6) + events.length, figures, checks };
  });
  const lacking = all.filter(({ value, event, metric }) => value === null && !events[event ?? -1]?.metrics[metric]);
  const unmeasured = groupBy(lacking, ({ event, metric }) => `${event} ${metric}`).map((checks) => {
    const [{ metric, unit, event, direction }] = checks;
    const where = event === null ? { direction } : { event: events[event].kind, direction: events[event].direction };
    const figures = { value: null, unit, uncertainty: null, ...limitsOf(checks), ...where };
    return { metric, afterUs: event === null ? events.length + 1 : startOf(event), figures, checks };
  });
  return [...ofEvents, ...ofRecording, ...unmeasured];
}

/** A table in Grafana cannot give each row its own unit and rounding. */
export function textsOf({ metric, figures }: Row, { terms }: Result): Fields {
  const { value, uncertainty, predicted, limit_min: min, limit_max: max } = figures;
  const fields: Record<string, string> = {};
  for (const units of ['si', 'us'] as const) {
    const display = { language: 'en', units, terms } as const;
    const unit = unitIn(metric, figures.unit, value ?? max ?? min ?? 1, display);
    const measured = value === null ? '–' : formatQuantity({ value, uncertainty, unit: figures.unit }, display, unit);
    fields[textField('value', units)] = (figures.lower_bound ? '≥ ' : '') + measured;
    if (predicted !== undefined) {
      fields[textField('predicted', units)] = formatQuantity({ value: predicted, unit: figures.unit }, display, unit);
    }
    if (min !== null || max !== null) fields[textField('limits', units)] = formatLimits(min, max, unit, 'en');
  }
  return fields;
}
