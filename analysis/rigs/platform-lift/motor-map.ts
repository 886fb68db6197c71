import { InputError } from '../../../core/errors.js';
import { formatQuantity } from '../../../core/wording/display.js';
import { lastOf, valueAt } from '../../signal/series.js';
import type { Parameters } from './parameters.js';

const interpolate = (xs: readonly number[], ys: readonly number[], x: number) =>
  valueAt({ time: Float64Array.from(xs), values: Float64Array.from(ys) }, x);

function requireWithin(mapped: readonly number[], value: number, unit: string, remedy: string): void {
  if (value >= mapped[0] && value <= lastOf(mapped)) return;
  const [asked, low, high] = [value, mapped[0], lastOf(mapped)].map((value) => formatQuantity({ value, unit }));
  throw new InputError(`${asked} on each motor is outside motor_map, which covers ${low} to ${high}; ${remedy}`);
}

/** The ΔP and shaft speed at which one motor gives a torque: linear between the map's entries, and never beyond them. */
export function operatingPoint({ delta_p, rows }: Parameters['motor_map'], flow: number, torque: number) {
  const flows = rows.map((row) => row.flow);
  requireWithin(flows, flow, 'm³/s', "check the bench file's flow, or extend the map");
  const atFlow = (column: 'torque' | 'speed') =>
    delta_p.map((_, i) =>
      interpolate(
        flows,
        rows.map((row) => row[column][i]),
        flow,
      ),
    );
  const torques = atFlow('torque');
  requireWithin(torques, torque, 'N·m', 'check --set load, or extend the map');
  return { deltaP: interpolate(torques, delta_p, torque), shaftSpeed: interpolate(torques, atFlow('speed'), torque) };
}
