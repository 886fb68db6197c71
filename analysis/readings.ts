import type { Bench } from '../core/bench/bench.js';
import { InputError } from '../core/errors.js';
import { markFlags } from '../core/run/mark-text.js';
import { hasMarks, type Marks } from '../core/run/marks.js';
import type { Readings } from '../core/run/readings.js';
import type { Result } from '../core/run/result.js';
import { isoTime } from '../core/time.js';
import { sameDimension } from '../core/units.js';
import { metricUnit } from '../core/wording/terms.js';
import type { Metrics } from './events/event.js';
import { meanDecelerations } from './events/stop.js';
import { type Estimate, exact, rectangular, withPart } from './measuring/estimate.js';
import { withFigures } from './measuring/figures.js';
import { kindsOf, metricsOf, prepareTest, type Test, type TestOptions } from './plan.js';
import { instrumentOf } from './verdicts/instruments.js';
import { judge } from './verdicts/judge.js';
import { withOwnMetrics } from './windows/metrics.js';

/** The metrics that a table of readings may hold, each with the SI units it may be in. */
export function readableMetrics(bench: Bench, options: TestOptions = {}): Map<string, string[]> {
  const { procedure, rig, unitOf } = prepareTest(bench, options);
  const ways = rig.rotary === undefined ? [false, true] : [rig.rotary];
  return new Map(metricsOf(procedure).map((metric) => [metric, [...new Set(ways.map((is) => unitOf(metric, is)))]]));
}

/** A gauge or a stopwatch is declared in the bench file as a channel named after its metric. */
function reading(bench: Bench, metric: string, value: number): Estimate {
  const { accuracy, resolution = 0 } = bench.channels.get(metric) ?? {};
  const limit = accuracy ? accuracy.ofReading * Math.abs(value) + accuracy.absolute : 0;
  const read = exact(value, { channel: metric, from: 0, to: 0 });
  const gauged = withPart(read, { source: 'accuracy', channel: metric }, rectangular(limit));
  return withPart(gauged, { source: 'resolution', channel: metric }, rectangular(resolution / 2));
}

const measuredIn = (metrics: Metrics) => Object.fromEntries(Object.entries(metrics).filter(([, estimate]) => estimate));

/** What was written down stands, and the rest follows from it. */
function withDerived({ design, procedure }: Test, given: Metrics): Metrics {
  let metrics = { ...measuredIn(meanDecelerations(given)), ...given };
  for (const kind of kindsOf(procedure)) metrics = { ...measuredIn(design.derive?.(metrics, kind) ?? {}), ...metrics };
  return metrics;
}

/** For a table of readings, which has no times. */
export function refuseMarks(marks: Marks | undefined): void {
  if (!hasMarks(marks)) return;
  throw new InputError(`${markFlags(marks)[0]} is for a recording; a table of readings has no times to mark`);
}

/** Judges a table of readings, each row being one event. */
export function analyseReadings(readings: Readings, bench: Bench, options: TestOptions = {}): Result {
  refuseMarks(options.marks);
  const test = prepareTest(bench, options);
  const columns = [...readings.columns];
  const fitting = (is: boolean) => columns.every(([metric, { unit }]) => sameDimension(unit, test.unitOf(metric, is)));
  const rotary = test.rig.rotary ?? !fitting(false);
  if (!fitting(rotary))
    throw new InputError('the readings mix lengths and angles; give all motion in one or the other');
  for (const [metric, { values }] of columns) {
    const row = values.findIndex((value) => value !== null && value < 0);
    // A minus sign would slip under any upper limit.
    if (row >= 0 && metricUnit(metric) !== '1' && !test.spec.metrics.has(metric)) {
      throw new InputError(
        `reading ${row + 1} of ${metric} is negative; metrics are magnitudes, so leave the sign out`,
      );
    }
  }

  const kinds = kindsOf(test.procedure);
  const kind =
    kinds.find((one) => columns.every(([metric]) => test.procedure.metrics[one]?.includes(metric))) ?? kinds[0];
  const rows = (columns[0]?.[1].values ?? []).map((_, row): Metrics => {
    const given = columns.flatMap(([metric, { values }]) => {
      const value = values[row];
      return value === null ? [] : [[metric, reading(bench, metric, value)] as const];
    });
    return Object.fromEntries(given);
  });
  const untimed = { kind, start_s: null, end_s: null, onset_rule: 'reading', flaws: [] } as const;
  const observe = (under: Test) => rows.map((given) => ({ ...untimed, metrics: withDerived(under, given) }));
  const events = withOwnMetrics(test, withFigures(test, observe(test), observe), () => undefined, true);
  return judge(test, {
    input: 'readings',
    simulated: false,
    started_at: isoTime(readings.startUs),
    rotary,
    events,
    findings: readings.findings,
    instruments: columns.map(([metric, { unit, values }]) =>
      instrumentOf(bench, metric, { unit, samples: values.filter((value) => value !== null).length, rate_hz: null }),
    ),
  });
}
