import { lowerBound } from '../../core/run/recording.js';
import { EXTREME_SPANS_MS } from '../../core/site/influx-schema.js';
import { type Column, type LineBuffer, type Series, seriesOf } from './writing/line-protocol.js';

const SECOND_US = 1000 * EXTREME_SPANS_MS.second;
const MINUTE_US = 1000 * EXTREME_SPANS_MS.minute;

/** Beyond this many, all are forgotten. That costs a few points more, and loses none. */
const MAX_TRACKS = 20_000;

/** The least and the greatest value that has been written of the latest second or minute. */
class Written {
  private span = Number.NaN;
  private least = 0;
  private greatest = 0;

  constructor(private readonly spanUs: number) {}

  /** False if the value lies between those, and so need not be written. */
  widen(timeUs: number, value: number): boolean {
    const span = Math.floor(timeUs / this.spanUs);
    if (span !== this.span) [this.span, this.least, this.greatest] = [span, value, value];
    else if (value < this.least) this.least = value;
    else if (value > this.greatest) this.greatest = value;
    else return false;
    return true;
  }
}

/** One channel of one source. */
class Track {
  private readonly ofSecond = new Written(SECOND_US);
  private readonly ofMinute = new Written(MINUTE_US);
  /** The second that is being searched, and what has been found in it since the last write. */
  private second = Number.NaN;
  private least = Infinity;
  private leastUs = 0;
  private greatest = -Infinity;
  private greatestUs = 0;
  private namedMinute = Number.NaN;
  private points = { timesUs: [] as number[], second: [] as number[], minute: [] as number[] };

  private readonly series: Series;

  constructor(private readonly tags: { bench: string; source: string; channel: string }) {
    this.series = seriesOf('extremes', tags);
  }

  /** Rows `from` up to `to` lie in one second. Every sample passes through here. */
  search(second: number, timesUs: ArrayLike<number>, values: ArrayLike<number>, from: number, to: number): void {
    if (second !== this.second) this.settle();
    this.second = second;
    let { least, greatest } = this;
    let leastRow = -1;
    let greatestRow = -1;
    for (let row = from; row < to; row++) {
      const value = values[row];
      if (value < least && value > -Infinity) {
        least = value;
        leastRow = row;
      }
      if (value > greatest && value < Infinity) {
        greatest = value;
        greatestRow = row;
      }
    }
    this.least = least;
    this.greatest = greatest;
    if (leastRow >= 0) this.leastUs = timesUs[leastRow];
    if (greatestRow >= 0) this.greatestUs = timesUs[greatestRow];
  }

  writeTo(out: LineBuffer): void {
    this.settle();
    const { timesUs, second, minute } = this.points;
    if (timesUs.length === 0) return;
    this.points = { timesUs: [], second: [], minute: [] };
    for (const timeUs of timesUs) this.name(Math.floor(timeUs / MINUTE_US), out);
    out.add(this.series, new Float64Array(timesUs), [
      { field: 'second', values: new Float64Array(second) },
      { field: 'minute', values: new Float64Array(minute) },
    ]);
  }

  /** A drop-down needs the tags as fields: InfluxQL selects no tag alone, and 1.x shows tag values of all time. */
  private name(minute: number, out: LineBuffer): void {
    if (minute === this.namedMinute) return;
    this.namedMinute = minute;
    const { source, channel } = this.tags;
    out.addPoint('extremes', this.tags, { source_name: source, channel_name: channel }, minute * MINUTE_US);
  }

  private settle(): void {
    if (this.least > this.greatest) return;
    // InfluxDB has to sort a series whose points come out of order.
    if (this.leastUs < this.greatestUs) this.offer(this.leastUs, this.least);
    this.offer(this.greatestUs, this.greatest);
    if (this.leastUs > this.greatestUs) this.offer(this.leastUs, this.least);
    [this.least, this.greatest] = [Infinity, -Infinity];
  }

  private offer(timeUs: number, value: number): void {
    if (!this.ofSecond.widen(timeUs, value)) return;
    this.points.timesUs.push(timeUs);
    this.points.second.push(value);
    this.points.minute.push(this.ofMinute.widen(timeUs, value) ? value : Number.NaN);
  }
}

/**
 * Picks the samples that a long time range needs: the least and the greatest of each second and of each minute.
 * Each is written with its own time and value. So however frames are ordered, batched or repeated,
 * no point is given two values, and min() and max() over whole seconds or minutes are those of all the samples.
 * Nothing is held back for its second to end, so a feed's cursor stands for these points too.
 */
export class Extremes {
  private readonly sources = new Map<string, Map<string, Track>>();
  private tracks = 0;
  private readonly searched = new Set<Track>();

  /** The times rise. */
  note(tags: { bench: string; source: string }, timesUs: Float64Array, columns: readonly Column[]): void {
    const key = `${tags.bench}/${tags.source}`;
    const tracks = this.sources.get(key) ?? new Map<string, Track>();
    this.sources.set(key, tracks);
    const own = columns.map(({ field }) => {
      let track = tracks.get(field);
      if (!track) {
        track = new Track({ ...tags, channel: field });
        tracks.set(field, track);
        this.tracks++;
      }
      this.searched.add(track);
      return track;
    });
    for (let from = 0, to = 0; from < timesUs.length; from = to) {
      const second = Math.floor(timesUs[from] / SECOND_US);
      to = lowerBound(timesUs, (second + 1) * SECOND_US);
      for (let i = 0; i < own.length; i++) own[i].search(second, timesUs, columns[i].values, from, to);
    }
  }

  /** Adds those of the noted samples that lie beyond all that it has written of their second. */
  writeTo(out: LineBuffer): LineBuffer {
    for (const track of this.searched) track.writeTo(out);
    this.searched.clear();
    if (this.tracks > MAX_TRACKS) this.forget();
    return out;
  }

  /** For when what was written may not have reached InfluxDB. */
  forget(): void {
    this.sources.clear();
    this.searched.clear();
    this.tracks = 0;
  }
}
