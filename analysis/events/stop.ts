import { extended } from '../../core/extended.js';
import { derive, type Estimate } from '../measuring/estimate.js';
import { between, elapsed, Kinematics } from '../measuring/kinematics.js';
import type { Motion } from '../phases/motion.js';

import { firstFrom, lastOf, lengthOf } from '../signal/series.js';
import type { Survey } from '../survey.js';
import type { Application } from './applications.js';
import { type FoundEvent, type Metrics, markedAt } from './event.js';
import type { Move } from './movements.js';
import { otherEnds } from './other-ends.js';
import { peakUntilSettled } from './settling.js';
import type { Slowing } from './slowings.js';
import { findStandstill } from './standstill.js';
import { beforeLateCommand, endsTheMove, onsetByBrake, onsetWithoutBrake, type Reading } from './stop-onset.js';

export const STOP_METRICS = [
  'initial_speed',
  'braking_time',
  'braking_distance',
  'mean_deceleration',
  'time_mean_deceleration',
  'mfdd',
] as const;

export interface Stop extends FoundEvent {
  readonly kinematics: Kinematics;
  /** Undefined where the recording doesn't hold it. */
  readonly onset?: Estimate;
  readonly standstill?: Estimate;
  /** What happens until then, such as a hammer, is the stop's and not the next start's. */
  readonly quietUntil: number;
}

/** All that a move shows of its braking. */
export interface Brakings {
  readonly slowings: readonly Slowing[];
  readonly applications: readonly Application[];
}

/** A recording that ends above this share of the speed shows a change of speed, and no stop. */
const HARDLY_SLOWER = 0.85;

export const meanDecelerations = ({ initial_speed, braking_time, braking_distance }: Metrics): Metrics => ({
  mean_deceleration: derive([initial_speed, braking_distance], (v, s) => v ** 2 / (2 * s)),
  time_mean_deceleration: derive([initial_speed, braking_time], (v, t) => v / t),
});

/** By the first rule that applies. `cut` where the recording begins after it, and undefined where there is no stop. */
function stopOnset(
  survey: Survey,
  kinematics: Kinematics,
  move: Move,
  brakings: Brakings,
): Reading | 'cut' | undefined {
  const [slowing, application] = [brakings.slowings.at(-1), brakings.applications.at(-1)];
  const marked = survey
    .marksIn(move, 'snub')
    .map(({ from_s, to_s }) => to_s ?? brakings.slowings.find(({ to }) => to > from_s)?.to ?? from_s);
  const stops =
    application && marked.every((end) => end <= application.from) && endsTheMove(application, kinematics, slowing);
  const snubbed = (stops ? brakings.applications.at(-2) : application)?.to ?? -Infinity;
  const since = Math.max(move.from, snubbed < move.to ? snubbed : -Infinity, ...marked);
  if (!move.toRest && slowing && move.to - slowing.to > lengthOf(slowing) && (!stops || application.from < slowing.to))
    return undefined;

  const under = slowing && (move.toRest || slowing.to > since) ? slowing : undefined;
  const reading = stops
    ? onsetByBrake(survey, kinematics, application)
    : onsetWithoutBrake(survey, kinematics, under, { from: since, to: move.to });
  if (reading === 'cut' || !reading) return reading ?? (move.toRest && !move.fromRest ? 'cut' : undefined);
  const changesSpeed =
    !move.toRest && under && (since > under.from || kinematics.roughSpeed(move.to) > HARDLY_SLOWER * under.initial);
  if (reading.rule === 'motion' && changesSpeed) return undefined;
  // A brake that is let go, and a rig that then runs on to rest, may be one poor stop.
  const whole = !stops && application && under && under.from < application.to ? [application.from] : [];
  return { ...reading, others: [...reading.others, ...whole, ...beforeLateCommand(reading, kinematics, under, since)] };
}

/** Until the drive is next commanded, and no more than half way to the next move. */
function quietUntil(survey: Survey, motion: Motion, move: Move): number {
  const drive = survey.command('drive_command');
  const pulses = drive ? survey.pulses(drive, true) : [];
  const end = move.room.to < lastOf(motion.series.time) ? (move.to + move.room.to) / 2 : survey.span.to;
  return Math.min(end, pulses[firstFrom(pulses, (move.from + move.to) / 2)]?.before ?? end);
}

/** The stop that ends a movement, with the standard metrics; undefined if the recording ends before it begins. */
export function findStop(survey: Survey, motion: Motion, move: Move, brakings: Brakings): Stop | undefined {
  const last = { from: brakings.slowings.at(-1)?.from ?? move.from, to: move.to };
  const kinematics = new Kinematics(motion, move, last);
  const [mark] = survey.marksIn(move, 'stop');
  const found = mark
    ? ({ time: markedAt(motion.sensor, Math.max(mark.from_s, move.from)), rule: 'mark', others: [] } as const)
    : stopOnset(survey, kinematics, move, brakings);
  if (!found) return undefined;
  const event = { kind: 'stop', kinematics, to: move.to, quietUntil: quietUntil(survey, motion, move) } as const;
  if (found === 'cut' || found.time.value < move.from)
    return { ...event, from: move.from, rule: 'recording', cut: 'begins', metrics: {} };

  const { time: onset, rule } = found;
  const v0 = kinematics.speedBefore(onset, Math.max(move.to - onset.value, 40 * move.trace.blur));
  const begun = extended(event, { from: onset.value, rule, onset });
  const fixed = mark?.to_s === undefined ? undefined : markedAt(motion.sensor, mark.to_s);
  if (!move.toRest && !fixed) return { ...begun, cut: 'ends', metrics: { initial_speed: v0 } };
  const end = fixed
    ? { time: fixed, distance: kinematics.distance(onset, fixed) }
    : findStandstill(survey, kinematics, onset, v0.value, last);
  if (!end || !(end.distance.value > 0)) return { ...begun, metrics: { initial_speed: v0 } };

  const span = { from: onset.value, to: Math.min(end.time.value, survey.span.to) };
  const ends = mark ? [] : otherEnds(motion, move, span);
  for (const from_s of found.others) survey.doubt(move, { kind: 'stop', from_s: span.from }, { kind: 'stop', from_s });
  for (const to_s of ends)
    survey.doubt(move, { kind: 'stop', from_s: span.from, to_s: span.to }, { kind: 'stop', from_s: span.from, to_s });

  const whole = { initial_speed: v0, braking_time: elapsed(onset, end.time), braking_distance: end.distance };
  const { mfdd_from: b, mfdd_to: e } = survey.thresholds;
  const [tb, te] = [b, e].map((share) => kinematics.crossing(share, v0, -1, between(onset, end.time)));
  const developed = tb && te && te.value > tb.value ? kinematics.distance(tb, te) : undefined;
  const metrics = Object.assign(whole, meanDecelerations(whole), {
    mfdd: derive([v0, developed], (v, s) => ((b * v) ** 2 - (e * v) ** 2) / (2 * s)),
    peak_delta_p: peakUntilSettled(survey.deltaP(), onset, span.to, { from: span.to, to: event.quietUntil }),
  });
  return extended(begun, { to: span.to, standstill: end.time, metrics });
}
