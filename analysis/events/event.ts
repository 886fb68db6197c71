import type { EventKind, OnsetRule } from '../../core/result.js';
import type { Estimate } from '../estimate.js';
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

export const withMetrics = <E extends FoundEvent>(event: E, more: Metrics): E => ({
  ...event,
  metrics: { ...event.metrics, ...more },
});
