// Stage 5: the engineer has the last word.

import { isCommand } from '../../core/bench/channels.js';
import type { EventMark, Marks } from '../../core/run/marks.js';
import { type Channel, lowerBound, type Recording, slice } from '../../core/run/recording.js';
import type { Move } from '../events/movements.js';
import { isLoggedOnChange } from '../sensors/commands.js';

/** To a tenth of a millisecond, which is finer than any event is sampled. */
export const written = (time: number) => String(Number(time.toFixed(4)));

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
