import { InputError } from '../../../core/errors.js';
import { type Metrics, withMetrics } from '../../events/event.js';
import { START_METRICS, type Start } from '../../events/start.js';
import { findTravels } from '../../events/travel.js';
import { derive, type Estimate, standardUncertainty } from '../../measuring/estimate.js';
import { elapsed } from '../../measuring/kinematics.js';
import { defineProcedure, MOTION } from '../rig.js';
import { freeRunning, freeRunningSettings } from './free-running.js';
import type { Parameters } from './parameters.js';

/** A first-order rise is this far along after 5τ. */
const SETTLED = 1 - Math.exp(-5);
const CURVE_POINTS = 100;

function settlingTime({ kinematics, onset, settled, metrics: { steady_speed } }: Start): Estimate | undefined {
  if (!onset || !settled || !steady_speed) return undefined;
  const reached = kinematics.crossing(SETTLED, steady_speed, 1, { from: onset.value, to: settled.to });
  const time = reached && elapsed(onset, reached);
  // The curve is almost flat there. Where the doubt is as long as a time constant, the figure says nothing.
  return time && standardUncertainty(time) < time.value / 5 ? time : undefined;
}

/** Over the whole movement, since the speed goes on rising after the start event has ended. */
function topSpeed({ kinematics }: Start): Estimate {
  const { movement, motion } = kinematics;
  return kinematics.speed(
    movement.topSpeed,
    Math.hypot(3 * movement.trace.sigma, motion.scale * motion.sensor.ripple),
    movement,
  );
}

function measure(start: Start, R: number): Metrics {
  if (start.cut) return {};
  return { settling_time: settlingTime(start), peak_shaft_speed: derive([topSpeed(start)], (v) => v / R) };
}

export const spinUp = defineProcedure({
  settings: freeRunningSettings,
  needs: [MOTION],
  metrics: { start: [...START_METRICS, 'settling_time', 'shaft_speed', 'peak_shaft_speed', 'kinetic_energy'] },
  design(parameters: Parameters, given) {
    const setup = freeRunning(parameters, given);
    const { inertia: I, track_radius: R, target_speed: omega } = setup;
    const { drive } = parameters;
    if (!drive) throw new InputError("a spin-up needs the drive's figures; add parameters.drive to the bench file");
    if (omega === undefined)
      throw new InputError('target_speed is not set; add --set target_speed=1000rpm or the like');
    const tau = (I * omega) / drive.torque_at_rest;
    return {
      setup: {
        ...setup,
        drive_power: drive.power,
        drive_rated_torque: drive.rated_torque,
        drive_torque_at_rest: drive.torque_at_rest,
        time_constant: tau,
      },
      predictions: { steady_speed: omega * R, acceleration_time: 3 * tau, settling_time: 5 * tau },
      radius: R,
      observe: (survey) =>
        findTravels(survey).flatMap(({ start }) => (start ? [withMetrics(start, measure(start, R))] : [])),
      derive: ({ steady_speed }) => ({
        shaft_speed: derive([steady_speed], (v) => v / R),
        kinetic_energy: derive([steady_speed], (v) => 0.5 * I * (v / R) ** 2),
      }),
      predictedCurves({ start_s }) {
        const since = Float64Array.from({ length: CURVE_POINTS + 1 }, (_, k) => (5 * tau * k) / CURVE_POINTS);
        const values = since.map((t) => omega * R * (1 - Math.exp(-t / tau)));
        return { speed: { time: since.map((t) => t + (start_s ?? 0)), values } };
      },
    };
  },
});
