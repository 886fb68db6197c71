import { lowerBound } from '../../core/recording.js';
import { type Estimate, rectangular } from '../estimate.js';
import { instant, type Kinematics } from '../kinematics.js';
import { findCorner } from '../signal/corner.js';
import { lengthOf, type Span } from '../signal/series.js';

/** The shares of a ramp that are fitted, in turn, until one is simple enough. */
const RAMP_SHARES = [0.8, 0.55, 0.35, 0.2, 0.12, 0.07, 0.04, 0.02];

const ordered = (a: number, b: number): Span => ({ from: Math.min(a, b), to: Math.max(a, b) });

/** Where a ramp leaves the level before it (1), or meets the level after it (-1). That level lasts until `limit`. */
export function knee(kinematics: Kinematics, ramp: Span, side: 1 | -1, limit: number): Estimate {
  const { sensor, derivative, series } = kinematics.motion;
  const { blur } = kinematics.movement.trace;
  const [rough, farEnd] = side === 1 ? [ramp.from, ramp.to] : [ramp.to, ramp.from];
  const shape = { side, baseTerms: 2 + derivative, power: derivative ? 2 : 1 } as const;
  const around = (centre: number, shares: readonly number[]) => {
    const duration = Math.abs(farEnd - centre);
    const windows = shares.map((share) => {
      const reach = share * duration + sensor.period;
      const level = Math.min(reach + 0.1 * duration + blur + 2 * sensor.period, Math.abs(centre - limit));
      const samples = ordered(centre - side * level, centre + side * Math.min(reach, duration));
      return { samples, search: samples };
    });
    return findCorner(series, kinematics.noise, shape, windows);
  };
  // Smoothing displaces the rough knee, so the narrow windows are centred on what the widest finds.
  const centre = blur > 0.05 * lengthOf(ramp) ? (around(rough, [RAMP_SHARES[0]])?.time ?? rough) : rough;
  const corner = around(centre, RAMP_SHARES.slice(0, -2));
  return instant(sensor, corner?.time ?? rough, corner?.error ?? rectangular(sensor.period + blur));
}

/** The raw sample nearest to rest that still shows motion. `outward` is the way that rest lies, in time. */
export function lastMovingSample({ motion, movement, noise }: Kinematics, outward: 1 | -1): number {
  const { time, values } = motion.series;
  let i = lowerBound(time, outward === 1 ? movement.to : movement.from);
  const edge = i;
  const resting = (k: number) =>
    motion.derivative
      ? Math.abs(values[k] - values[edge]) <= 4 * noise.sigma + noise.quantum / 2
      : k === edge || values[k] === 0 || movement.direction * values[k] < movement.restSpeed - 3 * noise.sigma;
  while (resting(i) && time[i - outward] >= movement.from && time[i - outward] <= movement.to) i -= outward;
  return i;
}

/** Where a ramp to or from `speed` meets rest, extrapolated through the noise and through a sensor's dead band. */
export function restCorner(kinematics: Kinematics, outward: 1 | -1, speed: number, farEnd: number): Estimate {
  const { motion, movement } = kinematics;
  const { sensor, derivative, series } = motion;
  const [edge, clear] = outward === 1 ? [movement.to, movement.clear.to] : [movement.from, movement.clear.from];
  const ramp = ordered(edge, farEnd);
  const last = lastMovingSample(kinematics, outward);
  const moving = series.time[last];
  // The zeros of a dead band are no measurements, and would pull the corner in.
  const deadBand =
    !derivative &&
    series.values[last + outward] === 0 &&
    Math.abs(series.values[last]) > 2.5 * kinematics.noise.quantum;

  const windows = RAMP_SHARES.map((share) => {
    const inner = kinematics.roughCrossing(share * speed, outward === 1 ? -1 : 1, ramp) ?? farEnd;
    const length = Math.max(Math.abs(edge - inner), sensor.period);
    const outer = deadBand ? moving : edge + outward * Math.min(length / 2, Math.abs(clear - edge));
    const earliest = deadBand ? moving : inner;
    return { samples: ordered(inner, outer), search: ordered(earliest, edge + outward * (length + sensor.period)) };
  }).filter((_, k) => k === 0 || RAMP_SHARES[k] * speed > 3 * movement.restSpeed);

  const shape = { side: outward === 1 ? -1 : 1, baseTerms: derivative, power: derivative ? 2 : 1 } as const;
  const corner = findCorner(series, kinematics.noise, shape, windows);
  const found = corner
    ? instant(sensor, corner.time, corner.error)
    : instant(sensor, (edge + moving) / 2, rectangular(Math.abs(edge - moving) / 2));
  // An offset in a speed moves the place where the ramp meets zero.
  return derivative ? found : kinematics.withOffset(found, 0, (outward * lengthOf(ramp)) / speed);
}
