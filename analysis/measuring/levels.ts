import { extended } from '../../core/extended.js';
import { lowerBound, type Series, slice } from '../../core/run/recording.js';
import { isFlat } from '../sensors/faults.js';
import { readOf, type Sensor, withAccuracy, withScatter } from '../sensors/sensor.js';
import { localFit } from '../signal/local-fit.js';
import { near } from '../signal/near.js';
import { type Noise, noiseOver } from '../signal/noise.js';
import { clamp, integral, median, overlap, resample, type Span, valueAt } from '../signal/series.js';
import { type Estimate, exact, rectangular, standardUncertainty, withPart } from './estimate.js';

/** With fewer samples than this across an event, its shape is not known. */
export const FEWEST_SAMPLES = 8;
/** A transient needs this many samples above half its height for its top to be known. */
const FEWEST_ACROSS_PEAK = 3;
/** One fewer will do if it swings back by this share of its height. */
const RINGS_BACK = 0.3;
/** A transient that lifts one sample alone may be this many times as high as that sample shows. */
const TOP_MISSED = 1.1;
/** A column of oil rings at some 5 to 50 Hz, which readings further apart than this cannot follow. */
const SLOW_SOURCE_S = 1 / 150;
/** The share of a bend in the samples that a top between them may add. */
const HIDDEN = { gradual: 0.15, sudden: 0.27, unfollowed: 0.6 };
/** A rise is sudden if the last three of six intervals make this share of it. */
const SUDDEN = 0.75;

/** A quantity that varies in time: one sensor, or the difference of two. */
export interface Signal {
  readonly name: string;
  readonly series: Series;
  readonly noise: Noise;
  readonly terms: readonly (readonly [sign: number, sensor: Sensor])[];
}

export const signalOf = (sensor: Sensor): Signal => ({
  name: sensor.name,
  series: sensor.series,
  noise: sensor.noise,
  terms: [[1, sensor]],
});

/** On the time base of the faster of the two, so that no transient is lost. */
export function difference(plus: Sensor, minus: Sensor): Signal {
  const { time } = (minus.period < 0.9 * plus.period ? minus : plus).series;
  const [from, subtracted] = [resample(plus.series, time), resample(minus.series, time)];
  // What was resampled is a copy, which has room for the difference.
  const values = subtracted === minus.series.values ? new Float64Array(time.length) : subtracted;
  for (let i = 0; i < values.length; i++) values[i] = from[i] - subtracted[i];
  return {
    name: plus.name,
    series: { time, values },
    noise: {
      sigma: Math.hypot(plus.noise.sigma, minus.noise.sigma),
      quantum: Math.hypot(plus.noise.quantum, minus.noise.quantum),
    },
    terms: [
      [1, plus],
      [-1, minus],
    ],
  };
}

function indicated(signal: Signal, value: number, span: Span, readingOf: (sensor: Sensor) => number): Estimate {
  let estimate = exact(Math.abs(value), ...signal.terms.map(([, sensor]) => readOf(sensor, span)));
  for (const [sign, sensor] of signal.terms) {
    const way = sign * Math.sign(value);
    estimate = withAccuracy(estimate, sensor, way * readingOf(sensor), way);
  }
  return estimate;
}

/** The most that bridging its gaps can have changed the area under a sensor's curve, as a standard uncertainty. */
export function bridgedArea({ gaps, series }: Pick<Sensor, 'gaps' | 'series'>, span: Span): number {
  const areas = near(gaps, span)
    .filter((gap) => overlap(gap, span) > 0)
    .map((gap) => (Math.abs(valueAt(series, gap.to) - valueAt(series, gap.from)) * overlap(gap, span)) / 2);
  return rectangular(Math.sqrt(areas.reduce((sum, area) => sum + area * area, 0)));
}

/** The magnitude of the mean over time. */
export function meanLevel(signal: Signal | undefined, span: Span): Estimate | undefined {
  const duration = span.to - span.from;
  if (!signal || !(duration > 0)) return undefined;
  const average = ({ series }: { series: Series }) => integral(series, span.from, span.to) / duration;
  const { values } = slice(signal.series, span.from, span.to);
  const scatter = noiseOver(signal.noise, values) / Math.sqrt(Math.max(1, values.length));
  let estimate = withScatter(indicated(signal, average(signal), span, average), signal, scatter);
  for (const [, sensor] of signal.terms) {
    estimate = withPart(estimate, { source: 'gap', channel: sensor.name }, bridgedArea(sensor, span) / duration);
  }
  return estimate;
}

/** How far above `peak` the signal may have gone inside a gap, going on at the steeper of the slopes beside it. */
function hiddenRise({ time, values }: Series, gap: Span, peak: number): number {
  const [before, after] = [lowerBound(time, gap.from), Math.min(time.length - 1, lowerBound(time, gap.to))];
  const slope = (i: number) => Math.abs((values[i + 1] - values[i]) / (time[i + 1] - time[i])) || 0;
  const edge = Math.max(Math.abs(values[before]), Math.abs(values[after]));
  return Math.max(0, edge + Math.max(slope(before - 1), slope(after)) * (gap.to - gap.from) - peak);
}

function nearestSample({ time }: Series, at: number): number {
  const after = Math.min(time.length - 1, lowerBound(time, at));
  return at - time[after - 1] < time[after] - at ? after - 1 : after;
}

/**
 * How far above `peak` the signal may have gone between its samples, judged by how sharply it bends at each. A parabola
 * hides an eighth of its bend. A slow source hides more after a sudden rise: a whole overshoot can fall between its readings.
 */
function missedTop({ series, noise }: Signal, period: number, span: Span, peak: number): number {
  const { time, values } = series;
  const scatter = 10 * noise.sigma + 2 * noise.quantum;
  let highest = peak;
  for (let i = Math.max(1, lowerBound(time, span.from)); i < time.length - 1 && time[i] <= span.to; i++) {
    const sign = Math.sign(values[i]);
    const bend = sign * (2 * values[i] - values[i - 1] - values[i + 1]);
    if (bend <= scatter) continue;
    const late = sign * (values[i] - values[Math.max(0, i - 3)]);
    const whole = sign * (values[i] - values[Math.max(0, i - 6)]);
    const hidden = late < SUDDEN * whole ? HIDDEN.gradual : period > SLOW_SOURCE_S ? HIDDEN.unfollowed : HIDDEN.sudden;
    // A level that ends in a fall bends sharply too, but nothing was rising there.
    highest = Math.max(highest, sign * values[i] + hidden * Math.min(bend, 2 * Math.abs(late)));
  }
  return highest - peak;
}

/** Whether a sensor has enough samples across a span, and across its transient at a given time. */
function isResolved(sensor: Sensor, span: Span, at: number): boolean {
  if (isFlat(sensor)) return true;
  const within = slice(sensor.series, span.from, span.to);
  if (within.time.length < FEWEST_SAMPLES) return false;
  const { values } = within;
  const top = nearestSample(within, at);
  const height = values[top] - median(values);
  if (Math.abs(height) <= Math.max(12 * sensor.noise.sigma, 0.05 * Math.abs(values[top]))) return true;
  const isHigh = (i: number) => (values[top] - values[i]) / height < 0.5;
  let [first, last] = [top, top];
  while (isHigh(first - 1)) first--;
  while (isHigh(last + 1)) last++;
  // A ringing swings the other way too, which shows its period: no narrower top can hide in it.
  const around = median(values.subarray(Math.max(0, first - 25), last + 25));
  const standsOut = (values[top] - around) / height > 0.5;
  const isBack = (value: number) => standsOut && (around - value) / height > RINGS_BACK;
  // Unless it swings back from one sample to the next: that is too fast for them to follow.
  if ([top - 1, top + 1].some((i) => isBack(values[i]))) return false;
  const rings = values.subarray(last + 1, last + 5).some(isBack);
  return first === 0 || last === values.length - 1 || last - first + 1 >= FEWEST_ACROSS_PEAK - Number(rings);
}

function indexOfLargest(values: Float64Array): number {
  let top = 0;
  for (let i = 1; i < values.length; i++) if (Math.abs(values[i]) > Math.abs(values[top])) top = i;
  return top;
}

/** The highest that a signal went, if the outliers in a span were real. One sample of a transient may miss its top. */
function highestIfReal(signal: Signal, span: Span): Estimate['ifReal'] {
  const candidates = signal.terms.flatMap(([sign, { possible, series, name }]) =>
    possible
      .filter(({ at }) => at >= span.from && at <= span.to)
      .map(({ at, value }) => {
        const excess = sign * (value - valueAt(series, at));
        return { at, channel: name, value: Math.abs(valueAt(signal.series, at) + TOP_MISSED * excess) };
      }),
  );
  return candidates.sort((a, b) => b.value - a.value).at(0);
}

/**
 * The largest magnitude within a span. Noise riding on it is fitted away; a transient keeps its height.
 * With `samplesOnly`, what may have happened in a gap is left aside.
 */
export function peakLevel(signal: Signal | undefined, span: Span, { samplesOnly = false } = {}): Estimate | undefined {
  if (!signal) return undefined;
  const { time, values } = slice(signal.series, span.from, span.to);
  if (time.length === 0) return undefined;
  const top = indexOfLargest(values);
  const [at, sign, highest] = [time[top], Math.sign(values[top]), Math.abs(values[top])];
  const { noise } = signal;
  const fit = localFit(signal.series, at, { noise, within: span, degree: 2, derivative: 0 });
  const value = clamp(sign * (fit?.value ?? values[top]), highest - 4 * noise.sigma, highest);
  const scatter = Math.hypot(Math.min(fit?.error ?? Infinity, 2 * noise.sigma), (highest - value) / 2);
  let estimate = indicated(signal, sign * value, span, (sensor) => valueAt(sensor.series, at));
  estimate = withScatter(estimate, signal, Math.max(scatter, rectangular(noise.quantum / 2)));

  const period = Math.min(...signal.terms.map(([, sensor]) => sensor.period));
  estimate = withPart(
    estimate,
    { source: 'timing', channel: signal.name },
    rectangular(missedTop(signal, period, span, value)),
  );

  let lowerBound = false;
  let undersampled: string | undefined;
  for (const [, sensor] of signal.terms) {
    if (!isResolved(sensor, span, at)) undersampled = sensor.name;
    estimate = withPart(estimate, { source: 'noise', channel: sensor.name }, rectangular(sensor.ripple));
    const gaps = samplesOnly
      ? []
      : near(sensor.gaps, span).filter((gap) => overlap(gap, span) > 0 && gap.leftOut !== 'mark');
    const rise = gaps.reduce((most, gap) => Math.max(most, hiddenRise(signal.series, gap, value)), 0);
    estimate = withPart(estimate, { source: 'gap', channel: sensor.name }, rectangular(rise));
    // A whole transient fits in a gap this long.
    lowerBound ||= gaps.some((gap) => overlap(gap, span) > 6.5 * sensor.period);
  }
  const ifReal = highestIfReal(signal, span);
  return extended(estimate, {
    at,
    lowerBound,
    undersampled,
    ifReal: ifReal && ifReal.value > value ? ifReal : undefined,
  });
}

/** The same between two uncertain instants: a peak on the edge of an event is as uncertain as that edge. */
export function peakBetween(signal: Signal | undefined, from: Estimate, to: Estimate): Estimate | undefined {
  const peak = peakLevel(signal, { from: from.value, to: to.value });
  if (!signal || !peak) return undefined;
  const period = Math.min(...signal.terms.map(([, sensor]) => sensor.period));
  const nearEdges = [from, to].flatMap((edge) => {
    const doubt = 2 * standardUncertainty(edge) + period;
    return [-1, 1].map((side) => Math.abs(valueAt(signal.series, edge.value + side * doubt)));
  });
  const beyond = Math.max(...nearEdges) - peak.value - 2 * signal.noise.sigma;
  return withPart(peak, { source: 'timing', channel: signal.name }, rectangular(Math.max(0, beyond)));
}
