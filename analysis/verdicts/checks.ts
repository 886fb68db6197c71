// Each requirement, held against each event that it applies to.

import { sensorsBehind } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';
import { extended } from '../../core/extended.js';
import { type Finding, finding } from '../../core/run/findings.js';
import { type Check, type Event, type Limits, type Metric, type Result, worstVerdict } from '../../core/run/result.js';
import { sameDimension } from '../../core/units.js';
import type { Flaw } from '../accounting/flaws.js';
import type { WholePeak } from '../accounting/whole-peaks.js';
import type { Metrics } from '../events/event.js';
import { contributionsOf, type Estimate, standardUncertainty } from '../measuring/estimate.js';
import type { Test } from '../plan.js';
import { COVERAGE_FACTOR, decide } from './decide.js';
import { isMeasuring } from './instruments.js';

export const touches = (flaw: Flaw, metric: string) => flaw.touches === 'event' || flaw.touches.includes(metric);

export function metricOf({ bench }: Test, estimate: Estimate, unit: string, clipped: boolean): Metric {
  const behind = new Set<string>();
  for (const { channel } of estimate.reads) for (const sensor of sensorsBehind(bench, channel)) behind.add(sensor);
  const channels = [...behind];
  const known = channels.every((channel) => !isMeasuring(bench, channel) || bench.channels.get(channel)?.accuracy);
  const uncertainty = COVERAGE_FACTOR * standardUncertainty(estimate);
  return {
    value: estimate.value,
    unit,
    uncertainty: known && uncertainty > 0 ? uncertainty : null,
    contributions: contributionsOf(estimate),
    channels,
    ...(estimate.at !== undefined && { at_s: estimate.at }),
    ...(estimate.ifReal && { if_real: estimate.ifReal.value }),
    ...((estimate.lowerBound || (clipped && estimate.at !== undefined)) && { lower_bound: true }),
  };
}

/** An event as the Result shows it, with all that is wrong under it. */
export interface Presented {
  readonly event: Event;
  readonly flaws: readonly Flaw[];
  readonly estimates: Metrics;
}

/** A bench file that declares no motion sensor may set limits in metres on what turns out to be an angle. */
export function sameKind(metric: Metric | undefined, name: string, unit: string): Metric | undefined {
  if (!metric || metric.unit === unit || sameDimension(metric.unit, unit)) return metric;
  throw new InputError(`the bench file gives ${name} in ${unit}, but the data gives it in ${metric.unit}`);
}

/** A check, and what a reader must know of it. */
interface Held {
  readonly check: Check;
  readonly findings: readonly Finding[];
}

function hold(
  { bench }: Test,
  limits: Limits,
  event: number | null,
  metric: Metric,
  estimate: Estimate | undefined,
  flaws: readonly Flaw[],
): Held {
  const { rule, verdict } = decide(limits, metric, bench.decisionRule);
  const effects = flaws.filter((flaw) => touches(flaw, limits.metric)).map(({ effect }) => effect);
  const spoilt = (['invalid', 'inconclusive'] as const).find((effect) => effects.includes(effect));
  const check = extended(limits, {
    event,
    value: metric.value,
    uncertainty: metric.uncertainty,
    rule,
    verdict: spoilt ?? verdict,
  });
  const { ifReal } = estimate ?? {};
  if (
    !ifReal ||
    spoilt ||
    decide(limits, extended(metric, { if_real: undefined }), bench.decisionRule).verdict === verdict
  )
    return { check, findings: [] };
  const details = {
    term: limits.metric,
    at: { value: ifReal.at, unit: 's' },
    value: { value: ifReal.value, unit: metric.unit },
  };
  const doubt = finding(ifReal.between ? 'may-lie-between' : 'outlier-may-be-real', {
    channel: ifReal.channel,
    effect: 'inconclusive',
    details,
  });
  return { check, findings: [doubt] };
}

/** The highest of all samples, where that is no event's peak or says more than the events' checks do. */
function heldThroughout(test: Test, limits: Limits, peak: WholePeak, inEvents: readonly Held[]): Held[] {
  const { estimate, flaws } = peak;
  const metric = metricOf(test, estimate, limits.unit, flaws.length > 0);
  const { check, findings } = hold(test, { ...limits, min: null }, null, metric, estimate, flaws);
  const unresolved = estimate.undersampled !== undefined && check.verdict === 'pass';
  const verdict = unresolved ? 'inconclusive' : check.verdict;
  const worst = worstVerdict(inEvents.map((held) => held.check.verdict));
  const higher = inEvents.every(
    (held) => metric.value - COVERAGE_FACTOR * standardUncertainty(estimate) > (held.check.value ?? 0),
  );
  if (!higher && worstVerdict([worst, verdict]) === worst) return [];
  const details = {
    term: limits.metric,
    at: { value: estimate.at ?? 0, unit: 's' },
    value: { value: metric.value, unit: metric.unit },
  };
  const said = [
    ...(higher || findings.length === 0 ? [finding('peak-between-events', { details })] : []),
    ...flaws.map((flaw) => finding(flaw.reason, flaw)),
    ...(unresolved ? [finding('undersampled', { channel: estimate.undersampled, effect: 'inconclusive' })] : []),
  ];
  return [{ check: { ...check, verdict, at_s: estimate.at }, findings: [...findings, ...said] }];
}

export function checksOf(
  test: Test,
  presented: readonly Presented[],
  input: Result['input'],
  wholePeaks?: ReadonlyMap<string, WholePeak>,
): Held[] {
  return test.requirements.flatMap(({ kinds, throughout, ...limits }) => {
    const unmeasured = (event: number | null): Held => ({
      check: extended(limits, {
        value: null,
        uncertainty: null,
        rule: test.bench.decisionRule,
        verdict: 'inconclusive',
        event,
      }),
      findings: [],
    });
    const held = presented.flatMap(({ event, flaws, estimates }, index) => {
      const metric = sameKind(event.metrics[limits.metric], limits.metric, limits.unit);
      // A row of readings stands for the whole test, whichever event its metrics belong to.
      if (!kinds.includes(event.kind) && input === 'recording') return [];
      if (limits.direction && event.direction && event.direction !== limits.direction) return [];
      // An event that went no one way may have gone this one.
      if (limits.direction && !event.direction) return unmeasured(index);
      return metric ? hold(test, limits, index, metric, estimates[limits.metric], flaws) : unmeasured(index);
    });
    const peak = throughout && limits.max !== null ? wholePeaks?.get(limits.metric) : undefined;
    if (held.length === 0) held.push(unmeasured(null));
    return peak ? [...held, ...heldThroughout(test, limits, peak, held)] : held;
  });
}
