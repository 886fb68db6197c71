// When a noisy curve is above zero.
import { part, type Series } from '../../core/run/recording.js';
import { type Estimate, exact, rectangular, withPart } from '../measuring/estimate.js';
import type { Computed } from '../sensors/computed.js';
import type { Sensor } from '../sensors/sensor.js';
import { scatter } from '../signal/noise.js';
import { blockMeans, valueAt } from '../signal/series.js';

/** In sigmas: one sample this far from the threshold settles which side it is on. */
const SURE = 6;
/** Nearer than that, it takes the mean of this many independent samples, which must be over the one or under the other. */
const DOUBTED = { samples: 16, over: 3, under: 0.5 };
/** Noise that is slower than the samples is looked for in means of so many. A larger share of the range is signal. */
const SLOW = { blocks: [3, 9], share: 0.01 };

/** When a condition changed. */
export interface Switching {
  /** Whether it held as the recording began. It changes at each edge. */
  readonly atFirst: boolean;
  readonly edges: readonly Estimate[];
}

/** A filtered sensor's samples follow one another closely, and wander further than their scatter suggests. */
export function wanderOf({ series, noise, texture }: Sensor): { sigma: number; samples: number } {
  let found = { sigma: Math.max(noise.sigma, noise.quantum / 3), samples: 1 };
  for (const samples of SLOW.blocks) {
    const sigma = scatter(blockMeans(series, samples), 30);
    if (sigma > found.sigma && sigma < SLOW.share * (texture.max - texture.min)) found = { sigma, samples };
  }
  return found;
}

/** The share of a step that a straight line between two samples may misplace: none on a ramp, and all at a jump. */
function bendAt({ values }: Series, after: number): number {
  const step = values[after] - values[after - 1];
  const beside = [values[after - 1] - values[after - 2], values[after + 1] - values[after]];
  return Math.min(1, Math.max(...beside.map((other) => Math.abs(1 - other / step) || 1)));
}

/** It was on one side at sample `first`, and on the other at `last`. */
function crossing(curve: Computed, sigma: number, first: number, last: number, rising: boolean): Estimate {
  const { series, sensor } = curve;
  const { time, values } = part(series, first, last + 1);
  // It crossed as long after the first as it went on spending on the old side, however noise took it to and fro.
  let at = time[0];
  for (let i = 1; i < time.length; i++) {
    const [a, b] = rising ? [values[i - 1], values[i]] : [-values[i - 1], -values[i]];
    const [wasOld, isOld] = [values[i - 1] > 0 !== rising, values[i] > 0 !== rising];
    at += (time[i] - time[i - 1]) * (wasOld === isOld ? Number(isOld) : -Math.min(a, b) / Math.abs(b - a));
  }
  const length = time[time.length - 1] - time[0];
  const slope = ((rising ? 1 : -1) * Math.max(Math.abs(values[time.length - 1] - values[0]), sigma)) / length;
  const interval = length / (time.length - 1);
  const channel = sensor.name;
  let edge = withPart(
    exact(at),
    { source: 'noise', channel },
    sigma / Math.abs(slope) / Math.sqrt(Math.max(1, (time.length - 1) / SURE)),
  );
  const bend = time.length > 3 ? 0 : Math.max(bendAt(series, first + 1), bendAt(series, last));
  const timing = Math.hypot(bend * rectangular(interval), sensor.stampError, sensor.delayError);
  edge = withPart(edge, { source: 'timing', channel }, timing);
  for (const [cause, shift] of curve.shifts) edge = withPart(edge, cause, -valueAt(shift, at) / slope);
  return edge;
}

/** Noise never splits a stretch: a change of side needs evidence. A curve that rests on the threshold is not above it. */
export function whenAbove(curve: Computed): Switching {
  const { values } = curve.series;
  const { sigma, samples } = wanderOf(curve.sensor);
  const span = DOUBTED.samples * samples;
  const edges: Estimate[] = [];
  let [atFirst, above]: (boolean | undefined)[] = [];
  for (let i = 0, sure = 0, doubted = 0, sum = 0; i < values.length; i++) {
    let says: boolean | undefined;
    if (Math.abs(values[i]) > SURE * sigma) {
      says = values[i] > 0;
      doubted = sum = 0;
    } else {
      sum += values[i] - (++doubted > span ? values[i - span] : 0);
      const level = sum / span / sigma;
      if (doubted >= span && (level > DOUBTED.over || level < DOUBTED.under)) says = level > DOUBTED.over;
    }
    if (says === undefined) continue;
    if (above !== undefined && says !== above) edges.push(crossing(curve, sigma, sure, i, says));
    atFirst ??= says;
    above = says;
    // A mean speaks for the middle of its samples, and the crossing may lie among them.
    sure = doubted > 0 ? Math.max(sure, i - (span >> 1)) : i;
  }
  for (let k = 1; k < edges.length; k++)
    edges[k] = { ...edges[k], value: Math.max(edges[k].value, edges[k - 1].value) };
  return { atFirst: atFirst ?? false, edges };
}
