import { fromSi } from '../core/units.js';
import type { Sensor } from './sensor.js';
import { flatRuns, isLively, spansBeyond } from './signal/flat-runs.js';
import { extremes, lastOf, median, type Span } from './signal/series.js';

/** A stretch in which a sensor did not follow its quantity. */
export interface Fault extends Span {
  readonly reason: 'clipped' | 'frozen' | 'dead' | 'sudden-zero';
}

const FEWEST_FROZEN = 10;

/** Whether nothing but noise ever happens on it. */
export function isFlat({ series, noise }: Pick<Sensor, 'series' | 'noise'>): boolean {
  const { min, max } = extremes(series.values);
  return max - min <= Math.max(12 * noise.sigma, 2 * noise.quantum);
}

export const deadThroughout = ({ series }: Sensor): Fault => ({
  reason: 'dead',
  from: series.time[0],
  to: lastOf(series.time),
});

/** Whether it shows one value only, or only noise about zero, as a disconnected sensor does. */
export function looksDead(sensor: Sensor): boolean {
  const { min, max } = extremes(sensor.series.values);
  const nearZero = 3 * sensor.noise.sigma + (sensor.spec?.accuracy?.absolute ?? 0);
  return min === max || (isFlat(sensor) && Math.abs(median(sensor.series.values)) <= nearZero);
}

function beyondRange({ spec, series, unit }: Sensor): Span[] {
  // An angle's range is where it wraps.
  if (!spec?.range || unit === 'rad') return [];
  const [low, high] = spec.range;
  const margin = 1e-9 * (high - low);
  // A range that starts at zero starts at rest: reading zero there is no saturation.
  const startsAtRest = fromSi(low, spec.unit) >= 0;
  return spansBeyond(series, startsAtRest ? -Infinity : low + margin, high - margin);
}

/** Saturation, by the declared range or by a flat top in a noisy signal, and values that freeze. */
export function faultsOf(sensor: Sensor): Fault[] {
  const faults = beyondRange(sensor).map((span): Fault => ({ ...span, reason: 'clipped' }));
  // A position rightly stands still, at its extremes too.
  if (sensor.unit === 'm' || sensor.unit === 'rad' || !isLively(sensor.series)) return faults;
  const { min, max } = extremes(sensor.series.values);
  const farFromZero = (value: number) => Math.abs(value) > Math.max(20 * sensor.noise.sigma, 0.1 * (max - min));
  for (const { from, to, value, samples } of flatRuns(sensor.series)) {
    const atTheTop = (value === max && value > 0) || (value === min && value < 0);
    if (atTheTop && farFromZero(value)) faults.push({ from, to, reason: 'clipped' });
    else if (samples >= FEWEST_FROZEN && value !== 0) faults.push({ from, to, reason: 'frozen' });
  }
  return faults;
}
