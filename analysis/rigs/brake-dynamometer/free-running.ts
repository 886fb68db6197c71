import { z } from 'zod';
import { InputError } from '../../../core/errors.js';
import { positive, word } from '../../../core/schema.js';
import { formatQuantity } from '../../../core/wording/display.js';
import { choose } from '../rig.js';
import { SAME_RADIUS } from './flywheels.js';
import type { Parameters } from './parameters.js';

export const freeRunningSettings = z.strictObject({
  configuration: word.optional(),
  track_radius: positive('m').optional(),
  target_speed: positive('rad/s').optional(),
});

/** The set-up for a run with no brake. Speeds are stated at the largest coupled flywheel unless another is set. */
export function freeRunning(parameters: Parameters, given: z.output<typeof freeRunningSettings>) {
  const [configuration, { inertia, track_radii }] = choose(
    parameters.configurations,
    'configuration',
    given.configuration,
  );
  const asked = given.track_radius ?? Math.max(...track_radii);
  const track_radius = track_radii.find((radius) => Math.abs(radius - asked) < SAME_RADIUS);
  if (track_radius === undefined) {
    throw new InputError(
      `configuration ${configuration} has no track of radius ${asked} m; ` +
        `use --set track_radius with one of ${track_radii.map((radius) => `${radius} m`).join(', ')}`,
    );
  }
  const { target_speed } = given;
  if (target_speed !== undefined && target_speed > parameters.max_speed) {
    const [speed, limit] = [target_speed, parameters.max_speed].map((value) =>
      formatQuantity({ value, unit: 'rad/s' }),
    );
    throw new InputError(`a target_speed of ${speed} is above the limit of ${limit}; lower it`);
  }
  return { configuration, inertia, track_radius, target_speed };
}
