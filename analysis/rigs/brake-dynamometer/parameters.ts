import { z } from 'zod';
import { count, fraction, nonNegative, positive } from '../../../core/schema.js';

const band = z.tuple([positive(''), positive('')]).refine(([low, high]) => low < high, 'must go from low to high');

const condition = z.strictObject({ energy: positive('J'), speed: positive('m/s'), wheel_load: positive('N') });

const configuration = z.strictObject({
  inertia: positive('kg·m²'),
  track_radii: z.array(positive('m')).min(1),
  bearing_drag: nonNegative('N·m').optional(),
  windage_drag: nonNegative('N·m').optional(),
  drag_uncertainty: nonNegative('').optional(),
});

const loadingCylinder = z.strictObject({
  bore: positive('m'),
  max_pressure: positive('Pa'),
  wheel_arm: positive('m'),
  pivot_to_shaft: positive('m'),
  cylinder_arm: positive('m'),
  pivot_to_anchor: positive('m'),
  frame_angle: positive('rad'),
  loaded_tyre: fraction,
});

const brake = z.strictObject({
  piston_area: positive('m²'),
  effective_radius: positive('m'),
  friction_faces: count.refine((faces) => faces > 0, 'must be at least 1'),
  contact_pressure: nonNegative('Pa'),
});

export const parameters = z.strictObject({
  configurations: z
    .record(z.string(), configuration)
    .refine((table) => Object.keys(table).length > 0, 'needs at least one configuration'),
  max_speed: positive('rad/s'),
  max_wheel_load: positive('N'),
  spline_torque: positive('N·m').optional(),
  drive: z
    .strictObject({
      power: positive('W').optional(),
      rated_torque: positive('N·m').optional(),
      torque_at_rest: positive('N·m'),
    })
    .optional(),
  design_life: z.strictObject({ hours: positive('s') }).optional(),
  loading_cylinder: loadingCylinder.optional(),
  brake: brake.optional(),
  windage_speed: positive('rad/s').optional(),
  drag_uncertainty: nonNegative('').optional(),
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
