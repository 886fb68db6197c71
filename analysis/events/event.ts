import type { EventKind, OnsetRule } from '../../core/run/result.js';
import { type Estimate, rectangular, withPart } from '../measuring/estimate.js';
import { instant } from '../measuring/kinematics.js';
import type { Sensor } from '../sensors/sensor.js';
import type { Span } from '../signal/series.js';

/** By name; undefined for one that could not be measured. */
export type Metrics = Readonly<Record<string, Estimate | undefined>>;

export interface Onset {
  readonly time: Estimate;
  readonly rule: OnsetRule;
}

/** An event as a procedure finds it, before it is judged. */
export interface FoundEvent extends Span {
  readonly kind: EventKind;
  readonly rule: OnsetRule;
  readonly metrics: Metrics;
  /** The recording begins, or ends, inside it. */
  readonly cut?: 'begins' | 'ends';
}

/** An instant that an engineer has fixed. The samples cannot bear it out more closely than they lie. */
export const markedAt = (sensor: Sensor, time: number): Estimate =>
  instant(sensor, time, rectangular(sensor.period / 2));

/** An instant that another channel gave, on the motion sensor's own clock. */
export const seenBy = ({ name, delayError }: Sensor, time: Estimate): Estimate =>
  withPart(time, { source: 'timing', channel: name }, delayError);

export const withMetrics = <E extends FoundEvent>(event: E, more: Metrics): E => ({
  ...event,
  metrics: { ...event.metrics, ...more },
});

const MAGNITUDE = /speed$|time$|distance$|deceleration$|^mfdd$|^peak_/;

/**
 * No event ends before it begins or runs into the next of its kind. A fit to wildly uneven samples can fail; such an
 * event is kept with nothing measured, so that it cannot pass.
 */
export function inOrder(events: readonly FoundEvent[]): FoundEvent[] {
  const next = new Map<EventKind, number>();
  const ordered = events.toReversed().map((event): FoundEvent => {
    const { kind, rule, cut, from, to } = event;
    if (!Number.isFinite(from + to)) return { kind, rule, from: 0, to: 0, metrics: {} };
    const limit = next.get(kind) ?? Infinity;
    next.set(kind, Math.min(from, limit));
    if (to < from || from > limit)
      return { kind, rule, cut, from: Math.min(from, limit), to: Math.min(from, limit), metrics: {} };
    // A negative speed or distance is a fit that failed, and would slip under any upper limit.
    const sound = Object.entries(event.metrics).filter(
      ([name, estimate]) => !(MAGNITUDE.test(name) && (estimate?.value ?? 0) < 0),
    );
    return { ...event, to: Math.min(to, limit), metrics: Object.fromEntries(sound) };
  });
  return ordered.reverse();
}
