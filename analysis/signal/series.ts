import { type Extent, extremes, lowerBound, type Series } from '../../core/run/recording.js';

export { type Extent, extremes };

export interface Span {
  readonly from: number;
  readonly to: number;
}

export const overlap = (a: Span, b: Span): number => Math.min(a.to, b.to) - Math.max(a.from, b.from);
export const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));
export const lastOf = (values: ArrayLike<number>): number => values[values.length - 1];

/** The index of the first of some ordered spans to begin at or after a time; their number when there is none. */
export function firstFrom(spans: readonly Span[], time: number): number {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (spans[middle].from < time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Those of some ordered, separate spans that share time with another. */
export function overlapping<S extends Span>(spans: readonly S[], span: Span): S[] {
  const first = Math.max(0, firstFrom(spans, span.from) - 1);
  return spans.slice(first, firstFrom(spans, span.to)).filter(({ to }) => to > span.from);
}

export const lengthOf = ({ from, to }: Span): number => to - from;

/** The sum of all before each index, counted from the first value so that a large offset costs no precision. */
export function runningSums(values: Float64Array): Float64Array {
  const sums = new Float64Array(values.length + 1);
  for (let i = 0; i < values.length; i++) sums[i + 1] = sums[i] + (values[i] - values[0]);
  return sums;
}

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

const MOST_RANKED = 5000;
/** Each event takes a dozen medians, which share their scratch space. */
const RANKED = new Float64Array(MOST_RANKED);

/** Among `low` to `high`, puts at index `k` the value that a sort would, with none greater before it (Hoare's FIND). */
function select(values: Float64Array, k: number, low: number, high: number): void {
  while (low < high) {
    const pivot = values[k];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const swapped = values[i];
      values[i++] = values[j];
      values[j--] = swapped;
    }
    if (j < k) low = i;
    if (k < i) high = j;
  }
}

/** Of a long array, this is taken from an even spread of its elements. NaN for an empty one. */
export function quantile(values: ArrayLike<number>, fraction: number): number {
  const stride = Math.ceil(values.length / MOST_RANKED);
  let count = 0;
  let comparable = true;
  for (let i = 0; i < values.length; i += stride) {
    RANKED[count++] = values[i];
    if (Number.isNaN(values[i])) comparable = false;
  }
  if (count === 0) return Number.NaN;
  const place = fraction * (count - 1);
  const below = Math.floor(place);
  const above = Math.ceil(place);
  // NaN compares with nothing, and only a sort puts it last.
  if (!comparable) RANKED.subarray(0, count).sort();
  else {
    select(RANKED, below, 0, count - 1);
    if (above > below) select(RANKED, above, above, count - 1);
  }
  return (RANKED[below] + RANKED[above]) / 2;
}

export const median = (values: ArrayLike<number>): number => quantile(values, 0.5);

export const largestMagnitude = ({ min, max }: Extent): number => Math.max(-min, max, 0);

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
  const { time, values } = series;
  let sum = 0;
  let t = from;
  let v = valueAt(series, from);
  for (let i = lowerBound(time, from); i < time.length && time[i] <= to; i++) {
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
    let t = 0;
    let v = 0;
    for (const end = i + size; i < end; i++) {
      t += series.time[i];
      v += series.values[i];
    }
    time[block] = t / size;
    values[block] = v / size;
  }
  return { time, values };
}

function indexReaching(values: Float64Array, start: number, end: number, level: number, sign: number): number {
  let i = start;
  while (i < end && sign * (values[i] - level) < 0) i++;
  return i;
}

/** When `sign × value` first reaches `sign × level` within a span, between samples. */
export function firstReach(series: Series, level: number, sign: number, { from, to }: Span): number | undefined {
  const { time, values } = series;
  const end = Math.min(time.length, lowerBound(time, to) + 1);
  const i = indexReaching(values, lowerBound(time, from), end, level, sign);
  if (i >= end) return undefined;
  if (i === 0 || sign * (values[i - 1] - level) >= 0) return Math.max(from, time[Math.max(0, i - 1)]);
  const share = (level - values[i - 1]) / (values[i] - values[i - 1]);
  return clamp(time[i - 1] + share * (time[i] - time[i - 1]), from, to);
}
