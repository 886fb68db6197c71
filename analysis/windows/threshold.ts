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

/** The sigma of a sensor's noise, and how many samples it takes to change. */
interface Wander {
  readonly sigma: number;
  readonly samples: number;
}

/** A filtered sensor's samples follow one another closely, and wander further than their scatter suggests. */
export function wanderOf({ series, noise, texture, memory = 1 }: Sensor): Wander {
  let found = { sigma: Math.max(noise.sigma, noise.quantum / 3), samples: memory };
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

/** The samples between which it changed sides. `low` is where it was known to be below, and `high` above. */
interface Passage {
  readonly low: number;
  readonly high: number;
}

/** One sample cannot place a crossing more closely than about this many sigmas of the curve. */
const FOOT_SIGMAS = 1.5;
/** A sure sample is looked for this many times as far as the passage is long. */
const REACH = 6;

/**
 * Widens a passage until both its ends are sure samples. Where there is none near on the low side, the curve rests
 * about its threshold there, and the passage is cut back to its foot.
 */
function bounded(values: Float64Array, sigma: number, { low, high }: Passage): Passage & { readonly foot: boolean } {
  const way = Math.sign(high - low);
  const sureFrom = (start: number, step: number, sign: number, reach: number) => {
    for (let i = start; Math.abs(i - start) <= reach; i += step) if (sign * values[i] > SURE * sigma) return i;
    return undefined;
  };
  const top = sureFrom(high, way, 1, REACH * Math.abs(high - low)) ?? high;
  const bottom = sureFrom(low, -way, -1, REACH * Math.abs(top - low));
  if (bottom !== undefined) return { low: bottom, high: top, foot: false };
  let foot = top - way;
  while (foot !== low && values[foot] > 0) foot -= way;
  return { low: foot, high: top, foot: true };
}

function crossing(curve: Computed, { sigma, samples }: Wander, passage: Passage): Estimate {
  const { series, sensor } = curve;
  const { low, high, foot } = bounded(series.values, sigma, passage);
  const [first, last, rising] = [Math.min(low, high), Math.max(low, high), high > low];
  const { time, values } = part(series, first, last + 1);
  const length = time[time.length - 1] - time[0];
  // It crossed so that the time above is what the samples show, however noise took them to and fro.
  let above = 0;
  for (let i = 1; i < time.length; i++) {
    const [least, most] = [Math.min(values[i - 1], values[i]), Math.max(values[i - 1], values[i])];
    above += (time[i] - time[i - 1]) * (least > 0 ? 1 : most > 0 ? most / (most - least) : 0);
  }
  const at = time[0] + (rising ? length - above : above);
  const slope = ((rising ? 1 : -1) * Math.max(series.values[high] - series.values[low], sigma)) / length;
  const { name: channel, stampError, delayError } = sensor;
  const sigmas = foot ? FOOT_SIGMAS : 1 / Math.sqrt(Math.max(1, (time.length - 1) / (SURE * samples)));
  const bend = time.length > 3 ? 0 : Math.max(bendAt(series, first + 1), bendAt(series, last));
  let edge = withPart(exact(at), { source: 'noise', channel }, (sigmas * sigma) / Math.abs(slope));
  edge = withPart(
    edge,
    { source: 'timing', channel },
    Math.hypot(bend * rectangular(length / (time.length - 1)), stampError, delayError),
  );
  for (const [cause, shift] of curve.shifts) edge = withPart(edge, cause, -valueAt(shift, at) / slope);
  return edge;
}

/** Noise never splits a stretch: a change of side needs evidence. A curve that rests on the threshold is not above it. */
export function whenAbove(curve: Computed): Switching {
  const { values } = curve.series;
  const wander = wanderOf(curve.sensor);
  const { sigma } = wander;
  const span = DOUBTED.samples * wander.samples;
  const edges: Estimate[] = [];
  let [atFirst, above]: (boolean | undefined)[] = [];
  for (let i = 0, known = 0, doubted = 0, sum = 0; i < values.length; i++) {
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
    if (above !== undefined && says !== above) {
      const edge = crossing(curve, wander, says ? { low: known, high: i } : { low: i, high: known });
      edges.push({ ...edge, value: Math.max(edge.value, edges.at(-1)?.value ?? -Infinity) });
    }
    atFirst ??= says;
    above = says;
    // A mean speaks for the middle of its samples, and the crossing may lie among them.
    known = doubted > 0 ? Math.max(known, i - (span >> 1)) : i;
  }
  return { atFirst: atFirst ?? false, edges };
}
