import { part, type Series, slice } from '../../core/run/recording.js';
import { type Noise, noiseOver } from './noise.js';
import { blockMeans, lastOf, type Span } from './series.js';

export interface CornerShape {
  /** Which side of the corner the ramp is on: 1 after it, -1 before it. */
  readonly side: 1 | -1;
  /** How many terms the polynomial under the ramp has: 0 for a signal that is zero on the other side. */
  readonly baseTerms: number;
  /** 1 for a ramp in a speed, 2 for the same ramp seen in a position. */
  readonly power: 1 | 2;
}

export interface Corner {
  readonly time: number;
  readonly error: number;
}

/** Few enough blocks for a chi-squared test to notice a wrong shape. */
const BLOCKS = 48;
const GRID = 48;
/** What a second ramp term must gain in chi-squared to be believed. */
const EXTRA_TERM_COST = 4;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** Takes out of `vector` all that the orthonormal `basis` can explain. */
function removeBase(vector: Float64Array, basis: readonly Float64Array[]): Float64Array {
  for (let k = 0; k < basis.length; k++) {
    const base = basis[k];
    const share = dot(vector, base);
    for (let i = 0; i < vector.length; i++) vector[i] -= share * base[i];
  }
  return vector;
}

interface Misfit {
  readonly time: number;
  /** The chi-squared of the ramp that fits best. */
  readonly least: number;
  /** The same, with the simpler ramp preferred. */
  readonly judged: number;
}

/** How badly ramps from a given corner fit: with a sharp or a rounded foot, and with or without a bend. */
function misfitOf({ time, values }: Series, sigma: number, { side, baseTerms, power }: CornerShape) {
  const scale = lastOf(time) - time[0];
  const basis: Float64Array[] = [];
  for (let k = 0; k < baseTerms; k++) {
    const base = removeBase(
      time.map((t) => ((t - time[0]) / scale) ** k),
      basis,
    );
    const length = Math.sqrt(dot(base, base));
    basis.push(base.map((cell) => cell / length));
  }
  const y = removeBase(
    values.map((value) => value / sigma),
    basis,
  );
  const total = dot(y, y);
  const ramps = [0, 1, 2].map(() => new Float64Array(y.length));
  return (corner: number): Misfit => {
    for (let i = 0; i < y.length; i++) {
      const elapsed = Math.max(0, (side * (time[i] - corner)) / scale);
      ramps[0][i] = power === 1 ? elapsed : elapsed * elapsed;
      ramps[1][i] = ramps[0][i] * elapsed;
      ramps[2][i] = ramps[1][i] * elapsed;
    }
    for (let k = 0; k < ramps.length; k++) removeBase(ramps[k], basis);
    let oneTerm = 0;
    let twoTerms = 0;
    for (let k = 0; k < 2; k++) {
      // Thousands of corners are tried for one event, too many to build and destructure arrays for.
      const u = ramps[k],
        w = ramps[k + 1];
      const uu = dot(u, u),
        ww = dot(w, w),
        uw = dot(u, w),
        uy = dot(u, y),
        wy = dot(w, y);
      if (uu < 1e-14) continue;
      oneTerm = Math.max(oneTerm, (uy * uy) / uu);
      const determinant = uu * ww - uw * uw;
      const a = (uy * ww - wy * uw) / determinant;
      const b = (wy * uu - uy * uw) / determinant;
      // A ramp that first goes the wrong way is no ramp.
      if (determinant > 1e-9 * uu * ww && a * uy > 0) twoTerms = Math.max(twoTerms, a * uy + b * wy);
    }
    const least = Math.max(0, total - Math.max(oneTerm, twoTerms));
    return { time: corner, least, judged: Math.min(Math.max(0, total - oneTerm), least + EXTRA_TERM_COST) };
  };
}

function fitCorner(samples: Series, noise: Noise, shape: CornerShape, search: Span) {
  const size = Math.ceil(samples.time.length / BLOCKS);
  // The samples that don't fill a block are dropped at the far end of the ramp.
  const whole = shape.side === 1 ? samples : part(samples, samples.time.length % size, samples.time.length);
  const blocks = blockMeans(whole, size);
  const misfit = misfitOf(blocks, noiseOver(noise, samples.values) / Math.sqrt(size), shape);
  const tried: Misfit[] = [];
  let best = misfit(search.from);
  let { from, to } = search;
  for (let pass = 0; pass < 3; pass++) {
    const step = (to - from) / GRID;
    for (let k = 0; k <= GRID; k++) {
      const trial = misfit(from + k * step);
      tried.push(trial);
      if (trial.judged < best.judged) best = trial;
    }
    [from, to] = [Math.max(search.from, best.time - 3 * step), Math.min(search.to, best.time + 3 * step)];
  }
  const freedom = Math.max(1, blocks.time.length - shape.baseTerms - 2);
  // The noise is itself only known to a tenth or so, hence the 1.2 below.
  // Corners within 4 of the best chi-squared span two standard errors; a poor fit widens that in proportion.
  const allowed = best.least + 4 * Math.max(1, best.least / freedom);
  const farthest = Math.max(
    ...tried.filter(({ least }) => least <= allowed).map(({ time }) => Math.abs(time - best.time)),
  );
  return { time: best.time, error: farthest / 2, fits: best.least <= 1.2 * freedom + 3 * Math.sqrt(2 * freedom) };
}

/**
 * Where a ramp meets a level, found from the raw samples so that smoothing cannot move it.
 * `windows` go from wide to narrow, and the first that a ramp fits within the noise decides.
 */
export function findCorner(
  series: Series,
  noise: Noise,
  shape: CornerShape,
  windows: readonly { readonly samples: Span; readonly search: Span }[],
): Corner | undefined {
  let corner: Corner | undefined;
  let settled = false;
  for (const { samples, search } of windows) {
    const window = slice(series, samples.from, samples.to);
    if (window.time.length < shape.baseTerms + (corner ? 5 : 2)) break;
    const { fits, ...found } = fitCorner(window, noise, shape, search);
    // A shape may fit and still be the wrong one, and then a closer look puts the corner elsewhere.
    if (corner && settled) return { ...corner, error: Math.hypot(corner.error, found.time - corner.time) };
    [corner, settled] = [found, fits];
  }
  return corner;
}
