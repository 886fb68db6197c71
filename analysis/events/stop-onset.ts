import { rectangular, withReads } from '../measuring/estimate.js';
import { instant, type Kinematics } from '../measuring/kinematics.js';
import { chatterLimit, edgeOf, lastPulse } from '../sensors/commands.js';
import { readOf } from '../sensors/sensor.js';
import { lengthOf, type Span } from '../signal/series.js';
import type { Survey } from '../survey.js';
import { type Application, briefRelease } from './applications.js';
import { knee } from './corners.js';
import { type Onset, seenBy } from './event.js';
import { decelerationOf, type Slowing } from './slowings.js';

/** An onset, and where else a reasonable reader might put it. */
export interface Reading extends Onset {
  readonly others: readonly number[];
}

/** A command is late if the rig has lost this share of its speed by then, by more than drag. */
const VISIBLY_SLOWER = 0.03;
/** A slowing that goes on at this share of its rate after the release was not ended by it. */
const GOES_ON = 0.5;
/** The speed before a slowing is looked at in steps this many times shorter, for this share of its deceleration. */
const STEPS = 8;
const CLEARLY_BRAKING = 0.3;

/** A command that was over long before a slowing began did not cause it. */
const reaches = (command: Span, slowing: Span) => command.to > slowing.from - lengthOf(slowing) / 2;

/** Whether an application is what brought the rig to rest, or was still acting as the recording ended. */
export function endsTheMove(application: Application, kinematics: Kinematics, slowing: Slowing | undefined): boolean {
  const { movement } = kinematics;
  const { from, to } = application;
  if (to >= movement.to) return true;
  if (!slowing || !reaches(application, slowing)) return false;
  if (movement.toRest && movement.to - to < briefRelease(application)) return true;
  // A trigger may be only a pulse at the onset.
  const [applied, released, last] = [from, to, movement.to].map((time) => kinematics.roughSpeed(time));
  const after = (released - last) / (movement.to - to);
  return slowing.to > to && after > (GOES_ON * (applied - released)) / (to - from);
}

export function onsetByBrake(
  survey: Survey,
  kinematics: Kinematics,
  { onset, rule, others }: Application,
): Reading | 'cut' {
  if (!onset) return 'cut';
  const brake = rule === 'brake_pressure' ? survey.command('brake_command') : undefined;
  if (brake) survey.suspectIfConstant(brake);
  // A rule is passed over on the word of its channel, so that channel must be sound too.
  const time = brake ? withReads(onset, readOf(brake, { from: onset.value, to: kinematics.movement.to })) : onset;
  return { time: seenBy(kinematics.motion.sensor, time), rule, others };
}

/** A check on the phases by the speed's own means: if it was falling hard just before a slowing, where that began. */
function earlierStill(kinematics: Kinematics, slowing: Slowing, since: number): number[] {
  const step = lengthOf(slowing) / STEPS;
  const falls = (to: number) => {
    const trend = to - step > since ? kinematics.trend({ from: to - step, to }) : undefined;
    return trend && -trend.slope - 3 * trend.slopeError > CLEARLY_BRAKING * decelerationOf(slowing);
  };
  let from = slowing.from;
  while (falls(from)) from -= step;
  return from < slowing.from ? [from] : [];
}

/** Where a slowing that no brake explains began, no earlier than `since`; undefined where nothing shows one beginning. */
export function onsetWithoutBrake(
  survey: Survey,
  kinematics: Kinematics,
  slowing: Slowing | undefined,
  { from: since, to: until }: Span,
): Reading | 'cut' | undefined {
  const { movement, motion } = kinematics;
  const [brake, drive] = [survey.command('brake_command'), survey.command('drive_command')];
  const span = { from: Math.max(slowing?.from ?? until, since), to: until };
  const reading = (
    time: Onset['time'],
    rule: Onset['rule'],
    others: readonly number[],
    ...passedOver: (typeof brake)[]
  ) => ({
    time: withReads(
      time,
      ...passedOver.flatMap((sensor) => (sensor ? readOf(sensor, { from: time.value, to: until }) : [])),
    ),
    rule,
    others,
  });

  const releases = drive ? survey.pulses(drive, false) : [];
  const released =
    drive && lastPulse(releases, { from: since, to: until }, chatterLimit(drive, lengthOf(span)), span.from);
  if (drive && released && reaches(released, span))
    return reading(seenBy(motion.sensor, edgeOf(drive, released)), 'drive_command', [], brake);

  if (!slowing) return undefined;
  if (!movement.fromRest && slowing.from <= movement.from + 2 * motion.sensor.period && since <= movement.from)
    return 'cut';
  for (const sensor of [brake, drive]) if (sensor && movement.to === until) survey.suspectIfConstant(sensor);
  const time =
    slowing.from < since
      ? instant(motion.sensor, since, rectangular(motion.sensor.period))
      : knee(kinematics, slowing, 1);
  return reading(time, 'motion', [...slowing.others, ...earlierStill(kinematics, slowing, since)], brake, drive);
}

/** Where the rig was already slowing hard as a command came, the beginning of that slowing. */
export function beforeLateCommand(
  { time, rule }: Onset,
  kinematics: Kinematics,
  slowing: Slowing | undefined,
  since: number,
): number[] {
  const ramp = slowing?.ramps.findLast(({ from }) => from < time.value);
  if (rule === 'motion' || !ramp || ramp.from < since || ramp.to < time.value) return [];
  if (time.value - ramp.from < 2 * kinematics.motion.sensor.period + kinematics.movement.trace.blur) return [];
  return kinematics.roughSpeed(time.value) < (1 - VISIBLY_SLOWER) * ramp.initial - 4 * kinematics.movement.trace.sigma
    ? [ramp.from]
    : [];
}
