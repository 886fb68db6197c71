import type { Bench } from '../../core/bench/bench.js';
import { conversionBehind } from '../../core/bench/conversion.js';
import type { Plot } from '../../core/run/plot.js';
import { type Recording, type Series, slice, spanOf } from '../../core/run/recording.js';
import type { Direction, Event, Limits, Result } from '../../core/run/result.js';
import { groupBy, isWholeCheck } from '../../core/run/selection.js';
import { surveyed, surveyOf } from '../analyse.js';
import { speedOf } from '../phases/motion.js';
import { metricsOf, prepareTest, type Test } from '../plan.js';
import { plottedOn } from '../rigs/rig.js';
import { extremes, mapValues, type Span, valueAt } from '../signal/series.js';
import type { Survey } from '../survey.js';
import { isMeasuring } from '../verdicts/instruments.js';
import { METHOD_VERSION } from '../verdicts/judge.js';
import { characteristicsOf } from './characteristics.js';
import { readingOf, stretchOf } from './reading.js';

interface Trace {
  readonly name: string;
  readonly unit: string;
  readonly series: Series;
  readonly leftOut: readonly Span[];
}

/** The speed as the metrics mean it, then ΔP, then the other channels. Commands show as events instead. */
function tracesOf(survey: Survey, withDeltaP: boolean): Trace[] {
  const traces: Trace[] = [];
  const [motion, deltaP] = [survey.motion(), withDeltaP && survey.deltaP()];
  if (motion) {
    const speed = speedOf(motion);
    const moves = survey.movements();
    const backwards = moves.length > 0 && moves.every(({ direction }) => direction < 0);
    const series = backwards ? mapValues(speed, (value) => -value) : speed;
    traces.push({ name: 'speed', unit: motion.rotary ? 'rad/s' : 'm/s', series, leftOut: motion.sensor.leftOut });
  }
  if (deltaP)
    traces.push({
      name: 'delta_p',
      unit: 'Pa',
      series: deltaP.series,
      leftOut: deltaP.terms.flatMap(([, { leftOut }]) => leftOut),
    });
  for (const name of survey.names()) {
    const sensor =
      isMeasuring(survey.bench, name) && !conversionBehind(survey.bench, name) ? survey.sensor(name) : undefined;
    if (sensor && !(motion && survey.roleOf(name) === 'speed')) traces.push(sensor);
  }
  return traces;
}

/** A stop at uniform deceleration, where its speed and its time are both predicted. */
function predictedStop(event: Event, predictions: Test['predictions']): Record<string, Series> {
  const [speed, time] = ['initial_speed', 'braking_time'].map(
    (name) =>
      predictions.find(({ metric, direction = event.direction }) => metric === name && direction === event.direction)
        ?.value,
  );
  if (event.kind !== 'stop' || event.start_s === null || speed === undefined || time === undefined) return {};
  return { speed: { time: Float64Array.of(event.start_s, event.start_s + time), values: Float64Array.of(speed, 0) } };
}

/** What to draw of a run, most telling first. */
export function plotsOf(recording: Recording, bench: Bench, result: Result): Plot[] {
  const test = prepareTest(bench, result);
  return plotsFrom(surveyOf(recording, test, result.marks), test, result);
}

/** As `analyse`, with plots that are drawn from the same reading of the samples, which saves making another. */
export function analyseToPlot(
  recording: Recording,
  bench: Bench,
  options: Parameters<typeof surveyed>[2] = {},
): { result: Result; plots(): Plot[] } {
  const { result, survey } = surveyed(recording, bench, options);
  return { result, plots: () => plotsFrom(survey, prepareTest(bench, result), result) };
}

function plotsFrom(survey: Survey, test: Test, result: Result): Plot[] {
  const plotOf = (metric: string) => plottedOn(test.procedure, metric);
  // How today's method reads a recording says nothing of how an older one did.
  const sameMethod = result.method === METHOD_VERSION;
  const events = result.events.flatMap(({ kind, start_s, end_s }) =>
    start_s === null || end_s === null ? [] : [{ kind, start_s, end_s }],
  );
  const predicted = result.events
    .filter(({ onset_rule }) => onset_rule !== 'recording')
    .flatMap((event) =>
      Object.entries({ ...predictedStop(event, test.predictions), ...test.design.predictedCurves?.(event) }),
    );

  const whole = spanOf(survey.recording);
  const peaks = [
    ...result.events.flatMap(({ metrics }) =>
      Object.entries(metrics).flatMap(([metric, { at_s, value }]) =>
        at_s === undefined ? [] : { metric, at_s, value },
      ),
    ),
    ...result.checks.filter(isWholeCheck).map(({ metric, at_s, value }) => ({ metric, at_s, value })),
  ];
  const peaksByMetric = groupBy(peaks, ({ metric }) => metric);
  const characteristics = characteristicsOf(survey, result.curves);
  // What a mark took out of an event stays in view, so that the mark can be checked by eye.
  const automatic = (result.unmarked?.events ?? [])
    .flatMap(({ start_s, end_s }) => [start_s ?? [], end_s ?? []].flat())
    .filter((time) => time >= whole.start && time <= whole.end);
  const moments = [
    ...events.flatMap(({ start_s, end_s }) => [start_s, end_s]),
    ...automatic,
    ...peaks.map(({ at_s }) => at_s),
  ];
  const { min: first, max: last } = extremes(Float64Array.from(moments.length > 0 ? moments : [whole.start]));
  const onlyStarts = events.every(({ kind }) => kind === 'start');
  const margin = 0.1 * (last - first);
  const from_s = Math.max(whole.start, first - margin);
  const shown = onlyStarts ? whole.end : Math.min(whole.end, last + margin);
  const to_s = predicted.reduce((end, [, { time }]) => Math.max(end, time[time.length - 1]), shown);

  const bothWays = result.events.some(({ direction }) => direction === 'forward');
  const withDeltaP = metricsOf(test.procedure).some((metric) => plotOf(metric) === 'delta_p');
  return tracesOf(survey, withDeltaP).map(({ name, unit, series, leftOut }, index) => {
    const here = ({ metric }: { metric: string }) => plotOf(metric) === name || plotOf(metric) === survey.roleOf(name);
    // The rig's speeds are magnitudes, which a plot that goes both ways has below zero in reverse.
    const sided = (metric: string, direction: Direction | undefined, value: number) => ({
      metric,
      value: direction === 'reverse' && name === 'speed' && bothWays && !test.spec.metrics.has(metric) ? -value : value,
      ...(direction && { direction }),
    });
    const limits: Limits[] = [...test.plan.requirements, ...test.plan.conditions].filter(here);
    return {
      name,
      unit,
      from_s,
      to_s,
      events,
      curves: [
        { name, role: 'measured', ...slice(series, from_s, to_s) },
        ...predicted
          .filter(([plot]) => plot === name)
          .map(([, curve]) => ({ name, role: 'predicted' as const, ...curve })),
      ],
      // The rig's peaks are magnitudes, and the bench file's own keep their signs.
      peaks: peaksByMetric
        .filter(([peak]) => here(peak))
        .flat()
        .map((peak) =>
          test.spec.metrics.has(peak.metric)
            ? peak
            : { ...peak, value: Math.sign(valueAt(series, peak.at_s)) * peak.value },
        ),
      ...(sameMethod && leftOut.length > 0 && { leftOut: leftOut.map(stretchOf) }),
      ...(sameMethod && name === 'speed' && { reading: readingOf(survey, result, { from: from_s, to: to_s }) }),
      ...(index === 0 && characteristics.length > 0 && { characteristics }),
      levels: [
        ...limits.flatMap(({ metric, ...limit }) =>
          (['min', 'max'] as const).flatMap((role) =>
            limit[role] === null ? [] : [{ role, ...sided(metric, limit.direction, limit[role]) }],
          ),
        ),
        ...test.predictions
          .filter(here)
          .map(({ metric, direction, value }) => ({ role: 'predicted' as const, ...sided(metric, direction, value) })),
      ],
    };
  });
}
