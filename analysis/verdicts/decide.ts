import { extended } from '../../core/extended.js';
import type { Check, Condition, DecisionRule, Event, Limits, Metric, Plan } from '../../core/run/result.js';

export const COVERAGE_FACTOR = 2;

/** Holds one measured value against its limits, unrounded (ILAC-G8). */
export function decide({ min, max }: Limits, metric: Metric, chosen: DecisionRule): Pick<Check, 'rule' | 'verdict'> {
  const rule = metric.uncertainty === null ? 'simple-acceptance' : chosen;
  // Simple acceptance shares the risk of the sensors' errors, but not that of samples which are missing or at odds.
  const doubts = metric.contributions.filter(({ source }) => source === 'gap' || source === 'method');
  const doubt = COVERAGE_FACTOR * Math.hypot(...doubts.map(({ standard }) => standard));
  const band = rule === 'guard-band' ? (metric.uncertainty ?? 0) : 0;
  const [aboveMin, belowMax] = [metric.value - (min ?? -Infinity), (max ?? Infinity) - metric.value];

  if (belowMax < -band || (aboveMin < -band && !metric.lower_bound)) return { rule, verdict: 'fail' };
  const { if_real = metric.value } = metric;
  const ifReal = Math.min(if_real - (min ?? -Infinity), (max ?? Infinity) - if_real);
  const inside = Math.min(aboveMin, belowMax, ifReal) >= Math.max(band, doubt) && !(metric.lower_bound && max !== null);
  return { rule, verdict: inside ? 'pass' : 'inconclusive' };
}

/** Whether an event was made as prescribed. Compared plainly, with no guard band. */
export function holdCondition(wanted: Plan['conditions'][number], event: number, metrics: Event['metrics']): Condition {
  const value = metrics[wanted.metric]?.value ?? null;
  const met = value !== null && value >= (wanted.min ?? -Infinity) && value <= (wanted.max ?? Infinity);
  return extended(wanted, { event, value, met });
}
