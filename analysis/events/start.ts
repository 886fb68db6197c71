import { type Estimate, rectangular, withPart, withReads } from '../estimate.js';
import { elapsed, Kinematics } from '../kinematics.js';
import { meanLevel, peakBetween, peakLevel } from '../levels.js';
import type { Motion, Movement } from '../motion.js';
import { readOf } from '../sensor.js';
import type { Span } from '../signal/series.js';
import type { Survey } from '../survey.js';
import { restCorner, roughKnee } from './corners.js';
import type { FoundEvent, Onset } from './event.js';
import { findPlateau, settledPart, steadySpeed } from './plateau.js';
import { chatterLimit, edgeOf, lastPulse } from './pulses.js';
import type { Stop } from './stop.js';

export const START_METRICS = ['steady_speed', 'acceleration_time', 'acceleration_distance', 'rise_time'] as const;

export interface Start extends FoundEvent {
  readonly kinematics: Kinematics;
  /** Undefined where the recording doesn't hold it. */
  readonly onset?: Estimate;
  /** Where steady values are read; undefined where the speed never levels off. */
  readonly settled?: Span;
}

/** By the first rule that applies; undefined where the recording begins after it. */
function startOnset(survey: Survey, kinematics: Kinematics, rising: Span): Onset | undefined {
  const { motion } = kinematics;
  const speed = kinematics.roughSpeed(rising.to);
  const leavesRest = () => restCorner(kinematics, -1, speed, rising.to);
  const drive = survey.sensor('drive_command');
  if (drive) {
    const halfway = kinematics.roughCrossing(speed / 2, 1, rising) ?? rising.to;
    const previous = motion.movements.findLast((other) => other.to <= halfway && !other.mayBeRebound);
    const within = { from: previous ? (previous.from + previous.to) / 2 : -Infinity, to: halfway };
    const pulse = lastPulse(
      survey.pulses(drive, true),
      within,
      chatterLimit(drive, rising.to - rising.from),
      rising.from,
    );
    if (pulse?.before !== undefined) {
      // A command that comes after the rig has visibly moved leaves the onset in doubt by that much.
      const late =
        kinematics.roughSpeed(pulse.from - motion.trace.blur) > 0.05 * speed ? pulse.from - leavesRest().value : 0;
      const time = withPart(edgeOf(drive, pulse), { source: 'method', channel: drive.name }, rectangular(late));
      return { time, rule: 'drive_command' };
    }
    if (pulse) return undefined;
    survey.suspectIfConstant(drive);
  }
  const time = leavesRest();
  if (time.value < motion.series.time[0]) return undefined;
  return { time: drive ? withReads(time, readOf(drive, rising)) : time, rule: 'motion' };
}

/** The start that begins a movement, with the standard metrics; undefined if the recording begins at speed. */
export function findStart(
  survey: Survey,
  motion: Motion,
  movement: Movement,
  stop: Stop | undefined,
): Start | undefined {
  const slows = stop && Math.min(stop.from, (roughKnee(motion, movement) ?? Infinity) - motion.trace.blur);
  const plateau = findPlateau(motion, movement, slows ?? movement.to);
  const rising = { from: movement.from, to: plateau?.from ?? Math.max(movement.from, slows ?? movement.to) };
  const kinematics = new Kinematics(motion, movement, rising);
  const event = { kind: 'start', kinematics, ...rising } as const;
  if (!movement.fromRest && kinematics.roughSpeed(rising.from) > 0.9 * kinematics.roughSpeed(rising.to))
    return undefined;
  const found = movement.fromRest ? startOnset(survey, kinematics, rising) : undefined;
  if (!found) return { ...event, rule: 'recording', cut: 'begins', metrics: {} };

  const { time: onset, rule } = found;
  const begun = { ...event, from: onset.value, rule, onset };
  const steady = plateau && steadySpeed(kinematics, plateau);
  const search = { from: Math.max(onset.value, movement.from - motion.sensor.period), to: plateau?.to ?? rising.to };
  const reach = (share: number) => steady && kinematics.crossing(share, steady, 1, search);
  const { thresholds } = survey;
  const reached = reach(thresholds.steady);
  if (!plateau || !reached) {
    if (!stop) return { ...begun, cut: 'ends', metrics: {} };
    return { ...begun, metrics: { peak_delta_p: peakLevel(survey.deltaP(), begun) } };
  }

  const [low, high] = [reach(thresholds.rise_from), reach(thresholds.rise_to)];
  const settled = settledPart(plateau);
  return {
    ...begun,
    to: reached.value,
    settled,
    metrics: {
      steady_speed: steady,
      acceleration_time: elapsed(onset, reached),
      acceleration_distance: kinematics.distance(onset, reached),
      rise_time: low && high && elapsed(low, high),
      peak_delta_p: peakBetween(survey.deltaP(), onset, reached),
      steady_delta_p: meanLevel(survey.deltaP(), settled),
    },
  };
}
