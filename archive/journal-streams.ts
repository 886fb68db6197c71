import type { Statements } from './database.js';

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
  /** In order. What lies between them is missing. */
  readonly spans: readonly Span[];
}

type StreamRow = Omit<Stream, 'spans' | 'givenUp'> & { givenUp: number };

const STREAM = 'id, bench, source, boot, last_sequence AS lastSequence, given_up AS givenUp';
const SPAN = 'first, last, from_us AS fromUs, until_us AS untilUs';

/** Which frames of each stream the journal has ever committed. */
export class Streams {
  constructor(private readonly sql: Statements) {}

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

  /** The bench's streams that have not ended, or that reach `sinceUs`. */
  since(bench: string, sinceUs: number): Stream[] {
    return this.sql<StreamRow>(
      `SELECT ${STREAM} FROM streams WHERE bench = ?
       AND (last_sequence IS NULL OR EXISTS (SELECT 1 FROM spans WHERE stream = id AND until_us >= ?)) ORDER BY id`,
    )
      .all(bench, sinceUs)
      .map((row) => this.withSpans(row));
  }

  private withSpans(row: StreamRow): Stream {
    const spans = this.sql<Span>(`SELECT ${SPAN} FROM spans WHERE stream = ? ORDER BY first`).all(row.id);
    return { ...row, givenUp: row.givenUp === 1, spans };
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
