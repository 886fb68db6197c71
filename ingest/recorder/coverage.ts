import type { Journal } from '../../archive/journal.js';
import type { Stream } from '../../archive/journal-streams.js';
import type { RunWindow } from '../../archive/journal-windows.js';
import { type Finding, finding } from '../../core/findings.js';

export type ClosedWindow = RunWindow & { readonly endUs: number };

export const isClosed = (window: RunWindow): window is ClosedWindow => window.endUs !== null;

/** The latest time that a stream has spoken for. */
export const reachOf = ({ spans }: Stream): number => spans.reduce((reach, span) => Math.max(reach, span.untilUs), 0);

/** It has ended, and none of its frames is missing. */
export const isWhole = ({ spans: [span], lastSequence }: Stream): boolean =>
  span.first === 1 && span.last === lastSequence;

/** The streams that have, or may yet send, samples of a run. */
export function streamsOf(journal: Journal, { bench, ownStream, leftOut, startUs }: RunWindow): Stream[] {
  if (ownStream !== null) return [journal.streams.get(ownStream)];
  return journal.streams
    .since(bench, startUs)
    .filter((stream) => !leftOut.includes(stream.id) && !(stream.givenUp && reachOf(stream) < startUs));
}

/** What a stream still owes a run: nothing, once one unbroken span covers the whole window. */
export function shortfallOf(stream: Stream, { startUs, endUs }: ClosedWindow): Finding[] {
  const { source, spans, lastSequence } = stream;
  let count = 0;
  let before = { last: 0, untilUs: -Infinity };
  for (const span of spans) {
    if (span.fromUs >= startUs && before.untilUs < endUs) count += span.first - before.last - 1;
    before = span;
  }
  const findings: Finding[] = [];
  // Analysis judges the gaps it can see, but a hole may hide a whole event.
  if (count > 0) findings.push(finding('frames-missing', { effect: 'inconclusive', details: { count, source } }));
  if (lastSequence === null && reachOf(stream) < endUs) {
    findings.push(finding('source-behind', { effect: 'invalid', details: { source } }));
  }
  return findings;
}
