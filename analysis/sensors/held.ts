// A logger that is faster than its source repeats each reading until the next one comes.
import type { Series } from '../../core/run/recording.js';
import type { Texture } from '../signal/noise.js';
import { mean, median, quantile } from '../signal/series.js';

/** One value, from when it first appears until another does. */
export interface Held {
  readonly value: number;
  readonly samples: number;
  readonly duration: number;
  /** The value that follows it. */
  readonly next: number;
}

/** A channel's habit is judged from its first so many values. */
const HABIT_VALUES = 20_000;
const FEWEST_VALUES = 20;
/** Levels that last longer than this are the rig's, not the source's. */
const LONGEST_HOLD_S = 2.5;

/** The values that are not zero and last at least `fewest` samples. */
export function heldValues({ time, values }: Series, fewest: number): Held[] {
  const found: Held[] = [];
  for (let first = 0, i = 1; i < values.length && found.length < HABIT_VALUES; i++) {
    if (values[i] === values[first]) continue;
    if (i - first >= fewest && first > 0 && values[first] !== 0 && values[i] !== 0)
      found.push({ value: values[first], samples: i - first, duration: time[i] - time[first], next: values[i] });
    first = i;
  }
  return found;
}

/** The share of values that are left by more than so many of the sensor's smallest steps. */
export const shareLeaping = (held: readonly Held[], { step }: Texture, steps: number): number =>
  held.filter(({ value, next }) => Math.abs(next - value) > steps * step).length / held.length;

/**
 * The period of the source, where readings are repeated. A slow signal in coarse steps repeats too, but it goes on to
 * the very next step; and noise in coarse steps repeats by chance, but at no steady beat.
 */
export function sourcePeriod(series: Series, texture: Texture, period: number): number | undefined {
  const held = heldValues(series, 1);
  const repeated = held.filter(({ samples }) => samples > 1);
  if (repeated.length < Math.max(FEWEST_VALUES, 0.2 * held.length)) return undefined;
  const byBeat = repeated.length > 0.9 * held.length && shareLeaping(repeated, texture, 1.5) > 0.25;
  if (!byBeat && shareLeaping(repeated, texture, 4.5) < 0.5) return undefined;
  // A reading that happens to equal the one before doubles a duration, so the beat is among the shorter ones.
  const durations = held.map(({ duration }) => duration);
  const short = quantile(durations, 0.25);
  const beats = durations.filter((duration) => duration < Math.max(1.6 * short, short + 1.5 * period));
  const steady = beats.length > 0.5 * held.length && median(beats) <= LONGEST_HOLD_S;
  return steady && mean(beats) > 1.15 * period ? mean(beats) : undefined;
}

/** Each reading once, from when it first appears. A value that outlasts the source's period was read again. */
export function onceEach({ time, values }: Series, period: number): Series {
  const kept: number[] = [];
  for (let first = 0, end = 1; first < values.length; first = end++) {
    while (end < values.length && values[end] === values[first]) end++;
    const duration = (time[end] ?? time[end - 1] + period / 2) - time[first];
    const readings = Math.min(end - first, duration > 1.75 * period ? Math.round(duration / period) : 1);
    for (let k = 0; k < readings; k++) kept.push(first + Math.floor((k * (end - first)) / readings));
  }
  return { time: Float64Array.from(kept, (i) => time[i]), values: Float64Array.from(kept, (i) => values[i]) };
}
