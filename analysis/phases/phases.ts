// Names the straight pieces of one movement: speeding up, steady or slowing.
import type { PhaseKind } from '../../core/run/plot.js';
import { lengthOf, type Span } from '../signal/series.js';
import { type Piece, slopeOf } from './pieces.js';

export interface Phase extends Span {
  readonly kind: PhaseKind;
  readonly pieces: readonly Piece[];
}

/** A steady speed stays within this share of itself. */
export const LEVEL_WITHIN = 0.06;
/** Beside a change of speed, anything this many times gentler is no part of it: drag before a stop, for one. */
export const GENTLER = 7;
/** A speed may drift this far and be steady, if the changes on both sides of it are this many times quicker. */
const DRIFT = { within: 0.25, gentler: 20 };

/** A change whose first part is this many times quicker than the whole is a step, and then another level. */
const STEP_FIRST = 10;

export const initialOf = ({ pieces }: Phase): number => pieces[0].initial;
export const finalOf = ({ pieces }: Phase): number => pieces[pieces.length - 1].final;
export const levelOf = (phase: Phase): number =>
  phase.pieces.reduce((sum, piece) => sum + (lengthOf(piece) * (piece.initial + piece.final)) / 2, 0) / lengthOf(phase);

/** The least-squares slope through some pieces, which ripple hardly moves. */
function trendOf(pieces: readonly Piece[]): number {
  const [from, to] = [pieces[0].from, pieces[pieces.length - 1].to];
  const moment = (piece: Piece) =>
    lengthOf(piece) *
    (((piece.from + piece.to - from - to) * (piece.initial + piece.final)) / 4 +
      (lengthOf(piece) * (piece.final - piece.initial)) / 12);
  return (12 * pieces.reduce((sum, piece) => sum + moment(piece), 0)) / (to - from) ** 3;
}

/**
 * The slope of the next clear change of speed, going one way from a piece; undefined where there is none. It is taken to
 * where the speed has gone a third of that change for good, so that neither ripple nor a later level counts.
 */
function slopeBeyond(pieces: readonly Piece[], index: number, way: 1 | -1, change: number): number | undefined {
  const { from, to, initial, final } = pieces[index];
  const [time, speed] = way === 1 ? [to, final] : [from, initial];
  const away = (k: number) => (way === 1 ? pieces[k].final : pieces[k].initial) - speed;
  const slopeTo = (k: number, size: number) => {
    const piece = pieces[k];
    const early = Math.min((Math.abs(away(k)) - size) / Math.abs(slopeOf(piece)), 0.999 * lengthOf(piece));
    return (Math.sign(away(k)) * size) / ((way === 1 ? piece.to : piece.from) - way * early - time);
  };
  for (let k = index + way, gone = k; k >= 0 && k < pieces.length; k += way) {
    if (Math.abs(away(k)) < change / 3) gone = k + way;
    if (Math.abs(away(k)) < change) continue;
    const [near, far] = [slopeTo(gone, change / 3), slopeTo(k, change)];
    return near / far > STEP_FIRST ? near : far;
  }
  return undefined;
}

/** The steady stretch around a piece, as its first and last index; undefined where that piece is part of a ramp. */
function steadyAround(pieces: readonly Piece[], seed: number, isFree: (k: number) => boolean, noise: number) {
  const { initial, final } = pieces[seed];
  let [low, high, first, last] = [Math.min(initial, final), Math.max(initial, final), seed, seed];
  const band = LEVEL_WITHIN * Math.abs(high) + noise;
  const change = Math.min(2 * band, Math.abs(high) / 2);
  if (high - low > band) {
    const isQuick = (slope = Infinity) => Math.abs(slope) > DRIFT.gentler * Math.abs(slopeOf(pieces[seed]));
    const sides = ([-1, 1] as const).map((way) => slopeBeyond(pieces, seed, way, change));
    return high - low < DRIFT.within * high && sides[0] && sides.every(isQuick) ? { first, last } : undefined;
  }
  const takes = (k: number) => {
    if (!isFree(k)) return false;
    const { initial: a, final: b } = pieces[k];
    if (Math.max(high, a, b) - Math.min(low, a, b) > band) return false;
    [low, high] = [Math.min(low, a, b), Math.max(high, a, b)];
    return true;
  };
  for (let grew = true; grew; ) {
    const [earlier, later] = [takes(first - 1), takes(last + 1)];
    [first, last, grew] = [first - Number(earlier), last + Number(later), earlier || later];
  }
  // The band has taken in the end of the ramp before and the beginning of the one after.
  const [before, after] = [slopeBeyond(pieces, first, -1, change), slopeBeyond(pieces, last, 1, change)];
  const belongsTo = (k: number, ramp: number | undefined) =>
    ramp !== undefined && slopeOf(pieces[k]) / ramp > 1 / GENTLER;
  while (first <= last && belongsTo(first, before)) first++;
  while (first <= last && belongsTo(last, after)) last--;
  if (first > last) return undefined;
  const overall = trendOf(pieces.slice(first, last + 1));
  if ([before, after].some((ramp) => ramp && overall / ramp > 2 / GENTLER)) return undefined;
  // Within a ramp, a level is only ripple unless it holds the ramp up by a good part of the band.
  const heldUp = (pieces[last].to - pieces[first].from) * Math.max(Math.abs(before ?? 0), Math.abs(after ?? 0));
  return before && after && heldUp < band / 2 ? undefined : { first, last };
}

function grouped(pieces: readonly Piece[], kinds: readonly PhaseKind[]): Phase[] {
  const phases: Phase[] = [];
  for (let first = 0, end = 1; first < pieces.length; first = end++) {
    while (kinds[end] === kinds[first]) end++;
    phases.push({
      kind: kinds[first],
      from: pieces[first].from,
      to: pieces[end - 1].to,
      pieces: pieces.slice(first, end),
    });
  }
  return phases;
}

const isRamp = (kind: PhaseKind | undefined) => kind === 'speeding-up' || kind === 'slowing';

/** Names pieces `first` to `end` by the way that the speed is going. It has turned only once it has gone back clearly. */
function nameRamps(pieces: readonly Piece[], kinds: PhaseKind[], first: number, end: number, noise: number): void {
  const speedAt = (k: number) => (k < end ? pieces[k].initial : pieces[end - 1].final);
  const clear = (speed: number) => (LEVEL_WITHIN / 2) * Math.abs(speed) + noise;
  const name = (way: number, from: number, to: number) => kinds.fill(way > 0 ? 'speeding-up' : 'slowing', from, to);
  let [way, turned, furthest] = [0, first, first];
  for (let k = first + 1; k <= end; k++) {
    const change = speedAt(k) - speedAt(furthest);
    if (way * change > 0) furthest = k;
    else if (Math.abs(change) > clear(speedAt(furthest))) {
      if (way !== 0) name(way, turned, furthest);
      [way, turned, furthest] = [Math.sign(change), way === 0 ? first : furthest, k];
    }
  }
  name(way || speedAt(end) - speedAt(first), turned, end);
}

export interface Resolution {
  /** The change of speed that noise can give a piece. */
  readonly noise: number;
  /** No steady phase is shorter than this. */
  readonly shortest: number;
  readonly restSpeed: number;
}

/** The phases of one movement, from the pieces of its speed's magnitude. */
export function phasesOf(pieces: readonly Piece[], { noise, shortest, restSpeed }: Resolution): Phase[] {
  const kinds = pieces.map((piece): PhaseKind => (slopeOf(piece) > 0 ? 'speeding-up' : 'slowing'));
  const taken = new Uint8Array(pieces.length);
  const longestFirst = pieces.map((_, k) => k).sort((a, b) => lengthOf(pieces[b]) - lengthOf(pieces[a]));
  for (const seed of longestFirst) {
    const steady = taken[seed] ? undefined : steadyAround(pieces, seed, (k) => taken[k] === 0, noise);
    if (!steady) continue;
    const { first, last } = steady;
    // Two levels that meet are kept apart by the piece between them.
    taken.fill(1, Math.max(0, first - 1), last + 2);
    if (pieces[last].to - pieces[first].from < shortest) continue;
    const resting = Math.max(pieces[first].initial, pieces[last].final) < restSpeed;
    const inside = first > 0 && last < pieces.length - 1;
    if (!resting || inside) kinds.fill(resting ? 'rest' : 'steady', first, last + 1);
  }

  for (let first = 0, end = 1; first < pieces.length; first = end++) {
    if (!isRamp(kinds[first])) continue;
    while (isRamp(kinds[end])) end++;
    nameRamps(pieces, kinds, first, end, noise);
  }
  return grouped(pieces, kinds);
}
