// A pulse tachometer times the last two pulses, and holds that speed until the next one.
import type { Series } from '../../core/run/recording.js';
import type { Texture } from '../signal/noise.js';
import { median, quantile } from '../signal/series.js';
import { heldValues, shareLeaping } from './held.js';

const FEWEST_STEPS = 4;
/** The steps must lengthen by this factor, or they may as well be a source's steady beat. */
const LENGTHENING = 1.4;
/** How far each step's travel may be from the pitch, beyond what the logger's period explains. */
const PITCH_WITHIN = 0.1;
/** A value that is held for this many pitches' worth of travel is overdue: the rig has all but stopped. */
export const OVERDUE = 2;

/** The travel between two pulses, where each step lasts as long as one pitch takes at the speed that follows it. */
export function pitchOf(series: Series, texture: Texture, period: number): number | undefined {
  const steps = heldValues(series, 3);
  if (steps.length < FEWEST_STEPS || shareLeaping(steps, texture, 1.5) < 0.5) return undefined;
  const pitch = median(steps.map(({ duration, next }) => duration * Math.abs(next)));
  const fitting = steps
    .filter(({ duration, next }) => Math.abs(pitch / Math.abs(next) - duration) < PITCH_WITHIN * duration + period)
    .map(({ duration, next }) => ({ duration, interval: pitch / Math.abs(next) }));
  if (fitting.length < Math.max(FEWEST_STEPS, 0.8 * steps.length)) return undefined;
  const lengthens = (lengths: number[]) => quantile(lengths, 1) > LENGTHENING * quantile(lengths, 0.1) + period;
  return lengthens(fitting.map(({ duration }) => duration)) && lengthens(fitting.map(({ interval }) => interval))
    ? pitch
    : undefined;
}

/** Each reading once, in the middle of the interval that it timed. Zeros and overdue values stay as they were logged. */
export function retime({ time, values }: Series, pitch: number, period: number): Series {
  const [times, speeds] = [new Float64Array(time.length), new Float64Array(time.length)];
  let count = 0;
  const keep = (at: number, speed: number) => {
    if (count > 0 && at <= times[count - 1]) return;
    times[count] = at;
    speeds[count++] = speed;
  };
  for (let first = 0, end = 1; first < values.length; first = end++) {
    while (end < values.length && values[end] === values[first]) end++;
    const interval = pitch / Math.abs(values[first]);
    const age = first > 0 && values[first] !== 0 ? (interval + Math.min(interval, period)) / 2 : 0;
    // The first pulse after a rest times the rest as well.
    keep(
      Math.max(time[first] - age, count > 0 ? (times[count - 1] + time[first]) / 2 - interval / 2 : -Infinity),
      values[first],
    );
    // A short time-out may fall between the last pulses of a stop.
    let resumes = end;
    while (values[resumes] === 0) resumes++;
    const late =
      Math.abs(values[resumes]) < Math.abs(values[first]) && time[resumes] - time[end] < time[end] - time[first];
    if (resumes > end && late) {
      end = resumes;
      continue;
    }
    const overdue = time[end - 1] - time[first] > OVERDUE * interval || values[end] === 0;
    if (values[first] === 0 || overdue) for (let i = first + 1; i < end; i++) keep(time[i], values[i]);
  }
  return { time: times.slice(0, count), values: speeds.slice(0, count) };
}
