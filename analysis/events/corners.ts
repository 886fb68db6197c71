import { lowerBound, slice } from '../../core/run/recording.js';
import { type Estimate, rectangular, withPart } from '../measuring/estimate.js';
import { instant, type Kinematics } from '../measuring/kinematics.js';
import type { Movement } from '../phases/movement.js';
import { findCorner } from '../signal/corner.js';
import { lengthOf, type Span } from '../signal/series.js';

/** The shares of a ramp that are fitted, in turn, until one is simple enough. */
const RAMP_SHARES = [0.8, 0.55, 0.35, 0.2, 0.12, 0.07, 0.04, 0.02];

/** A ramp is fitted for at most this many times the length of the line beside it. */
const LONGEST_RAMP = 4;
/** A knee lies within this share of its ramp from where the phases change. */
const KNEE_WITHIN = 0.3;
/** A shape is seen when it stands this many standard errors out of the noise. */
const SEEN = 5;
/** A speed this share below the knee's, beyond its noise, has not reached it yet. */
const STILL_RISING = 0.001;
/** A rig with this share of its ramp's speed is not at rest. */
const PLAINLY_MOVING = 0.1;

const ordered = (a: number, b: number): Span => ({ from: Math.min(a, b), to: Math.max(a, b) });

/** How long the speed keeps to one line on the other side of a knee: a steady phase, or else one straight piece. */
function straightBeside({ phases, trace }: Movement, knee: number, side: 1 | -1, period: number): number {
  const near = knee - side * (3 * period + trace.blur);
  const phase = phases.find(({ to }) => to > near) ?? phases[phases.length - 1];
  const straight = phase.kind === 'steady' ? phase : (phase.pieces.find(({ to }) => to > near) ?? phase);
  return Math.abs(knee - (side === 1 ? straight.from : straight.to));
}

/**
 * Adds how much earlier than its corner a ramp may have begun unseen. A foot of length T, centred on the corner, departs
 * from it by slope × T / 8, and its T / period samples must show that.
 */
export function withHiddenFoot(corner: Estimate, kinematics: Kinematics, farEnd: number): Estimate {
  const { motion, movement, noise } = kinematics;
  const [sigma, period] = motion.derivative
    ? [movement.trace.sigma, movement.trace.blur]
    : [noise.sigma, motion.sensor.period];
  const duration = Math.abs(farEnd - corner.value);
  const slope = Math.abs(kinematics.roughSpeed(farEnd) - kinematics.roughSpeed(corner.value)) / duration;
  const foot = Math.min(((8 * SEEN * sigma * Math.sqrt(period)) / slope) ** (2 / 3) / 2, KNEE_WITHIN * duration) || 0;
  const doubt = rectangular(Math.hypot(foot, motion.sensor.period / 2));
  return withPart(corner, { source: 'method', channel: motion.sensor.name }, doubt);
}

/** Where a ramp leaves the line before it (1), or meets the line after it (-1). */
export function knee(kinematics: Kinematics, ramp: Span, side: 1 | -1): Estimate {
  const { sensor, derivative, series } = kinematics.motion;
  const { blur } = kinematics.movement.trace;
  const [rough, farEnd] = side === 1 ? [ramp.from, ramp.to] : [ramp.to, ramp.from];
  const shape = { side, baseTerms: 2 + derivative, power: derivative ? 2 : 1 } as const;
  const straight = straightBeside(kinematics.movement, rough, side, sensor.period);
  const duration = Math.min(Math.abs(farEnd - rough), Math.max(LONGEST_RAMP * straight, 20 * sensor.period));
  const leeway = KNEE_WITHIN * duration + blur + 2 * sensor.period;
  // A slowing does not begin where the speed is still on its way up.
  const lower = (1 - STILL_RISING) * kinematics.roughSpeed(rough) - SEEN * kinematics.movement.trace.sigma;
  const since = Math.max(rough - leeway, kinematics.movement.from);
  const earliest =
    side === 1
      ? Math.min(kinematics.lastShortOf(lower, 1, { from: since, to: rough }) ?? since, rough - blur - sensor.period)
      : since;
  const around = (centre: number, shares: readonly number[]) => {
    const windows = shares.map((share) => {
      const reach = share * duration + sensor.period;
      const level = Math.min(1.5 * reach + blur + 2 * sensor.period, straight + side * (centre - rough));
      const samples = ordered(centre - side * level, centre + side * Math.min(reach, duration));
      return {
        samples,
        search: {
          from: Math.max(samples.from, since, earliest),
          to: Math.min(samples.to, rough + leeway),
        },
      };
    });
    return findCorner(series, kinematics.noise, shape, windows);
  };
  // Smoothing displaces the rough knee, so the narrow windows are centred on what the widest finds.
  const centre = blur > 0.05 * lengthOf(ramp) ? (around(rough, [RAMP_SHARES[0]])?.time ?? rough) : rough;
  const corner = around(centre, RAMP_SHARES);
  // A fit that is held back by that limit has taken the curve of the rise for a corner, and the top is the better guess.
  const fitted = corner && (earliest === since || corner.time > earliest + sensor.period / 2);
  const found = fitted
    ? instant(sensor, corner.time, corner.error)
    : instant(sensor, rough, rectangular(Math.max(sensor.period + blur, rough - (corner?.time ?? rough))));
  return withHiddenFoot(found, kinematics, farEnd);
}

/** The raw sample nearest to rest that still shows motion. `outward` is the way that rest lies, in time. */
export function lastMovingSample({ motion, movement, noise }: Kinematics, outward: 1 | -1): number {
  const { time, values } = motion.series;
  let i = lowerBound(time, outward === 1 ? movement.to : movement.from);
  const edge = i;
  const resting = (k: number) =>
    motion.derivative
      ? Math.abs(values[k] - values[edge]) <=
        (noise.sigma < noise.quantum ? 1.5 * noise.quantum : 4 * noise.sigma + noise.quantum / 2)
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
  const [reading, next] = [last, last - outward].map((i) => Math.abs(series.values[i]));
  const { sigma, quantum } = kinematics.noise;
  const deadBand =
    !derivative && series.values[last + outward] === 0 && reading > 1.5 * (next - reading) + 4 * sigma + 2.5 * quantum;

  // However badly a ramp fits, rest does not begin where the rig is plainly moving.
  const { time, values } = slice(movement.trace, ramp.from, ramp.to);
  const plainly = (value: number) => movement.direction * value > PLAINLY_MOVING * speed + movement.restSpeed;
  const bySpeed = time[outward === 1 ? values.findLastIndex(plainly) : values.findIndex(plainly)] ?? farEnd;
  const surelyMoving =
    (derivative ? moving : bySpeed) - outward * (sensor.period + (derivative ? 0 : movement.trace.blur));
  // Even a rounded foot stays below the rest speed for only so long.
  const hidden = lengthOf(ramp) * Math.sqrt(movement.restSpeed / Math.max(speed, movement.restSpeed));
  const windows = RAMP_SHARES.map((share) => {
    const inner = kinematics.roughCrossing(share * speed, outward === 1 ? -1 : 1, ramp) ?? farEnd;
    const length = Math.max(Math.abs(edge - inner), sensor.period);
    const outer = deadBand ? moving : edge + outward * Math.min(length / 2, Math.abs(clear - edge));
    const earliest = deadBand ? moving : outward * Math.max(outward * inner, outward * surelyMoving);
    const unseen = deadBand ? length : Math.min(length, hidden);
    return { samples: ordered(inner, outer), search: ordered(earliest, edge + outward * (unseen + sensor.period / 2)) };
  }).filter((_, k) => k === 0 || RAMP_SHARES[k] * speed > 3 * movement.restSpeed);

  const shape = { side: outward === 1 ? -1 : 1, baseTerms: derivative, power: derivative ? 2 : 1 } as const;
  const corner = findCorner(series, kinematics.noise, shape, windows);
  const found = corner
    ? instant(sensor, corner.time, corner.error)
    : instant(sensor, (edge + moving) / 2, rectangular(Math.abs(edge - moving) / 2));
  // A position says nothing of how the last of its steps was crossed.
  if (derivative)
    return withPart(found, { source: 'method', channel: sensor.name }, Math.abs(found.value - moving) / 2);
  // An offset in a speed moves the place where the ramp meets zero.
  return kinematics.withOffset(found, edge, 0, (outward * lengthOf(ramp)) / speed);
}
