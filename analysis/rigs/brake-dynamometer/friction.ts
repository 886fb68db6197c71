import { slice } from '../../../core/run/recording.js';
import type { Stop } from '../../events/stop.js';
import { derive, type Estimate } from '../../measuring/estimate.js';
import { meanLevel } from '../../measuring/levels.js';
import type { Survey } from '../../survey.js';
import type { Parameters } from './parameters.js';

/** μ = T / (n r A (p − p₀)), from the means over the stop of the brake's own torque and pressure. */
export function brakeFriction(survey: Survey, stop: Stop, brake: Parameters['brake']): Estimate | undefined {
  const pressure = survey.signal('brake_pressure');
  if (!brake || !pressure || !stop.standstill) return undefined;
  const { friction_faces: n, effective_radius: r, piston_area: A, contact_pressure: p0 } = brake;
  // Below p₀ the linings are clear of the discs: the clamping force is nothing, not negative.
  const { time, values } = slice(pressure.series, stop.from, stop.to);
  const shortfall = values.reduce(
    (sum, p, i) =>
      i > 0 ? sum + ((Math.max(0, p0 - p) + Math.max(0, p0 - values[i - 1])) / 2) * (time[i] - time[i - 1]) : 0,
    0,
  );
  const clamping = derive([meanLevel(pressure, stop)], (p) => p - p0 + shortfall / (stop.to - stop.from));
  if (!clamping || clamping.value <= 0 || !values.some((p) => p > p0)) return undefined;
  return derive([meanLevel(survey.signal('torque'), stop), clamping], (T, p) => Math.abs(T) / (n * r * A * p));
}
