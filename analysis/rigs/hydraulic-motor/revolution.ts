import type { Series } from '../../../core/run/recording.js';
import type { Event } from '../../../core/run/result.js';
import { derive } from '../../measuring/estimate.js';
import { defineProcedure } from '../rig.js';
import { type Parameters, pendulumOf, settings } from './parameters.js';
import { findTurns } from './turns.js';

/** ΔP = amplitude × sin θ on the way up, with θ growing at the measured speed. */
function liftingCurve({ start_s, metrics }: Event, amplitude: number): Record<string, Series> {
  if (start_s === null || !metrics.rising_speed) return {};
  const angles = Float64Array.from({ length: 37 }, (_, k) => (k * Math.PI) / 36);
  const time = angles.map((angle) => start_s + angle / metrics.rising_speed.value);
  return { delta_p: { time, values: angles.map((angle) => amplitude * Math.sin(angle)) } };
}

export const revolution = defineProcedure({
  settings,
  needs: [['position']],
  metrics: {
    revolution: [
      'rising_speed',
      'falling_speed',
      'speed_ratio',
      'peak_falling_speed',
      'overrun',
      'level_delta_p',
      'peak_delta_p',
      'peak_inlet_pressure',
      'volumetric_efficiency',
    ],
  },
  plotted: { rising_speed: 'speed', peak_inlet_pressure: 'pressure_in' },
  design(parameters: Parameters, { discs }) {
    const { motor, reducer, design_speed } = parameters;
    const pendulum = pendulumOf(parameters, discs);
    const motorTorque = pendulum.gravity_torque / (reducer.ratio * reducer.efficiency);
    const level_delta_p = (motorTorque * motor.rated_pressure) / motor.running_torque;
    return {
      setup: pendulum,
      predictions: { rising_speed: design_speed, falling_speed: design_speed, level_delta_p },
      observe: (survey) => findTurns(survey, parameters),
      derive: ({ rising_speed, falling_speed, peak_falling_speed }) => ({
        speed_ratio: derive([falling_speed, rising_speed], (down, up) => down / up),
        overrun: derive([peak_falling_speed, rising_speed], (fastest, up) => fastest / up - 1),
      }),
      predictedCurves: (event) => liftingCurve(event, level_delta_p),
    };
  },
});
