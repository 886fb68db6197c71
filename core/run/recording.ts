import type { Finding } from './findings.js';

/** One channel's samples, on its own time base. A missing sample is absent, never NaN. */
export interface Series {
  /** Seconds from the recording's start, strictly increasing. */
  readonly time: Float64Array;
  /** In coherent SI. */
  readonly values: Float64Array;
}

export interface Channel extends Series {
  /** The SI unit of `values`: `m/s` or `rad/s` tells a linear speed from an angular one. */
  readonly unit: string;
  /** The unit that the file or the source gave, such as `km/h`. */
  readonly givenUnit: string;
  /** The times are the recorder's, not the device's, so they are less certain. */
  readonly stampedOnArrival?: boolean;
  /** Which source gave the samples from each time on, in seconds. Absent for a file. */
  readonly origins?: readonly { readonly source: string; readonly from: number }[];
}

/** What analysis reads, whether it came from a file, the journal or InfluxDB. */
export interface Recording {
  /** When time zero was, in microseconds since 1970; null for a file that only has elapsed time. */
  readonly startUs: number | null;
  readonly channels: ReadonlyMap<string, Channel>;
  readonly simulated: boolean;
  /** What acquisition noticed and the samples cannot show: missing frames, a clock step, a line cut short. */
  readonly findings: readonly Finding[];
}

/** The first and last sample time over all channels, in seconds. */
export function spanOf(recording: Recording): { start: number; end: number } {
  const times = [...recording.channels.values()].map(({ time }) => time).filter((time) => time.length > 0);
  if (times.length === 0) return { start: 0, end: 0 };
  return {
    start: Math.min(...times.map((time) => time[0])),
    end: Math.max(...times.map((time) => time[time.length - 1])),
  };
}

/** The index of the first element that is at least `value`; the length when there is none. */
export function lowerBound(sorted: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export interface Extent {
  readonly min: number;
  readonly max: number;
}

export function extremes(values: Float64Array): Extent {
  // Made first: V8 compiles a long loop before it has seen what follows it, and would throw that code away at every call.
  const extent = { min: Infinity, max: -Infinity };
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value < extent.min) extent.min = value;
    if (value > extent.max) extent.max = value;
  }
  return extent;
}

export function sameTimes(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; a !== b && i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Samples `first` to `end` (not included), sharing memory with the whole. */
export const part = ({ time, values }: Series, first: number, end: number): Series => ({
  time: time.subarray(first, end),
  values: values.subarray(first, end),
});

/** The samples with `from ≤ time ≤ to`, sharing memory with the whole. */
export function slice(series: Series, from: number, to: number): Series {
  const { time } = series;
  const first = lowerBound(time, from);
  let end = lowerBound(time, to);
  if (time[end] === to) end++;
  return part(series, first, end);
}

/** Keeps the minimum and the maximum of each of `columns` equal spans of time, so that no peak is lost. */
export function thin(series: Series, columns: number): Series {
  const { time, values } = series;
  if (time.length <= 2 * columns) return series;
  const width = (time[time.length - 1] - time[0]) / columns;
  const kept = [0];
  const keep = (i: number) => i > kept[kept.length - 1] && kept.push(i);
  for (let i = 0, column = 1; i < time.length; column++) {
    const end = column >= columns ? Infinity : time[0] + column * width;
    if (time[i] >= end) continue;
    let low = i;
    let high = i;
    for (; i < time.length && time[i] < end; i++) {
      if (values[i] < values[low]) low = i;
      if (values[i] > values[high]) high = i;
    }
    keep(Math.min(low, high));
    keep(Math.max(low, high));
  }
  keep(time.length - 1);
  return { time: new Float64Array(kept.map((i) => time[i])), values: new Float64Array(kept.map((i) => values[i])) };
}
