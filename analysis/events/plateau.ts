import { type Estimate, rectangular, withPart } from '../estimate.js';
import type { Kinematics } from '../kinematics.js';
import type { Motion, Movement } from '../motion.js';
import { extremes, firstReach, median, type Span, valueAt } from '../signal/series.js';

/** How much the speed may vary, as a share of itself, over as long again as it took to get there. */
const LEVEL_WITHIN = 0.06;
/** How far from its level the speed must go for the plateau to be over. */
const LEAVES_AT = 0.12;
const PROBES = 48;

/** The first level stretch of a movement, ending by `limit` at the latest. */
export function findPlateau({ trace, sensor }: Motion, movement: Movement, limit: number): Span | undefined {
  const speed = (time: number) => movement.direction * valueAt(trace, time);
  const probe = (from: number, length: number) =>
    new Float64Array(PROBES + 1).map((_, k) => speed(from + (k * length) / PROBES));
  // A hesitation on the way up is no plateau. Where the recording begins in motion, the rise so far is unknown.
  const nearTop = firstReach(trace, movement.direction * 0.8 * movement.topSpeed, movement.direction, movement);
  const shortest = Math.max(
    3 * sensor.period,
    0.25 * ((nearTop ?? movement.from) - movement.from),
    movement.fromRest ? 0 : 0.2 * (limit - movement.from),
  );
  for (let rise = sensor.period; ; rise += Math.max(sensor.period, 0.01 * rise)) {
    const from = movement.from + rise;
    const length = Math.min(Math.max(rise, shortest), limit - from);
    if (length < Math.max(0.1 * rise, 2 * sensor.period)) return undefined;
    if (speed(from) < Math.max(0.15 * movement.topSpeed, 12 * trace.sigma)) continue;
    // Most of a ramp is ruled out by its two ends alone.
    const [first, last] = [speed(from), speed(from + length)];
    if (Math.abs(last - first) > 0.21 * Math.max(first, last) + 4 * trace.sigma) continue;
    const speeds = probe(from, length);
    const { min, max } = extremes(speeds);
    const allowed = LEVEL_WITHIN * max * Math.min(1, length / rise);
    // Ripple spreads the speeds but leaves the three thirds alike. A ramp or an overshoot doesn't.
    if (max - min > 0.2 * max + 4 * trace.sigma) continue;
    const thirds = [0, 1, 2].map((k) => median(speeds.slice(k * 16, k * 16 + 17)));
    const rippled = max - min < 0.2 * max && Math.max(...thirds) - Math.min(...thirds) < allowed / 4;
    if (max - min > allowed + 4 * trace.sigma && !rippled) continue;

    const level = median(speeds);
    const step = Math.max(sensor.period, length / PROBES, (limit - from) / 20_000);
    const band = Math.max(LEAVES_AT * level, max - min) + 4 * trace.sigma;
    let to = from + length;
    while (to < limit && Math.abs(speed(to) - level) < band) to += step;
    // A plateau that ends by a change of speed has some of that change at its end.
    return { from, to: to < limit ? Math.max(from + length, to - 0.1 * (to - from)) : limit };
  }
}

/** The later half, where an overshoot or a slow approach has died down, and short of whatever ends it. */
export const settledPart = ({ from, to }: Span): Span => ({ from: (from + to) / 2, to: to - 0.03 * (to - from) });

/** The level of a plateau. If the speed is still closing on it geometrically, the level is where that leads. */
export function steadySpeed(kinematics: Kinematics, plateau: Span): Estimate {
  const third = (plateau.to - plateau.from) / 3;
  const [a, b, c] = [0, 1, 2].map((k) =>
    kinematics.trend({ from: plateau.from + k * third, to: plateau.from + (k + 1) * third }),
  );
  const settled = settledPart(plateau);
  const level = kinematics.trend(settled) ?? kinematics.fit(settled.from, plateau, 1);
  const measured = kinematics.speed(level.value, level.error, plateau);
  if (!a || !b || !c) return measured;

  const method = { source: 'method', channel: kinematics.motion.sensor.name } as const;
  const [drift, scatter] = [c.value - b.value, Math.hypot(b.error, c.error)];
  if (Math.abs(drift) < 3 * scatter) return measured;
  const ratio = drift / (b.value - a.value);
  if (drift < 0 || ratio <= 0 || ratio > 0.7) return withPart(measured, method, rectangular(Math.abs(drift)));
  const remaining = (drift * ratio) / (1 - ratio);
  return withPart(kinematics.speed(c.value + remaining, c.error / (1 - ratio), plateau), method, remaining / 2);
}
