import { isPlateau } from '../../core/bench/own.js';
import { extended } from '../../core/extended.js';
import { type Finding, finding } from '../../core/run/findings.js';
import type { Check, Comparison, Condition, Event, Metric, Result } from '../../core/run/result.js';
import { RESULT_VERSION, worstVerdict } from '../../core/run/result.js';
import { cyclesIn } from '../../core/run/selection.js';
import type { Flaw } from '../accounting/flaws.js';
import type { WholePeak } from '../accounting/whole-peaks.js';
import type { Metrics } from '../events/event.js';
import { standardUncertainty } from '../measuring/estimate.js';
import { kindsOf, metricsOf, type Test, unmeetableWhens } from '../plan.js';
import { checksOf, metricOf, type Presented, sameKind, touches } from './checks.js';
import { holdCondition } from './decide.js';
import { assumptionsAbout, calibrationFlaw } from './instruments.js';
import { driftFinding, sequencesOf, summarise } from './summary.js';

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

function present(
  test: Test,
  { flaws, metrics: estimates, ...event }: ObservedEvent,
  observation: Observation,
): Presented {
  const metrics: Record<string, Metric> = {};
  const all = [...flaws];
  const { procedure } = test;
  for (const name of observation.input === 'readings' ? metricsOf(procedure) : (procedure.metrics[event.kind] ?? [])) {
    const estimate = estimates[name];
    if (!estimate || !Number.isFinite(estimate.value + standardUncertainty(estimate))) continue;
    const clipped = flaws.some((flaw) => flaw.reason === 'clipped' && touches(flaw, name));
    metrics[name] = metricOf(test, estimate, test.unitOf(name, observation.rotary), clipped);
    for (const channel of metrics[name].channels) {
      const flaw = calibrationFlaw(test.bench, channel, observation.started_at?.slice(0, 10) ?? null);
      if (flaw) all.push(extended(flaw, { touches: [name] }));
    }
  }
  return { event: extended(event, { metrics }), flaws: all, estimates };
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
  return predictions.flatMap(
    ({ metric, unit, value: predicted, kind, band, binding, direction, place }): Comparison[] => {
      const base = {
        metric,
        unit,
        ...(direction && { direction }),
        ...(place !== undefined && { place }),
        predicted,
        band,
        binding,
      };
      const found = events.flatMap((candidate, event) => {
        const measured = sameKind(candidate.metrics[metric], metric, unit);
        if (!measured || (candidate.kind !== kind && input === 'recording')) return [];
        if (direction && candidate.direction !== direction) return [];
        const deviation = predicted === 0 ? null : (measured.value - predicted) / predicted;
        const agrees = deviation === null ? null : Math.abs(deviation) <= band;
        return [
          extended(base, { event, measured: measured.value, uncertainty: measured.uncertainty, deviation, agrees }),
        ];
      });
      return found.length > 0
        ? found
        : [{ ...base, event: null, measured: null, uncertainty: null, deviation: null, agrees: null }];
    },
  );
}

/** One finding for each kind of flaw on each channel. It counts only where the verdict depends on what it touches. */
function flawFindings(test: Test, { event, flaws }: Presented, index: number): Finding[] {
  const { requirements, plan } = test;
  const required = requirements.filter(
    ({ kinds, direction = event.direction }) =>
      (kinds.includes(event.kind) || event.start_s === null) && direction === (event.direction ?? direction),
  );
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
      finding(
        flaw.reason,
        extended(flaw, { event: general ? null : index, effect: counts ? flaw.effect : 'reported' }),
      ),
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

export function verdictOf(checks: readonly Check[], findings: readonly Finding[]): Result['verdict'] {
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
  const held = checksOf(test, presented, observation.input, observation.wholePeaks);
  const checks = held.map(({ check }) => check);
  // Snubs alone are not the test, where its limits are for stops.
  const snubsWillDo = test.requirements.length === 0 || test.requirements.some(({ kinds }) => kinds.includes('snub'));
  const { kinds, windows } = test.spec;
  // Nor are windows, where it has limits on the rig's own events.
  const onRigs = test.requirements.some((requirement) => requirement.kinds.some((kind) => kinds.includes(kind)));
  const tested = events.some(({ kind }) => (kind !== 'snub' || snubsWillDo) && (!onRigs || kinds.includes(kind)));
  const sequences = sequencesOf(events, kindsOf(procedure), windows);
  const cycles = cyclesIn(
    events.filter(({ kind }) => !isPlateau(windows.get(kind))),
    [...windows].find(([, { form }]) => 'every' in form)?.[0],
  );
  const conditions = conditionsOf(test, events);
  const channels = new Set<string>();
  for (const { metrics } of events)
    for (const metric of Object.values(metrics)) for (const channel of metric.channels) channels.add(channel);

  const findings = tidy([
    ...(tested ? [] : [finding('no-event', { effect: 'invalid', details: { procedure: plan.procedure } })]),
    ...presented.flatMap((one, index) => flawFindings(test, one, index)),
    ...held.flatMap(({ findings }) => findings),
    ...conditions.filter(({ met }) => !met).map(conditionFinding),
    ...unmeetableWhens(bench, test.spec),
    ...observation.findings,
    ...sequences.flatMap(driftFinding),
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
    ...(cycles > 1 && { cycles }),
    summary: summarise(sequences),
    checks,
    conditions,
    comparisons: comparisonsOf(test, events, observation.input),
    findings,
    instruments: observation.instruments,
    ...test.definitions,
  };
}
