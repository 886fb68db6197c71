import { type Series, slice } from '../../core/run/recording.js';
import { blockMeans, type Extent, extremes, median, quantile, type Span } from './series.js';

export interface Noise {
  /** The standard deviation of one sample. */
  readonly sigma: number;
  /** The step between the values that the sensor can give; 0 when there is no sign of one. */
  readonly quantum: number;
}

const MOST_PROBES = 3000;
/** How many independent roundings any amount of flicker between neighbouring steps is worth. */
const FLICKER_WORTH = 6;
/** The median of |x| for a standard normal x. */
const NORMAL_MEDIAN = 0.6745;
/** Scratch space, for as many probes as a whole stride can leave. */
const RESIDUALS = new Float64Array(2 * MOST_PROBES);

/**
 * The scatter of samples about the cubic through their four neighbours, which a smooth signal hardly adds to.
 * Stretches that are constant or hold exact zeros say nothing about noise, so they are passed over.
 */
export function scatter(series: Series, fewestProbes = 8): number {
  const count = series.time.length;
  const stride = Math.max(1, Math.floor(count / MOST_PROBES));
  const probes = fillResiduals(RESIDUALS, series.time, series.values, stride);
  return probes < fewestProbes ? 0 : median(RESIDUALS.subarray(0, probes)) / NORMAL_MEDIAN;
}

/** Gives how many there are. Lagrange's weights are written out, since this runs for every channel and event. */
function fillResiduals(residuals: Float64Array, time: Float64Array, values: Float64Array, stride: number): number {
  let probes = 0;
  for (let i = 2; i < time.length - 2; i += stride) {
    const ya = values[i - 2],
      yb = values[i - 1],
      y = values[i],
      yc = values[i + 1],
      yd = values[i + 2];
    if (ya === 0 || yb === 0 || y === 0 || yc === 0 || yd === 0) continue;
    if (ya === y && yb === y && yc === y && yd === y) continue;
    const a = time[i - 2],
      b = time[i - 1],
      t = time[i],
      c = time[i + 1],
      d = time[i + 2];
    const wa = ((t - b) / (a - b)) * ((t - c) / (a - c)) * ((t - d) / (a - d));
    const wb = ((t - a) / (b - a)) * ((t - c) / (b - c)) * ((t - d) / (b - d));
    const wc = ((t - a) / (c - a)) * ((t - b) / (c - b)) * ((t - d) / (c - d));
    const wd = ((t - a) / (d - a)) * ((t - b) / (d - b)) * ((t - c) / (d - c));
    const predicted = wa * ya + wb * yb + wc * yc + wd * yd;
    residuals[probes++] = Math.abs(y - predicted) / Math.sqrt(1 + wa * wa + wb * wb + wc * wc + wd * wd);
  }
  return probes;
}

function smallestStep(values: Float64Array): number {
  let smallest = Infinity;
  for (let i = 1; i < values.length; i++) {
    const step = Math.abs(values[i] - values[i - 1]);
    if (step < smallest && step > 1e-12 * Math.abs(values[i])) smallest = step;
  }
  return smallest;
}

/** What takes a pass over a whole series to learn, and so is learnt once. */
export interface Texture extends Extent {
  /** The smallest change between two samples; Infinity for a constant. */
  readonly step: number;
  readonly scatter: number;
}

export const textureOf = (series: Series): Texture => ({
  ...extremes(series.values),
  step: smallestStep(series.values),
  scatter: scatter(series),
});

/** Whether noise makes a live sensor's value change from one sample to the next. */
export const isLively = ({ min, max, step, scatter }: Texture): boolean =>
  scatter >= Math.max(0.9 * step, 1e-4 * (max - min));

/** The smallest step, if the other small steps are whole multiples of it, as an encoder's or a converter's are. */
export function quantumOf(values: Float64Array, { min, max, step: smallest }: Texture): number {
  if (!(max - min >= 8 * smallest)) return 0;
  let [steps, strays] = [0, 0];
  for (let i = 1; i < values.length && steps < MOST_PROBES; i++) {
    const multiple = Math.abs(values[i] - values[i - 1]) / smallest;
    if (multiple < 0.5 || multiple > 4.5) continue;
    steps++;
    if (Math.abs(multiple - Math.round(multiple)) > 0.1 * multiple) strays++;
  }
  return steps >= 8 && strays <= 0.01 * steps ? smallest : 0;
}

/** The usual time between samples. Taken over several at once, so that jitter and bursts even out. */
export function periodOf(time: Float64Array): number {
  if (time.length < 2) return 0;
  const [single, several] = [1, Math.min(8, Math.ceil(time.length / 8))].map((lag) => median(intervals(time, lag)));
  return several < 1.25 * single ? single : several;
}

function intervals(time: Float64Array, lag: number): Float64Array {
  // An odd stride doesn't fall in step with alternating intervals.
  const stride = Math.floor(time.length / MOST_PROBES) | 1;
  const found = new Float64Array(Math.ceil(Math.max(0, time.length - lag) / stride));
  for (let k = 0, i = lag; k < found.length; k++, i += stride) found[k] = (time[i] - time[i - lag]) / lag;
  return found;
}

/** Intervals with at least one sample missing, allowing for the channel's own jitter. */
export function gapsOf(time: Float64Array, period: number): Span[] {
  const deviations = intervals(time, 1);
  for (let k = 0; k < deviations.length; k++) deviations[k] = Math.abs(deviations[k] - period);
  const jitter = quantile(deviations, 0.75);
  return intervalsOver(time, Math.min(5 * period, Math.max(1.6 * period, period + 3.5 * jitter)));
}

function intervalsOver(time: Float64Array, longest: number): Span[] {
  const found: Span[] = [];
  for (let i = 1; i < time.length; i++)
    if (time[i] - time[i - 1] > longest) found.push({ from: time[i - 1], to: time[i] });
  return found;
}

/**
 * The noise during an event. Ripple and filtered noise average away more slowly than white noise, so the scatter of
 * block means is tried too, down to `fewestBlocks` across the event; sigma is that of the white noise that does as much harm.
 */
export function noiseDuring(series: Series, whole: Noise, { from, to }: Span, fewestBlocks = 30): Noise {
  const margin = (to - from) / 2;
  let blocks = slice(series, from - margin, to + margin);
  const samples = slice(series, from, to).time.length;
  let sigma = Math.max(scatter(blocks, 30) || whole.sigma, 0.5 * whole.sigma);
  // Coarse steps look like slow noise, and noiseOver allows for them.
  if (sigma < whole.quantum) return { sigma, quantum: whole.quantum };
  for (let size = 3; size <= samples / fewestBlocks; size *= 3) {
    blocks = blockMeans(blocks, 3);
    const equivalent = scatter(blocks, 30) * Math.sqrt(size);
    if (equivalent > 1.5 * sigma) sigma = equivalent;
  }
  return { sigma, quantum: whole.quantum };
}

/**
 * The sigma to use in a fit over these values. Unless noise dithers it, rounding repeats its error while the value
 * stays on one step, so it averages away with the steps crossed and not with the samples taken.
 */
export function noiseOver({ sigma, quantum }: Noise, all: Float64Array, first = 0, end = all.length): number {
  if (sigma >= quantum) return sigma;
  const values = all.subarray(first, end);
  let changes = 1;
  for (let i = 1; i < values.length; i++) if (values[i] !== values[i - 1]) changes++;
  // Flicker between two steps says only roughly where the value lies between them.
  const { min, max } = extremes(values);
  const independent = max - min < 2.5 * quantum ? Math.min(changes, FLICKER_WORTH) : changes;
  return Math.max(sigma, quantum * Math.sqrt(values.length / independent / 12));
}
