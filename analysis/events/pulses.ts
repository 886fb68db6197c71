import { lowerBound, type Series } from '../../core/recording.js';
import { type Estimate, exact, rectangular, withPart } from '../estimate.js';
import { readOf, type Sensor } from '../sensor.js';
import { largestMagnitude, type Span } from '../signal/series.js';

/** From the first sample of a state to the first sample after it; `to` is Infinity if it lasts to the end. */
export interface Pulse extends Span {
  /** The sample before `from`; undefined where the recording begins in this state. */
  readonly before: number | undefined;
}

export function pulsesOf({ time, values }: Series, isOn: (value: number) => boolean): Pulse[] {
  const pulses: Pulse[] = [];
  for (let i = 0; i < time.length; i++) {
    if (!isOn(values[i])) continue;
    const first = i;
    while (i < time.length && isOn(values[i])) i++;
    pulses.push({ from: time[first], to: time[i] ?? Infinity, before: time[first - 1] });
  }
  return pulses;
}

/** When a command is active, or inactive. Above a fifth of its largest value is active, so it may be a noisy voltage. */
export function commandPulses({ series, texture }: Sensor, active: boolean): Pulse[] {
  const threshold = 0.2 * largestMagnitude(texture);
  return pulsesOf(series, (value) => Math.abs(value) > threshold === active);
}

/** A command that is logged only when it changes has no gaps, and its edges are exact. */
export function isLoggedOnChange({ series: { time, values } }: Sensor): boolean {
  // Even intervals mean a slow clock, however the values fall.
  if (time.length > 2 && Math.abs(time[2] - 2 * time[1] + time[0]) < 0.05 * (time[1] - time[0])) return false;
  return values.length > 1 && values.every((value, i) => i === 0 || i === values.length - 1 || value !== values[i - 1]);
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
  const starts = pulses.map(({ from }) => from);
  let i = lowerBound(starts, within.to) - 1;
  if (i < 0 || starts[i] < within.from) return undefined;
  const { to } = pulses[i];
  const joins = (k: number) => starts[k] - pulses[k - 1].to <= chatter || pulses[k - 1].to > underWay;
  while (i > 0 && starts[i - 1] >= within.from && joins(i)) i--;
  return { ...pulses[i], to };
}

/** The longest break in a command that is still chatter, for an event of a given length. */
export const chatterLimit = (sensor: Sensor, duration: number): number =>
  Math.max(isLoggedOnChange(sensor) ? 0 : 3.5 * sensor.period, Math.min(0.1, duration), 0.02 * duration);

/** The first sample of a pulse. The true edge lies somewhere in the interval before it. */
export function edgeOf(sensor: Sensor, { from, before = from }: Pulse): Estimate {
  const interval = isLoggedOnChange(sensor) ? 0 : from - before;
  const inGap = sensor.gaps.some((gap) => gap.to === from);
  const edge = exact(from, readOf(sensor, { from: from - interval, to: from }));
  const sampled = withPart(edge, { source: inGap ? 'gap' : 'timing', channel: sensor.name }, rectangular(interval));
  return withPart(sampled, { source: 'timing', channel: sensor.name }, sensor.stampError);
}
