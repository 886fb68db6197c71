// How the slowing phases of a movement group into stops and snubs, by the speed alone.
import { extended } from '../../core/extended.js';
import type { Movement } from '../phases/movement.js';
import { GENTLER, initialOf } from '../phases/phases.js';
import { type Piece, slopeOf } from '../phases/pieces.js';
import { lengthOf } from '../signal/series.js';

/** One stop or snub, with its shelves. Speeds are magnitudes. */
export interface Slowing extends Piece {
  /** Its unbroken parts. */
  readonly ramps: readonly Piece[];
  /** Where else a reasonable reader might say that it began. */
  readonly others: readonly number[];
}

/** The last of a slowing is no guide to its deceleration, until it makes up this share of the speed. */
const TOO_LITTLE = 0.1;
/** A stage counts as one if it lasts this share of what follows it. */
const STAGE = 0.15;
/** Between these many times gentler than the stop, a stage may be taken for drag or for braking. */
const DOUBTFULLY_GENTLE = [5.5, 8];
/** A level within this factor of the slowing's length may be taken for a shelf or for the end of a snub. */
const DOUBTFULLY_LONG = 2;
/** What is left below this share of the speed is a creep, which many would count in the stop. */
const CREEP = 0.1;
/** A lapse is part of the braking after it if it is shorter than both of these. */
const LAPSE = { seconds: 1, share: 0.2 };

export const decelerationOf = (piece: Piece): number => -slopeOf(piece);
const lossOf = ({ initial, final }: Piece): number => initial - final;
const through = (first: Piece, last: Piece): Piece => ({
  from: first.from,
  to: last.to,
  initial: first.initial,
  final: last.final,
});

/** Each runs back from the end of a slowing phase, for as long as the deceleration is more than drag. */
function rampsOf({ phases }: Movement): Slowing[] {
  const pieces = phases.flatMap((phase) => phase.pieces.map((piece) => extended(piece, { phase })));
  const ramps: Slowing[] = [];
  for (let last = pieces.length - 1; last >= 0; last--) {
    const { phase } = pieces[last];
    if (phase.kind !== 'slowing' || decelerationOf(pieces[last]) <= 0) continue;
    const from = (first: number) => through(pieces[first], pieces[last]);
    const gentleness = (k: number) => decelerationOf(from(k + 1)) / Math.max(0, decelerationOf(pieces[k]));
    const isStage = (k: number) => lengthOf(pieces[k]) > STAGE * lengthOf(from(k + 1));
    const tooLittle = (k: number) => pieces[k].phase === phase && lossOf(from(k + 1)) < TOO_LITTLE * initialOf(phase);
    let first = last;
    while (first > 0 && (tooLittle(first - 1) || gentleness(first - 1) <= GENTLER)) first--;
    const others: number[] = [];
    if (first > 0 && isStage(first - 1) && gentleness(first - 1) < DOUBTFULLY_GENTLE[1])
      others.push(pieces[first - 1].from);
    for (let k = first; k < last; k++) {
      if (!tooLittle(k) && isStage(k) && gentleness(k) > DOUBTFULLY_GENTLE[0]) others.push(pieces[k].to);
    }
    ramps.push(extended(from(first), { ramps: [from(first)], others }));
    last = first;
  }
  return ramps.reverse();
}

/** Leaves out what is only the drag before something stronger. Drag that takes most of the speed leaves a doubt. */
function withoutDrag(ramps: readonly Slowing[]): Slowing[] {
  const kept: Slowing[] = [];
  for (const ramp of ramps.toReversed()) {
    const next = kept.at(-1);
    const leadsIn = next && next.from - ramp.to < STAGE * lengthOf(ramp) && lengthOf(ramp) > STAGE * lengthOf(next);
    if (!leadsIn || decelerationOf(next) < GENTLER * decelerationOf(ramp) || lossOf(next) < TOO_LITTLE * ramp.initial)
      kept.push(ramp);
    else if (lossOf(ramp) > next.initial) kept[kept.length - 1] = { ...next, others: [...next.others, ramp.from] };
  }
  return kept.reverse();
}

const together = (a: Slowing, b: Slowing, others: readonly number[]): Slowing => ({
  ...through(a, b),
  ramps: [...a.ramps, ...b.ramps],
  others: [...a.others, ...others],
});

/** In order. A level stretch is a shelf of one slowing if it is shorter than the slowing before it. */
export function slowingsOf(movement: Movement): Slowing[] {
  const shelved: Slowing[] = [];
  for (const ramp of withoutDrag(rampsOf(movement))) {
    const before = shelved.at(-1);
    const pause = before
      ? (ramp.from - before.to) / before.ramps.reduce((sum, one) => sum + lengthOf(one), 0)
      : Infinity;
    if (!before || ramp.initial - before.final > lossOf(before) / 2) shelved.push(ramp);
    else if (pause < 1) {
      const doubtful = pause > 1 / DOUBTFULLY_LONG && ramp.from - before.to > STAGE * lengthOf(ramp);
      shelved[shelved.length - 1] = together(before, ramp, doubtful ? [ramp.from] : []);
    } else {
      shelved.push(pause < DOUBTFULLY_LONG ? { ...ramp, others: [...ramp.others, before.from] } : ramp);
    }
  }
  // A wheel under anti-skid regains nearly all that it lost in its first few cycles.
  const whole: Slowing[] = [];
  for (const slowing of shelved.toReversed()) {
    const next = whole.at(-1);
    const lapses = next && next.from - slowing.to < Math.min(LAPSE.seconds, LAPSE.share * lengthOf(next));
    if (lapses && next.initial < slowing.initial + lossOf(slowing) / 2)
      whole[whole.length - 1] = together(slowing, next, []);
    else whole.push(slowing);
  }
  const [last] = whole;
  const fast = whole.find(({ initial }) => CREEP * initial > last.initial);
  return whole.map((one) => (fast && one === last ? { ...last, others: [fast.from, ...last.others] } : one)).reverse();
}
