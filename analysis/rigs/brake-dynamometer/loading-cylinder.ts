import { InputError } from '../../../core/errors.js';
import { formatQuantity } from '../../../core/wording/display.js';
import type { Parameters } from './parameters.js';

const { acos, atan2, cos, sin, PI } = Math;

/** What the cylinder must give to press a tyre of diameter `d` on a flywheel of diameter `D` with a load `F`. */
export function loadingCylinder(
  cylinder: NonNullable<Parameters['loading_cylinder']>,
  F: number,
  D: number,
  d: number,
) {
  const { wheel_arm: a, pivot_to_shaft: b, cylinder_arm: r, pivot_to_anchor: c } = cylinder;
  const L = (D + cylinder.loaded_tyre * d) / 2;
  const beta = acos((a ** 2 + b ** 2 - L ** 2) / (2 * a * b));
  // The design's arcsines, in a form that stays right where another geometry makes the angle obtuse.
  const gamma = atan2(a * sin(beta), b - a * cos(beta));
  const phi = PI - beta - cylinder.frame_angle;
  const alpha = atan2(r * sin(phi), c - r * cos(phi));
  const force = (F * a * sin(beta + gamma)) / (r * sin(alpha + phi));
  if (!(force > 0)) {
    const [tyre, flywheel] = [d, D].map((value) => formatQuantity({ value, unit: 'm' }));
    throw new InputError(
      `the loading arm cannot hold a tyre of diameter ${tyre} on a flywheel of diameter ${flywheel}; ` +
        "check tyre_diameter and the bench file's loading_cylinder",
    );
  }
  const pressure = force / ((PI * cylinder.bore ** 2) / 4);
  if (pressure > cylinder.max_pressure) {
    const [needed, limit] = [pressure, cylinder.max_pressure].map((value) => formatQuantity({ value, unit: 'Pa' }));
    throw new InputError(
      `this wheel load takes ${needed} in the loading cylinder, above its limit of ${limit}; ` +
        'lower wheel_load or use a larger track_radius',
    );
  }
  return { loading_force: force, loading_pressure: pressure };
}
