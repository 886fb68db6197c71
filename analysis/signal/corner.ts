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
/** A ramp whose squares sum to less than this lies outside the samples. */
const NO_RAMP = 1e-14;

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

/** The chi-squared that two ramps `u` and `w` take out of `y` together, from their dot products. */
function explainedByBoth(uu: number, ww: number, uw: number, uy: number, wy: number): number {
  const determinant = uu * ww - uw * uw;
  const a = (uy * ww - wy * uw) / determinant;
  const b = (wy * uu - uy * uw) / determinant;
  // A ramp that first goes the wrong way is no ramp.
  return !(uu < NO_RAMP) && determinant > 1e-9 * uu * ww && a * uy > 0 ? a * uy + b * wy : 0;
}

const explainedBy = (uu: number, uy: number): number => (uu < NO_RAMP ? 0 : (uy * uy) / uu);

// Hundreds of corners are tried for one event, so they share their scratch space.
const SCRATCH = [0, 1, 2].map(() => new Float64Array(BLOCKS));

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
  const [first, second, third] = SCRATCH.map((ramp) => ramp.subarray(0, y.length));
  return (corner: number): Misfit => {
    for (let i = 0; i < y.length; i++) {
      const elapsed = Math.max(0, (side * (time[i] - corner)) / scale);
      const ramp = power === 1 ? elapsed : elapsed * elapsed;
      first[i] = ramp;
      second[i] = ramp * elapsed;
      third[i] = ramp * elapsed * elapsed;
    }
    if (basis.length > 0) for (const ramp of [first, second, third]) removeBase(ramp, basis);
    // All the dot products of the three ramps and the signal, in one pass.
    let uu = 0,
      vv = 0,
      ww = 0,
      uv = 0,
      vw = 0,
      uy = 0,
      vy = 0,
      wy = 0;
    for (let i = 0; i < y.length; i++) {
      const u = first[i],
        v = second[i],
        w = third[i];
      uu += u * u;
      vv += v * v;
      ww += w * w;
      uv += u * v;
      vw += v * w;
      uy += u * y[i];
      vy += v * y[i];
      wy += w * y[i];
    }
    const oneTerm = Math.max(0, explainedBy(uu, uy), explainedBy(vv, vy));
    const twoTerms = Math.max(0, explainedByBoth(uu, vv, uv, uy, vy), explainedByBoth(vv, ww, vw, vy, wy));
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
  let farthest = -Infinity;
  for (const { time, least } of tried) if (least <= allowed) farthest = Math.max(farthest, Math.abs(time - best.time));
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
    const { time, error, fits } = fitCorner(window, noise, shape, search);
    // A shape may fit and still be the wrong one, and then a closer look puts the corner elsewhere.
    if (corner && settled) return { time: corner.time, error: Math.hypot(corner.error, time - corner.time) };
    corner = { time, error };
    settled = fits;
  }
  return corner;
}
