// What a speed sensor reads at rest.
import { part, type Series } from '../../core/run/recording.js';
import { rectangular } from '../measuring/estimate.js';
import type { Noise } from '../signal/noise.js';
import { fitPolynomial } from '../signal/polynomial.js';
import { clamp, lastOf, mapValues, mean, median, quantile } from '../signal/series.js';

/** A straight line through the resting levels at the recording's two ends. */
export interface Zero {
  readonly first: number;
  readonly last: number;
  /** Where the rig was not at rest at one end, that end takes the other's level on trust. */
  readonly unseen?: 'first' | 'last';
}

export const NO_OFFSET: Zero = { first: 0, last: 0 };

const FEWEST_SAMPLES = 10;
/** A level at one end of the recording is a zero up to this share of the movement beside it, and a speed above. */
const AT_ONE_END = 0.01;
/** The same, where both ends agree on it. */
const AT_BOTH_ENDS = 0.05;

/** The level that the recording begins (1) or ends (-1) on, and the top speed of the movement next to it. */
function levelAtEnd({ values }: Series, inward: 1 | -1, { sigma, quantum }: Noise) {
  const count = values.length;
  const at = (k: number) => values[inward === 1 ? k : count - 1 - k];
  const stretch = (k: number, n: number) =>
    inward === 1 ? values.subarray(k, k + n) : values.subarray(count - k - n, count - k);
  if (count < 2 * FEWEST_SAMPLES) return undefined;
  const rough = median(stretch(0, FEWEST_SAMPLES));
  const band = 6 * sigma + 1.5 * quantum + 0.1 * Math.abs(rough);
  let flat = 0;
  while (flat < count && Math.abs(at(flat) - rough) <= band) flat++;
  if (flat < FEWEST_SAMPLES) return undefined;
  // A creep may lie within that band, and the means of a few samples show it.
  let even = FEWEST_SAMPLES;
  const holds = () => Math.abs(mean(stretch(even, FEWEST_SAMPLES)) - rough) <= band / 3;
  while (even + FEWEST_SAMPLES <= flat && holds()) even += FEWEST_SAMPLES;
  let top = 0;
  for (let k = flat, resting = 0; k < count && (resting < flat / 2 || top < 10 * band); k++) {
    const off = Math.abs(at(k) - rough);
    top = Math.max(top, off);
    resting = off <= band ? resting + 1 : 0;
  }
  const level = median(stretch(0, even));
  return { level: Math.abs(level) > Math.max(sigma / 2, (4 * sigma) / Math.sqrt(even)) ? level : 0, top, band };
}

/** `declared` is how far off zero the sensor's accuracy allows it to be. */
export function zeroOf(series: Series, noise: Noise, declared: number): Zero {
  const [a, b] = ([1, -1] as const).map((inward) => levelAtEnd(series, inward, noise));
  const share = a && b && Math.abs(a.level - b.level) < Math.min(a.band, b.band) ? AT_BOTH_ENDS : AT_ONE_END;
  const [first, last] = [a, b].map((end) =>
    end && Math.abs(end.level) <= Math.max(declared + noise.sigma, share * end.top) ? end.level : undefined,
  );
  if (first !== undefined && last !== undefined) return { first, last };
  const level = first ?? last ?? 0;
  return { first: level, last: level, unseen: first === undefined ? 'first' : 'last' };
}

const shareAt = ({ time }: Series, at: number) => clamp((at - time[0]) / (lastOf(time) - time[0]), 0, 1);

export const zeroAt = ({ first, last }: Zero, series: Series, at: number): number =>
  first + (last - first) * shareAt(series, at);

/** An offset seen at one end is as likely to have built up as to have been there all along. A drift need not be even. */
export function zeroErrorAt({ first, last, unseen }: Zero, series: Series, at: number): number {
  const share = shareAt(series, at);
  if (unseen) return Math.SQRT1_2 * Math.abs(first) * (unseen === 'last' ? share : 1 - share);
  return rectangular(Math.abs(last - first) * Math.min(share, 1 - share));
}

export const fromZero = (series: Series, zero: Zero): Series =>
  zero.first || zero.last ? mapValues(series, (value, i) => value - zeroAt(zero, series, series.time[i])) : series;

const WINDOW = 24;
const FEWEST_WINDOWS = 8;
const MOST_WINDOWS = 1000;
/** More than this many times the noise from sample to sample is motion, however regular. */
const MOST_WANDER = 8;

/** The scatter at rest. Filtered noise and vibration wander further than the change from sample to sample shows. */
export function restNoise(series: Series, { sigma, quantum }: Noise): number {
  const stride = WINDOW * Math.ceil(series.time.length / WINDOW / MOST_WINDOWS);
  const spreads: number[] = [];
  for (let first = 0; first + WINDOW <= series.time.length; first += stride) {
    const window = part(series, first, first + WINDOW);
    const level = mean(window.values);
    const [, slope] = fitPolynomial(window, 1, window.time[0]).derivatives;
    const spread = Math.sqrt(mean(window.values.map((value) => (value - level) ** 2)));
    const ramps = Math.abs(slope) * (lastOf(window.time) - window.time[0]) > 3 * spread;
    if (Math.abs(level) <= 2 * spread && !ramps) spreads.push(spread);
  }
  const wander = spreads.length >= FEWEST_WINDOWS ? Math.min(1.15 * quantile(spreads, 0.35), MOST_WANDER * sigma) : 0;
  return Math.max(sigma, wander, quantum / 3);
}
