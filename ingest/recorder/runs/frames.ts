import { unlessDamaged } from '../../../archive/journal/damage.js';
import type { Journal } from '../../../archive/journal/journal.js';
import type { Stream } from '../../../archive/journal/streams.js';
import { type Finding, finding } from '../../../core/run/findings.js';
import { type Frame, intactFrame } from '../../protocol/frame.js';
import { stepOutFindings } from '../clock-findings.js';
import type { ClosedWindow } from './coverage.js';

/** A stream's frames of a run, in sequence, and what must be said of those that were damaged on some disk. */
export function framesOfRun(
  journal: Journal,
  stream: Stream,
  window: ClosedWindow,
): { frames: Frame[]; findings: Finding[] } {
  const { id, source, boot } = stream;
  const payloads = journal.between(id, window.startUs, window.endUs);
  const frames = payloads
    .flatMap((payload) => intactFrame(payload) ?? [])
    .filter((frame) => !frame.lost && frame.boot === boot);
  const count = payloads.length - frames.length;
  // Analysis judges the gaps it can see, but a lost frame may hide a whole event.
  const findings = count > 0 ? [finding('frames-damaged', { effect: 'inconclusive', details: { count, source } })] : [];
  const unchecked = () => (count > 0 ? [] : [finding('journal-damaged', { effect: 'inconclusive' })]);
  findings.push(...unlessDamaged(() => stepOutFindings(journal, stream, window), unchecked));
  return { frames: frames.sort((a, b) => a.sequence - b.sequence), findings };
}
