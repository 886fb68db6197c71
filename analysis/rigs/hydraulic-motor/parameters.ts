import { z } from 'zod';
import { InputError } from '../../../core/errors.js';
import { count, fraction, positive } from '../../../core/schema.js';

/** Its gravity torque is that with the arm level. */
const part = z.strictObject({ inertia: positive('kg·m²'), gravity_torque: positive('N·m') });

export const parameters = z.strictObject({
  motor: z.strictObject({
    displacement: positive('m³/rad'),
    rated_pressure: positive('Pa'),
    starting_torque: positive('N·m'),
    running_torque: positive('N·m'),
  }),
  supply_flow: positive('m³/s'),
  reducer: z.strictObject({ ratio: positive(''), efficiency: fraction }),
  arm: part,
  disc: part,
  max_discs: count,
  sweep: positive('rad').refine((angle) => angle < Math.PI, 'must be less than half a turn'),
  design_sweep_time: positive('s'),
  design_speed: positive('rad/s'),
  level_within: positive('rad'),
});

export type Parameters = z.output<typeof parameters>;

export const settings = z.strictObject({ discs: count.optional() });

/** The arm with its discs; all of them unless the test says otherwise. */
export function pendulumOf({ arm, disc, max_discs }: Parameters, discs = max_discs) {
  if (discs > max_discs) {
    throw new InputError(`the arm holds at most ${max_discs} discs; use --set discs=N with N from 0 to ${max_discs}`);
  }
  return {
    discs,
    inertia: arm.inertia + discs * disc.inertia,
    gravity_torque: arm.gravity_torque + discs * disc.gravity_torque,
  };
}
