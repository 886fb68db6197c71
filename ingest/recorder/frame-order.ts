import type { Stream } from '../../archive/journal/streams.js';
import { type Frame, intactFrame } from '../protocol/frame.js';
import type { BenchContext } from './context.js';

/** A source that keeps sending for this long and never fills a hole no longer has those frames. */
const HOLE_PATIENCE_MS = 30_000;
/** A longer pause is an outage, and does not count against that patience. */
const PAUSE_MS = 2000;

/** How far a bench's frames have been read. It is plain data, so that it can be stored. */
export interface Position {
  /** Every stream with a frame up to this id of the journal is in `next`, or has been read to its end. */
  frameId: number;
  /** Streams are numbered as they appear, and this is the newest that has been seen. */
  stream: number;
  /** The sequence number that each stream must give next. */
  next: Record<number, number>;
}

/** Gives a bench's frames from the journal in the order they were taken, each once, however they arrived. */
export class FrameOrder {
  /** How long each source has been sending behind a hole. */
  private readonly stuck = new Map<string, { forMs: number; atMs: number }>();
  /** Boots that never ended, and are no longer waited for. */
  private readonly abandoned = new Set<number>();

  constructor(private readonly context: BenchContext) {}

  /** Past everything that is in the journal now. */
  end(): Position {
    const { journal, bench } = this.context;
    const next = journal.streams.unended(bench.name).map(({ id, spans }) => [id, (spans.at(-1)?.last ?? 0) + 1]);
    return { frameId: journal.lastId(), stream: journal.streams.lastId(), next: Object.fromEntries(next) };
  }

  /** Advances `position` as it goes. Each source is in order; sources are not in step with each other. */
  *read(position: Position): Generator<{ stream: Stream; frame: Frame }> {
    const { journal, bench } = this.context;
    const touched = journal.streams.touchedAfter(bench.name, position.frameId);
    position.frameId = journal.lastId();
    for (const id of touched) if (id > position.stream) position.next[id] = 1;
    position.stream = Math.max(position.stream, ...touched);
    const streams = Object.keys(position.next).map((id) => journal.streams.get(Number(id)));
    for (const source of new Set(streams.map((stream) => stream.source))) {
      const boots = streams
        .filter((stream) => stream.source === source)
        .sort((a, b) => (a.device ? a.id - b.id : a.spans[0].fromUs - b.spans[0].fromUs));
      yield* this.readSource(boots, position, touched);
    }
  }

  /** An earlier boot's frames may still be coming from its spool, so a later boot waits for them. */
  private *readSource(boots: readonly Stream[], { next }: Position, touched: readonly number[]) {
    const { journal, bench, log, complain } = this.context;
    for (const [i, stream] of boots.entries()) {
      const { id, source, device, spans, lastSequence, givenUp } = stream;
      for (const { first, last } of spans) {
        if (first > next[id]) {
          if (!device && (!touched.includes(id) || this.waits(source))) return;
          log(`${bench.name}: the trigger goes on without ${first - next[id]} frames of ${source} that never arrived`);
          next[id] = first;
        }
        for (; next[id] <= last; next[id]++) {
          this.stuck.delete(source);
          const payload = journal.streams.payloadOf(id, next[id]);
          const frame = intactFrame(payload);
          if (frame && !frame.lost) yield { stream, frame };
          else if (payload)
            complain(
              `trigger ${bench.name} lost`,
              `${bench.name}: the trigger goes on without damaged frames of ${source}, and may have missed a run`,
            );
        }
      }
      const superseded = i < boots.length - 1;
      if (lastSequence === null && superseded && !device && !givenUp && !this.abandoned.has(id)) {
        if (this.waits(source)) return;
        this.abandoned.add(id);
      }
      if (lastSequence !== null || (device && superseded)) delete next[id];
    }
  }

  private waits(source: string): boolean {
    const now = performance.now();
    const { forMs, atMs } = this.stuck.get(source) ?? { forMs: 0, atMs: now };
    this.stuck.set(source, { forMs: forMs + Math.min(now - atMs, PAUSE_MS), atMs: now });
    return forMs < HOLE_PATIENCE_MS;
  }
}
