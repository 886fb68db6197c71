// A speed that dips on its way to a creep may, or may not, have touched zero.
import { slice } from '../../core/run/recording.js';
import type { Motion } from '../phases/motion.js';
import type { Movement } from '../phases/movement.js';
import { firstReach, lengthOf, mean, type Span } from '../signal/series.js';
import type { Move } from './movements.js';

/** A dip to within this many sigmas of zero may have been a standstill. */
const DIP_SIGMAS = 1.5;
/**
 * A pause is one for sure if its mean is within so many standard errors of zero, if that and the resolution are a small
 * share of the creep, and if it is flat-bottomed: it lasts this share of the time that the creep then takes to build up.
 */
const SURE = { errors: 2, ofCreep: 0.12, ofBuildUp: 0.25 };
const BUILT_UP = 0.7;
/** A faint creep fades into the noise before it ends, by up to this share of its time. */
const FADES_UNSEEN = 0.15;

function isSureRest({ series, noise, derivative }: Motion, creep: Movement, stop: Span): boolean {
  const { from, clear, direction, topSpeed } = creep;
  // A position shows no dip, only a wait for its next step.
  if (derivative) return from - clear.from > SURE.ofBuildUp * lengthOf(stop);
  const { values } = slice(series, clear.from, from);
  const quarter = Math.ceil(values.length / 4);
  const middle = values.subarray(quarter, values.length - quarter);
  const error = (SURE.errors * noise.sigma) / Math.sqrt(middle.length);
  const builtUp = firstReach(creep.trace, direction * BUILT_UP * topSpeed, direction, creep) ?? creep.to;
  return (
    middle.length >= 2 &&
    direction * mean(middle) < error &&
    error + noise.quantum / 2 < SURE.ofCreep * topSpeed &&
    from - clear.from > SURE.ofBuildUp * (builtUp - from)
  );
}

/** Where else a stop may have ended: at a dip within it, or after a creep that may never have paused. */
export function otherEnds(motion: Motion, move: Move, stop: Span): number[] {
  const { time, values } = slice(motion.series, stop.from, stop.to);
  const least = DIP_SIGMAS * motion.noise.sigma + motion.standstill;
  // Between two samples a dip goes lower than either, by up to a part of its bend.
  const lowest = (i: number) =>
    move.direction * values[i] - Math.abs(values[i - 1] - 2 * values[i] + values[i + 1]) / 4;
  const dip = motion.derivative ? stop.to : time[values.findIndex((_, i) => lowest(i) < least)];
  const creeps = move.rebounds.filter(({ direction }) => direction === move.direction);
  const crept = creeps.reduce((sum, creep) => sum + lengthOf(creep), 0);
  const goesOn = creeps[0] === move.rebounds[0] && crept > lengthOf(stop) && !isSureRest(motion, creeps[0], stop);
  const fades = goesOn ? [Math.min(move.room.to, creeps[creeps.length - 1].to + FADES_UNSEEN * crept)] : [];
  return [...(stop.to - dip > dip - stop.from ? [dip] : []), ...fades];
}
