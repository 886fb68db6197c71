import type { Parameters } from './parameters.js';

export interface SCurve {
  readonly jerkTime: number;
  readonly cruiseSpeed: number;
  readonly travel: number;
  /** How far the arm has turned, `t` after the cycle began. */
  at(t: number): number;
}

/** The acceleration ramps up, holds and ramps down; the arm cruises; then the same in reverse. */
export function sCurve({ cycle_time: T, peak_acceleration: a, hold, cruise }: Parameters['profile']): SCurve {
  const jerkTime = (T - cruise - 2 * hold) / 4;
  const rampTime = 2 * jerkTime + hold;
  const cruiseSpeed = a * (jerkTime + hold);
  const travel = cruiseSpeed * (rampTime + cruise);
  // Each step in the jerk adds a cubic from then on.
  const cubic = (t: number) => ((a / jerkTime) * Math.max(0, t) ** 3) / 6;
  const speedingUp = (t: number) => cubic(t) - cubic(t - jerkTime) - cubic(t - jerkTime - hold) + cubic(t - rampTime);
  return { jerkTime, cruiseSpeed, travel, at: (t) => speedingUp(t) - speedingUp(t - rampTime - cruise) };
}
