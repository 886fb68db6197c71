import type { Statements } from '../storage/database.js';
import { Clocks } from './clocks.js';
import { unlessDamaged } from './damage.js';

/** The frames of one boot of one source. */
export interface StreamKey {
  readonly bench: string;
  readonly source: string;
  readonly boot: string;
}

/** Frames `first` to `last`, none missing, and the times that they cover. */
export interface Span {
  readonly first: number;
  readonly last: number;
  readonly fromUs: number;
  readonly untilUs: number;
}

export interface Stream extends StreamKey {
  readonly id: number;
  /** The number of its final frame, once that has come. */
  readonly lastSequence: number | null;
  /** A run was closed without it, and it has been silent since. */
  readonly givenUp: boolean;
  /** The recorder makes its frames, for a device with no agent. It never says that it has ended. */
  readonly device: boolean;
  /** In order. What lies between them is missing. */
  readonly spans: readonly Span[];
}

/** The latest time that a stream has spoken for. */
export const reachOf = ({ spans }: Stream): number => spans.reduce((reach, span) => Math.max(reach, span.untilUs), 0);

export const framesOf = ({ spans }: Stream): number =>
  spans.reduce((sum, { first, last }) => sum + last - first + 1, 0);

export const missingFramesOf = (stream: Stream): number => (stream.spans.at(-1)?.last ?? 0) - framesOf(stream);

type StreamRow = Omit<Stream, 'spans' | 'givenUp' | 'device'> & { givenUp: number; device: number };

const STREAM = 'id, bench, source, boot, last_sequence AS lastSequence, given_up AS givenUp, device';
const REACHES = 'EXISTS (SELECT 1 FROM spans WHERE stream = id AND until_us >= ?)';
const SPAN = 'first, last, from_us AS fromUs, until_us AS untilUs';

/** Which frames of each stream the journal has ever committed. */
export class Streams {
  readonly clocks: Clocks;

  constructor(private readonly sql: Statements) {
    this.clocks = new Clocks(sql);
  }

  idOf({ bench, source, boot }: StreamKey): number {
    const find = this.sql<{ id: number }>('SELECT id FROM streams WHERE bench = ? AND source = ? AND boot = ?');
    const add = this.sql('INSERT INTO streams (bench, source, boot) VALUES (?, ?, ?)');
    return find.get(bench, source, boot)?.id ?? Number(add.run(bench, source, boot).lastInsertRowid);
  }

  get(id: number): Stream {
    const row = this.sql<StreamRow>(`SELECT ${STREAM} FROM streams WHERE id = ?`).get(id);
    if (!row) throw new Error(`the journal has no stream ${id}`);
    return this.withSpans(row);
  }

  /** The bench's streams that reach `sinceUs`, and those of agents that have not ended. */
  since(bench: string, sinceUs: number): Stream[] {
    return this.sql<StreamRow>(
      `SELECT ${STREAM} FROM streams WHERE bench = ?
       AND ((last_sequence IS NULL AND NOT device) OR ${REACHES}) ORDER BY id`,
    )
      .all(bench, sinceUs)
      .map((row) => this.withSpans(row));
  }

  lastId(): number {
    return this.sql<number>('SELECT coalesce(max(id), 0) FROM streams').pluck().get() ?? 0;
  }

  /** The bench's streams whose agents have not said that they are stopping. */
  unended(bench: string): Stream[] {
    return this.since(bench, Number.MAX_SAFE_INTEGER);
  }

  /** The boots of one source that reach `sinceUs`. */
  ofSource(bench: string, source: string, sinceUs: number): Stream[] {
    return this.sql<StreamRow>(`SELECT ${STREAM} FROM streams WHERE bench = ? AND source = ? AND ${REACHES}`)
      .all(bench, source, sinceUs)
      .map((row) => this.withSpans(row));
  }

  ofBoot(bench: string, boot: string): Stream[] {
    return this.sql<StreamRow>(`SELECT ${STREAM} FROM streams WHERE bench = ? AND boot = ?`)
      .all(bench, boot)
      .map((row) => this.withSpans(row));
  }

  /** The bench's streams with a frame committed after the one with this id. */
  touchedAfter(bench: string, frameId: number): number[] {
    const touched = this.sql<number>(
      `SELECT DISTINCT stream FROM frames NOT INDEXED CROSS JOIN streams ON streams.id = stream
       WHERE frames.id > ? AND bench = ?`,
    ).pluck();
    return unlessDamaged(
      () => touched.all(frameId, bench),
      () => this.since(bench, 0).map(({ id }) => id),
    );
  }

  /** Undefined if it never came, or has been pruned. Empty if its page is damaged. */
  payloadOf(id: number, sequence: number): Buffer | undefined {
    const payload = this.sql<Buffer>('SELECT payload FROM frames WHERE stream = ? AND sequence = ?').pluck();
    return unlessDamaged(
      () => payload.get(id, sequence),
      () => Buffer.alloc(0),
    );
  }

  /** In sequence, the frames that end in a span of time and the first that ends after it. None if a page is damaged. */
  payloadsAround(id: number, fromUs: number, toUs: number): Buffer[] {
    const payloads = this.sql<Buffer>(
      `SELECT payload FROM frames INDEXED BY frames_by_time WHERE stream = ? AND until_us >= ? AND until_us <=
       coalesce((SELECT min(until_us) FROM frames WHERE stream = ? AND until_us >= ?), ?) ORDER BY sequence`,
    ).pluck();
    return unlessDamaged(
      () => payloads.all(id, fromUs, id, toUs, toUs),
      () => [],
    );
  }

  /** The longest step back by which a stream left a span of time for before its start; 0 if it never did. */
  stepOutOf(id: number, fromUs: number, toUs: number): number {
    const step = this.sql<number | null>(
      `SELECT max(a.until_us - b.first_us) FROM frames a JOIN frames b ON b.stream = a.stream AND b.sequence = a.sequence + 1
       WHERE a.stream = ? AND a.until_us >= ? AND a.first_us <= ? AND b.until_us < ?`,
    );
    return step.pluck().get(id, fromUs, toUs, fromUs) ?? 0;
  }

  /** Which pass over its times a frame is: 1, unless its source's clock stepped back onto times already stored. */
  lapOf({ bench, source, boot, sequence }: StreamKey & { readonly sequence: number }): number {
    const lap = this.sql<number>(
      'SELECT lap FROM streams JOIN laps ON stream = id WHERE bench = ? AND source = ? AND boot = ? AND sequence = ?',
    );
    return lap.pluck().get(bench, source, boot, sequence) ?? 1;
  }

  setLap(id: number, sequence: number, lap: number): void {
    this.sql('REPLACE INTO laps VALUES (?, ?, ?)').run(id, sequence, lap);
  }

  /** A frame's `source` tag in InfluxDB: `daq`, or `daq~2` for a second lap, which would overwrite the first. */
  seriesOf(frame: StreamKey & { readonly sequence: number }): string {
    const lap = this.lapOf(frame);
    return lap === 1 ? frame.source : `${frame.source}~${lap}`;
  }

  markDevice(id: number): void {
    this.sql('UPDATE streams SET device = 1 WHERE id = ? AND NOT device').run(id);
  }

  private withSpans(row: StreamRow): Stream {
    const spans = this.sql<Span>(`SELECT ${SPAN} FROM spans WHERE stream = ? ORDER BY first`).all(row.id);
    return { ...row, givenUp: row.givenUp === 1, device: row.device === 1, spans };
  }

  /** Notes a frame, and answers false if it had been noted before. */
  add(id: number, frame: { sequence: number; firstUs: number; untilUs: number; last: boolean }): boolean {
    const { sequence } = frame;
    const nearest = this.sql<Span>(
      `SELECT ${SPAN} FROM spans WHERE stream = ? AND first <= ? ORDER BY first DESC LIMIT 1`,
    );
    const before = nearest.get(id, sequence);
    if (before && before.last >= sequence) return false;
    const left = before?.last === sequence - 1 ? before : undefined;
    const right = this.sql<Span>(`DELETE FROM spans WHERE stream = ? AND first = ? RETURNING ${SPAN}`).get(
      id,
      sequence + 1,
    );
    this.sql('REPLACE INTO spans VALUES (?, ?, ?, ?, ?)').run(
      id,
      left?.first ?? sequence,
      right?.last ?? sequence,
      left?.fromUs ?? frame.firstUs,
      Math.max(frame.untilUs, left?.untilUs ?? 0, right?.untilUs ?? 0),
    );
    this.sql('UPDATE streams SET given_up = 0, last_sequence = coalesce(last_sequence, ?) WHERE id = ?').run(
      frame.last ? sequence : null,
      id,
    );
    return true;
  }

  giveUp(id: number): void {
    this.sql('UPDATE streams SET given_up = 1 WHERE id = ?').run(id);
  }
}
