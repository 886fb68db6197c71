import { z } from 'zod';
import { defineProcedure } from '../rig.js';
import { observeCycles, pistonArea } from './cycle-metrics.js';
import type { Parameters } from './parameters.js';
import { sCurve } from './profile.js';

export const cycle = defineProcedure({
  settings: z.strictObject({}),
  needs: [['position', 'tilt']],
  metrics: {
    cycle: [
      'cycle_time',
      'final_height',
      'final_tilt',
      'peak_inlet_pressure',
      'initial_actuator_force',
      'peak_actuator_force',
      'arm_travel',
      'profile_deviation',
      'peak_tilt_torque',
    ],
  },
  plotted: {
    final_height: 'position',
    final_tilt: 'tilt',
    peak_inlet_pressure: 'pressure_in',
    peak_tilt_torque: 'torque',
  },
  design(parameters: Parameters) {
    const { arm, cylinder, profile, design_life } = parameters;
    const { load: q, length: L, start_angle: phi, start_moment: M } = arm;
    const { lever: d, start_angle: beta } = cylinder;
    const { jerkTime, cruiseSpeed, travel } = sCurve(profile);
    return {
      setup: {
        rated_actuator_force: cylinder.rated_pressure * pistonArea(parameters),
        jerk_time: jerkTime,
        arm_cruise_speed: cruiseSpeed,
        design_life,
      },
      predictions: {
        cycle_time: profile.cycle_time,
        initial_actuator_force: (q * L * Math.sin(phi) - M) / (d * Math.sin(beta)),
        arm_travel: travel,
      },
      observe: (survey) => observeCycles(survey, parameters),
    };
  },
});
