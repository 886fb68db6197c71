import { slice } from '../../core/run/recording.js';
import { type Estimate, rectangular, withPart } from '../measuring/estimate.js';
import type { Kinematics } from '../measuring/kinematics.js';
import type { Movement } from '../phases/movement.js';
import { finalOf, initialOf, LEVEL_WITHIN, levelOf } from '../phases/phases.js';
import { fitPolynomial } from '../signal/polynomial.js';
import { firstReach, integral, lastOf, lengthOf, mean, type Span } from '../signal/series.js';

/** A level is a hesitation, or the top of an overshoot, if the next lasts this many times as long. */
const OUTLASTED = 5;
const DOUBTFULLY_LONG = 1.5;
/** A plateau lasts at least this share of the time taken to reach it. */
const SHORTEST = 0.1;
/** An overshoot is no higher than this many times the plateau, and falls back within this many times its rise. */
const OVERSHOOT = { height: 2, fall: 3 };
/** A speed that swings is steady on the whole if it does so this many times about one mean. */
const FEWEST_SWINGS = 4;

/** The later swings of a speed that never stops swinging, where its mean has settled. */
function swingingLevel({ phases, trace, direction }: Movement, { from, to }: Span): Span | undefined {
  const late = from + (to - from) / 3;
  const level = integral(trace, late, to) / (to - late);
  const passes = phases
    .filter((phase) => phase.kind === 'speeding-up' && phase.from > late && phase.to < to)
    .filter((phase) => initialOf(phase) < direction * level && finalOf(phase) > direction * level)
    .flatMap((phase) => firstReach(trace, level, direction, phase) ?? []);
  if (passes.length <= FEWEST_SWINGS) return undefined;
  const [first, middle, last] = [passes[0], passes[passes.length >> 1], lastOf(passes)];
  const [a, b] = [integral(trace, first, middle) / (middle - first), integral(trace, middle, last) / (last - middle)];
  return Math.abs(a - b) < LEVEL_WITHIN * direction * b && last - first > (to - from) / 3
    ? { from: first, to }
    : undefined;
}

/** The level that a start leads to, within a span of its movement; undefined where the speed never holds. */
export function findPlateau(movement: Movement, within: Span, outlastedBy = OUTLASTED): Span | undefined {
  const phases = movement.phases.filter(({ from, to }) => to > within.from && from < within.to);
  let plateau: (Span & { level: number }) | undefined;
  for (const phase of phases.filter(({ kind }) => kind === 'steady').reverse()) {
    const here = { from: Math.max(phase.from, within.from), to: Math.min(phase.to, within.to), level: levelOf(phase) };
    const rise = here.from - within.from;
    if (lengthOf(here) < SHORTEST * rise || here.level < 4 * movement.restSpeed) continue;
    const outlasted = plateau && lengthOf(plateau) >= outlastedBy * lengthOf(here);
    if (!plateau || !outlasted || (plateau.level < here.level && lengthOf(here) > rise)) plateau = here;
  }
  const swinging = swingingLevel(movement, within);
  if (!plateau || (swinging && OUTLASTED * lengthOf(plateau) < lengthOf(swinging))) return swinging;

  // A speed that peaks and then falls a long way, or for long, is slowing to that level and not settling on it.
  const { from, level } = plateau;
  const fall = phases.find((phase) => phase.kind === 'slowing' && phase.to <= from && initialOf(phase) > level);
  const swings =
    fall && phases.some(({ kind, from: after }) => kind === 'speeding-up' && after >= fall.to && after < from);
  if (!fall || swings) return plateau;
  const top = initialOf(fall);
  const settles =
    top < OVERSHOOT.height * level &&
    lengthOf(fall) < OVERSHOOT.fall * (fall.from - within.from) &&
    lengthOf(plateau) > lengthOf(fall);
  return settles || top < (1 + 2 * LEVEL_WITHIN) * level ? plateau : undefined;
}

/** Another level that a reader might take for the plateau, since the two are near the line between hesitation and plateau. */
export function otherPlateau(movement: Movement, within: Span, taken: Span): Span | undefined {
  return [1 / DOUBTFULLY_LONG, DOUBTFULLY_LONG]
    .map((factor) => findPlateau(movement, within, factor * OUTLASTED))
    .find((other) => other && other.from !== taken.from);
}

/** The top of the speed before its first real fall, which stands in where there is no plateau. */
export function findTop({ phases }: Movement, within: Span): number {
  let [top, at] = [-Infinity, within.to];
  for (const { from, to, initial, final } of phases.flatMap(({ pieces }) => pieces)) {
    if (to <= within.from || from >= within.to) continue;
    const end = Math.min(to, within.to);
    const speed = initial + ((final - initial) * (end - from)) / (to - from);
    if (speed > top) [top, at] = [speed, end];
    else if (speed < top / OVERSHOOT.height && at - within.from > SHORTEST * lengthOf(within)) break;
  }
  return at;
}

/** The later half, where an overshoot or a slow approach has died down, and short of whatever ends it. */
export const settledPart = ({ from, to }: Span): Span => ({ from: (from + to) / 2, to: to - 0.03 * (to - from) });

/** The level of a plateau. If the speed is still closing on it geometrically, the level is where that leads. */
export function steadySpeed(kinematics: Kinematics, plateau: Span): Estimate {
  const { phases } = kinematics.movement;
  const approach = phases.findLast(({ from }) => from < plateau.from);
  const near = (1 - LEVEL_WITHIN / 2) * kinematics.roughSpeed(plateau.to - lengthOf(plateau) / 4);
  const from =
    (approach?.kind === 'speeding-up' &&
      kinematics.roughCrossing(near, 1, { from: approach.from, to: plateau.from })) ||
    plateau.from;
  const third = (plateau.to - from) / 3;
  const [a, b, c] = [0, 1, 2].map((k) => kinematics.trend({ from: from + k * third, to: from + (k + 1) * third }));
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

/** How far the speed strays from its level by more than noise: ripple that could not be taken out, or wander. */
export function strayOn({ movement: { trace } }: Kinematics, plateau: Span): number {
  const samples = slice(trace, settledPart(plateau).from, settledPart(plateau).to);
  if (samples.time.length < 8) return 0;
  const [level, slope] = fitPolynomial(samples, 1, samples.time[0]).derivatives;
  const squares = samples.values.map((value, i) => (value - level - slope * (samples.time[i] - samples.time[0])) ** 2);
  return Math.sqrt(Math.max(0, mean(squares) - 2 * trace.sigma ** 2));
}
