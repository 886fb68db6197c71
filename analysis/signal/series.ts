import { lowerBound, type Series, slice } from '../../core/recording.js';

export interface Span {
  readonly from: number;
  readonly to: number;
}

export const overlap = (a: Span, b: Span): number => Math.min(a.to, b.to) - Math.max(a.from, b.from);
export const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));
export const lastOf = (values: ArrayLike<number>): number => values[values.length - 1];

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

const MOST_SORTED = 5000;

/** Of a long array, this is taken from an even spread of its elements. NaN for an empty one. */
export function quantile(values: ArrayLike<number>, fraction: number): number {
  const stride = Math.max(1, Math.ceil(values.length / MOST_SORTED));
  const sorted = new Float64Array(Math.ceil(values.length / stride));
  for (let i = 0; i < sorted.length; i++) sorted[i] = values[i * stride];
  sorted.sort();
  const place = fraction * (sorted.length - 1);
  return (sorted[Math.floor(place)] + sorted[Math.ceil(place)]) / 2;
}

export const median = (values: ArrayLike<number>): number => quantile(values, 0.5);

export function extremes(values: Float64Array): { min: number; max: number } {
  let min = Infinity;
  let max = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < min) min = values[i];
    if (values[i] > max) max = values[i];
  }
  return { min, max };
}

export function largestMagnitude(values: Float64Array): number {
  const { min, max } = extremes(values);
  return Math.max(-min, max, 0);
}

/** Linear between samples, and held beyond the ends. */
export function valueAt({ time, values }: Series, t: number): number {
  const i = lowerBound(time, t);
  if (i === 0) return values[0];
  if (i === time.length) return values[i - 1];
  return values[i - 1] + ((values[i] - values[i - 1]) * (t - time[i - 1])) / (time[i] - time[i - 1]);
}

/** The series at other times, which must increase. */
export function resample({ time, values }: Series, at: Float64Array): Float64Array {
  if (at === time) return values;
  const out = new Float64Array(at.length);
  for (let k = 0, i = 0; k < at.length; k++) {
    while (i < time.length && time[i] < at[k]) i++;
    if (i === 0 || i === time.length) out[k] = values[Math.max(0, i - 1)];
    else out[k] = values[i - 1] + ((values[i] - values[i - 1]) * (at[k] - time[i - 1])) / (time[i] - time[i - 1]);
  }
  return out;
}

/** By the trapezium rule. */
export function integral(series: Series, from: number, to: number): number {
  const { time, values } = slice(series, from, to);
  let sum = 0;
  let t = from;
  let v = valueAt(series, from);
  for (let i = 0; i < time.length; i++) {
    sum += ((v + values[i]) / 2) * (time[i] - t);
    t = time[i];
    v = values[i];
  }
  return sum + ((v + valueAt(series, to)) / 2) * (to - t);
}

export function mapValues({ time, values }: Series, change: (value: number, index: number) => number): Series {
  const changed = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) changed[i] = change(values[i], i);
  return { time, values: changed };
}

/** Means of consecutive blocks of `size` samples. A last, shorter block is left out. */
export function blockMeans(series: Series, size: number): Series {
  if (size <= 1) return series;
  const length = Math.floor(series.time.length / size);
  const [time, values] = [new Float64Array(length), new Float64Array(length)];
  for (let block = 0, i = 0; block < length; block++) {
    let [t, v] = [0, 0];
    for (const end = i + size; i < end; i++) {
      t += series.time[i];
      v += series.values[i];
    }
    time[block] = t / size;
    values[block] = v / size;
  }
  return { time, values };
}

/** When `sign × value` first reaches `sign × level` within a span, between samples. */
export function firstReach(series: Series, level: number, sign: number, { from, to }: Span): number | undefined {
  const { time, values } = series;
  for (let i = lowerBound(time, from); i < time.length && (i === 0 || time[i - 1] < to); i++) {
    if (sign * (values[i] - level) < 0) continue;
    if (i === 0 || sign * (values[i - 1] - level) >= 0) return Math.max(from, time[Math.max(0, i - 1)]);
    const share = (level - values[i - 1]) / (values[i] - values[i - 1]);
    return clamp(time[i - 1] + share * (time[i] - time[i - 1]), from, to);
  }
  return undefined;
}
