import { z } from 'zod';
import { nonNegative, positive } from '../../../core/schema.js';

export const parameters = z
  .strictObject({
    bore: positive('m'),
    rod: positive('m'),
    stroke: positive('m'),
    load: positive('N'),
    flow: positive('m³/s'),
    pulley_factor: positive('').refine((f) => f >= 1, 'must be 1 or more'),
    valve_setting: positive('Pa'),
    pilot_ratio: positive(''),
    directional_valve: z.strictObject({ drop: nonNegative('Pa'), at_flow: positive('m³/s') }),
    fittings_drop: nonNegative('Pa'),
    check_valve_drop: nonNegative('Pa'),
    hold: z.strictObject({ settling: nonNegative('s'), shortest: positive('s'), window: positive('s') }),
  })
  .refine(({ bore, rod }) => rod < bore, 'rod must be thinner than bore');

export type Parameters = z.output<typeof parameters>;

export function areasOf({ bore, rod }: Parameters) {
  const piston = (Math.PI / 4) * bore ** 2;
  const annulus = (Math.PI / 4) * (bore ** 2 - rod ** 2);
  return { piston, annulus, ratio: piston / annulus };
}
