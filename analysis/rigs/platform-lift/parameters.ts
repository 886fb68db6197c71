import { z } from 'zod';
import { nonNegative, positive } from '../../../core/schema.js';

const rises = (values: readonly number[]) => values.every((value, i) => i === 0 || value > values[i - 1]);
const rising = (unit: string) => z.array(positive(unit)).min(2).refine(rises, 'must go from low to high');
const distances = z.tuple([positive('m'), positive('m')]).refine(rises, 'must go from low to high');

const motorMap = z
  .strictObject({
    delta_p: rising('Pa'),
    rows: z
      .array(z.strictObject({ flow: positive('m³/s'), torque: rising('N·m'), speed: z.array(positive('rad/s')) }))
      .min(2)
      .refine((rows) => rises(rows.map(({ flow }) => flow)), 'must go from low flow to high'),
  })
  .refine(
    ({ delta_p, rows }) =>
      rows.every(({ torque, speed }) => [torque, speed].every((row) => row.length === delta_p.length)),
    'needs one torque and one speed in every row for each delta_p',
  );

export const MODES = ['parallel', 'series'] as const;

const mode = z.strictObject({
  rated_load: positive('N'),
  design_speed: positive('m/s'),
  acceleration_distance: distances,
  braking_distance: distances,
});

export const parameters = z.strictObject({
  flow: positive('m³/s'),
  displacement: positive('m³/rad'),
  drum_radius: positive('m'),
  travel_per_turn: positive('m'),
  travel: positive('m'),
  tare: nonNegative('N'),
  rope_factor: positive(''),
  modes: z
    .partialRecord(z.enum(MODES), mode)
    .refine((table) => Object.keys(table).length > 0, 'needs parallel, series or both'),
  motor_map: motorMap,
});

export type Parameters = z.output<typeof parameters>;
export type Mode = z.output<typeof mode>;
