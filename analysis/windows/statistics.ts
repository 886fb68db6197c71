// One number from a curve over a window, with its error budget.
import { extended } from '../../core/extended.js';
import type { Statistic } from '../../core/formula/expression.js';
import { lowerBound, part, type Series, slice } from '../../core/run/recording.js';
import { type Cause, type Estimate, propagate, rectangular, withPart } from '../measuring/estimate.js';
import { bridgedArea, FEWEST_SAMPLES, peakLevel, signalOf } from '../measuring/levels.js';
import type { Computed } from '../sensors/computed.js';
import { type Sensor, withScatter } from '../sensors/sensor.js';
import { localFit } from '../signal/local-fit.js';
import { type Noise, noiseDuring, noiseOver } from '../signal/noise.js';
import { fitPolynomial } from '../signal/polynomial.js';
import { integral, lengthOf, mapValues, type Span, valueAt } from '../signal/series.js';

/** A window ends just before the sample that shows that its condition has ended. */
const JUST_BEFORE = 1e-8;
/** A formula that has no value for a larger share of the window has no statistic. */
const MOST_UNKNOWN = 0.01;
/** A doubt of more than so many sigmas is kept apart from the uncertainty, which goes both ways. */
const HIDDEN_SIGMAS = 10;
/** A peak this many periods from an end of its window may lie on that end. */
const ON_THE_END = 5;

/** A statistic, and how it answers to small changes. */
interface Sensitive {
  /** With whatever is uncertain in it of itself. */
  readonly estimate: Estimate;
  /** To a change of the curve. */
  toShift(shift: Series): number;
  /** To the window's beginning and to its end, for each second. */
  readonly toEnds: readonly [number, number];
}

interface Over {
  readonly curve: Computed;
  readonly span: Span;
  /** The samples in it. */
  readonly inside: Series;
}

const averageOver = (span: Span) => (series: Series) => integral(series, span.from, span.to) / lengthOf(span);

/** The samples in a span and the one on each side of it, changed. */
function mappedOver(series: Series, { from, to }: Span, change: (value: number, index: number) => number): Series {
  const first = Math.max(0, lowerBound(series.time, from) - 1);
  return mapValues(part(series, first, lowerBound(series.time, to) + 1), (value, i) => change(value, first + i));
}

/** All of a window's statistics are taken together, and share its noise. */
const lastNoise = new WeakMap<Computed, { readonly span: Span; readonly noise: Noise }>();

/** As white noise that would do as much harm in this window. */
function noiseIn({ curve, inside, span }: Over): Noise {
  const last = lastNoise.get(curve);
  if (last?.span.from === span.from && last.span.to === span.to) return last.noise;
  const { noise: whole, memory } = curve.sensor;
  const noise = memory ? { ...whole, sigma: whole.sigma * Math.sqrt(2 * memory) } : noiseDuring(inside, whole, span);
  lastNoise.set(curve, { span, noise });
  return noise;
}

const sigmaOver = (over: Over): number => (over.curve.stepwise ? 0 : noiseOver(noiseIn(over), over.inside.values));

const scattered = ({ curve }: Over, value: number, size: number): Estimate =>
  withScatter({ value, parts: new Map(), reads: [] }, curve.sensor, size);

function mean(over: Over): Sensitive {
  const { curve, span, inside } = over;
  const value = averageOver(span)(curve.series);
  const bridged = bridgedArea(curve.sensor, span) / lengthOf(span);
  const estimate = scattered(over, value, sigmaOver(over) / Math.sqrt(Math.max(1, inside.time.length)));
  const [atFrom, atTo] = [span.from, span.to].map((end) => (valueAt(curve.series, end) - value) / lengthOf(span));
  return {
    estimate: withPart(estimate, { source: 'gap', channel: curve.sensor.name }, bridged),
    toShift: averageOver(span),
    toEnds: [-atFrom, atTo],
  };
}

function area(over: Over): Sensitive {
  const { curve, span } = over;
  const { estimate } = mean(over);
  return {
    estimate: propagate(estimate.value * lengthOf(span), [lengthOf(span), estimate]),
    toShift: (shift) => integral(shift, span.from, span.to),
    toEnds: [-valueAt(curve.series, span.from), valueAt(curve.series, span.to)],
  };
}

/** The root of the mean square about a level. The sensor's noise adds to it, and ripple that was taken out is missing. */
function spread(over: Over, aboutMean: boolean): Sensitive {
  const { curve, span, inside } = over;
  const { series, sensor } = curve;
  const average = averageOver(span);
  const level = aboutMean ? average(series) : 0;
  const value = Math.sqrt(average(mappedOver(series, span, (one) => (one - level) ** 2)));
  const { sigma, quantum } = sensor.noise;
  const added = value - Math.sqrt(Math.max(0, value ** 2 - Math.max(sigma ** 2, quantum ** 2 / 12)));
  const removed = Math.hypot(value, sensor.ripple / Math.SQRT2) - value;
  const scatter = Math.hypot(
    sigmaOver(over) / Math.sqrt(Math.max(1, inside.time.length)),
    rectangular(added),
    rectangular(removed),
  );
  const perEnd = (end: number) =>
    ((valueAt(series, end) - level) ** 2 - value ** 2) / (2 * value * lengthOf(span)) || 0;
  return {
    estimate: scattered(over, value, scatter),
    toShift: (shift) => average(mappedOver(shift, span, (size, i) => size * (series.values[i] - level))) / value || 0,
    toEnds: [-perEnd(span.from), perEnd(span.to)],
  };
}

function slope(over: Over): Sensitive | undefined {
  const { curve, span, inside } = over;
  if (inside.time.length < 2) return undefined;
  const { derivatives, errors } = fitPolynomial(inside, 1, span.from);
  const offLine = (end: number) => valueAt(curve.series, end) - derivatives[0] - derivatives[1] * (end - span.from);
  const perEnd = (end: number) => (6 * offLine(end)) / lengthOf(span) ** 2;
  return {
    estimate: scattered(over, derivatives[1], sigmaOver(over) * errors[1]),
    toShift: (shift) => fitPolynomial(slice(shift, span.from, span.to), 1, span.from).derivatives[1],
    toEnds: [perEnd(span.from), perEnd(span.to)],
  };
}

function fitAt(over: Over, at: number) {
  const { curve, span } = over;
  if (curve.stepwise) return { value: valueAt(curve.series, at), error: 0, slope: 0 };
  const noise = noiseIn(over);
  const [line, bent] = [1, 2].map((degree) =>
    localFit(curve.series, at, { noise, within: span, degree, derivative: 0 }),
  );
  // A bend too slight to stop the line from widening still pulls it, and a parabola shows by how much.
  return line && { ...line, error: Math.hypot(line.error, (bent?.value ?? line.value) - line.value) };
}

/** A fit to the samples inside the window, read at its end. */
function atEnd(over: Over, end: 'from' | 'to'): Sensitive | undefined {
  const at = over.span[end];
  const fit = fitAt(over, at);
  if (!fit) return undefined;
  const estimate = scattered(over, fit.value, Math.hypot(fit.error, rectangular(over.curve.sensor.ripple)));
  return { estimate, toShift: (shift) => valueAt(shift, at), toEnds: end === 'from' ? [fit.slope, 0] : [0, fit.slope] };
}

const upright = new WeakMap<Computed, Map<number, Sensor>>();

/** A peak is found as a magnitude, so the curve is turned to point up and lifted clear of zero. */
function turned(curve: Computed, sign: number, floor: number): Sensor {
  const { sensor } = curve;
  const known = upright.get(curve) ?? new Map<number, Sensor>();
  const lift = (value: number) => sign * value - floor;
  if (!known.has(sign)) {
    const possible = sensor.possible.map(({ at, value }) => ({ at, value: Math.max(0, lift(value)) }));
    upright.set(curve, known.set(sign, { ...sensor, series: mapValues(sensor.series, lift), possible, ripple: 0 }));
  }
  return known.get(sign) as Sensor;
}

const ripples = new WeakMap<Computed, Cause>();

/** Hum that was taken out may have been real. It is then one error in both extremes, and counts twice in their difference. */
function rippleOf(curve: Computed): Cause {
  if (!ripples.has(curve)) ripples.set(curve, { source: 'noise', channel: curve.sensor.name });
  return ripples.get(curve) as Cause;
}

/** Doubts that only a highest value can show as such count in the uncertainty, or bar a pass. */
export function withoutBounds({ value, parts, reads, ifReal, lowerBound, undersampled }: Estimate): Estimate {
  const excess = ifReal ? Math.abs(ifReal.value - value) : 0;
  const estimate = { value, parts, reads, undersampled: undersampled ?? (lowerBound ? reads[0]?.channel : undefined) };
  return withPart(estimate, { source: 'method', channel: ifReal?.channel ?? '' }, excess / 2);
}

function extreme(over: Over, sign: 1 | -1): Sensitive | undefined {
  const { curve, span } = over;
  const { texture, period, noise, ripple } = curve.sensor;
  if (curve.stepwise) {
    const values = [valueAt(curve.series, span.from), ...over.inside.values];
    return {
      estimate: scattered(
        over,
        values.reduce((a, b) => sign * Math.max(sign * a, sign * b)),
        0,
      ),
      toShift: () => 0,
      toEnds: [0, 0],
    };
  }
  const floor = sign > 0 ? texture.min : -texture.max;
  const peak = peakLevel(signalOf(turned(curve, sign, floor)), span);
  if (peak?.at === undefined) return undefined;
  const { at } = peak;
  // What hides between two samples, and a reading that was left out, can only take the extreme further.
  const hidden = [...peak.parts].filter(
    ([{ source }, size]) => source === 'timing' && size > HIDDEN_SIGMAS * noise.sigma,
  );
  const [furthest] = [
    ...hidden.map(([{ channel }, size]) => ({ at, channel, value: peak.value + Math.sqrt(3) * size, between: true })),
    ...(peak.ifReal ? [peak.ifReal] : []),
  ].sort((a, b) => b.value - a.value);
  const ifReal = furthest && { ...furthest, value: sign * (furthest.value + floor) };
  const parts = new Map([...peak.parts].filter(([cause]) => !hidden.some(([other]) => other === cause)));
  const value = sign * (peak.value + floor);
  // A curve that rises through the end of its window has its peak on that end, between two samples.
  const onEnds = (['from', 'to'] as const).flatMap((end) => {
    const found = Math.abs(at - span[end]) <= ON_THE_END * period ? atEnd(over, end) : undefined;
    const outwards = found && sign * (found.toEnds[1] - found.toEnds[0]) > 0;
    const beyond = valueAt(curve.series, span[end] + (end === 'to' ? 2 : -2) * period);
    const goesOn =
      sign * (beyond - value) > -2 * noise.sigma + Math.abs((found?.toEnds[0] ?? 0) + (found?.toEnds[1] ?? 0)) * period;
    return outwards && goesOn && sign * (found.estimate.value - value) > -noise.sigma ? found : [];
  });
  const [found = { estimate: { ...peak, value, parts }, toShift: (shift) => valueAt(shift, at), toEnds: [0, 0] }]: (
    | Sensitive
    | undefined
  )[] = onEnds;
  const estimate = withPart(
    extended(peak, { ...found.estimate, reads: peak.reads }),
    rippleOf(curve),
    sign * rectangular(ripple),
  );
  return {
    ...found,
    estimate: extended(sign > 0 ? estimate : withoutBounds({ ...estimate, ifReal: undefined }), { ifReal }),
  };
}

const STATISTICS: Readonly<Record<Exclude<Statistic, 'duration'>, (over: Over) => Sensitive | undefined>> = {
  mean,
  integral: area,
  rms: (over) => spread(over, false),
  sd: (over) => spread(over, true),
  slope,
  first: (over) => atEnd(over, 'from'),
  last: (over) => atEnd(over, 'to'),
  max: (over) => extreme(over, 1),
  min: (over) => extreme(over, -1),
};

/** Undefined where the window holds too little of the curve. */
export function statisticOf(
  name: keyof typeof STATISTICS,
  curve: Computed,
  from: Estimate,
  to: Estimate,
): Estimate | undefined {
  const span = { from: from.value, to: to.value - JUST_BEFORE };
  const inside = slice(curve.series, span.from, span.to);
  const empty = inside.time.length === 0 && !curve.stepwise;
  if (!(lengthOf(span) > 0) || empty || curve.unknownIn(span) > MOST_UNKNOWN * lengthOf(span)) return undefined;
  const found = STATISTICS[name]({ curve, span, inside });
  if (!found) return undefined;
  const { estimate, toShift, toEnds } = found;
  let { parts } = propagate(0, [1, estimate], [toEnds[0], from], [toEnds[1], to]);
  for (const [cause, shift] of curve.shifts) parts = withPart({ ...estimate, parts }, cause, toShift(shift)).parts;
  const scarce = curve.measuring.find(({ series }) => slice(series, span.from, span.to).time.length < FEWEST_SAMPLES);
  return extended(estimate, {
    parts,
    reads: curve.readsOver(span),
    undersampled: estimate.undersampled ?? scarce?.name,
  });
}
