import { START_METRICS } from '../../events/start.js';
import { derive } from '../../measuring/estimate.js';
import { defineProcedure } from '../rig.js';
import { type Parameters, pendulumOf, settings } from './parameters.js';
import { findSweeps } from './sweeps.js';

export const start = defineProcedure({
  settings,
  needs: [['position']],
  metrics: {
    start: [
      'sweep_time',
      'peak_delta_p',
      'peak_inlet_pressure',
      'angular_acceleration',
      'output_torque',
      'starting_torque',
      'starting_factor',
      'start_angle',
      ...START_METRICS,
      'steady_delta_p',
      'volumetric_efficiency',
    ],
  },
  plotted: { peak_inlet_pressure: 'pressure_in' },
  design(parameters: Parameters, { discs }) {
    const { motor, reducer, sweep, design_sweep_time, design_speed } = parameters;
    const pendulum = pendulumOf(parameters, discs);
    const { inertia: J, gravity_torque } = pendulum;
    // The laboratory's convention: a uniform acceleration over the whole sweep.
    const acceleration = (t: number) => (2 * sweep) / t ** 2;
    const outputTorque = (t: number) => J * acceleration(t) + gravity_torque;
    const motorTorque = (t: number) => outputTorque(t) / (reducer.ratio * reducer.efficiency);
    const factor = (t: number) => motorTorque(t) / motor.running_torque;
    return {
      setup: { ...pendulum, sweep },
      predictions: {
        sweep_time: design_sweep_time,
        steady_speed: design_speed,
        angular_acceleration: acceleration(design_sweep_time),
        output_torque: outputTorque(design_sweep_time),
        starting_torque: motorTorque(design_sweep_time),
        starting_factor: factor(design_sweep_time),
        peak_delta_p: (motorTorque(design_sweep_time) * motor.rated_pressure) / motor.starting_torque,
      },
      observe: (survey) => findSweeps(survey, parameters),
      derive: ({ sweep_time: t }) =>
        t && !t.lowerBound
          ? {
              angular_acceleration: derive([t], acceleration),
              output_torque: derive([t], outputTorque),
              starting_torque: derive([t], motorTorque),
              starting_factor: derive([t], factor),
            }
          : {},
    };
  },
});
