import { InputError } from '../../../core/errors.js';
import { formatQuantity } from '../../../core/wording/display.js';
import { choose } from '../rig.js';
import type { Parameters } from './parameters.js';

export type FlywheelSetup = {
  readonly configuration: string;
  readonly track_radius: number;
  readonly inertia: number;
  readonly shaft_speed: number;
  readonly track_speed: number;
};

interface Request {
  readonly energy: number;
  /** The aircraft's speed. */
  readonly speed?: number;
  readonly configuration?: string;
  readonly track_radius?: number;
}

const rpm = (value: number) => formatQuantity({ value, unit: 'rad/s' });
/** Radii closer than this are the same track, in whatever unit they were written. */
export const SAME_RADIUS = 0.002;

/** Energy rules: the shaft turns at whatever speed stores it, and the track speed follows. */
function everySetup({ configurations }: Parameters, energy: number): FlywheelSetup[] {
  return Object.entries(configurations).flatMap(([configuration, { inertia, track_radii }]) => {
    const shaft_speed = Math.sqrt((2 * energy) / inertia);
    return track_radii.map((R) => ({
      configuration,
      track_radius: R,
      inertia,
      shaft_speed,
      track_speed: shaft_speed * R,
    }));
  });
}

/** The set-up asked for, else the one nearest the aircraft's speed; and the others within the speed limit. */
export function chooseFlywheels(parameters: Parameters, request: Request) {
  const { energy, speed, track_radius } = request;
  const [configuration] = request.configuration
    ? choose(parameters.configurations, 'configuration', request.configuration)
    : [];
  const off = ({ track_speed }: FlywheelSetup) => Math.abs(track_speed - (speed ?? track_speed));
  const all = everySetup(parameters, energy).sort((a, b) => off(a) - off(b));
  const coupled = all.filter((setup) => (configuration ?? setup.configuration) === setup.configuration);
  const asked = coupled.filter(
    (setup) => Math.abs(setup.track_radius - (track_radius ?? setup.track_radius)) < SAME_RADIUS,
  );
  if (asked.length === 0) {
    const radii = [...new Set(coupled.map((setup) => setup.track_radius))].sort((a, b) => a - b);
    throw new InputError(
      `${configuration ? `configuration ${configuration}` : 'this bench'} has no track of radius ${track_radius} m; ` +
        `use --set track_radius with one of ${radii.map((radius) => `${radius} m`).join(', ')}`,
    );
  }
  const safe = (setup: FlywheelSetup) => setup.shaft_speed <= parameters.max_speed;
  const [chosen, ...rivals] = asked.filter(safe);
  if (!chosen) {
    const slowest = Math.min(...asked.map((setup) => setup.shaft_speed));
    throw new InputError(
      `storing ${formatQuantity({ value: energy, unit: 'J' })} takes ${rpm(slowest)}, above the limit of ` +
        `${rpm(parameters.max_speed)}; couple more inertia or lower the energy`,
    );
  }
  if (speed === undefined && rivals.length > 0) {
    throw new InputError(
      'to choose the flywheels, add --set speed=..., or --set configuration=... and track_radius=...',
    );
  }
  return { chosen, others: all.filter((setup) => setup !== chosen && safe(setup)) };
}
