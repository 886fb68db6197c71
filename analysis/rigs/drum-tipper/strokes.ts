import type { OnsetRule } from '../../../core/run/result.js';
import { restCorner } from '../../events/corners.js';
import { type Estimate, rectangular, withPart, withReads } from '../../measuring/estimate.js';
import { Kinematics } from '../../measuring/kinematics.js';
import { type Motion, motionOf } from '../../phases/motion.js';
import type { Movement } from '../../phases/movement.js';
import { chatterLimit, edgeOf } from '../../sensors/commands.js';
import { readOf, type Sensor } from '../../sensors/sensor.js';
import { near } from '../../signal/near.js';
import { lastOf, overlap, type Span, valueAt } from '../../signal/series.js';
import type { Survey } from '../../survey.js';

/** Less than this share of an axis's whole travel is settling, not a stroke. */
const LEAST_TRAVEL = 0.05;

/** A stretch in which the tipper was driven, or moved. An edge that the recording doesn't hold is undefined. */
export interface Stroke extends Span {
  readonly rule: OnsetRule;
  readonly onset: Estimate | undefined;
  readonly end: Estimate | undefined;
}

export interface Cycle extends Stroke {
  /** Where the final values are read; undefined where the recording ends with the drum still rising or tipping. */
  readonly rest: Span | undefined;
}

/** Whether an axis is further from its zero at the end of a span (1), nearer (-1) or where it was (0). */
export function progress({ series, texture, noise }: Sensor, { from, to }: Span): number {
  const { min, max } = texture;
  const change = Math.abs(valueAt(series, to)) - Math.abs(valueAt(series, from));
  return Math.abs(change) > Math.max(LEAST_TRAVEL * (max - min), 8 * noise.sigma, 2 * noise.quantum)
    ? Math.sign(change)
    : 0;
}

function edgeOfMotion(motion: Motion, movement: Movement, outward: 1 | -1): Estimate {
  const kinematics = new Kinematics(motion, movement, movement);
  const fast = kinematics.roughCrossing(0.95 * movement.topSpeed, 1, movement) ?? (movement.from + movement.to) / 2;
  const corner = restCorner(kinematics, outward, movement.topSpeed, fast);
  // An S-curve leaves rest so gently that its first part is lost in the noise, however it is extrapolated.
  const visible = kinematics.roughCrossing(
    0.1 * movement.topSpeed,
    outward === 1 ? -1 : 1,
    outward === 1 ? { from: fast, to: movement.to } : movement,
  );
  const hidden = Math.abs((visible ?? corner.value) - corner.value);
  return withPart(corner, { source: 'method', channel: motion.sensor.name }, rectangular(hidden / 2));
}

function movementsOf(axis: Sensor): (Stroke & { readonly outward: boolean })[] {
  const motion = motionOf(undefined, axis);
  if (!motion) return [];
  return motion.movements
    .filter((movement) => !movement.toRest || progress(axis, movement) !== 0)
    .map((movement) => {
      const onset = movement.fromRest ? edgeOfMotion(motion, movement, -1) : undefined;
      const end = movement.toRest ? edgeOfMotion(motion, movement, 1) : undefined;
      const [from, to] = [onset?.value ?? movement.from, end?.value ?? movement.to];
      const outward = Math.abs(valueAt(axis.series, movement.to)) > Math.abs(valueAt(axis.series, movement.from));
      return { rule: 'motion', from, to, onset, end, outward };
    });
}

function commandsOf(survey: Survey, drive: Sensor): Stroke[] {
  const releases = new Map(survey.pulses(drive, false).map((pulse) => [pulse.from, pulse]));
  return survey.pulses(drive, true).map((pulse) => {
    const release = releases.get(pulse.to);
    return {
      rule: 'drive_command',
      from: pulse.from,
      to: release?.from ?? lastOf(drive.series.time),
      onset: pulse.before === undefined ? undefined : edgeOf(drive, pulse),
      end: release && edgeOf(drive, release),
    };
  });
}

function joined(strokes: readonly Stroke[], belongs: (last: Stroke, next: Stroke) => boolean): Stroke[] {
  const groups: Stroke[] = [];
  for (const next of strokes.toSorted((a, b) => a.from - b.from)) {
    const last = groups.at(-1);
    if (!last || !belongs(last, next)) groups.push(next);
    else {
      const [to, end] = next.to > last.to || !next.end ? [next.to, next.end] : [last.to, last.end];
      groups[groups.length - 1] = { ...last, to, end, onset: next.onset && last.onset };
    }
  }
  return groups;
}

/** The strokes that raise and tip the drum. Lowering it again is no cycle, and a pause does not begin a new one. */
export function findCycles(survey: Survey, axes: readonly Sensor[], designTime: number): Cycle[] {
  const movements = axes.flatMap(movementsOf);
  const outward = movements.filter((movement) => movement.outward);
  const goes = (way: number, span: Span) => axes.some((axis) => progress(axis, span) === way);
  const resumes = (last: Stroke, next: Stroke) =>
    next.from <= last.to || (!goes(-1, { from: last.to, to: next.from }) && last.rule === next.rule);

  const drive = survey.sensor('drive_command');
  const pulses = drive
    ? joined(commandsOf(survey, drive), (last, next) => next.from - last.to <= chatterLimit(drive, designTime))
    : [];
  const raising = pulses.filter((pulse) => goes(1, pulse) || !goes(-1, pulse));
  // A command that moves nothing stays apart, or it could pad a cycle that was too quick.
  const commanded = joined(raising, (last, next) => resumes(last, next) && goes(1, last) && goes(1, next));
  const uncommanded = joined(outward, resumes)
    .filter((stroke) => near(commanded, stroke).every((command) => overlap(command, stroke) <= 0))
    .map((stroke) => {
      if (!drive) return stroke;
      survey.suspect(drive, { reason: 'dead', from: stroke.from, to: stroke.to });
      return { ...stroke, onset: stroke.onset && withReads(stroke.onset, readOf(drive, stroke)) };
    });

  const cycles = [...commanded, ...uncommanded].sort((a, b) => a.from - b.from);
  const recorded = Math.min(...axes.map(({ series }) => lastOf(series.time)));
  const shortest = 3 * Math.max(...axes.map(({ period }) => period));
  const onsets = movements.map(({ from }) => ({ from, to: from }));
  return cycles.map((cycle, index) => {
    const following = cycles[index + 1]?.from ?? Infinity;
    const own = near(outward, { from: cycle.from, to: following }).filter(
      ({ from, to }) =>
        to > cycle.from && from < following && !goes(-1, { from: cycle.to, to: Math.max(cycle.to, from) }),
    );
    if (own.some(({ end }) => !end)) return { ...cycle, rest: undefined };
    const still = Math.max(cycle.to, ...own.map(({ to }) => to));
    const leaves = near(onsets, { from: still - shortest, to: following })
      .map(({ from }) => from)
      .filter((from) => from > still - shortest);
    const to = Math.max(
      cycle.to - shortest,
      Math.min(still + 0.03 * (still - cycle.from), recorded, following, ...leaves),
    );
    return { ...cycle, rest: { from: Math.min(still, to - shortest), to } };
  });
}
