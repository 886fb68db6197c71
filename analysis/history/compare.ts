import { InputError } from '../../core/errors.js';
import {
  type ComparedPrediction,
  type ComparedRequirement,
  type ComparedRun,
  type ComparedValue,
  type Difference,
  MAX_COMPARED_RUNS,
  RUN_COMPARISON_VERSION,
  type RunComparison,
} from '../../core/history/run-comparison.js';
import { hasMarks } from '../../core/run/marks.js';
import { type Check, type Comparison, type Metric, type Result, worstVerdict } from '../../core/run/result.js';
import { isWholeCheck } from '../../core/run/selection.js';
import { mean } from '../signal/series.js';
import { directionsAmong, termsAmong } from './alike.js';

export type RunToCompare = Omit<ComparedRun, keyof Result | 'marked' | 'automatic_verdict'> & {
  readonly result: Result;
};

/** Student's t for 95.45 % and 1 to 10 degrees of freedom (JCGM 100:2008, table G.2). */
const STUDENT = [13.97, 4.53, 3.31, 2.87, 2.65, 2.52, 2.43, 2.37, 2.32, 2.28];
const student = (freedom: number): number => STUDENT[freedom - 1] ?? 2 + 2.8 / freedom;

export function checkRunCount(count: number): void {
  if (count >= 2 && count <= MAX_COMPARED_RUNS) return;
  throw new InputError(`a comparison takes 2 to ${MAX_COMPARED_RUNS} runs, not ${count}`);
}

/** One row for each key, in order of appearance, holding each run's items with that key. */
function align<T>(runs: readonly (readonly T[])[], keyOf: (item: T) => string): { first: T; items: T[][] }[] {
  const rows = new Map<string, { first: T; items: T[][] }>();
  for (const [run, items] of runs.entries()) {
    for (const item of items) {
      const row = rows.get(keyOf(item)) ?? { first: item, items: runs.map(() => []) };
      rows.set(keyOf(item), row);
      row.items[run].push(item);
    }
  }
  return [...rows.values()];
}

type Pooled = Omit<ComparedValue, 'difference'>;

/** A sensor's error is the same in every event, so averaging doesn't shrink it. The events' scatter is added. */
export function pool(
  measured: readonly (Pick<Metric, 'value' | 'uncertainty'> & { lower_bound?: boolean })[],
): Pooled | null {
  const n = measured.length;
  if (n === 0) return null;
  const value = mean(measured.map((each) => each.value));
  const squares = measured.reduce((sum, each) => sum + (each.value - value) ** 2, 0);
  const scatter = n > 1 ? student(n - 1) * Math.sqrt(squares / (n - 1) / n) : 0;
  const known = measured.flatMap(({ uncertainty }) => uncertainty ?? []);
  const uncertainty = known.length === n ? Math.hypot(mean(known), scatter) : null;
  return { value, uncertainty, n, lower_bound: measured.some(({ lower_bound }) => lower_bound) };
}

function differenceOf(own: Pooled, first: Pooled, unit: string, bothStand: boolean): Difference {
  const value = own.value - first.value;
  const uncertainty =
    own.uncertainty === null || first.uncertainty === null ? null : Math.hypot(own.uncertainty, first.uncertainty);
  const decidable = bothStand && uncertainty !== null && !own.lower_bound && !first.lower_bound;
  return {
    value,
    relative: first.value === 0 || unit === 'K' ? null : value / Math.abs(first.value),
    uncertainty,
    exceeds: decidable ? Math.abs(value) > uncertainty : null,
  };
}

function metricsOf(runs: readonly RunToCompare[]): RunComparison['metrics'] {
  const stands = runs.map(({ result, voided }) => result.verdict !== 'invalid' && voided === null);
  const measured = runs.map(({ result }) =>
    result.events.flatMap(({ kind, direction, metrics }) =>
      Object.entries(metrics).map(([metric, value]) => ({ ...value, kind, direction, metric })),
    ),
  );
  const likeOf = ({ kind, metric, unit }: (typeof measured)[number][number]) => `${kind} ${metric} ${unit}`;
  const directionOf = directionsAmong(measured.flat(), likeOf);
  return align(measured, (one) => `${likeOf(one)} ${directionOf(one)}`).map(({ first, items }) => {
    const direction = directionOf(first);
    const { kind, metric, unit } = first;
    const pooled = items.map(pool);
    const [reference] = pooled;
    const values = pooled.map(
      (own, run) =>
        own && {
          ...own,
          difference: run > 0 && reference ? differenceOf(own, reference, unit, stands[0] && stands[run]) : null,
        },
    );
    return { kind, metric, ...(direction && { direction }), unit, values };
  });
}

function setupOf(results: readonly Result[]): RunComparison['setup'] {
  // A setting that the set-up repeats is taken from there, where 3.5 kN and 3500 N are the same.
  const items = results.map(({ settings, setup }) => Object.entries({ ...settings, ...setup }));
  return align(items, ([name]) => name).map(({ first: [name], items }) => {
    const values = items.map((own) => own.at(0)?.[1] ?? null);
    const rounded = values.map((value) => (typeof value === 'number' ? value.toPrecision(9) : value));
    return { name, differs: new Set(rounded).size > 1, values };
  });
}

function requirementOf(checks: readonly Check[]): ComparedRequirement {
  const whole = checks.find(isWholeCheck);
  const [mins, maxes] = [checks.flatMap(({ min }) => min ?? []), checks.flatMap(({ max }) => max ?? [])];
  return {
    min: mins.length > 0 ? Math.max(...mins) : null,
    max: maxes.length > 0 ? Math.min(...maxes) : null,
    verdict: worstVerdict(checks.map(({ verdict }) => verdict)) as Check['verdict'],
    ...(whole && { whole_recording: { value: whole.value, uncertainty: whole.uncertainty, at_s: whole.at_s } }),
  };
}

function predictionOf(comparisons: readonly Comparison[]): ComparedPrediction {
  const deviations = comparisons.flatMap(({ deviation }) => deviation ?? []);
  const agreements = comparisons.flatMap(({ agrees }) => agrees ?? []);
  return {
    predicted: mean(comparisons.map(({ predicted }) => predicted)),
    deviation: deviations.length > 0 ? mean(deviations) : null,
    agrees: agreements.length > 0 ? agreements.every(Boolean) : null,
  };
}

/** A prediction for both ways deviates differently from each. */
function directedComparisons(results: readonly Result[]): Comparison[][] {
  const seen = results.map(({ comparisons, events }) =>
    comparisons.map((of) => ({ of, direction: of.event === null ? undefined : events[of.event].direction })),
  );
  const directionOf = directionsAmong(seen.flat(), ({ of }) => `${of.metric} ${of.place}`);
  return seen.map((own) => own.map((one) => ({ ...one.of, direction: one.of.direction ?? directionOf(one) })));
}

const byMetric = <T extends (Check & { place?: number }) | Comparison, V>(
  runs: (readonly T[])[],
  summarise: (items: T[]) => V,
) =>
  align(runs, ({ metric, unit, direction, place = 0 }) => `${metric} ${unit} ${direction} ${place}`).map(
    ({ first: { metric, unit, direction, place }, items }) => ({
      metric,
      ...(direction && { direction }),
      ...(place !== undefined && { place }),
      unit,
      values: items.map((own) => (own.length > 0 ? summarise(own) : null)),
    }),
  );

/** Sets runs side by side, each against the first. It gives no verdict of its own. */
export function compareRuns(runs: readonly RunToCompare[]): RunComparison {
  checkRunCount(runs.length);
  const results = runs.map(({ result }) => result);
  const checks = results.map((result) => result.checks);
  return {
    version: RUN_COMPARISON_VERSION,
    runs: runs.map(
      ({ result: { bench, procedure, verdict, simulated, started_at, method, marks, unmarked }, ...run }) => ({
        ...run,
        ...{ bench, procedure, verdict, simulated, started_at, method },
        marked: hasMarks(marks),
        automatic_verdict: unmarked?.verdict ?? null,
      }),
    ),
    ...termsAmong(results),
    setup: setupOf(results),
    requirements: byMetric(checks, requirementOf),
    metrics: metricsOf(runs),
    predictions: byMetric(directedComparisons(results), predictionOf),
  };
}
