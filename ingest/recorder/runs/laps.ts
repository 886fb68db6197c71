import type { Journal } from '../../../archive/journal/journal.js';
import { reachOf } from '../../../archive/journal/streams.js';
import { type Frame, firstUsOf, intactFrame } from '../../protocol/frame.js';
import type { Stored } from '../arrival.js';

const MAX_SOURCES = 1000;

function shareATime(a: Float64Array, b: Float64Array): boolean {
  for (let i = 0, j = 0; i < a.length && j < b.length; a[i] < b[j] ? i++ : j++) if (a[i] === b[j]) return true;
  return false;
}

/** They have a sample of one channel at one time, so InfluxDB would keep only one of the two. */
const collide = (a: Frame, b: Frame): boolean =>
  a.blocks.some((x) =>
    b.blocks.some(
      (y) => x.columns.some(({ name }) => y.columns.some((c) => c.name === name)) && shareATime(x.timesUs, y.timesUs),
    ),
  );

/** After a clock steps back, a source passes the same times again. Each such pass is a lap, numbered from 2. */
export class Laps {
  /** The latest time of each source: a frame past it collides with nothing, and nearly every frame is. */
  private readonly reachUs = new Map<string, number>();

  /** Call in the commit that stored these frames. Returns those that repeat a time. */
  assign(journal: Journal, fresh: readonly Stored[]): Stored[] {
    const unassigned = new Set(fresh.map(({ stream, frame }) => `${stream} ${frame.sequence}`));
    if (this.reachUs.size > MAX_SOURCES) this.reachUs.clear();
    return fresh.filter(({ bench, frame, stream }) => {
      const [key, firstUs] = [`${bench}/${frame.source}`, firstUsOf(frame)];
      const overlaps = firstUs <= (this.reachUs.get(key) ?? Infinity);
      const streams = overlaps ? journal.streams.ofSource(bench, frame.source, firstUs) : [];
      this.reachUs.set(key, Math.max(this.reachUs.get(key) ?? 0, frame.untilUs, ...streams.map(reachOf)));
      const taken = new Set<number>();
      for (const { id } of streams) {
        for (const other of journal
          .between(id, firstUs, frame.untilUs)
          .flatMap((payload) => intactFrame(payload) ?? [])) {
          if (unassigned.has(`${id} ${other.sequence}`) || !collide(frame, other)) continue;
          taken.add(journal.streams.lapOf({ bench, ...other }));
        }
      }
      unassigned.delete(`${stream} ${frame.sequence}`);
      let lap = 1;
      while (taken.has(lap)) lap++;
      if (lap > 1) journal.streams.setLap(stream, frame.sequence, lap);
      return lap > 1;
    });
  }
}
