// Many speed sensors give up before the standstill: they hold their last value, or read zero below some speed.
import { part, type Series } from '../../core/run/recording.js';
import type { Noise } from '../signal/noise.js';
import { fitPolynomial } from '../signal/polynomial.js';
import { median, type Span } from '../signal/series.js';
import { OVERDUE } from './tachometer.js';
import { RUN_DOWN } from './zeros.js';

/** From the last true reading to where its slope meets zero. */
export interface RunOut extends Span {
  /** The magnitude of the speed at `from`. */
  readonly speed: number;
  /** Where the recording, or the rest, ended if that was before `to`. */
  readonly seenUntil: number;
  /** How long the last value was held; zero for a dead band. */
  readonly held: number;
  /** The held value had noise on it and was not small, so it may have been the true speed. */
  readonly mayBeReal: boolean;
}

/** A sensor that loses more than this share of the speed at once, with no hold before, has failed. */
export const WIDEST_DEAD_BAND = 0.1;
/** The drop to zero is the sensor's if it is this many times steeper than the slowing before it. */
const TOO_STEEP = 3;
/** The slope is fitted back to where the speed was this many times the last reading. */
const FITTED_BACK_TO = 2.5;
const FEWEST_FITTED = 4;
/** A level above this share of the speed is a speed that a rig might run at. */
const WORKING_SHARE = 0.05;

interface Habits {
  readonly noise: Noise;
  readonly period: number;
  /** Where it is known to be a pulse tachometer. */
  readonly pitch: number | undefined;
}

/** The run-out of a level that ends before sample `end`; undefined where the speed did not run down to it. */
function runOutBefore(series: Series, end: number, { noise, period, pitch }: Habits) {
  const { time, values } = series;
  const sign = Math.sign(values[end - 1]);
  const speed = (i: number) => sign * values[i];
  const exact = values[end - 2] === values[end - 1] && values[end - 3] === values[end - 1];
  const level = exact
    ? speed(end - 1)
    : Math.min(sign * median(values.subarray(Math.max(0, end - 5), end)), speed(end - 1) + 2 * noise.sigma);
  let last = end - 1;
  while (last > 0 && Math.abs(speed(last - 1) - level) <= (exact ? 0 : 4.5 * noise.sigma)) last--;

  let [top, fitted] = [last, last];
  for (let i = last; i >= 0 && speed(i) > level / 2; i--) {
    if (speed(i) > speed(top) + 8 * noise.sigma) top = i;
    if (speed(top) < FITTED_BACK_TO * level || last - i < FEWEST_FITTED) fitted = i;
  }
  if (level > RUN_DOWN * speed(top) || last - fitted < 2) return undefined;
  const [fit, slope] = fitPolynomial(part(series, fitted, last + 1), 1, time[last]).derivatives.map((d) => sign * d);
  const usualStep = period * Math.max(-slope, (speed(top) - level) / (time[last] - time[top]));
  if (!(slope < 0) || level - 4 * noise.sigma < TOO_STEEP * usualStep) return undefined;

  // Noise hides the last of a gentle ramp as it would a hold.
  const held = time[end - 1] - time[last];
  const holds = held > 2 * period + (exact ? 0 : (12 * noise.sigma) / -slope);
  if (!holds && level > WIDEST_DEAD_BAND * speed(top)) return undefined;
  const certain = exact && (pitch !== undefined || noise.sigma > noise.quantum);
  // A level that outlasts the slowing before it is a speed that the rig ran at.
  if (holds && !certain && held > time[last] - time[top]) return undefined;
  const [first, from] = holds ? [last + 1, Math.min(level, Math.max(fit, level / 2))] : [end, level];
  const mayBeReal = holds && !exact && level > WORKING_SHARE * speed(top);
  return { first, sign, speed: from, to: time[first - 1] + from / -slope, held: holds ? held : 0, mayBeReal };
}

/** Whether the readings fall to zero at a sample, and not merely by the luck of their noise. */
function isDrop(values: Float64Array, at: number, sigma: number): boolean {
  const [before, after] = [values.subarray(Math.max(0, at - 3), at), values.subarray(at, at + 3)].map((few) =>
    Math.abs(median(few)),
  );
  return after <= 2.5 * sigma && before > 8 * sigma;
}

/** Replaces what a speed sensor shows after its last true reading with the slope of the readings before. */
export function extrapolateRunOuts(series: Series, habits: Habits): { series: Series; runOuts: RunOut[] } {
  const { time, values } = series;
  const { noise, pitch } = habits;
  const zero = 4.5 * noise.sigma;
  const least = Math.max(6 * noise.sigma, 2.5 * noise.quantum);
  const runOuts: RunOut[] = [];
  let mended = values;
  for (let end = FEWEST_FITTED; end <= values.length; end++) {
    const before = values[end - 1];
    if (Math.abs(before) < least) continue;
    const dropsToZero =
      Math.abs(values[end]) <= Math.min(zero, Math.abs(before) / 2) && isDrop(values, end, noise.sigma);
    // A tachometer with no time-out holds its value until the rig moves again, or for ever.
    const holdEnds = pitch !== undefined && values[end] !== before && values[end - 3] === before;
    const found = dropsToZero || holdEnds ? runOutBefore(series, end, habits) : undefined;
    if (!found || (!dropsToZero && found.held * Math.abs(before) < OVERDUE * (pitch ?? 0))) continue;
    const { first, sign, ...runOut } = found;
    while (dropsToZero && Math.abs(values[end]) <= least) end++;
    const [from, seenUntil] = [time[first - 1], time[end - 1]];
    if (mended === values) mended = values.slice();
    // The ramp is made steeper where there is no room for it, so that the rest is still seen.
    const reaches = Math.min(runOut.to, time[Math.max(first, end - 5)]);
    for (let i = first; i < end; i++)
      mended[i] = (sign * runOut.speed * Math.max(0, reaches - time[i])) / (reaches - from);
    runOuts.push({
      ...runOut,
      from,
      seenUntil: Math.min(seenUntil, reaches),
      to: end < values.length ? Math.min(runOut.to, seenUntil) : runOut.to,
    });
  }
  return { series: mended === values ? series : { time, values: mended }, runOuts };
}
