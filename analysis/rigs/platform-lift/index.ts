import { z } from 'zod';
import { nonNegative, word } from '../../../core/schema.js';
import { STANDARD_GRAVITY } from '../../../core/units.js';
import { derive, exact } from '../../measuring/estimate.js';
import { peakLevel } from '../../measuring/levels.js';
import { mean } from '../../signal/series.js';
import type { Survey } from '../../survey.js';
import { type Effort, eventsOf, TRAVEL_METRICS, travelsGoing, type Way } from '../lifting.js';
import { choose, type Design, defineProcedure, MOTION, type Rig } from '../rig.js';
import { operatingPoint } from './motor-map.js';
import { MODES, type Mode, type Parameters, parameters } from './parameters.js';

const settings = z.strictObject({ mode: word.optional(), load: nonNegative('N').optional() });

const MOTORS = 2;
/** The share of the steady speed at which `acceleration_time` and `acceleration_distance` end. */
const REACHED = 0.95;
const EFFORT: Effort = { high: 'pressure_in', low: 'pressure_out', changesSign: false };

function observe(way: Way, survey: Survey) {
  return travelsGoing(way, survey, EFFORT).flatMap((travel) => {
    const { start, stop } = travel;
    const running = start && stop && peakLevel(survey.deltaP(), { from: start.to, to: stop.from });
    return eventsOf(travel, { start: { peak_running_delta_p: running } });
  });
}

function predictLift(parameters: Parameters, mode: Mode, load: number, flow: number) {
  const { rope_factor, tare, drum_radius: R, travel: L } = parameters;
  const torque = (rope_factor * (load + tare) * R) / MOTORS;
  const { deltaP, shaftSpeed } = operatingPoint(parameters.motor_map, flow, torque);
  const v = (shaftSpeed / (2 * Math.PI)) * parameters.travel_per_turn;
  const s = mean(mode.acceleration_distance);
  // A uniform ramp takes twice as long as its distance would at full speed.
  const t = (L + s / REACHED ** 2 + mean(mode.braking_distance)) / v;
  const [shortest_ramp, longest_ramp] = mode.acceleration_distance.map((s) => (2 * s) / mode.design_speed);
  return {
    setup: {
      torque_per_motor: torque,
      design_speed: mode.design_speed,
      shortest_ramp,
      longest_ramp,
      slack_distance: mode.design_speed ** 2 / (2 * STANDARD_GRAVITY),
    },
    predictions: {
      steady_speed: v,
      steady_delta_p: deltaP,
      acceleration_time: (2 * s) / (REACHED * v),
      travel_time: t,
      mean_speed: L / t,
    },
  };
}

function design(way: Way, parameters: Parameters, given: z.output<typeof settings>): Design {
  const [name, mode] = choose<Mode>(parameters.modes, 'mode', given.mode);
  const load = given.load ?? mode.rated_load;
  const flow = name === 'parallel' ? parameters.flow / MOTORS : parameters.flow;
  const model = way === 'lift' ? predictLift(parameters, mode, load, flow) : undefined;
  return {
    setup: {
      mode: name,
      load,
      rated_load: mode.rated_load,
      full_travel: parameters.travel,
      flow_per_motor: flow,
      ...model?.setup,
    },
    predictions: model?.predictions ?? {},
    radius: parameters.travel_per_turn / (2 * Math.PI),
    observe: (survey) => observe(way, survey),
    // A stopwatch times the full travel.
    derive: ({ travel_time, travel_distance = exact(parameters.travel), mean_speed }) => ({
      mean_speed: derive([travel_distance, travel_time], (s, t) => s / t) ?? mean_speed,
    }),
  };
}

const procedureFor = (way: Way) =>
  defineProcedure({
    settings,
    needs: [MOTION],
    metrics: { ...TRAVEL_METRICS, start: [...TRAVEL_METRICS.start, 'peak_running_delta_p'] },
    design: (parameters: Parameters, given) => design(way, parameters, given),
  });

/** Two hydraulic motors on one shaft, in parallel or in series, wind a platform up through tackles. */
export const platformLift: Rig<Parameters> = {
  parameters,
  rotary: false,
  procedures: { lift: procedureFor('lift'), lower: procedureFor('lower') },
  choices: () => ({ mode: MODES }),
};
