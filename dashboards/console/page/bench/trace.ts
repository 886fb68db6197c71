import type { Curve } from '../../api.js';

export const WINDOW_S = 30;
const COLUMN_S = WINDOW_S / 600;
/** A value is not live after this long without another, or after three of its own intervals if that is longer. */
const FRESH_S = 2.5;
/** However slowly a channel seemed to be sampled: the interval before a lone sample may have been an outage. */
const LONGEST_FRESH_S = 60;
const INTERVALS_KEPT = 9;

interface Column {
  readonly index: number;
  readonly afterGap: boolean;
  low: readonly [time: number, value: number];
  high: readonly [time: number, value: number];
}

/** One channel's last seconds, as the extremes of each plot column: a spike shows, and memory is bounded at any rate. */
export class Trace {
  private columns: Column[] = [];
  private intervals: number[] = [];
  /** `heard` is on the page's own clock, in seconds. `replayed`: it came as history, so it may be of any age. */
  latest: { time: number; value: number; heard: number; replayed: boolean } | undefined;

  add({ time, values }: Curve, heard: number, replayed: boolean): void {
    const longest = this.freshFor();
    for (const [i, at] of time.entries()) {
      const value = values[i];
      if (!Number.isFinite(value)) continue;
      const interval = this.latest ? at - this.latest.time : 0;
      if (interval < 0) this.columns = [];
      if (interval > 0 && i >= time.length - INTERVALS_KEPT) this.intervals.push(interval);
      const [index, column, point] = [Math.floor(at / COLUMN_S), this.columns.at(-1), [at, value] as const];
      if (column?.index !== index) this.columns.push({ index, low: point, high: point, afterGap: interval > longest });
      else if (value < column.low[1]) column.low = point;
      else if (value >= column.high[1]) column.high = point;
      this.latest = { time: at, value, heard, replayed };
    }
    this.intervals = this.intervals.slice(-INTERVALS_KEPT);
    const oldest = (this.latest?.time ?? 0) - WINDOW_S - 1;
    this.columns = this.columns.filter(({ low }) => low[0] >= oldest);
  }

  private freshFor(): number {
    const typical = this.intervals.toSorted((a, b) => a - b)[(this.intervals.length - 1) >> 1] ?? 0;
    return Math.min(LONGEST_FRESH_S, Math.max(FRESH_S, 3 * typical));
  }

  isFresh(now: number): boolean {
    return this.latest !== undefined && !this.latest.replayed && now - this.latest.heard <= this.freshFor();
  }

  /** Times in seconds before `now`, with a null where samples were missing. */
  curve(now: number): [number[], (number | null)[]] {
    const zero = this.latest ? this.latest.time + now - this.latest.heard : 0;
    const points = this.columns.flatMap(({ low, high, afterGap }) => {
      const extremes = low === high ? [low] : low[0] < high[0] ? [low, high] : [high, low];
      return afterGap ? [[extremes[0][0] - COLUMN_S, null] as const, ...extremes] : extremes;
    });
    return [points.map(([time]) => time - zero), points.map(([, value]) => value)];
  }
}
