import { InputError } from '../core/errors.js';
import { type Finding, finding } from '../core/findings.js';
import type { Check, Comparison, Condition, Event, Limits, Metric, Result } from '../core/result.js';
import { RESULT_VERSION, worstVerdict } from '../core/result.js';
import { metricUnit } from '../core/terms.js';
import { sameDimension } from '../core/units.js';
import type { Flaw } from './accounting/flaws.js';
import type { WholePeak } from './accounting/whole-peaks.js';
import { COVERAGE_FACTOR, decide, holdCondition } from './decide.js';
import { contributionsOf, type Estimate, standardUncertainty } from './estimate.js';
import type { Metrics } from './events/event.js';
import { assumptionsAbout, calibrationFlaw, isMeasuring } from './instruments.js';
import { kindsOf, metricsOf, type Test, unmeetableWhens } from './plan.js';
import { summarise } from './summary.js';

/** Raised whenever the same samples could give other numbers or another verdict. */
export const METHOD_VERSION = '3';

export interface ObservedEvent extends Omit<Event, 'metrics'> {
  readonly metrics: Metrics;
  readonly flaws: readonly Flaw[];
}

/** What was measured, from a recording or from a table of readings, ready to be judged. */
export interface Observation extends Pick<Result, 'input' | 'simulated' | 'started_at' | 'instruments' | 'findings'> {
  readonly events: readonly ObservedEvent[];
  readonly rotary: boolean;
  /** Over the whole recording, by metric. */
  readonly wholePeaks?: ReadonlyMap<string, WholePeak>;
}

const touches = (flaw: Flaw, metric: string) => flaw.touches === 'event' || flaw.touches.includes(metric);

function metricOf({ bench }: Test, estimate: Estimate, unit: string, clipped: boolean): Metric {
  const channels = [...new Set(estimate.reads.map(({ channel }) => channel))];
  const known = channels.every((channel) => !isMeasuring(bench, channel) || bench.channels.get(channel)?.accuracy);
  const uncertainty = COVERAGE_FACTOR * standardUncertainty(estimate);
  return {
    value: estimate.value,
    unit,
    uncertainty: known && uncertainty > 0 ? uncertainty : null,
    contributions: contributionsOf(estimate),
    channels,
    ...(estimate.at !== undefined && { at_s: estimate.at }),
    ...(estimate.ifReal && estimate.ifReal.value > estimate.value && { if_real: estimate.ifReal.value }),
    ...((estimate.lowerBound || (clipped && estimate.at !== undefined)) && { lower_bound: true }),
  };
}

/** An event as the Result shows it, and all that is wrong under it. */
function present(test: Test, { flaws, metrics: estimates, ...event }: ObservedEvent, observation: Observation) {
  const metrics: Record<string, Metric> = {};
  const all = [...flaws];
  const { procedure } = test;
  for (const name of observation.input === 'readings' ? metricsOf(procedure) : (procedure.metrics[event.kind] ?? [])) {
    const estimate = estimates[name];
    if (!estimate || !Number.isFinite(estimate.value + standardUncertainty(estimate))) continue;
    const clipped = flaws.some((flaw) => flaw.reason === 'clipped' && touches(flaw, name));
    metrics[name] = metricOf(test, estimate, metricUnit(name, observation.rotary), clipped);
    for (const channel of metrics[name].channels) {
      const flaw = calibrationFlaw(test.bench, channel, observation.started_at?.slice(0, 10) ?? null);
      if (flaw) all.push({ ...flaw, touches: [name] });
    }
  }
  return { event: { ...event, metrics } satisfies Event, flaws: all, estimates };
}

type Presented = ReturnType<typeof present>;

/** A bench file that declares no motion sensor may set limits in metres on what turns out to be an angle. */
function sameKind(metric: Metric | undefined, name: string, unit: string): Metric | undefined {
  if (!metric || sameDimension(metric.unit, unit)) return metric;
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
  const check = {
    ...limits,
    event,
    value: metric.value,
    uncertainty: metric.uncertainty,
    rule,
    verdict: spoilt ?? verdict,
  };
  const { ifReal } = estimate ?? {};
  const otherwise = decide(limits, { ...metric, if_real: undefined }, bench.decisionRule).verdict;
  if (!ifReal || spoilt || otherwise === verdict) return { check, findings: [] };
  const details = {
    term: limits.metric,
    at: { value: ifReal.at, unit: 's' },
    value: { value: ifReal.value, unit: metric.unit },
  };
  const doubt = finding('outlier-may-be-real', { channel: ifReal.channel, effect: 'inconclusive', details });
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

function checksOf(test: Test, presented: readonly Presented[], { input, wholePeaks }: Observation): Held[] {
  return test.requirements.flatMap(({ kinds, throughout, ...limits }) => {
    const unmeasured = (event: number | null): Held => ({
      check: {
        ...limits,
        value: null,
        uncertainty: null,
        rule: test.bench.decisionRule,
        verdict: 'inconclusive',
        event,
      },
      findings: [],
    });
    const held = presented.flatMap(({ event, flaws, estimates }, index) => {
      const metric = sameKind(event.metrics[limits.metric], limits.metric, limits.unit);
      // A row of readings stands for the whole test, whichever event its metrics belong to.
      if (!kinds.includes(event.kind) && input === 'recording') return [];
      return metric ? hold(test, limits, index, metric, estimates[limits.metric], flaws) : unmeasured(index);
    });
    const peak = throughout && limits.max !== null ? wholePeaks?.get(limits.metric) : undefined;
    if (held.length === 0) held.push(unmeasured(null));
    return peak ? [...held, ...heldThroughout(test, limits, peak, held)] : held;
  });
}

function conditionsOf({ plan, procedure }: Test, events: readonly Event[]): Condition[] {
  return events.flatMap(({ kind, metrics }, event) =>
    plan.conditions
      .filter(({ metric }) => procedure.metrics[kind]?.includes(metric))
      .map((condition) => holdCondition(condition, event, metrics)),
  );
}

function conditionFinding({ metric, unit, value, min, max, event }: Condition): Finding {
  if (value === null) return finding('condition-unknown', { event, effect: 'inconclusive', details: { term: metric } });
  const [measured, low, high] = [value, min ?? 0, max ?? 0].map((value) => ({ value, unit }));
  return finding('condition-unmet', { event, effect: 'invalid', details: { term: metric, measured, low, high } });
}

function comparisonsOf({ predictions }: Test, events: readonly Event[], input: Result['input']): Comparison[] {
  return predictions.flatMap(({ metric, unit, value: predicted, kind, band, binding }): Comparison[] => {
    const base = { metric, unit, predicted, band, binding };
    const found = events.flatMap((candidate, event) => {
      const measured = sameKind(candidate.metrics[metric], metric, unit);
      if (!measured || (candidate.kind !== kind && input === 'recording')) return [];
      const deviation = predicted === 0 ? null : (measured.value - predicted) / predicted;
      const agrees = deviation === null ? null : Math.abs(deviation) <= band;
      return [{ ...base, event, measured: measured.value, uncertainty: measured.uncertainty, deviation, agrees }];
    });
    return found.length > 0
      ? found
      : [{ ...base, event: null, measured: null, uncertainty: null, deviation: null, agrees: null }];
  });
}

/** One finding for each kind of flaw on each channel. It counts only where the verdict depends on what it touches. */
function flawFindings(test: Test, { event, flaws }: Presented, index: number): Finding[] {
  const { requirements, plan } = test;
  const required = requirements.filter(({ kinds }) => kinds.includes(event.kind) || event.start_s === null);
  const relied = [...required, ...plan.conditions].map(({ metric }) => metric);
  const judged = required.length > 0 || requirements.length === 0;
  const merged = new Map<string, Finding>();
  for (const flaw of flaws) {
    const counts = flaw.touches === 'event' ? judged : relied.some((metric) => touches(flaw, metric));
    const key = `${flaw.reason} ${flaw.channel}`;
    if (merged.has(key) && (!counts || merged.get(key)?.effect !== 'reported')) continue;
    const general = flaw.reason.startsWith('calibration');
    merged.set(
      key,
      finding(flaw.reason, { ...flaw, event: general ? null : index, effect: counts ? flaw.effect : 'reported' }),
    );
  }
  return [...merged.values()];
}

const EFFECTS = ['invalid', 'inconclusive', 'reported'];

/** Gravest first, and each said once. */
function tidy(findings: readonly Finding[]): Finding[] {
  const sorted = findings.toSorted((a, b) => EFFECTS.indexOf(a.effect) - EFFECTS.indexOf(b.effect));
  const seen = new Set<string>();
  return sorted.filter(({ message, event }) => !seen.has(`${event} ${message}`) && seen.add(`${event} ${message}`));
}

function verdictOf(checks: readonly Check[], findings: readonly Finding[]): Result['verdict'] {
  const effects = findings.flatMap(({ effect }) => (effect === 'reported' ? [] : effect));
  return worstVerdict([...effects, ...checks.map(({ verdict }) => verdict)]);
}

/** A result with its checks replaced, and with more findings. */
export function amended(result: Result, { checks, findings: more }: Pick<Result, 'checks' | 'findings'>): Result {
  const findings = tidy([...result.findings, ...more]);
  return { ...result, verdict: verdictOf(checks, findings), checks, findings };
}

/** Holds what was measured against the requirements, the conditions and the predictions. */
export function judge(test: Test, observation: Observation): Result {
  const { bench, plan, procedure } = test;
  const presented = observation.events.map((event) => present(test, event, observation));
  const events = presented.map(({ event }) => event);
  const held = checksOf(test, presented, observation);
  const checks = held.map(({ check }) => check);
  // Snubs alone are not the test, where its limits are for stops.
  const snubsWillDo = test.requirements.length === 0 || test.requirements.some(({ kinds }) => kinds.includes('snub'));
  const tested = events.some(({ kind }) => kind !== 'snub' || snubsWillDo);
  const conditions = conditionsOf(test, events);
  const channels = new Set(events.flatMap(({ metrics }) => Object.values(metrics).flatMap(({ channels }) => channels)));

  const findings = tidy([
    ...(tested ? [] : [finding('no-event', { effect: 'invalid', details: { procedure: plan.procedure } })]),
    ...presented.flatMap((one, index) => flawFindings(test, one, index)),
    ...held.flatMap(({ findings }) => findings),
    ...conditions.filter(({ met }) => !met).map(conditionFinding),
    ...unmeetableWhens(bench, test.spec),
    ...observation.findings,
    ...assumptionsAbout(bench, [...channels]),
  ]);
  const simple = checks.length > 0 && checks.every(({ rule }) => rule === 'simple-acceptance');
  return {
    version: RESULT_VERSION,
    method: METHOD_VERSION,
    verdict: verdictOf(checks, findings),
    decision_rule: simple ? 'simple-acceptance' : bench.decisionRule,
    simulated: observation.simulated,
    input: observation.input,
    started_at: observation.started_at,
    bench: plan.bench,
    procedure: plan.procedure,
    settings: test.settings,
    setup: plan.setup,
    events,
    summary: summarise(events, kindsOf(procedure)),
    checks,
    conditions,
    comparisons: comparisonsOf(test, events, observation.input),
    findings,
    instruments: observation.instruments,
  };
}
