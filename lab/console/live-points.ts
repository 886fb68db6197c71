import { lowerBound, part, type Series } from '../../core/run/recording.js';
import { LIVE_HISTORY_S } from '../../dashboards/console/api.js';

/** Each span this long keeps its lowest and its highest sample. */
const COLUMN_US = 20_000;
const MAX_POINTS = 400 * LIVE_HISTORY_S;

/** One channel's last seconds, thinned. Times are in microseconds. Once it has grown to size it allocates nothing. */
export class LivePoints {
  private time = new Float64Array(256);
  private values = new Float64Array(256);
  /** The points are from `first` up to `end`, and those up to `sent` have gone out. */
  private first = 0;
  private sent = 0;
  private end = 0;

  get lastUs(): number {
    return this.time[this.end - 1];
  }

  /** The points that have gone out, and those that have not. They are valid until the next `add`. */
  get history(): Series {
    return this.between(this.first, this.sent);
  }

  get news(): Series {
    return this.between(this.sent, this.end);
  }

  markSent(): void {
    this.sent = this.end;
  }

  /** Takes later samples, leaving out the missing ones. The newest is always kept, since the gauges show it. */
  add(timesUs: Float64Array, values: Float64Array): void {
    let last = timesUs.length - 1;
    while (last >= 0 && Number.isNaN(values[last])) last--;
    for (let i = 0; i <= last; ) {
      if (Number.isNaN(values[i])) {
        i++;
        continue;
      }
      const columnUs = Math.floor(timesUs[i] / COLUMN_US) * COLUMN_US;
      let low = i;
      let high = i;
      for (; i <= last && timesUs[i] < columnUs + COLUMN_US; i++) {
        if (values[i] < values[low]) low = i;
        if (values[i] > values[high]) high = i;
      }
      this.makeRoom();
      // Many short frames can share a column.
      let from = this.end;
      while (from > this.sent && this.time[from - 1] >= columnUs) from--;
      const shared = from < this.end;
      this.push(timesUs, values, Math.min(low, high));
      this.push(timesUs, values, Math.max(low, high));
      if (shared) this.keepExtremes(from);
    }
    if (last < 0) return;
    this.push(timesUs, values, last);
    const recent = lowerBound(this.time.subarray(0, this.end), this.lastUs - LIVE_HISTORY_S * 1e6);
    this.first = Math.max(this.first, recent, this.end - MAX_POINTS);
    this.sent = Math.max(this.sent, this.first);
  }

  private between(from: number, to: number): Series {
    return part({ time: this.time, values: this.values }, from, to);
  }

  private push(timesUs: Float64Array, values: Float64Array, index: number): void {
    if (this.end > 0 && timesUs[index] <= this.time[this.end - 1]) return;
    this.time[this.end] = timesUs[index];
    this.values[this.end++] = values[index];
  }

  private keepExtremes(from: number): void {
    const { time, values, end } = this;
    let [low, high] = [from, from];
    for (let i = from; i < end; i++) {
      if (values[i] < values[low]) low = i;
      if (values[i] > values[high]) high = i;
    }
    this.end = from;
    this.push(time, values, Math.min(low, high));
    this.push(time, values, Math.max(low, high));
  }

  /** For a column's two points and the newest sample. */
  private makeRoom(): void {
    const { first, end, time, values } = this;
    if (end + 3 <= time.length) return;
    const size = Math.ceil(1.25 * (end - first)) + 3;
    if (size > time.length) [this.time, this.values] = [new Float64Array(size + 256), new Float64Array(size + 256)];
    this.time.set(time.subarray(first, end));
    this.values.set(values.subarray(first, end));
    [this.first, this.sent, this.end] = [0, this.sent - first, end - first];
  }
}
