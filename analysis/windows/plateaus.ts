// Where a curve stays at one level.
import { part, type Series } from '../../core/run/recording.js';
import { FEWEST_SAMPLES } from '../measuring/levels.js';
import type { Sensor } from '../sensors/sensor.js';
import type { Run } from '../sensors/wild.js';
import { fitPolynomial } from '../signal/polynomial.js';
import { median, runningSums, type Span } from '../signal/series.js';
import { wanderOf } from './threshold.js';

/** Noise is averaged until this many of its sigmas fit in the band. */
const SIGMAS_IN_BAND = 8;
/** A run is a piece of a ramp if it rises by half its band, and the curve beside it does so within this factor as fast. */
const SAME_SLOPE = 2;
/** Its ends are cut back to where it is within so many of its own median deviations from its level. */
const OWN_BAND = 4.5;

/** A centred mean of `half` samples each way. */
function smoothed({ time, values }: Series, half: number): Series {
  if (half < 1) return { time, values };
  const sums = runningSums(values);
  const meanAround = (_: number, i: number) => {
    const [first, end] = [Math.max(0, i - half), Math.min(values.length, i + half + 1)];
    return values[0] + (sums[end] - sums[first]) / (end - first);
  };
  return { time, values: values.map(meanAround) };
}

/** Every run that keeps within `width` and cannot be made longer. The two queues hold the candidates for its extremes. */
function levelRuns(values: Float64Array, width: number): Run[] {
  const runs: Run[] = [];
  const [highs, lows] = [new Int32Array(values.length), new Int32Array(values.length)];
  let [first, high, highEnd, low, lowEnd] = [0, 0, 0, 0, 0];
  for (let i = 0; i < values.length; i++) {
    while (highEnd > high && values[highs[highEnd - 1]] <= values[i]) highEnd--;
    while (lowEnd > low && values[lows[lowEnd - 1]] >= values[i]) lowEnd--;
    highs[highEnd++] = lows[lowEnd++] = i;
    if (values[highs[high]] - values[lows[low]] > width && i - first >= FEWEST_SAMPLES) runs.push({ first, end: i });
    while (values[highs[high]] - values[lows[low]] > width) {
      if (highs[high] === first) high++;
      if (lows[low] === first) low++;
      first++;
    }
  }
  return values.length - first >= FEWEST_SAMPLES ? [...runs, { first, end: values.length }] : runs;
}

/** The longest first. A later one keeps what the earlier have left of it. */
function separate(runs: readonly Run[], length: number): (Run & { readonly whole: Run })[] {
  const kept: (Run & { whole: Run })[] = [];
  const owners = new Int32Array(length).fill(-1);
  for (const run of runs.toSorted((a, b) => b.end - b.first - (a.end - a.first))) {
    let { first, end } = run;
    while (first < end && owners[first] >= 0) first = kept[owners[first]].end;
    while (first < end && owners[end - 1] >= 0) end = kept[owners[end - 1]].first;
    if (end - first < FEWEST_SAMPLES) continue;
    owners.fill(kept.length, first, end);
    kept.push({ first, end, whole: run });
  }
  return kept.sort((a, b) => a.first - b.first);
}

function slopeOver(series: Series, first: number, end: number): number {
  const inside = part(series, Math.max(0, first), end);
  return inside.time.length < 2 ? 0 : fitPolynomial(inside, 1, inside.time[0]).derivatives[1];
}

function isRamp(series: Series, { first, end }: Run, within: number): boolean {
  const slope = slopeOver(series, first, end);
  if (Math.abs(slope) * (series.time[end - 1] - series.time[first]) <= within) return false;
  const half = (end - first) >> 1;
  const beside = [slopeOver(series, first - half, first), slopeOver(series, end, end + half)];
  return beside.some((other) => other / slope > 1 / SAME_SLOPE && other / slope < SAME_SLOPE);
}

/** Without the ends of the ramps that lead to it and from it. */
function trimmed({ time, values }: Series, within: number): Span[] {
  const level = median(values);
  const band = Math.min(within, OWN_BAND * median(values.map((value) => Math.abs(value - level))));
  const isLevel = (value: number) => Math.abs(value - level) <= band;
  const [first, last] = [values.findIndex(isLevel), values.findLastIndex(isLevel)];
  return last - first + 1 < FEWEST_SAMPLES ? [] : [{ from: time[first], to: time[last] }];
}

/** The stretches in which it keeps within `within` of one level, either way. */
export function plateausOf(sensor: Sensor, within: number): Span[] {
  const { sigma, samples } = wanderOf(sensor);
  const series = smoothed(sensor.series, Math.floor((samples * ((SIGMAS_IN_BAND * sigma) / within) ** 2) / 2));
  // The scrap of a ramp that longer runs have left is too short to show its own slope.
  return separate(levelRuns(series.values, 2 * within), series.time.length).flatMap(({ first, end, whole }) =>
    isRamp(series, whole, within) ? [] : trimmed(part(series, first, end), within),
  );
}
