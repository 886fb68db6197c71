// Readings that no machine could give.
import type { Series } from '../../core/run/recording.js';
import type { Noise } from '../signal/noise.js';
import { type Extent, extremes, largestMagnitude } from '../signal/series.js';

/** Samples `first` to `end` (not included). */
export interface Run {
  readonly first: number;
  readonly end: number;
}

/** The most readings in a row that are bridged. More leave a gap. */
export const LONGEST_BURST = 8;
/** A missed pulse is logged until the next one comes, however many samples that is. */
export const LONGEST_BURST_S = 0.3;
/** How many sigmas a sample must stand out by. Gaussian noise does so less than once in 10¹⁴ samples. */
const OUTLIER_SIGMAS = 10;
/** In data with no noise, a smaller share of the reading is rounding. */
const OUTLIER_SHARE = 0.002;
/** An outlier is this many times further off its course than the samples beside it are. */
const STANDS_ALONE = 5;
/** The first and last readings of a burst are at least this share as far off as its furthest. */
const AT_ONCE = 0.5;
/** A long one is off by at least this share of the reading. */
const GROSS = 0.1;
/** A sensor still answers a little beyond its range: by this share of its span. */
const OVER_RANGE = 0.25;
/** Readings this many times above all the others, with nothing in between, are no part of the signal. */
const FAR_BEYOND = 8;
/** …unless they are more than this share of the recording, or the others are only noise. */
const MOST_WILD = 0.2;
const LIVE_SIGMAS = 30;
/** With no range declared, a pressure below this may be real however sudden it is. */
const HIGHEST_PRESSURE = 1000e5;

export const smallestOutlier = ({ sigma, quantum }: Noise, beside: number): number =>
  Math.max(OUTLIER_SIGMAS * sigma, 2.5 * quantum, OUTLIER_SHARE * Math.abs(beside));

function runsOutside(values: Float64Array, low: number, high: number): Run[] {
  const runs: Run[] = [];
  for (let i = 0; i < values.length; i++) {
    if (values[i] >= low && values[i] <= high) continue;
    const first = i;
    while (values[i] < low || values[i] > high) i++;
    runs.push({ first, end: i });
  }
  return runs;
}

/** The largest magnitude of the signal proper, where some readings stand far beyond it; else Infinity. */
function ceilingOf(values: Float64Array, top: number, { sigma, quantum }: Noise): number {
  for (let lowest = top; ; ) {
    const cut = lowest / FAR_BEYOND;
    let [above, below, next] = [0, 0, lowest];
    for (let i = 0; i < values.length; i++) {
      const size = Math.abs(values[i]);
      if (size <= cut) below = Math.max(below, size);
      else if (++above > MOST_WILD * values.length) return Infinity;
      else if (size < next) next = size;
    }
    if (below <= LIVE_SIGMAS * Math.max(sigma, quantum)) return Infinity;
    if (next >= FAR_BEYOND * below) return below;
    lowest = next < lowest ? next : below;
  }
}

/** Sentinels and garbage: readings far beyond the sensor's range, or far beyond everything else that it gave. */
export function impossibleRuns(
  { values }: Series,
  extent: Extent,
  noise: Noise,
  { unit, range }: { unit: string; range?: readonly [number, number] },
): Run[] {
  const top = largestMagnitude(extent);
  const leapsIn = ({ first, end }: Run, margin: number) =>
    !(Math.abs(values[first] - values[first - 1]) < margin) && !(Math.abs(values[end] - values[end - 1]) < margin);
  // An angle's range is where it wraps.
  if (range && unit !== 'rad') {
    const margin = OVER_RANGE * (range[1] - range[0]);
    const [low, high] = [range[0] - margin, range[1] + margin];
    // What rises through the end of the range is a saturated sensor, or a range that is wrongly declared.
    const beyond = extent.min < low || extent.max > high ? runsOutside(values, low, high) : [];
    return beyond.filter((run) => run.end - run.first < values.length && leapsIn(run, margin));
  }
  if (unit === 'Pa' && top < HIGHEST_PRESSURE) return [];
  if (nextLeap(values, 1, top / 4) === values.length) return [];
  const ceiling = ceilingOf(values, top, noise);
  const returns = ({ first, end }: Run) => (first > 0 && end < values.length) || end - first <= LONGEST_BURST;
  return ceiling < Infinity ? runsOutside(values, -ceiling, ceiling).filter(returns) : [];
}

/** The first sample from `start` on that is more than `size` from the one before; the length when there is none. */
function nextLeap(values: Float64Array, start: number, size: number): number {
  let i = start;
  while (i < values.length && !(Math.abs(values[i] - values[i - 1]) > size)) i++;
  return i;
}

/** Puts a run on the straight line between the samples beside it, or level with the one that there is. */
export function bridge({ time, values }: Series, { first, end }: Run): void {
  const [a, b] = [first > 0 ? first - 1 : end, end < values.length ? end : first - 1];
  const slope = a === b ? 0 : (values[b] - values[a]) / (time[b] - time[a]);
  for (let i = first; i < end; i++) values[i] = values[a] + slope * (time[i] - time[a]);
}

/** Whether every sample of a run is far off a line which the samples on both sides keep to. */
function standsAlone({ time, values }: Series, { first, end }: Run, noise: Noise): boolean {
  const slope = (values[end] - values[first - 1]) / (time[end] - time[first - 1]);
  const off = (i: number) => Math.abs(values[i] - values[first - 1] - slope * (time[i] - time[first - 1]));
  // The next but one may be wild too.
  const bend = Math.max(off(first - 2), Math.min(off(end + 1), end + 2 < values.length ? off(end + 2) : Infinity));
  const gross = end - first > LONGEST_BURST ? GROSS * Math.abs(values[end]) : 0;
  const least = Math.max(gross, smallestOutlier(noise, values[end]), STANDS_ALONE * (bend - 3 * noise.sigma));
  let furthest = 0;
  for (let i = first; i < end; i++) {
    if (off(i) <= least) return false;
    furthest = Math.max(furthest, off(i));
  }
  // A swing builds up and dies down, where a burst is all there at once.
  return Math.min(off(first), off(end - 1)) > AT_ONCE * furthest;
}

/** A speed's first or last reading or two, where they are neither zero nor on the course that all the next ones keep to. */
export function wildAtTheEnds({ values }: Series, noise: Noise): Run[] {
  const count = values.length;
  if (count < 4 * LONGEST_BURST) return [];
  return ([1, -1] as const).flatMap((inward) => {
    const at = (k: number) => values[inward === 1 ? k : count - 1 - k];
    const length = [1, 2].find((k) => {
      const { min, max } = extremes(Float64Array.from({ length: LONGEST_BURST }, (_, i) => at(k + i)));
      const least = Math.max(smallestOutlier(noise, at(k)), 2 * STANDS_ALONE * (max - min));
      return [at(0), at(k - 1)].every((value) => Math.abs(value - at(k)) > least && Math.abs(value) > least / 2);
    });
    return length ? [inward === 1 ? { first: 0, end: length } : { first: count - length, end: count }] : [];
  });
}

export interface Outlier extends Run {
  /** The reading that was furthest from zero. */
  readonly value: number;
}

/**
 * Bridges readings that leap off the signal's course and back. A real transient lifts its neighbours too, and next to
 * a gap nobody can tell, so both of those stay. `longest` is 1 for a quantity that can change in an instant.
 */
export function bridgeOutliers(series: Series, noise: Noise, period: number, longest: number) {
  const { time } = series;
  const outliers: Outlier[] = [];
  const leap = 0.9 * smallestOutlier(noise, 0);
  let repaired = series;
  for (let first = nextLeap(series.values, 2, leap); first < time.length - 2; ) {
    const { values } = repaired;
    // The leap out is no smaller than the one before it, so most of a steep ramp is passed over at once.
    const sudden = Math.abs(values[first] - 2 * values[first - 1] + values[first - 2]) > leap;
    for (let end = first + 1; sudden && end <= Math.min(first + longest, time.length - 2); end++) {
      if (time[end] - time[first - 1] > (end - first + 1.9) * period) break;
      const leapsBack = (values[end - 1] - values[end]) * Math.sign(values[first] - values[first - 1]) > leap;
      if (!(leapsBack || end === first + 1) || !standsAlone(repaired, { first, end }, noise)) continue;
      const { min, max } = extremes(values.subarray(first, end));
      outliers.push({ first, end, value: -min > max ? min : max });
      if (repaired === series) repaired = { time, values: values.slice() };
      bridge(repaired, { first, end });
      break;
    }
    first = nextLeap(repaired.values, first + 1, leap);
  }
  return { series: repaired, outliers };
}

/** A few readings at a speed that the rig reaches elsewhere, between two rests, may be a real and very short move. */
export function keepShortMoves(raw: Series, { series, outliers }: ReturnType<typeof bridgeOutliers>, noise: Noise) {
  const fromRest = ({ first, end, value }: Outlier) =>
    end - first > 1 && Math.abs(series.values[first]) < Math.max(0.02 * Math.abs(value), 5 * noise.sigma);
  if (!outliers.some(fromRest)) return { series, outliers };
  const top = largestMagnitude(extremes(series.values));
  const real = (run: Outlier) => fromRest(run) && (Math.abs(run.value) < 1.5 * top || top < LIVE_SIGMAS * noise.sigma);
  const moves = new Set(outliers.filter(real));
  for (const { first, end } of moves) series.values.set(raw.values.subarray(first, end), first);
  return { series, outliers: outliers.filter((run) => !moves.has(run)) };
}

export function withoutRuns(series: Series, runs: readonly Run[]): Series {
  if (runs.length === 0) return series;
  const dropped = new Uint8Array(series.time.length);
  for (const { first, end } of runs) dropped.fill(1, first, end);
  const kept = (_: number, i: number) => dropped[i] === 0;
  return { time: series.time.filter(kept), values: series.values.filter(kept) };
}
