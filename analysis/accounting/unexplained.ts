// Stage 4: account for everything. What no event explains bars a pass.

import { owns, type Part } from '../../core/parts/part.js';
import { type Effect, type Finding, finding } from '../../core/run/findings.js';
import { slice } from '../../core/run/recording.js';
import type { EventKind } from '../../core/run/result.js';
import { applicationsOf } from '../events/applications.js';
import type { FoundEvent } from '../events/event.js';
import type { Move } from '../events/movements.js';
import type { Motion } from '../phases/motion.js';
import { zeroAt } from '../phases/zero.js';
import { chatterLimit } from '../sensors/commands.js';
import { near } from '../signal/near.js';
import { lengthOf, mean, median, overlap, overlapping, type Span, valueAt } from '../signal/series.js';
import type { Survey } from '../survey.js';

const seconds = (value: number) => ({ value, unit: 's' });
/** A creep matters when it has gone this share of the stop's distance. */
const CREEP_MATTERS = 0.05;
/** A brake that comes on below this share of the speed is holding the rig, not stopping it. */
const HOLDING = 0.02;

/** Tells quickly whether a span meets any of many, which may overlap each other. */
function coverOf(spans: readonly Span[]): (span: Span) => boolean {
  const merged: { from: number; to: number }[] = [];
  for (const { from, to } of spans.toSorted((a, b) => a.from - b.from)) {
    const last = merged.at(-1);
    if (last && from <= last.to) last.to = Math.max(last.to, to);
    else merged.push({ from, to });
  }
  return ({ from, to }) => overlapping(merged, { from: from - 1e-9, to: to + 1e-9 }).length > 0;
}

/** The mean speed onward in the rest after a move, where that is more than the sensor may be off by. */
function creepAfter({ sensor, series, derivative, scale, noise, zero }: Motion, move: Move, stop: FoundEvent) {
  const { accuracy } = sensor.spec ?? {};
  const rest = { from: Math.max(stop.to, move.rebounds.at(-1)?.to ?? stop.to), to: move.room.to };
  const { values } = slice(series, rest.from, rest.to - lengthOf(rest) / 10);
  if (!accuracy || values.length < 20 || move.rebounds.length > 0) return undefined;
  const tenth = Math.ceil(values.length / 10);
  const allowed = scale * accuracy.absolute + noise.quantum + noise.sigma;
  if (derivative) {
    const travel = move.direction * (median(values.subarray(-tenth)) - median(values.subarray(tenth, 2 * tenth)));
    return travel > 3 * allowed ? { speed: travel / (0.7 * lengthOf(rest)), rest } : undefined;
  }
  // The zero that was taken off after the stop counts only as far as the sensor showed it before the move too.
  const assumed = zeroAt(zero, series, rest.to) - (move.fromRest ? zeroAt(zero, series, move.from) : 0);
  const speed = move.direction * (mean(values.subarray(tenth)) + assumed);
  return speed > allowed + accuracy.ofReading * move.topSpeed ? { speed, rest } : undefined;
}

function creeps(survey: Survey, motion: Motion, events: readonly FoundEvent[], effect: Effect): Finding[] {
  return events.flatMap((stop, event) => {
    const move =
      stop.kind === 'stop' && stop.rule !== 'mark' && !motion.standstill ? survey.moveAt(stop.from) : undefined;
    const creep = move && creepAfter(motion, move, stop);
    if (
      !creep ||
      creep.speed * lengthOf(creep.rest) < CREEP_MATTERS * (stop.metrics.braking_distance?.value ?? Infinity)
    )
      return [];
    const details = { at: seconds(stop.to), speed: { value: creep.speed, unit: motion.rotary ? 'rad/s' : 'm/s' } };
    return finding('creeps-on', { event, channel: motion.sensor.name, effect, details });
  });
}

/** `kinds` are the events that the procedure looks for. A `part` of a long test accounts for its own time, with events or none. */
export function unexplained(
  survey: Survey,
  events: readonly FoundEvent[],
  kinds: readonly EventKind[],
  effect: Effect,
  part?: Part,
): Finding[] {
  const motion = survey.motion();
  if (!motion || (events.length === 0 && !part)) return [];
  const owned = ({ from }: Span) => owns(part, from);
  const moves = survey.movements();
  const accounted = [...events, ...survey.setAside];
  const [isExplained, isAnswered] = [coverOf(accounted), coverOf([...accounted, ...motion.movements])];
  const report = (
    reason: 'unexplained-movement' | 'unexplained-drive' | 'unexplained-braking',
    all: readonly Span[],
    channel?: string,
  ) => {
    const spans = all.filter(owned);
    if (spans.length === 0) return [];
    const [{ from, to }] = spans;
    const details = { count: spans.length, at: seconds(from), length: seconds(Math.min(to, survey.span.to) - from) };
    return [finding(reason, { effect, channel, details })];
  };

  const drive = survey.command('drive_command');
  const unanswered = (drive ? survey.pulses(drive, true) : []).filter((pulse) => {
    const chatter = drive ? chatterLimit(drive, 1) : 0;
    // A command may be a pulse that is over before the rig responds.
    return pulse.last - pulse.from > chatter && !isAnswered({ from: pulse.from - chatter, to: pulse.to + chatter });
  });
  const readsMoves = kinds.includes('start') || kinds.includes('stop');
  const isBraking = coverOf([...events.filter(({ kind }) => kind !== 'start'), ...survey.setAside]);
  const brakings = (kinds.includes('stop') ? moves : []).flatMap((move) =>
    applicationsOf(survey, move).filter(
      (application) =>
        Math.abs(valueAt(move.trace, application.from)) > HOLDING * move.topSpeed &&
        overlap(application, move) > 0 &&
        !isBraking({ from: application.from, to: Math.min(application.to, move.to) }) &&
        !near(events, move).some(({ rule, from }) => rule === 'mark' && from >= move.from && from <= move.to),
    ),
  );
  // A move that the recording cuts short is reported as that.
  const stray = moves.filter((move) => readsMoves && move.fromRest && move.toRest && !isExplained(move));
  return [
    ...report('unexplained-drive', unanswered, drive?.name),
    ...report('unexplained-braking', brakings),
    ...report('unexplained-movement', stray),
    ...creeps(survey, motion, events.filter(owned), effect),
  ];
}
