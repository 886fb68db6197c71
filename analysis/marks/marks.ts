// Stage 5: the engineer has the last word.

import { isCommand } from '../../core/bench/channels.js';
import { InputError, quote } from '../../core/errors.js';
import { type Finding, finding } from '../../core/run/findings.js';
import { type EventMark, type Marks, marksSchema } from '../../core/run/marks.js';
import { type Channel, lowerBound, type Recording, slice, spanOf } from '../../core/run/recording.js';
import type { Event, EventKind, Unmarked } from '../../core/run/result.js';
import type { Move } from '../events/movements.js';
import { isLoggedOnChange } from '../sensors/commands.js';
import type { Survey } from '../survey.js';

const seconds = (value: number) => ({ value, unit: 's' });
/** To a tenth of a millisecond, which is finer than any event is sampled. */
const written = (time: number) => String(Number(time.toFixed(4)));

/** As `--mark` takes it. */
export const markFlag = ({ kind, from_s, to_s }: EventMark): string =>
  `${kind}@${written(from_s)}${to_s === undefined ? '' : `..${written(to_s)}`}`;

/** A command that is logged only when it changes keeps the state that it had as the window opened. */
function within(channel: Channel, command: boolean, from: number, to: number): Channel {
  const inside = slice(channel, from, to);
  const before = lowerBound(channel.time, from) - 1;
  if (!command || before < 0 || inside.time[0] === from || !isLoggedOnChange({ series: channel }))
    return { ...channel, ...inside };
  return {
    ...channel,
    time: Float64Array.of(from, ...inside.time),
    values: Float64Array.of(channel.values[before], ...inside.values),
  };
}

/** The part of a recording that is judged. */
export function narrowed(recording: Recording, { window }: Marks, roleOf: (name: string) => string): Recording {
  if (!window) return recording;
  const channels = [...recording.channels].map(([name, channel]): [string, Channel] => [
    name,
    within(channel, isCommand(roleOf(name)), window.from_s, window.to_s),
  ]);
  return { ...recording, channels: new Map(channels) };
}

/** Whether a mark is of this move. A start's onset lies in the rest before it. */
export const isMarkOf = ({ kind, from_s }: EventMark, move: Move): boolean =>
  from_s < move.to && (kind === 'start' || !move.fromRest ? from_s >= move.room.from : from_s >= move.from);

/** Refuses marks that cannot apply to this recording, or to a procedure that finds these kinds of event. */
export function checkMarks(survey: Survey, recording: Recording, kinds: readonly EventKind[]): void {
  const checked = marksSchema.safeParse(survey.marks);
  if (!checked.success) throw new InputError(`a mark ${checked.error.issues[0].message}`);
  const { events = [], exclude = [], window } = survey.marks;
  const { start, end } = spanOf(recording);
  const refuse = (flag: string, problem: string) => new InputError(`${flag}: ${problem}`);
  const runs = (from: number, to: number) => `runs from ${written(from)} s to ${written(to)} s`;
  if (window && (window.to_s <= start || window.from_s >= end))
    throw refuse(`--window ${window.from_s}..${window.to_s}`, `the recording ${runs(start, end)}`);
  for (const { channel, from_s, to_s } of exclude) {
    const flag = `--exclude ${channel}@${from_s}..${to_s}`;
    const series = recording.channels.get(survey.nameOf(channel));
    if (!series)
      throw refuse(
        flag,
        `there is no channel ${quote(channel)}; there are ${[...recording.channels.keys()].join(', ')}`,
      );
    if (slice(series, from_s, to_s).time.length === 0)
      throw refuse(flag, `it has no samples there; the recording ${runs(start, end)}`);
  }
  for (const mark of events) {
    const flag = `--mark ${markFlag(mark)}`;
    const { from, to } = survey.span;
    if (!kinds.includes(mark.kind))
      throw refuse(flag, `this procedure has no ${mark.kind}; it finds ${kinds.join(', ')}`);
    if (mark.from_s < from || (mark.to_s ?? mark.from_s) > to) throw refuse(flag, `what is judged ${runs(from, to)}`);
    const move = survey.movements().find((one) => isMarkOf(mark, one));
    if (!move) throw refuse(flag, `the rig does not move ${mark.kind === 'start' ? 'after' : 'at'} that time`);
    const clashes = (other: EventMark) =>
      other !== mark &&
      (mark.kind !== 'snub' || (other.from_s <= mark.from_s && mark.from_s <= (other.to_s ?? other.from_s)));
    const rival = survey.marksIn(move, mark.kind).find(clashes);
    if (rival) throw refuse(flag, `--mark ${markFlag(rival)} is of the same ${mark.kind}; give one of them`);
  }
}

/** One for each mark. An event's says where the automatic reading had it. */
export function markFindings(
  { events = [], exclude = [], window }: Marks,
  found: readonly Event[],
  unmarked: Unmarked,
): Finding[] {
  const ofEvents = events.map((mark) => {
    const distance = ({ kind, start_s }: Event) =>
      kind === mark.kind ? Math.abs((start_s ?? Infinity) - mark.from_s) : Infinity;
    const own = found
      .filter(({ onset_rule }) => onset_rule === 'mark')
      .sort((a, b) => distance(a) - distance(b))
      .at(0);
    const automatic = unmarked.events.find(
      ({ kind, start_s, end_s }) =>
        kind === mark.kind && (start_s ?? 0) <= (own?.end_s ?? mark.from_s) && (end_s ?? 0) >= mark.from_s,
    );
    const details = {
      term: mark.kind,
      mark: markFlag(mark),
      from: seconds(automatic?.start_s ?? 0),
      to: seconds(automatic?.end_s ?? 0),
    };
    return finding(automatic ? 'marked-event' : 'marked-new-event', {
      event: own ? found.indexOf(own) : null,
      details,
    });
  });
  const between = ({ from_s, to_s }: { from_s: number; to_s: number }) => ({
    from: seconds(from_s),
    to: seconds(to_s),
  });
  return [
    ...ofEvents,
    ...exclude.map((span) => finding('marked-samples', { channel: span.channel, details: between(span) })),
    ...(window ? [finding('marked-window', { details: between(window) })] : []),
  ];
}
