import type { Series } from '../../core/recording.js';
import { lastOf } from './series.js';

export interface Polynomial {
  /** The value and each derivative at the origin. */
  readonly derivatives: readonly number[];
  /** The standard error of each, for samples with a sigma of 1. */
  readonly errors: readonly number[];
}

/** Gauss-Jordan elimination; a normal matrix is positive definite and needs no pivoting. */
function invert(matrix: number[][]): number[][] {
  const size = matrix.length;
  const rows = matrix.map((row, i) => [...row, ...row.map((_, j) => +(i === j))]);
  for (let i = 0; i < size; i++) {
    const pivot = rows[i].map((cell) => cell / rows[i][i]);
    for (let k = 0; k < size; k++) rows[k] = k === i ? pivot : rows[k].map((cell, j) => cell - rows[k][i] * pivot[j]);
  }
  return rows.map((row) => row.slice(size));
}

const FACTORIALS = [1, 1, 2];

/** Least squares, up to a parabola. It needs more samples than its degree. */
export function fitPolynomial({ time, values }: Series, degree: number, origin: number): Polynomial {
  const scale = Math.max(Math.abs(time[0] - origin), Math.abs(lastOf(time) - origin)) || 1;
  // The hottest loop of the analysis: the sums of xᵏ and of xᵏy are kept in registers.
  let s1 = 0,
    s2 = 0,
    s3 = 0,
    s4 = 0,
    m0 = 0,
    m1 = 0,
    m2 = 0;
  for (let i = 0; i < time.length; i++) {
    const x = (time[i] - origin) / scale;
    const xx = x * x;
    const y = values[i] - values[0];
    s1 += x;
    s2 += xx;
    s3 += xx * x;
    s4 += xx * xx;
    m0 += y;
    m1 += x * y;
    m2 += xx * y;
  }
  const powers = [time.length, s1, s2, s3, s4];
  const moments = [m0, m1, m2].slice(0, degree + 1);
  const inverse = invert(moments.map((_, i) => powers.slice(i, i + degree + 1)));
  const perSecond = (k: number) => FACTORIALS[k] / scale ** k;
  return {
    derivatives: inverse.map(
      (row, k) => row.reduce((sum, cell, j) => sum + cell * moments[j], 0) * perSecond(k) + (k === 0 ? values[0] : 0),
    ),
    errors: inverse.map((row, k) => Math.sqrt(Math.abs(row[k])) * perSecond(k)),
  };
}
