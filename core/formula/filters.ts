// The functions of a formula that look along a curve. Neither reaches across a gap.
import { part, type Series } from '../run/recording.js';

/** An interval this many times as long as the usual one is a gap. */
export const GAP_PERIODS = 5;
const PROBES = 1001;

/** The middle one of an even spread of its intervals. */
export function usualInterval(time: Float64Array): number {
  const stride = Math.floor(time.length / PROBES) | 1;
  const count = Math.ceil(Math.max(0, time.length - 1) / stride);
  const intervals = Float64Array.from({ length: count }, (_, k) => time[k * stride + 1] - time[k * stride]);
  return intervals.sort()[count >> 1] ?? 0;
}

/** Has `fill` write its part of the outcome for each unbroken stretch. Elsewhere the outcome is NaN. */
function byStretch(series: Series, fill: (stretch: Series, out: Float64Array) => void): Float64Array {
  const { time, values } = series;
  const out = new Float64Array(time.length).fill(Number.NaN);
  const longest = GAP_PERIODS * usualInterval(time);
  for (let first = 0, end = 1; first < time.length; first = end++) {
    if (!Number.isFinite(values[first])) continue;
    while (Number.isFinite(values[end]) && time[end] - time[end - 1] <= longest) end++;
    if (end - first > 1) fill(part(series, first, end), out.subarray(first, end));
  }
  return out;
}

/** By central differences, so it is neither late nor early. */
export const rate = (series: Series): Float64Array =>
  byStretch(series, ({ time, values }, out) => {
    for (let i = 0; i < out.length; i++) {
      const before = Math.max(0, i - 1);
      const after = Math.min(out.length - 1, i + 1);
      out[i] = (values[after] - values[before]) / (time[after] - time[before]);
    }
  });

/** Two passes of a second-order filter pass half the power at this share of one pass's corner: (√2 − 1)^¼. */
const TWO_PASSES = (Math.SQRT2 - 1) ** 0.25;
/** The filter has forgotten its start after this many periods of its corner. */
const SETTLES_IN = 3;

/** One pass of a Butterworth filter, in place. `warped` is tan(π × corner ÷ sampling rate). */
function butterworth(values: Float64Array, warped: number): void {
  const scale = 1 + Math.SQRT2 * warped + warped ** 2;
  const [gain, a1, a2] = [warped ** 2, 2 * (warped ** 2 - 1), 1 - Math.SQRT2 * warped + warped ** 2].map(
    (c) => c / scale,
  );
  const start = values[0];
  for (let i = 0, z1 = 0, z2 = 0; i < values.length; i++) {
    const x = values[i] - start;
    const y = gain * x + z1;
    z1 = 2 * gain * x - a1 * y + z2;
    z2 = gain * x - a2 * y;
    values[i] = y + start;
  }
}

/** The least-squares line through evenly spaced values, at the first. Mirroring about that sample itself would keep its noise. */
function lineAtStart(values: Float64Array): number {
  const n = values.length;
  return values.reduce((sum, value, i) => sum + value * (4 * n - 2 - 6 * i), 0) / (n * (n + 1));
}

/** Zero-phase: forwards and then backwards, 3 dB down at `hertz`. A stretch is mirrored about its ends, which keeps its slope. */
export const lowpass = (series: Series, hertz: number): Float64Array =>
  byStretch(series, ({ time, values }, out) => {
    const last = values.length - 1;
    const share = (hertz * (time[last] - time[0])) / last;
    if (!(share > 0 && share < 0.5)) return out.set(values);
    const pad = Math.min(last, Math.ceil(SETTLES_IN / share));
    const padded = new Float64Array(values.length + 2 * pad);
    padded.set(values, pad);
    const near = Math.min(values.length, Math.ceil(0.5 / share));
    const [head, tail] = [values.subarray(0, near), values.slice(-near).reverse()].map(lineAtStart);
    for (let k = 1; k <= pad; k++) {
      padded[pad - k] = 2 * head - values[k];
      padded[pad + last + k] = 2 * tail - values[last - k];
    }
    for (const _ of ['forwards', 'backwards']) {
      butterworth(padded, Math.tan(Math.PI * share) / TWO_PASSES);
      padded.reverse();
    }
    out.set(padded.subarray(pad, pad + values.length));
  });
