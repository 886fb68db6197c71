import { slice } from '../../core/run/recording.js';
import { type Estimate, exact } from '../measuring/estimate.js';
import { peakBetween, type Signal } from '../measuring/levels.js';
import { extremes, largestMagnitude, type Span } from '../signal/series.js';

/** A pressure has settled when it swings by less than this share of its peak so far, beyond its noise. */
const SETTLED_WITHIN = 0.05;
const NOISE_SIGMAS = 10;
/** It must stay so for as long as the event took, and for no less than a hammer may take to come back. */
const SHORTEST_QUIET_S = 0.5;

/** From an event's onset until a signal has settled after its end, and no later than `limit`. */
export function untilSettled(signal: Signal | undefined, event: Span, limit: number): Span {
  if (!signal) return event;
  const quiet = Math.max(event.to - event.from, SHORTEST_QUIET_S);
  const extentIn = (from: number, to: number) => extremes(slice(signal.series, from, to).values);
  let [from, peak] = [event.to, largestMagnitude(extentIn(event.from, event.to))];
  for (; from + quiet < limit; from += quiet / 4) {
    const next = extentIn(from, from + quiet);
    peak = Math.max(peak, largestMagnitude(next));
    if (!(next.max - next.min > SETTLED_WITHIN * peak + NOISE_SIGMAS * signal.noise.sigma + 2 * signal.noise.quantum))
      break;
  }
  return { from: event.from, to: Math.max(event.to, Math.min(from + quiet, limit)) };
}

/** The peak of an event, with its overshoot and hammer. `until` is when the speed has settled, and how late it may end. */
export function peakUntilSettled(signal: Signal | undefined, onset: Estimate, end: number, until: Span) {
  const { to } = untilSettled(signal, { from: onset.value, to: end }, until.to);
  return peakBetween(signal, onset, exact(Math.max(to, until.from)));
}
