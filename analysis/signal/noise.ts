import { type Series, slice } from '../../core/recording.js';
import { blockMeans, extremes, median, quantile, type Span } from './series.js';

export interface Noise {
  /** The standard deviation of one sample. */
  readonly sigma: number;
  /** The step between the values that the sensor can give; 0 when there is no sign of one. */
  readonly quantum: number;
}

const MOST_PROBES = 3000;
/** The median of |x| for a standard normal x. */
const NORMAL_MEDIAN = 0.6745;

/**
 * The scatter of samples about the cubic through their four neighbours, which a smooth signal hardly adds to.
 * Stretches that are constant or hold exact zeros say nothing about noise, so they are passed over.
 */
export function scatter({ time, values }: Series, fewestProbes = 8): number {
  const residuals: number[] = [];
  const stride = Math.max(1, Math.floor(time.length / MOST_PROBES));
  for (let i = 2; i < time.length - 2; i += stride) {
    let [predicted, variance, zeros, changes] = [0, 1, 0, 0];
    for (let j = i - 2; j <= i + 2; j++) {
      if (values[j] === 0) zeros++;
      if (values[j] !== values[i]) changes++;
      if (j === i) continue;
      let weight = 1;
      for (let k = i - 2; k <= i + 2; k++) if (k !== i && k !== j) weight *= (time[i] - time[k]) / (time[j] - time[k]);
      predicted += weight * values[j];
      variance += weight * weight;
    }
    if (changes > 0 && zeros === 0) residuals.push(Math.abs(values[i] - predicted) / Math.sqrt(variance));
  }
  return residuals.length < fewestProbes ? 0 : median(residuals) / NORMAL_MEDIAN;
}

/** The smallest change between two samples; Infinity for a constant. */
export function smallestStep(values: Float64Array): number {
  let smallest = Infinity;
  for (let i = 1; i < values.length; i++) {
    const step = Math.abs(values[i] - values[i - 1]);
    if (step < smallest && step > 1e-12 * Math.abs(values[i])) smallest = step;
  }
  return smallest;
}

/** The smallest step, if the other small steps are whole multiples of it, as an encoder's or a converter's are. */
export function quantumOf(values: Float64Array): number {
  const smallest = smallestStep(values);
  const { min, max } = extremes(values);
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

function intervals(time: Float64Array, lag: number): number[] {
  // An odd stride doesn't fall in step with alternating intervals.
  const stride = Math.floor(time.length / MOST_PROBES) | 1;
  const found: number[] = [];
  for (let i = lag; i < time.length; i += stride) found.push((time[i] - time[i - lag]) / lag);
  return found;
}

/** Intervals with at least one sample missing, allowing for the channel's own jitter. */
export function gapsOf(time: Float64Array, period: number): Span[] {
  const jitter = quantile(
    intervals(time, 1).map((interval) => Math.abs(interval - period)),
    0.75,
  );
  const longest = Math.min(5 * period, Math.max(1.6 * period, period + 3.5 * jitter));
  const gaps: Span[] = [];
  for (let i = 1; i < time.length; i++)
    if (time[i] - time[i - 1] > longest) gaps.push({ from: time[i - 1], to: time[i] });
  return gaps;
}

/**
 * The noise during an event. Ripple and filtered noise average away more slowly than white noise, so the scatter of
 * block means is tried too, up to blocks of a thirtieth of the event; sigma is that of the white noise that does as much harm.
 */
export function noiseDuring(series: Series, whole: Noise, { from, to }: Span): Noise {
  const margin = (to - from) / 2;
  let blocks = slice(series, from - margin, to + margin);
  const samples = slice(series, from, to).time.length;
  let sigma = Math.max(scatter(blocks, 30) || whole.sigma, 0.5 * whole.sigma);
  // Coarse steps look like slow noise, and noiseOver allows for them.
  if (sigma < whole.quantum) return { sigma, quantum: whole.quantum };
  for (let size = 3; size <= samples / 30; size *= 3) {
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
export function noiseOver({ sigma, quantum }: Noise, values: Float64Array): number {
  if (sigma >= quantum) return sigma;
  let changes = 1;
  for (let i = 1; i < values.length; i++) if (values[i] !== values[i - 1]) changes++;
  return Math.max(sigma, quantum * Math.sqrt(values.length / changes / 12));
}
