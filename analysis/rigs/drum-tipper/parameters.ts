import { z } from 'zod';
import { count, nonNegative, positive, quantity } from '../../../core/schema.js';

const withinHalfTurn = positive('rad').refine((angle) => angle < Math.PI, 'must be less than 180°');

export const parameters = z.strictObject({
  cylinder: z.strictObject({
    bore: positive('m'),
    rated_pressure: positive('Pa'),
    lever: positive('m'),
    start_angle: withinHalfTurn,
  }),
  arm: z.strictObject({
    length: positive('m'),
    load: positive('N'),
    start_angle: withinHalfTurn,
    start_moment: quantity('N·m'),
  }),
  gearmotor: z.strictObject({ torque: positive('N·m'), speed: positive('rad/s') }),
  drum: z.strictObject({
    mass: positive('kg'),
    diameter: positive('m'),
    height: positive('m'),
    peak_acceleration: positive('rad/s²'),
  }),
  profile: z
    .strictObject({
      cycle_time: positive('s'),
      peak_acceleration: positive('rad/s²'),
      hold: nonNegative('s'),
      cruise: nonNegative('s'),
    })
    .refine(
      ({ cycle_time, hold, cruise }) => cycle_time > 2 * hold + cruise,
      'needs a cycle_time longer than the cruise and both holds',
    ),
  design_life: count,
});

export type Parameters = z.output<typeof parameters>;
