import {
  type Database,
  DISK_RESERVE_BYTES,
  freeBytesBeside,
  megabytes,
  openDatabase,
  type Statements,
  sizeOf,
  statementsOf,
  unsynced,
} from '../storage/database.js';
import { ifReadable, isDamage, unlessDamaged } from './damage.js';
import { flagDamage } from './repair.js';
import { JOURNAL_MIGRATIONS } from './schema.js';
import { type Freeing, freeSealedFrames } from './sealed-frames.js';
import { type StreamKey, Streams } from './streams.js';
import { Tallies } from './tallies.js';
import { Windows } from './windows.js';

export const SET_ASIDE_KEPT = 1000;
export const SET_ASIDE_BYTES = 64 * 1024;
/** The cursor of the frames that pruning has passed. */
const PRUNING = 'pruning';
const TOUCHING = 'FROM frames INDEXED BY frames_by_time WHERE stream = ? AND until_us >= ? AND first_us <= ?';

/** The journal takes no new frame until there is room again. Nothing of the commit was stored. */
export class JournalFullError extends Error {
  override readonly name = 'JournalFullError';
}

export interface JournalOptions {
  /** New frames are refused from this size on. Runs, cursors and pruning still work. */
  readonly maxBytes?: number;
}

/** What the journal must know of a frame. It never looks inside the payload. */
export interface NewFrame extends StreamKey {
  readonly sequence: number;
  readonly firstUs: number;
  readonly untilUs: number;
  /** For the stand-in of a lost frame: the earliest that its samples can have been. */
  readonly lostFromUs?: number;
  /** Kept until its run is sealed. */
  readonly inRun?: boolean;
  /** The final frame of its stream. */
  readonly last?: boolean;
  /** How many values it holds. */
  readonly values?: number;
  readonly payload: Uint8Array;
}

export interface JournalEntry extends StreamKey {
  /** Rises in commit order, and is never reused. */
  readonly id: number;
  readonly sequence: number;
  readonly payload: Buffer;
}

export interface Appended {
  readonly stream: number;
  /** `conflict`: another frame has the same source, boot and sequence. */
  readonly status: 'new' | 'repeat' | 'conflict';
}

export interface SetAside {
  readonly topic: string;
  readonly reason: string;
  readonly payload: Buffer;
}

/** The recorder's durable store of frames, of the runs that are windows on them, and of its readers' progress. */
export class Journal {
  readonly streams: Streams;
  readonly windows: Windows;
  readonly tallies: Tallies;
  private readonly sql: Statements;
  private readonly listeners = new Set<() => void>();
  private readonly transact: (work: () => unknown) => unknown;
  private grown = false;
  /** The size of the frames that it has been given to store since it was opened. */
  bytesTaken = 0;

  static open(path: string, { maxBytes = Infinity }: JournalOptions = {}): Journal {
    return new Journal(openDatabase(path, JOURNAL_MIGRATIONS), maxBytes);
  }

  private constructor(
    private readonly db: Database,
    private readonly maxBytes: number,
  ) {
    this.sql = statementsOf(db);
    this.transact = db.transaction((work: () => unknown) => work()).immediate;
    this.streams = new Streams(this.sql);
    this.windows = new Windows(this.sql);
    this.tallies = new Tallies(this.sql);
  }

  close(): void {
    this.db.close();
  }

  /** Does all of `work` or none of it, with one sync to disk. */
  commit<T>(work: () => T): T {
    if (this.db.inTransaction) return work();
    this.grown = false;
    try {
      const result = this.transact(work) as T;
      if (this.grown) for (const listener of this.listeners) queueMicrotask(listener);
      return result;
    } catch (error) {
      if (isDamage(error)) flagDamage(this.db.name);
      throw error;
    }
  }

  /** Reads quickly or, where a page is damaged, in a way that gets round it. */
  private reading<T>(quickly: () => T, carefully: () => T): T {
    return unlessDamaged(quickly, () => {
      flagDamage(this.db.name);
      return carefully();
    });
  }

  /** Calls `listener` after each commit that added frames. Returns a function that ends that. */
  onCommit(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Why new frames are refused, and what to do about it; undefined while there is room. */
  whyFull(): string | undefined {
    const { used, reusable } = sizeOf(this.sql);
    if (used >= this.maxBytes) {
      return `it is full, at its quota of ${megabytes(this.maxBytes)}; raise journal.max_size or shorten journal.keep. Sealed runs make room once InfluxDB has them, so end a forgotten one with "run stop --no-wait" or "run abandon"`;
    }
    const free = freeBytesBeside(this.db);
    if (free + reusable >= DISK_RESERVE_BYTES) return undefined;
    return `its disk is full, with ${megabytes(free)} left; make room beside ${this.db.name}`;
  }

  /** Throws a JournalFullError if a frame is new and there is no room. */
  append(frames: readonly NewFrame[]): Appended[] {
    return this.commit(() => {
      const full = this.whyFull();
      return frames.map((frame) => this.appendOne(frame, full));
    });
  }

  private appendOne(frame: NewFrame, full: string | undefined): Appended {
    const { sequence, firstUs, untilUs, payload, inRun = false, last = false } = frame;
    const stream = this.streams.idOf(frame);
    if (!this.streams.add(stream, { sequence, firstUs, untilUs, last })) {
      const differs = this.sql('SELECT 1 FROM frames WHERE stream = ? AND sequence = ? AND payload != ?');
      return { stream, status: differs.get(stream, sequence, payload) ? 'conflict' : 'repeat' };
    }
    if (full) throw new JournalFullError(full);
    const { lastInsertRowid } = this.sql(
      `INSERT INTO frames (stream, sequence, first_us, until_us, committed_ms, in_run, payload)
       VALUES (?, ?, ?, ?, ?, ?, ?)`,
    ).run(stream, sequence, frame.lostFromUs ?? firstUs, untilUs, Date.now(), Number(inRun), payload);
    this.tallies.add(stream, Number(lastInsertRowid), untilUs, frame.values ?? 0);
    this.grown = true;
    this.bytesTaken += payload.length;
    return { stream, status: 'new' };
  }

  /** Puts a sound copy in the place of a frame that is damaged. */
  mend(stream: number, sequence: number, payload: Uint8Array): void {
    this.sql('UPDATE frames SET payload = ? WHERE stream = ? AND sequence = ?').run(payload, stream, sequence);
  }

  /**
   * Up to `limit` frames committed after the one with this id, in commit order. 0 reads from the start.
   * Of a frame on a damaged page, only the id is given.
   */
  after(id: number, limit: number): JournalEntry[] {
    const entries = `SELECT frames.id, bench, source, boot, sequence, payload FROM frames JOIN streams ON streams.id = stream`;
    const oneByOne = () => {
      const found: JournalEntry[] = [];
      for (let next = id + 1, last = this.lastId(); next <= last && found.length < limit; next++) {
        const unread = { id: next, bench: '', source: '', boot: '', sequence: 0, payload: Buffer.alloc(0) };
        found.push(
          ...(ifReadable(() => this.sql<JournalEntry>(`${entries} WHERE frames.id = ?`).all(next)) ?? [unread]),
        );
      }
      return found;
    };
    return this.reading(
      () => this.sql<JournalEntry>(`${entries} WHERE frames.id > ? ORDER BY frames.id LIMIT ?`).all(id, limit),
      oneByOne,
    );
  }

  /** The id of the newest frame ever committed; 0 if there has been none. */
  lastId(): number {
    return this.sql<{ seq: number }>("SELECT seq FROM sqlite_sequence WHERE name = 'frames'").get()?.seq ?? 0;
  }

  /** The payloads of a stream's frames that touch a span of time. That of a frame on a damaged page is empty. */
  between(stream: number, fromUs: number, toUs: number): Buffer[] {
    return this.reading(
      () => this.sql<Buffer>(`SELECT payload ${TOUCHING} ORDER BY sequence`).pluck().all(stream, fromUs, toUs),
      () => this.idsBetween(stream, fromUs, toUs).map((id) => this.payloadOf(id)),
    );
  }

  /** The same frames, in order of time, for a span that is too long to hold. */
  idsBetween(stream: number, fromUs: number, toUs: number): number[] {
    const ids = () => this.sql<number>(`SELECT id ${TOUCHING} ORDER BY until_us`).pluck().all(stream, fromUs, toUs);
    return this.reading(ids, ids);
  }

  /** Empty for a frame on a damaged page. */
  payloadOf(id: number): Buffer {
    const payload = () => this.sql<Buffer>('SELECT payload FROM frames WHERE id = ?').pluck().get(id);
    return this.reading(payload, () => undefined) ?? Buffer.alloc(0);
  }

  /** How far a named reader has got; 0 if it has never said. */
  cursor(name: string): number {
    return this.sql<{ id: number }>('SELECT id FROM cursors WHERE name = ?').get(name)?.id ?? 0;
  }

  /** After a power cut a reader may find an earlier position, and repeat itself. */
  setCursor(name: string, id: number): void {
    unsynced(this.db, () => this.sql('REPLACE INTO cursors VALUES (?, ?)').run(name, id));
  }

  /**
   * Deletes the frames outside any run, up to an id, that were committed at least that long ago. Returns how many.
   * A journal holds millions, so it looks at each only once, and at no more than `limit` in one call.
   */
  prune({
    throughId,
    olderThanMs,
    limit = Infinity,
  }: {
    throughId: number;
    olderThanMs: number;
    limit?: number;
  }): number {
    const [fromId, nowMs] = [this.cursor(PRUNING), Date.now()];
    const lastId = Math.min(throughId, this.lastId(), fromId + limit);
    // One dated in the future, by a clock since set right, must not hold up the rest.
    const young = this.sql<number>(
      'SELECT id FROM frames WHERE id > ? AND id <= ? AND committed_ms > ? AND committed_ms <= ? ORDER BY id LIMIT 1',
    );
    const youngId = this.reading(
      () => young.pluck().get(fromId, lastId, nowMs - olderThanMs, nowMs),
      () => fromId,
    );
    const toId = (youngId ?? lastId + 1) - 1;
    if (toId <= fromId) return 0;
    const remove = this.sql(
      `DELETE FROM frames WHERE id > ? AND id <= ? AND committed_ms <= ? AND NOT in_run AND NOT EXISTS (
         SELECT 1 FROM windows WHERE bench = (SELECT bench FROM streams WHERE streams.id = frames.stream)
         AND (own_stream IS NULL OR own_stream = frames.stream)
         AND start_us <= frames.until_us AND (end_us IS NULL OR end_us >= frames.first_us))`,
    );
    return this.commit(() => {
      this.setCursor(PRUNING, toId);
      this.tallies.prune(toId);
      return remove.run(fromId, toId, nowMs - olderThanMs).changes;
    });
  }

  /** Makes room: deletes frames whose samples are all in a sealed run, and in no unfinished one. Returns how many. */
  freeSealed(freeing: Freeing): number {
    return this.commit(() => freeSealedFrames(this.sql, freeing));
  }

  /** Counts a bad message, and keeps the start of the latest ones. */
  setAside({ topic, reason, payload }: SetAside): void {
    // They are never pruned, so they must not be able to use up the quota.
    const kept = Math.min(SET_ASIDE_BYTES, Math.floor(this.maxBytes / 10 / SET_ASIDE_KEPT));
    this.commit(() => {
      const insert = this.sql('INSERT INTO set_aside (at_ms, topic, reason, payload) VALUES (?, ?, ?, ?)');
      const id = Number(insert.run(Date.now(), topic, reason, payload.subarray(0, kept)).lastInsertRowid);
      this.sql('DELETE FROM set_aside WHERE id <= ?').run(id - SET_ASIDE_KEPT);
    });
  }

  setAsideCount(): number {
    return this.sql<{ count: number }>('SELECT coalesce(max(id), 0) AS count FROM set_aside').get()?.count ?? 0;
  }

  /** Newest first. */
  latestSetAside(limit: number): SetAside[] {
    return this.sql<SetAside>('SELECT topic, reason, payload FROM set_aside ORDER BY id DESC LIMIT ?').all(limit);
  }
}
