import { z } from 'zod';
import { positive } from '../../../core/schema.js';

const band = z.tuple([positive(''), positive('')]).refine(([low, high]) => low < high, 'must go from low to high');

const condition = z.strictObject({ energy: positive('J'), speed: positive('m/s'), wheel_load: positive('N') });

export const parameters = z.strictObject({
  configurations: z
    .record(z.string(), z.strictObject({ inertia: positive('kg·m²'), track_radii: z.array(positive('m')).min(1) }))
    .refine((table) => Object.keys(table).length > 0, 'needs at least one configuration'),
  max_speed: positive('rad/s'),
  max_wheel_load: positive('N'),
  spline_torque: positive('N·m').optional(),
  design_deceleration: positive('m/s²'),
  tolerances: z.strictObject({ energy: band, wheel_load: band, project_default: z.boolean().default(false) }),
  aircraft: z
    .record(
      z.string(),
      z.strictObject({ tyre_diameter: positive('m').optional(), conditions: z.record(z.string(), condition) }),
    )
    .default({}),
});

export type Parameters = z.output<typeof parameters>;
