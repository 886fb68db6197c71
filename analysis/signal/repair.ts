import type { Series } from '../../core/recording.js';
import type { Noise } from './noise.js';
import { type Extent, mapValues, type Span } from './series.js';

export interface Repair {
  readonly series: Series;
  /** The times of the samples that were left out. */
  readonly removed: readonly number[];
}

/** How many sigmas a sample must stand out by. Gaussian noise does so less than once in 10¹⁴ samples. */
const OUTLIER_SIGMAS = 8;

const smallestOutlier = ({ min, max }: Extent, { sigma, quantum }: Noise): number =>
  Math.max(OUTLIER_SIGMAS * 1.25 * sigma, 2.5 * quantum, 0.002 * (max - min));

/** The first sample from `start` on that is more than `size` from a neighbour; the length when there is none. */
function nextLeap(values: Float64Array, start: number, size: number): number {
  for (let i = start; i < values.length; i++) {
    if (Math.abs(values[i] - values[i - 1]) > size) return Math.max(start, i - 1);
  }
  return values.length;
}

/**
 * Bridges each sample that stands alone, far off a line which its four neighbours keep to. A real transient lifts
 * its neighbours too, and next to a gap nobody can tell, so both of those stay.
 */
export function removeSpikes(series: Series, extent: Extent, noise: Noise, period: number): Repair {
  const { time } = series;
  const least = smallestOutlier(extent, noise);
  const removed: number[] = [];
  let { values } = series;
  // A sample close to both its neighbours is close to the line between them.
  const close = 0.9 * least;
  for (let i = nextLeap(values, 2, close); i < time.length - 2; i = nextLeap(values, i + 1, close)) {
    const slope = (values[i + 1] - values[i - 1]) / (time[i + 1] - time[i - 1]);
    const expected = values[i - 1] + slope * (time[i] - time[i - 1]);
    const excess = Math.abs(values[i] - expected);
    if (excess <= least || time[i + 1] - time[i - 1] > 2.9 * period) continue;
    const before = values[i - 1] - values[i - 2] - slope * (time[i - 1] - time[i - 2]);
    const after = values[i + 2] - values[i + 1] - slope * (time[i + 2] - time[i + 1]);
    if (excess <= 5 * (Math.max(Math.abs(before), Math.abs(after)) - 3 * noise.sigma)) continue;
    if (removed.length === 0) values = values.slice();
    values[i] = expected;
    removed.push(time[i]);
  }
  return { series: { time, values }, removed };
}

/** Samples `first` to `end` (not included) are exactly zero. */
export interface ZeroRun {
  readonly first: number;
  readonly end: number;
  /** Whether the signal gets there, and away again, in one step that its course does not explain. */
  readonly jumpsIn: boolean;
  readonly jumpsOut: boolean;
}

export function zeroRuns({ values }: Series, extent: Extent, noise: Noise): ZeroRun[] {
  const least = smallestOutlier(extent, noise);
  const abrupt = (edge: number, outward: number): boolean => {
    let next = edge + outward;
    while (values[next] === 0 && Math.abs(next - edge) < 8) next += outward;
    const step = Math.abs((values[next] || values[edge]) - values[edge]) / Math.abs(next - edge);
    return Math.abs(values[edge]) > Math.max(least, 3 * step);
  };
  const runs: ZeroRun[] = [];
  for (let i = values.indexOf(0); i >= 0; i = values.indexOf(0, i)) {
    const first = i;
    while (values[i] === 0) i++;
    const [jumpsIn, jumpsOut] = [abrupt(first - 1, -1), abrupt(i, 1)];
    if (jumpsIn || jumpsOut) runs.push({ first, end: i, jumpsIn, jumpsOut });
  }
  return runs;
}

/** Drops runs of exact zeros that the signal jumps into and out of, where `cannotBeZero` agrees. They become gaps. */
export function removeFalseZeros(
  series: Series,
  extent: Extent,
  noise: Noise,
  cannotBeZero: (span: Span) => boolean,
): Repair {
  const { time, values } = series;
  const dropped = new Set<number>();
  for (const { first, end, jumpsIn, jumpsOut } of zeroRuns(series, extent, noise)) {
    if (!jumpsIn || !jumpsOut || values[first - 1] * values[end] < 0) continue;
    if (cannotBeZero({ from: time[first - 1], to: time[end] })) for (let k = first; k < end; k++) dropped.add(k);
  }
  if (dropped.size === 0) return { series, removed: [] };
  const kept = (_: number, i: number) => !dropped.has(i);
  return {
    series: { time: time.filter(kept), values: values.filter(kept) },
    removed: [...dropped].map((i) => time[i]),
  };
}

/** Makes an angle that stays within one turn continuous. One that already counts turns is left alone. */
export function unwrapAngle(series: Series, { min, max }: Extent): Series {
  const { values } = series;
  const turn = 2 * Math.PI;
  if (max - min > 1.05 * turn || max - min < Math.PI) return series;
  let turns = 0;
  return mapValues(series, (value, i) => {
    if (i > 0) turns -= Math.round((value - values[i - 1]) / turn);
    return value + turns * turn;
  });
}
