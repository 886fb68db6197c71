import { InputError } from '../../../core/errors.js';
import { slice } from '../../../core/run/recording.js';
import { nonNegative } from '../../../core/schema.js';
import type { Metrics } from '../../events/event.js';
import type { Stop } from '../../events/stop.js';
import { derive, type Estimate, withPart } from '../../measuring/estimate.js';
import { integral, mapValues } from '../../signal/series.js';
import type { FlywheelSetup } from './flywheels.js';
import type { Parameters } from './parameters.js';

/** Drag torque is `bearing_drag + windage_drag × (ω / windage_speed)²`. */
export type Drag = {
  readonly bearing_drag: number;
  readonly windage_drag: number;
  readonly windage_speed: number;
  /** Expanded, as a share of the energy that drag absorbs. */
  readonly drag_uncertainty: number;
};

export const dragSettings = {
  bearing_drag: nonNegative('N·m').optional(),
  windage_drag: nonNegative('N·m').optional(),
  drag_uncertainty: nonNegative('').optional(),
};

export const windageSpeed = (parameters: Parameters): number => parameters.windage_speed ?? parameters.max_speed;

/** The configuration's drag, with whatever was set laid over it; undefined where nobody has given any. */
export function dragOf(parameters: Parameters, configuration: string, given: Partial<Drag>): Drag | undefined {
  const { bearing_drag, windage_drag, drag_uncertainty } = {
    drag_uncertainty: parameters.drag_uncertainty,
    ...parameters.configurations[configuration],
    ...given,
  };
  if (bearing_drag === undefined && windage_drag === undefined) return undefined;
  if (bearing_drag === undefined || windage_drag === undefined || drag_uncertainty === undefined) {
    const [missing] =
      Object.entries({ bearing_drag, windage_drag, drag_uncertainty }).find(([, v]) => v === undefined) ?? [];
    throw new InputError(
      `the drag of configuration ${configuration} lacks ${missing}; add --set ${missing}=..., or put it in the bench file`,
    );
  }
  return { bearing_drag, windage_drag, drag_uncertainty, windage_speed: windageSpeed(parameters) };
}

/** ∫T dθ over a stop, given the mean of (v / v₀)² over its distance. */
function dragEnergy(metrics: Metrics, drag: Drag, R: number, meanSquare: number): Estimate | undefined {
  const energy = derive([metrics.initial_speed, metrics.braking_distance], (v0, s) => {
    const windage = drag.windage_drag * (v0 / R / drag.windage_speed) ** 2;
    return (drag.bearing_drag + meanSquare * windage) * (s / R);
  });
  return energy && withPart(energy, { source: 'method', channel: 'drag' }, (drag.drag_uncertainty * energy.value) / 2);
}

/** Along the recorded speed. */
export function measureDrag(stop: Stop, drag: Drag, { track_radius: R }: FlywheelSetup): Metrics {
  const { initial_speed: v0, braking_distance: s } = stop.metrics;
  if (!v0 || !s) return {};
  const cubed = mapValues(slice(stop.kinematics.movement.trace, stop.from, stop.to), (v) => Math.abs(v) ** 3);
  const meanSquare = integral(cubed, stop.from, stop.to) / (v0.value ** 2 * s.value);
  return { drag_energy: dragEnergy(stop.metrics, drag, R, meanSquare) };
}

/** A table of readings has no speed trace, so its deceleration is taken as uniform. */
export function deriveDrag(metrics: Metrics, drag: Drag, { track_radius: R }: FlywheelSetup): Metrics {
  const drag_energy = metrics.drag_energy ?? dragEnergy(metrics, drag, R, 1 / 2);
  return { drag_energy, brake_energy: derive([metrics.kinetic_energy, drag_energy], (total, lost) => total - lost) };
}
