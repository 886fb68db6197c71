import { lowerBound, type Series, slice } from '../../core/run/recording.js';
import { type Noise, noiseOver } from './noise.js';
import { fitPolynomial } from './polynomial.js';
import type { Span } from './series.js';

export interface LocalFit {
  readonly value: number;
  readonly error: number;
  /** The rate of change of `value`. */
  readonly slope: number;
  readonly slopeError: number;
}

export interface LocalFitOptions {
  readonly noise: Noise;
  /** No sample outside it is used. End it at `at` for a fit from one side. */
  readonly within: Span;
  readonly degree: number;
  /** 0 for the signal itself, 1 for its rate of change. */
  readonly derivative: 0 | 1;
}

/** How many of its standard errors a wider fit may be from a narrower one. By chance, that is passed once in 6000. */
const AGREEMENT = 3.8;

/**
 * Zero-phase smoothing at one instant, with the window chosen by the data: it widens for as long as the fit agrees
 * with all narrower ones (Lepski's rule). Noise is averaged away and corners are not.
 */
export function localFit(series: Series, at: number, options: LocalFitOptions): LocalFit | undefined {
  const { noise, within, degree, derivative } = options;
  const usable = slice(series, within.from, within.to);
  const count = usable.time.length;
  if (count <= derivative) return undefined;
  const centre = lowerBound(usable.time, at);
  const fits: LocalFit[] = [];
  let [low, high, bent] = [-Infinity, Infinity, false];
  for (let half = 2; ; half = Math.ceil(half * 1.5)) {
    const first = Math.max(0, centre - half);
    const end = Math.min(count, centre + half);
    const size = end - first;
    if (size < degree + 2 && size < count) continue;
    const { derivatives, errors } = fitPolynomial(usable, Math.min(degree, size - 1), at, first, end);
    const sigma = noiseOver(noise, usable.values, first, end);
    const fit = {
      value: derivatives[derivative],
      error: sigma * errors[derivative],
      slope: derivatives[derivative + 1] ?? 0,
      slopeError: sigma * (errors[derivative + 1] ?? Infinity),
    };
    bent = fit.value < low || fit.value > high;
    if (bent) break;
    low = Math.max(low, fit.value - AGREEMENT * fit.error);
    high = Math.min(high, fit.value + AGREEMENT * fit.error);
    fits.push(fit);
    if (size === count) break;
  }
  // The widest window that agreed may already be bent by what stopped the next, so step back and count the difference.
  const widest = fits[fits.length - 1];
  const chosen = fits[Math.max(0, fits.length - (bent ? 3 : 2))];
  const next = fits[fits.indexOf(chosen) + 1] ?? widest;
  return { ...chosen, error: Math.hypot(chosen.error, next.value - chosen.value) };
}
