import type { Journal } from '../../archive/journal/journal.js';
import { framesOf, missingFramesOf } from '../../archive/journal/streams.js';
import { encodePoint } from './writing/line-protocol.js';

const sum = (numbers: readonly number[]): number => numbers.reduce((total, n) => total + n, 0);

/** Makes a `health` point for each source that is sending or ought to be. */
export class Health {
  private counted = new Map<number, number>();
  private sinceMs?: number;

  constructor(
    private readonly journal: Journal,
    private readonly benches: Iterable<string>,
  ) {}

  /** Rates are since the call before, so the first call gives none. */
  lines(backlogFrames: number, nowMs = Date.now()): string {
    const seconds = (nowMs - (this.sinceMs ?? nowMs)) / 1000;
    const counted = new Map<number, number>();
    let lines = '';
    for (const bench of this.benches) {
      const all = this.journal.streams.since(bench, (this.sinceMs ?? nowMs) * 1000);
      for (const stream of all) counted.set(stream.id, framesOf(stream));
      const expected = all.filter(({ givenUp }) => !givenUp);
      for (const source of new Set(expected.map((stream) => stream.source))) {
        const streams = expected.filter((stream) => stream.source === source);
        const arrived = sum(streams.map((stream) => framesOf(stream) - (this.counted.get(stream.id) ?? 0)));
        const newestUs = Math.max(...streams.map(({ spans }) => spans.at(-1)?.untilUs ?? 0));
        const clock = streams.map(({ id }) => this.journal.streams.clocks.latest(id)).findLast(Boolean);
        const fields = {
          frames_per_s: seconds > 0 ? arrived / seconds : null,
          missing_frames: sum(streams.map(missingFramesOf)),
          backlog_frames: backlogFrames,
          lag_s: (nowMs * 1000 - newestUs) / 1e6,
          clock_offset_s: clock ? clock.offsetUs / 1e6 : null,
        };
        lines += encodePoint('health', { bench, source }, fields, nowMs * 1000);
      }
    }
    this.counted = counted;
    this.sinceMs = nowMs;
    return lines;
  }
}
