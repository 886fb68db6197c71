// When a command was active.

import type { Series } from '../../core/run/recording.js';
import { type Estimate, exact, rectangular, withPart } from '../measuring/estimate.js';
import { near } from '../signal/near.js';
import { firstFrom, largestMagnitude, type Span } from '../signal/series.js';
import { readOf, type Sensor } from './sensor.js';
import { impossibleRuns, LONGEST_BURST, withoutRuns } from './wild.js';

/** From the first sample of a state to the first sample after it; `to` is Infinity if it lasts to the end. */
export interface Pulse extends Span {
  /** The sample before `from`; undefined where the recording begins in this state. */
  readonly before: number | undefined;
  /** The last sample in this state. */
  readonly last: number;
  /** A drive command that changes sign is released and given anew. */
  readonly sign: number;
}

/** A command is active above this share of its highest level, so it may be a noisy voltage. */
const ACTIVE_SHARE = 0.2;
/** One that is active low is so below this share. */
const LOW_SHARE = 0.5;

/** `stateOf` gives 0 for off, and the sign otherwise. */
export function pulsesOf({ time, values }: Series, stateOf: (value: number) => number): Pulse[] {
  const pulses: Pulse[] = [];
  for (let i = 0; i < time.length; ) {
    const [first, sign] = [i, stateOf(values[i])];
    while (i < time.length && stateOf(values[i]) === sign) i++;
    if (sign)
      pulses.push({ from: time[first], to: time[i] ?? Infinity, before: time[first - 1], last: time[i - 1], sign });
  }
  return pulses;
}

export function commandPulses({ series, texture, noise, spec }: Sensor): Pulse[] {
  const wild = impossibleRuns(series, texture, noise, { unit: '' }).filter(
    ({ first, end }) => end - first <= LONGEST_BURST,
  );
  const sound = withoutRuns(series, wild);
  const high =
    wild.length > 0
      ? sound.values.reduce((most, value) => Math.max(most, Math.abs(value)), 0)
      : largestMagnitude(texture);
  const { lag = 0, active } = spec ?? {};
  const given = lag > 0 ? { time: sound.time.map((time) => time - lag), values: sound.values } : sound;
  if (active === 'low') return pulsesOf(given, (value) => Number(Math.abs(value) <= LOW_SHARE * high));
  return pulsesOf(given, (value) => (Math.abs(value) > ACTIVE_SHARE * high ? Math.sign(value) : 0));
}

/** From the end of each pulse until the command is next given the same way. */
export function releasesOf(pulses: readonly Pulse[]): Pulse[] {
  return pulses.flatMap(({ to, last, sign }, k) => {
    let next = k + 1;
    while (pulses[next] && pulses[next].sign !== sign) next++;
    const { from: until = Infinity, before = Infinity } = pulses[next] ?? {};
    return to === Infinity ? [] : { from: to, to: until, before: last, last: before, sign };
  });
}

const loggedOnChange = new WeakMap<Series, boolean>();

function changesEachTime({ time, values }: Series): boolean {
  // Even intervals mean a slow clock, however the values fall.
  if (time.length > 2 && Math.abs(time[2] - 2 * time[1] + time[0]) < 0.05 * (time[1] - time[0])) return false;
  return values.length > 1 && values.every((value, i) => i === 0 || i === values.length - 1 || value !== values[i - 1]);
}

/** A command that is logged only when it changes has no gaps, and its edges are exact. */
export function isLoggedOnChange({ series }: Pick<Sensor, 'series'>): boolean {
  if (!loggedOnChange.has(series)) loggedOnChange.set(series, changesEachTime(series));
  return loggedOnChange.get(series) === true;
}

/**
 * The last pulse to begin within a span, traced back through its chatter to the first contact.
 * A break belongs to the same pulse if it is shorter than `chatter`, or begins after `underWay`.
 */
export function lastPulse(
  pulses: readonly Pulse[],
  within: Span,
  chatter: number,
  underWay = Infinity,
): Pulse | undefined {
  let i = firstFrom(pulses, within.to) - 1;
  if (i < 0 || pulses[i].from < within.from) return undefined;
  const { to, last, sign } = pulses[i];
  const joins = ({ from }: Pulse, earlier: Pulse) =>
    earlier.sign === sign && earlier.from >= within.from && (from - earlier.to <= chatter || earlier.to > underWay);
  while (i > 0 && joins(pulses[i], pulses[i - 1])) i--;
  return { ...pulses[i], to, last };
}

/** The longest break in a command that is still chatter, for an event of a given length. */
export const chatterLimit = (sensor: Sensor, duration: number): number =>
  Math.max(isLoggedOnChange(sensor) ? 0 : 3.5 * sensor.period, Math.min(0.1, duration), 0.02 * duration);

/** The first sample of a pulse. The true edge lies somewhere in the interval before it. */
export function edgeOf(sensor: Sensor, { from, before = from }: Pick<Pulse, 'from' | 'before'>): Estimate {
  const interval = isLoggedOnChange(sensor) ? 0 : from - before;
  const inGap = near(sensor.gaps, { from, to: from }).some((gap) => gap.to === from);
  const edge = exact(from, readOf(sensor, { from: from - interval, to: from }));
  const sampled = withPart(edge, { source: inGap ? 'gap' : 'timing', channel: sensor.name }, rectangular(interval));
  return withPart(
    sampled,
    { source: 'timing', channel: sensor.name },
    Math.hypot(sensor.stampError, sensor.delayError),
  );
}
