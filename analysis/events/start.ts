import { extended } from '../../core/extended.js';
import { finding } from '../../core/run/findings.js';
import { type Estimate, rectangular, withPart, withReads } from '../measuring/estimate.js';
import { elapsed, Kinematics } from '../measuring/kinematics.js';
import { meanLevel } from '../measuring/levels.js';
import type { Motion } from '../phases/motion.js';
import { slopeOf } from '../phases/pieces.js';
import { chatterLimit, edgeOf, lastPulse } from '../sensors/commands.js';
import { readOf } from '../sensors/sensor.js';
import { lengthOf, type Span } from '../signal/series.js';
import type { Survey } from '../survey.js';
import { restCorner, withHiddenFoot } from './corners.js';
import { type FoundEvent, markedAt, type Onset, seenBy } from './event.js';
import type { Move } from './movements.js';
import { findPlateau, findTop, otherPlateau, settledPart, steadySpeed, strayOn } from './plateau.js';
import { peakUntilSettled } from './settling.js';

export const START_METRICS = ['steady_speed', 'acceleration_time', 'acceleration_distance', 'rise_time'] as const;

export interface Start extends FoundEvent {
  readonly kinematics: Kinematics;
  /** Undefined where the recording doesn't hold it. */
  readonly onset?: Estimate;
  /** Where steady values are read; undefined where the speed never levels off. */
  readonly settled?: Span;
  /** The end of its plateau, or the top of its speed. No slowing before then is a snub. */
  readonly heldUntil: number;
}

/** A command is late if the rig has this share of its speed by then. */
const VISIBLY_MOVING = 0.05;
/** A recording that begins above this share of the speed holds no start. */
const AT_SPEED = 0.9;

/** By the first rule that applies; undefined where the recording begins after it. */
function startOnset(survey: Survey, kinematics: Kinematics, move: Move, rising: Span): Onset | undefined {
  const { motion } = kinematics;
  const speed = kinematics.roughSpeed(rising.to);
  const firstRamp = Math.min(move.phases.find(({ kind }) => kind === 'speeding-up')?.to ?? rising.to, rising.to);
  const leavesRest = () => restCorner(kinematics, -1, kinematics.roughSpeed(firstRamp), firstRamp);
  const drive = survey.command('drive_command');
  if (drive) {
    const halfway = kinematics.roughCrossing(speed / 2, 1, rising) ?? rising.to;
    const previous = survey.moveAt(move.room.from);
    const within = { from: previous && previous !== move ? (previous.from + previous.to) / 2 : -Infinity, to: halfway };
    const pulse = lastPulse(survey.pulses(drive, true), within, chatterLimit(drive, lengthOf(rising)), rising.from);
    if (pulse?.before !== undefined) {
      // A command that comes after the rig has visibly moved leaves the onset in doubt by that much.
      const moving = kinematics.roughSpeed(pulse.from - move.trace.blur) > VISIBLY_MOVING * speed;
      const late = moving ? rectangular(pulse.from - leavesRest().value) : 0;
      const time = withPart(edgeOf(drive, pulse), { source: 'method', channel: drive.name }, late);
      return { time: seenBy(motion.sensor, time), rule: 'drive_command' };
    }
    if (pulse) return undefined;
    survey.suspectIfConstant(drive);
  }
  const time = withHiddenFoot(leavesRest(), kinematics, firstRamp);
  if (time.value < motion.series.time[0]) return undefined;
  return { time: drive ? withReads(time, readOf(drive, rising)) : time, rule: 'motion' };
}

/** A swing that only just reaches a level, or only just misses it, moves the first crossing by a whole swing. */
function withNearMisses(reached: Estimate, kinematics: Kinematics, level: number, search: Span): Estimate {
  const { trace, phases } = kinematics.movement;
  const margin = 3 * trace.sigma + 0.002 * level;
  const [early, late] = [-margin, margin].map(
    (off) => kinematics.roughCrossing(level + off, 1, search) ?? reached.value,
  );
  const falls = phases
    .flatMap(({ pieces }) => pieces)
    .some((piece) => piece.to > early && piece.from < late && slopeOf(piece) < 0 && piece.final < level - margin);
  const doubt = falls ? Math.max(reached.value - early, late - reached.value) : 0;
  return withPart(reached, { source: 'method', channel: kinematics.motion.sensor.name }, rectangular(doubt));
}

/** With no plateau. The speed is read from before its top, since it may turn sharply there. */
function topSpeed(survey: Survey, kinematics: Kinematics, rising: Span): Estimate {
  survey.note(finding('no-plateau', { details: { at: { value: rising.to, unit: 's' } } }), 'start');
  const { value, error } = kinematics.fit(rising.to, rising, 1 + kinematics.motion.derivative);
  const atTop = kinematics.speed(value, error, rising);
  const rounded = kinematics.fit(rising.to, kinematics.movement, 2);
  const apart = Math.hypot(value - rounded.value, rounded.error);
  return withPart(atTop, { source: 'method', channel: kinematics.motion.sensor.name }, apart);
}

/**
 * The start that begins a movement, with the standard metrics; undefined if the recording begins at speed.
 * `braked` is when the first braking begins, if any does.
 */
export function findStart(survey: Survey, motion: Motion, move: Move, braked: number | undefined): Start | undefined {
  const [mark] = survey.marksIn(move, 'start');
  const free = { from: Math.max(move.from, mark?.from_s ?? move.from), to: Math.max(move.from, braked ?? move.to) };
  // The plateau of a start whose end is marked is the first level after that.
  const plateau =
    mark?.to_s === undefined ? findPlateau(move, free) : findPlateau(move, { ...free, from: mark.to_s }, Infinity);
  const rising = { from: free.from, to: plateau?.from ?? findTop(move, free) };
  const kinematics = new Kinematics(motion, move, rising);
  const event = { kind: 'start', kinematics, ...rising, heldUntil: plateau?.to ?? rising.to } as const;
  const atSpeed = !move.fromRest && kinematics.roughSpeed(rising.from) > AT_SPEED * kinematics.roughSpeed(rising.to);
  if (atSpeed && !mark) return undefined;
  const found: Onset | undefined = mark
    ? { time: markedAt(motion.sensor, mark.from_s), rule: 'mark' }
    : move.fromRest
      ? startOnset(survey, kinematics, move, rising)
      : undefined;
  if (!found) return { ...event, rule: 'recording', cut: 'begins', metrics: {} };

  const { time: onset, rule } = found;
  const begun = extended(event, { from: onset.value, rule, onset });
  const stillRising = !plateau && !move.toRest && braked === undefined && move.phases.at(-1)?.kind !== 'slowing';
  if (stillRising && mark?.to_s === undefined) return { ...begun, to: move.to, cut: 'ends', metrics: {} };

  const steady = plateau ? steadySpeed(kinematics, plateau) : topSpeed(survey, kinematics, rising);
  const search = { from: Math.max(onset.value, move.from - motion.sensor.period), to: plateau?.to ?? rising.to };
  const stray = plateau ? strayOn(kinematics, plateau) : 0;
  const reach = (share: number) => {
    const reached = search.to > search.from ? kinematics.crossing(share, steady, 1, search) : undefined;
    if (!reached) return undefined;
    // What makes the plateau stray rides on the rise too.
    const strayed = withPart(
      reached,
      { source: 'noise', channel: motion.sensor.name },
      (stray * (reached.value - search.from)) / steady.value,
    );
    return withNearMisses(strayed, kinematics, share * steady.value, search);
  };
  const { thresholds } = survey;
  const reached = mark?.to_s === undefined ? reach(thresholds.steady) : markedAt(motion.sensor, mark.to_s);
  const peak_delta_p = peakUntilSettled(survey.deltaP(), onset, reached?.value ?? rising.to, {
    from: rising.to,
    to: event.heldUntil,
  });
  if (!reached || reached.value <= onset.value) return { ...begun, metrics: { peak_delta_p } };

  const other = plateau && !mark ? otherPlateau(move, free, plateau) : undefined;
  const to_s =
    other && kinematics.roughCrossing(thresholds.steady * (kinematics.trend(settledPart(other))?.value ?? 0), 1, free);
  if (to_s && to_s > onset.value) {
    const taken = { kind: 'start', from_s: onset.value, to_s: reached.value } as const;
    survey.doubt(move, taken, { ...taken, to_s });
  }

  const [low, high] = [reach(thresholds.rise_from), reach(thresholds.rise_to)];
  const settled = plateau && settledPart(plateau);
  return extended(begun, {
    to: reached.value,
    settled,
    metrics: {
      steady_speed: steady,
      acceleration_time: elapsed(onset, reached),
      acceleration_distance: kinematics.distance(onset, reached),
      rise_time: low && high && elapsed(low, high),
      peak_delta_p,
      steady_delta_p: settled && meanLevel(survey.deltaP(), settled),
    },
  });
}
