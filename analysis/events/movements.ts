// Which movements have events of their own.

import { extended } from '../../core/extended.js';
import type { Motion } from '../phases/motion.js';
import { type Movement, movementOf } from '../phases/movement.js';
import { near } from '../signal/near.js';
import { firstFrom, lastOf, lengthOf, overlapping, type Span } from '../signal/series.js';

/** A movement that is read for a start and a stop. It may hold brief standstills, as when a load sticks and slips. */
export interface Move extends Movement {
  /** From the end of the one before to the beginning of the one after. */
  readonly room: Span;
  /** What follows its standstill at once, and is too small to be an event. */
  readonly rebounds: readonly Movement[];
}

export interface Cues {
  /** When the drive was on, and when the brake was. */
  readonly driven: readonly Span[];
  readonly braked: readonly Span[];
  /** What an engineer has marked as one event. */
  readonly marked: readonly Span[];
}

/**
 * A rebound has at most these shares of its movement's speed, going back or onward, and of its reach. It follows within
 * a share of its own length.
 */
const REBOUND = { back: 0.4, onward: 0.2, reach: 0.12, pause: 0.25 };
/** A twitch is this much slower than a movement beside it, and too faint or too brief to have a shape. */
const TWITCH = { speed: 0.04, sigmas: 40, samples: 12 };
/**
 * A first slip is part of the start that follows if it is this much shorter: with the drive on, and with no command.
 * With the drive on, so is any movement that is steady for less than this share of its time: the load sticks and slips.
 */
const SLIP = { driven: 0.25, alone: 0.05, steady: 0.45 };

const reachOf = (movement: Movement) => movement.topSpeed * lengthOf(movement);
const beginsIn = (spans: readonly Span[], { from, to }: Span) => firstFrom(spans, from) < firstFrom(spans, to);

function isFaint(movement: Movement, { sensor, derivative, noise }: Motion): boolean {
  const seen = derivative ? reachOf(movement) : movement.topSpeed;
  return (
    seen < TWITCH.sigmas * Math.max(noise.sigma, noise.quantum / 3) ||
    lengthOf(movement) < TWITCH.samples * sensor.period
  );
}

function isRebound(movement: Movement, main: Movement, motion: Motion): boolean {
  // Most of a faint swing is lost in the noise, which lengthens the pause before it.
  const pause = (isFaint(movement, motion) ? 2 : REBOUND.pause) * lengthOf(movement) + 3 * motion.sensor.period;
  return (
    movement.topSpeed < (movement.direction === main.direction ? REBOUND.onward : REBOUND.back) * main.topSpeed &&
    reachOf(movement) < REBOUND.reach * reachOf(main) &&
    movement.from - movement.clear.from < pause
  );
}

/** Movements that are read as one. */
interface Group {
  readonly first: Movement;
  readonly last: Movement;
  readonly reach: number;
}

function joined(motion: Motion, { first, last }: Group): Movement {
  if (first === last) return first;
  const { from, fromRest, direction } = first;
  const clear = { from: first.clear.from, to: last.clear.to };
  return movementOf(motion, { from, fromRest, direction, to: last.to, toRest: last.toRest }, clear);
}

function leadsInto(movement: Movement, { first: next, last, reach }: Group, { driven, marked }: Cues): boolean {
  if (movement.direction !== next.direction) return false;
  if (near(marked, { from: movement.from, to: next.to }).some(({ from, to }) => from < movement.to && to > next.from))
    return true;
  const [pause, share] = [next.from - movement.to, reachOf(movement) / reach];
  if (!overlapping(driven, movement).some(({ to }) => to > next.from))
    return share < SLIP.alone && pause < lengthOf(movement) / 2;
  const slips = movement.phases.every(
    (phase) => phase.kind !== 'steady' || lengthOf(phase) < SLIP.steady * lengthOf(movement),
  );
  return (slips && pause < 2 * lengthOf(movement)) || (share < SLIP.driven && pause < last.to - next.from);
}

/** The moves, and the twitches that were passed over. */
export function movesOf(motion: Motion, cues: Cues): { moves: Move[]; twitches: Movement[] } {
  const groups: Group[] = [];
  for (const movement of motion.movements.toReversed()) {
    const next = groups.at(-1);
    const own = { first: movement, last: movement, reach: reachOf(movement) };
    if (next && leadsInto(movement, next, cues))
      groups[groups.length - 1] = { ...own, last: next.last, reach: own.reach + next.reach };
    else groups.push(own);
  }
  const whole = groups.reverse().map((group) => joined(motion, group));

  const isMeant = (movement: Movement) =>
    beginsIn(cues.driven, { from: movement.clear.from, to: movement.to }) ||
    near(cues.marked, movement).some(({ from }) => from >= movement.from && from < movement.to);
  const kept: (Movement & { rebounds: Movement[] })[] = [];
  for (const movement of whole) {
    const main = kept.at(-1);
    const follows = main && (main.rebounds.at(-1) ?? main).to === movement.clear.from;
    if (follows && isRebound(movement, main, motion) && !isMeant(movement)) main.rebounds.push(movement);
    else kept.push(extended(movement, { rebounds: [] as Movement[] }));
  }

  const faint = kept.map(
    (movement) => isFaint(movement, motion) && !isMeant(movement) && !beginsIn(cues.braked, movement),
  );
  const clearBeside = (k: number, way: 1 | -1): number => {
    let other = k + way;
    while (faint[other] && kept[other].topSpeed * TWITCH.speed < kept[k].topSpeed) other += way;
    return kept[other]?.topSpeed ?? 0;
  };
  const isTwitch = (k: number) =>
    faint[k] && kept[k].topSpeed < TWITCH.speed * Math.max(clearBeside(k, -1), clearBeside(k, 1));
  const twitches = new Set(kept.filter((_, k) => isTwitch(k)));
  const { time } = motion.series;
  const moves = kept
    .filter((movement) => !twitches.has(movement))
    .map((move, k, all) =>
      extended(move, { room: { from: all[k - 1]?.to ?? time[0], to: all[k + 1]?.from ?? lastOf(time) } }),
    );
  return { moves, twitches: [...twitches] };
}
