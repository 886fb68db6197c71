import { InputError, quote } from '../../core/errors.js';
import { type EventMark, marksSchema } from '../../core/run/marks.js';
import { type Recording, slice, spanOf } from '../../core/run/recording.js';
import type { EventKind } from '../../core/run/result.js';
import type { Survey } from '../survey.js';

import { isMarkOf, markFlag, written } from './marks.js';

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
