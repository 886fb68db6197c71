import { setTimeout as sleep } from 'node:timers/promises';
import type { Journal } from '../../archive/journal/journal.js';
import { type Frame, intactFrame } from '../../ingest/protocol/frame.js';
import type { BenchStatus } from '../../ingest/protocol/status.js';

const LOOK_EVERY_MS = 50;
const FRAMES_AT_ONCE = 500;
/** Older samples are those of a spool that is emptying, and say nothing of the rig as it is now. */
const OLDEST_US = 5e6;

/** A bench whose recorder is running, in this process or in another on this machine. */
export interface LiveBench {
  readonly name: string;
  /** Of its bench file. */
  readonly path: string;
  readonly data: string;
  readonly journal: Pick<Journal, 'lastId' | 'after'>;
  status(): BenchStatus | Promise<BenchStatus>;
}

/** Hands on each frame of fresh samples that the recorder stores, for so long or until `take` returns true. */
export async function listen(live: LiveBench, seconds: number, take: (frame: Frame) => unknown): Promise<void> {
  const { sources, timeUs } = await live.status();
  const offsetUs = (frame: Frame) => 1e6 * (sources.find(({ name }) => name === frame.source)?.clockOffsetS ?? 0);
  let id = live.journal.lastId();
  for (const endMs = performance.now() + 1000 * seconds; performance.now() < endMs; ) {
    await sleep(LOOK_EVERY_MS);
    for (const lastId = live.journal.lastId(); id < lastId; ) {
      const entries = live.journal.after(id, FRAMES_AT_ONCE);
      id = entries.at(-1)?.id ?? lastId;
      for (const { bench, payload } of entries) {
        const frame = bench === live.name ? intactFrame(payload) : undefined;
        if (frame && frame.untilUs - offsetUs(frame) > timeUs - OLDEST_US && take(frame) === true) return;
      }
    }
  }
}
