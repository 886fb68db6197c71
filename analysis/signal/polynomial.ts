import type { Series } from '../../core/run/recording.js';

export interface Polynomial {
  /** The value and each derivative at the origin. */
  readonly derivatives: readonly number[];
  /** The standard error of each, for samples with a sigma of 1. */
  readonly errors: readonly number[];
}

/** The sums of x⁰ to x⁴, then of y, xy and x²y, with y counted from its first value. The analysis's hottest loop. */
function sumsOf(
  { time, values }: Series,
  first: number,
  end: number,
  origin: number,
  scale: number,
  sums: Float64Array,
): void {
  const level = values[first];
  let s1 = 0,
    s2 = 0,
    s3 = 0,
    s4 = 0,
    m0 = 0,
    m1 = 0,
    m2 = 0;
  for (let i = first; i < end; i++) {
    const x = (time[i] - origin) / scale;
    const xx = x * x;
    const y = values[i] - level;
    s1 += x;
    s2 += xx;
    s3 += xx * x;
    s4 += xx * xx;
    m0 += y;
    m1 += x * y;
    m2 += xx * y;
  }
  sums[0] = end - first;
  sums[1] = s1;
  sums[2] = s2;
  sums[3] = s3;
  sums[4] = s4;
  sums[5] = m0;
  sums[6] = m1;
  sums[7] = m2;
}

/** Each row of the normal matrix has its row of the inverse beside it. */
const WIDTH = 6;
const INVERSE = 3;
const MOMENTS = 5;

/** Gauss-Jordan elimination; a normal matrix is positive definite and needs no pivoting. */
function invert(sums: Float64Array, size: number, rows: Float64Array): void {
  rows.fill(0);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) rows[i * WIDTH + j] = sums[i + j];
    rows[i * WIDTH + INVERSE + i] = 1;
  }
  for (let i = 0; i < size; i++) {
    const pivot = rows[i * WIDTH + i];
    for (let j = 0; j < WIDTH; j++) rows[i * WIDTH + j] /= pivot;
    for (let k = 0; k < size; k++) {
      if (k === i) continue;
      const share = rows[k * WIDTH + i];
      for (let j = 0; j < WIDTH; j++) rows[k * WIDTH + j] -= share * rows[i * WIDTH + j];
    }
  }
}

// Thousands of fits are made for one event, so they share their scratch space.
const SUMS = new Float64Array(8);
const ROWS = new Float64Array(3 * WIDTH);
const FACTORIALS = [1, 1, 2];

/** Least squares, up to a parabola, through samples `first` to `end`. It needs more samples than its degree. */
export function fitPolynomial(
  series: Series,
  degree: number,
  origin: number,
  first = 0,
  end = series.time.length,
): Polynomial {
  const { time, values } = series;
  const scale = Math.max(Math.abs(time[first] - origin), Math.abs(time[end - 1] - origin)) || 1;
  sumsOf(series, first, end, origin, scale, SUMS);
  invert(SUMS, degree + 1, ROWS);
  const derivatives: number[] = [];
  const errors: number[] = [];
  for (let k = 0, power = 1; k <= degree; k++, power *= scale) {
    const row = k * WIDTH + INVERSE;
    const perSecond = FACTORIALS[k] / power;
    let coefficient = 0;
    for (let j = 0; j <= degree; j++) coefficient += ROWS[row + j] * SUMS[MOMENTS + j];
    derivatives.push(coefficient * perSecond + (k === 0 ? values[first] : 0));
    errors.push(Math.sqrt(Math.abs(ROWS[row + k])) * perSecond);
  }
  return { derivatives, errors };
}
