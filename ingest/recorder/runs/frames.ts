import { unlessDamaged } from '../../../archive/journal/damage.js';
import type { Journal } from '../../../archive/journal/journal.js';
import type { Stream } from '../../../archive/journal/streams.js';
import { type Finding, finding } from '../../../core/run/findings.js';
import { type Frame, intactFrame, passingDecoder } from '../../protocol/frame.js';
import { stepOutFindings } from '../clock-findings.js';
import type { ClosedWindow } from './coverage.js';

export interface RunFrames<Survey> {
  readonly survey: Survey;
  /** What must be said of the frames that were damaged on some disk. */
  readonly findings: Finding[];
  /** The frames that were surveyed, whatever has arrived since. */
  again(): Iterable<Frame>;
}

const decode = passingDecoder();

/**
 * Has `survey` go through a stream's frames of a run, in sequence. A long run's frames are as large as its samples, so
 * none is kept: a frame's samples last until the next is read.
 */
export function framesOfRun<Survey>(
  journal: Journal,
  stream: Stream,
  window: ClosedWindow,
  survey: (frames: Iterable<Frame>) => Survey,
): RunFrames<Survey> {
  const { id, source, boot } = stream;
  const all = journal.idsBetween(id, window.startUs, window.endUs);
  const sound: { id: number; sequence: number }[] = [];
  function* first() {
    for (const id of all) {
      const frame = intactFrame(journal.payloadOf(id), decode);
      if (!frame || frame.lost || frame.boot !== boot) continue;
      sound.push({ id, sequence: frame.sequence });
      yield frame;
    }
  }
  function* again() {
    for (const { id, sequence } of sound) {
      const frame = intactFrame(journal.payloadOf(id), decode);
      if (!frame) throw new Error(`frame ${sequence} of ${source} was lost from the journal while its run was read`);
      yield frame;
    }
  }
  const inTime = survey(first());
  // The order of time is that of the sequence, unless a clock has stepped back.
  const ordered = sound.every(({ sequence }, i) => i === 0 || sequence > sound[i - 1].sequence);
  sound.sort((a, b) => a.sequence - b.sequence);

  const count = all.length - sound.length;
  // Analysis judges the gaps it can see, but a lost frame may hide a whole event.
  const findings = count > 0 ? [finding('frames-damaged', { effect: 'inconclusive', details: { count, source } })] : [];
  const unchecked = () => (count > 0 ? [] : [finding('journal-damaged', { effect: 'inconclusive' })]);
  findings.push(...unlessDamaged(() => stepOutFindings(journal, stream, window), unchecked));
  return { survey: ordered ? inTime : survey(again()), findings, again };
}
