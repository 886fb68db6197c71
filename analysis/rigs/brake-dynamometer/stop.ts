import { z } from 'zod';
import { InputError } from '../../../core/errors.js';
import { positive, word } from '../../../core/schema.js';
import { formatQuantity } from '../../../core/wording/display.js';
import { withMetrics } from '../../events/event.js';
import { SNUB_METRICS } from '../../events/snub.js';
import { STOP_METRICS } from '../../events/stop.js';
import { findTravels } from '../../events/travel.js';
import { choose, type Design, defineProcedure, MOTION } from '../rig.js';
import { deriveDrag, dragOf, dragSettings, measureDrag } from './drag.js';
import { chooseFlywheels } from './flywheels.js';
import { brakeFriction } from './friction.js';
import { loadingCylinder } from './loading-cylinder.js';
import type { Parameters } from './parameters.js';
import { deriveStop, measureStop } from './stop-metrics.js';

const settings = z.strictObject({
  aircraft: word.optional(),
  condition: word.optional(),
  energy: positive('J').optional(),
  speed: positive('m/s').optional(),
  wheel_load: positive('N').optional(),
  configuration: word.optional(),
  track_radius: positive('m').optional(),
  tyre_diameter: positive('m').optional(),
  ...dragSettings,
});

type Settings = z.output<typeof settings>;

/** A condition from the bench file's table, with whatever was set directly laid over it. */
function prescribe(parameters: Parameters, given: Settings) {
  if (given.aircraft === undefined && given.energy !== undefined) return { ...given, energy: given.energy };
  const [aircraft, { conditions, tyre_diameter }] = choose(parameters.aircraft, 'aircraft', given.aircraft);
  const [condition, listed] = choose(conditions, 'condition', given.condition);
  return { tyre_diameter, ...listed, ...given, aircraft, condition };
}

function conditionsOf({ tolerances }: Parameters, energy: number, wheelLoad: number | undefined): Design['conditions'] {
  const within = (metric: string, prescribed: number, [low, high]: readonly [number, number]) => ({
    metric,
    prescribed,
    min: low * prescribed,
    max: high * prescribed,
    source: { en: 'Test tolerance', es: 'Tolerancia del ensayo' },
    project_default: tolerances.project_default,
  });
  const load = wheelLoad === undefined ? [] : [within('wheel_load', wheelLoad, tolerances.wheel_load)];
  return [within('kinetic_energy', energy, tolerances.energy), ...load];
}

function design(parameters: Parameters, given: Settings): Design {
  const { aircraft, condition, energy, speed, wheel_load, tyre_diameter, ...asked } = prescribe(parameters, given);
  if (wheel_load !== undefined && wheel_load > parameters.max_wheel_load) {
    const [load, limit] = [wheel_load, parameters.max_wheel_load].map((value) => formatQuantity({ value, unit: 'N' }));
    throw new InputError(`a wheel load of ${load} is above the bench's limit of ${limit}`);
  }
  const { chosen, others } = chooseFlywheels(parameters, { ...asked, energy, speed });
  const { inertia: I, track_radius: R, track_speed: v } = chosen;
  const { design_deceleration: a, spline_torque, loading_cylinder } = parameters;
  const loading =
    loading_cylinder && wheel_load && tyre_diameter
      ? loadingCylinder(loading_cylinder, wheel_load, 2 * R, tyre_diameter)
      : {};
  const drag = dragOf(parameters, chosen.configuration, given);
  const mismatch = (trackSpeed: number) => speed && trackSpeed / speed - 1;
  return {
    setup: {
      aircraft,
      condition,
      energy,
      aircraft_speed: speed,
      wheel_load,
      ...chosen,
      speed_mismatch: mismatch(v),
      inertia_equivalent: I / R ** 2,
      design_deceleration: a,
      spline_torque,
      tyre_diameter,
      ...loading,
      ...drag,
    },
    implied: { speed },
    alternatives: others.map((setup) => ({ ...setup, speed_mismatch: mismatch(setup.track_speed) })),
    predictions: {
      initial_speed: v,
      braking_time: v / a,
      braking_distance: v ** 2 / (2 * a),
      flywheel_torque: (I * a) / R,
    },
    conditions: conditionsOf(parameters, energy, wheel_load),
    radius: R,
    observe: (survey) =>
      findTravels(survey).flatMap(({ snubs, stop }) => {
        const more = stop && {
          ...measureStop(survey, stop, chosen),
          ...(drag && measureDrag(stop, drag, chosen)),
          brake_friction: brakeFriction(survey, stop, parameters.brake),
        };
        return stop && more ? [...snubs, withMetrics(stop, more)] : snubs;
      }),
    derive(metrics) {
      const derived = deriveStop(metrics, chosen);
      return { ...derived, ...(drag && deriveDrag({ ...metrics, ...derived }, drag, chosen)) };
    },
  };
}

export const stop = defineProcedure({
  settings,
  needs: [MOTION],
  metrics: {
    stop: [
      ...STOP_METRICS,
      'kinetic_energy',
      'drag_energy',
      'brake_energy',
      'flywheel_torque',
      'peak_flywheel_torque',
      'peak_power',
      'revolutions',
      'fade',
      'wheel_load',
      'tyre_friction',
      'mean_brake_pressure',
      'peak_brake_pressure',
      'mean_brake_torque',
      'peak_brake_torque',
      'brake_friction',
      'initial_temperature',
      'peak_temperature',
    ],
    snub: SNUB_METRICS,
  },
  plotted: {
    peak_brake_pressure: 'brake_pressure',
    peak_brake_torque: 'torque',
    peak_temperature: 'temperature',
    wheel_load: 'wheel_load',
  },
  design,
});
