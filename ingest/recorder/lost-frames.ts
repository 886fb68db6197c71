import type { Journal, NewFrame } from '../../archive/journal/journal.js';
import { reachOf, type Stream } from '../../archive/journal/streams.js';
import { encodeFrame, type Frame, UNREADABLE_SPOOL } from '../protocol/frame.js';
import type { Arrival } from './arrival.js';

/** An agent keeps few frames in flight, so a longer hole is not of its making. */
const LONGEST_HOLE = 10_000;

const isSpoolNotice = ({ lost, source }: Frame): boolean => Boolean(lost) && source === UNREADABLE_SPOOL;

const streamsOfBoot = (journal: Journal, { bench, frame }: Arrival): Stream[] =>
  journal.streams.ofBoot(bench, frame.boot);

/** For the notice of an unreadable spool: a stand-in for each frame that its stream still owes, and for its end. */
export function standInsFor(journal: Journal, notice: Arrival): Arrival[] {
  if (!isSpoolNotice(notice.frame)) return [];
  const stream = streamsOfBoot(journal, notice).find(({ source }) => source !== UNREADABLE_SPOOL);
  if (!stream) return [];
  const frames: Frame[] = [];
  const standIn = { ...notice.frame, source: stream.source, last: false };
  let next = 1;
  for (const { first, last, fromUs } of stream.spans) {
    for (; next < first && first - next <= LONGEST_HOLE; next++) {
      frames.push({ ...standIn, sequence: next, untilUs: Math.max(0, fromUs - 1) });
    }
    next = last + 1;
  }
  if (stream.lastSequence === null) {
    frames.push({ ...standIn, sequence: next, untilUs: Math.max(standIn.untilUs, reachOf(stream) + 1), last: true });
  }
  return frames.map((frame) => ({ ...notice, frame, payload: encodeFrame(frame) }));
}

/** A lost frame's samples may have been at any time since the frame before it. */
export function timesOfLost(journal: Journal, arrival: Arrival): Partial<NewFrame> {
  const { source, sequence } = arrival.frame;
  const streams = streamsOfBoot(journal, arrival);
  // The stand-ins of its stream say all that there is to say, so the notice itself is in no run.
  if (isSpoolNotice(arrival.frame) && streams.some((stream) => stream.source !== source)) {
    return { firstUs: 0, untilUs: 0, lostFromUs: 0 };
  }
  const before = streams.find((stream) => stream.source === source)?.spans.findLast(({ last }) => last < sequence);
  return { lostFromUs: Math.min(arrival.frame.untilUs, (before?.untilUs ?? -1) + 1) };
}
