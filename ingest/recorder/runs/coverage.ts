import type { Journal } from '../../../archive/journal/journal.js';
import { reachOf, type Stream } from '../../../archive/journal/streams.js';
import type { RunWindow } from '../../../archive/journal/windows.js';
import { type Finding, finding } from '../../../core/run/findings.js';

export type ClosedWindow = RunWindow & { readonly endUs: number };

/** A stream that gave samples to a run. */
export interface Contributor {
  readonly stream: Stream;
  /** Between the samples of its fastest channel. */
  readonly periodUs: number;
}

export const isClosed = (window: RunWindow): window is ClosedWindow => window.endUs !== null;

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
  const { source, spans, lastSequence, device } = stream;
  let count = 0;
  let before = { last: 0, untilUs: -Infinity };
  for (const span of spans) {
    if (span.fromUs >= startUs && before.untilUs < endUs) count += span.first - before.last - 1;
    before = span;
  }
  const findings: Finding[] = [];
  // Analysis judges the gaps it can see, but a hole may hide a whole event.
  if (count > 0) findings.push(finding('frames-missing', { effect: 'inconclusive', details: { count, source } }));
  if (!device && lastSequence === null && reachOf(stream) < endUs) {
    findings.push(finding('source-behind', { effect: 'invalid', details: { source } }));
  }
  return findings;
}

/** A device that stops this long before a run's end, and for many of its periods, may have missed something. */
const SILENT_US = 5e6;
const SILENT_PERIODS = 10;

/** Nobody keeps what a device publishes while the recorder is away, and nobody says when a device has failed. */
export function deviceFindings(contributors: readonly Contributor[], window: ClosedWindow): Finding[] {
  const devices = contributors.filter(({ stream }) => stream.device);
  return [...new Set(devices.map(({ stream }) => stream.source))].flatMap((source) => {
    const boots = devices.filter(({ stream }) => stream.source === source);
    if (window.interrupted || (window.triggered && boots.length > 1)) {
      return finding('device-unheard', { effect: 'inconclusive', details: { source } });
    }
    const silentUs = window.endUs - Math.max(...boots.map(({ stream }) => reachOf(stream)));
    if (silentUs <= Math.max(SILENT_US, SILENT_PERIODS * boots[0].periodUs)) return [];
    return finding('device-silent', { details: { source, time: { value: silentUs / 1e6, unit: 's' } } });
  });
}
