import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  type Database,
  freeBytesBeside,
  isBusy,
  isDiskTrouble,
  openDatabase,
  type Statements,
  sizeOf,
  statementsOf,
  unsynced,
} from '../../archive/storage/database.js';
import { InputError } from '../../core/errors.js';
import { BOOT_BYTES, encodeFrame } from '../protocol/frame.js';
import type { Log } from '../protocol/link.js';
import type { Range } from '../protocol/receipt.js';
import { type Loss, noticeOf, withLost } from './loss.js';
import type { Batch } from './source.js';

const MIGRATIONS = [
  `CREATE TABLE stream (
     source TEXT NOT NULL, boot TEXT NOT NULL, simulated INTEGER NOT NULL, inRun INTEGER NOT NULL,
     sequence INTEGER NOT NULL, untilUs INTEGER NOT NULL, ended INTEGER NOT NULL);
   CREATE TABLE frames (sequence INTEGER PRIMARY KEY, payload BLOB NOT NULL);`,
  'CREATE TABLE loss (id INTEGER PRIMARY KEY, samples INTEGER NOT NULL, fromUs INTEGER NOT NULL, toUs INTEGER NOT NULL);',
];
const OPTIONS = { exclusive: true, shrinks: true };
/** An empty file is cut back once this much of it has been freed. */
const SHRINK_BYTES = 1024 * 1024;
/** Cutting back any other means moving frames, so this much room is left for new ones to take. */
const SLACK_BYTES = 8 * 1024 * 1024;

interface StreamRow {
  source: string;
  boot: string;
  simulated: number;
  inRun: number;
  sequence: number;
  untilUs: number;
  ended: number;
}

export interface Spooled {
  readonly sequence: number;
  readonly payload: Buffer;
}

export const newBoot = (): string => randomBytes(BOOT_BYTES).toString('hex');

function merged(ranges: readonly Range[]): Range[] {
  const result: Range[] = [];
  for (const { first, last } of ranges.toSorted((a, b) => a.first - b.first)) {
    const before = result.at(-1);
    if (!before || first > before.last + 1) result.push({ first, last });
    else result[result.length - 1] = { first: before.first, last: Math.max(before.last, last) };
  }
  return result;
}

function unlessDiskTrouble(work: () => void): boolean {
  try {
    work();
    return true;
  } catch (error) {
    if (!isDiskTrouble(error)) throw error;
    return false;
  }
}

/** The frames of one boot that have no receipt yet. It is one file, locked for as long as its agent lives. */
export class Spool {
  private readonly sql: Statements;
  /** Receipted frames that a full disk has not let us delete yet. */
  private unfreed: Range[] = [];
  private freedBytes = 0;
  /** What has been dropped since the last frame. The next one announces it. */
  loss?: Loss;

  static create(folder: string, stream: { source: string; boot: string; simulated: boolean; inRun: boolean }): Spool {
    const { source, boot, simulated, inRun } = stream;
    const db = openDatabase(join(folder, `${boot}.sqlite`), MIGRATIONS, OPTIONS);
    db.prepare('INSERT INTO stream VALUES (?, ?, ?, ?, 0, 0, 0)').run(source, boot, Number(simulated), Number(inRun));
    return new Spool(db, source, boot);
  }

  /** Takes over the spools that agents no longer running have left in a folder. */
  static leftIn(folder: string, log: Log): Spool[] {
    const files = existsSync(folder) ? readdirSync(folder).filter((file) => file.endsWith('.sqlite')) : [];
    return files.flatMap((file) => {
      try {
        const db = openDatabase(join(folder, file), MIGRATIONS, OPTIONS);
        const row = db.prepare<[], StreamRow>('SELECT * FROM stream').get();
        if (row) return [new Spool(db, row.source, row.boot)];
        db.close();
      } catch (error) {
        // A damaged old spool must not stop today's recording.
        if (error instanceof InputError) log(`a spool is left as it is: ${error.message}`);
        else if (!isBusy(error)) throw error;
      }
      return [];
    });
  }

  private constructor(
    private readonly db: Database,
    readonly source: string,
    readonly boot: string,
  ) {
    this.sql = statementsOf(db);
    this.loss = this.sql<Loss>('SELECT samples, fromUs, toUs FROM loss').get();
  }

  private get stream(): StreamRow {
    return this.sql<StreamRow>('SELECT * FROM stream').all()[0];
  }

  /** Numbers the batches and stores them as frames. They are on disk when it returns. */
  append(batches: readonly Batch[]): void {
    this.write(batches, false);
  }

  /** Counts batches that there is no room for. The count outlives a kill, if the disk takes that much. */
  drop(batches: readonly Batch[]): void {
    const loss = withLost(this.loss, batches);
    if (loss === this.loss) return;
    this.loss = loss;
    this.attempt(() => this.sql('REPLACE INTO loss VALUES (1, @samples, @fromUs, @toUs)').run(loss));
  }

  /** Adds the final frame, which tells the recorder to expect no more. */
  end(): void {
    const { ended, untilUs } = this.stream;
    if (!ended) this.write([{ untilUs: Math.max(untilUs, this.loss?.toUs ?? 0), blocks: [] }], true);
  }

  private write(batches: readonly Batch[], last: boolean): void {
    this.commit(() => {
      const { source, boot, simulated, inRun, ...progress } = this.stream;
      let { sequence, untilUs } = progress;
      for (const batch of this.loss ? [noticeOf(this.loss), ...batches] : batches) {
        const flags = { simulated: simulated === 1, inRun: inRun === 1, last: last && batch === batches.at(-1) };
        const identity = { source, boot, sequence: ++sequence, ...flags };
        this.sql('INSERT INTO frames VALUES (?, ?)').run(sequence, encodeFrame({ ...batch, ...identity }));
        untilUs = Math.max(untilUs, batch.untilUs);
      }
      this.sql('UPDATE stream SET sequence = ?, untilUs = ?, ended = ?').run(sequence, untilUs, Number(last));
      if (this.loss) this.sql('DELETE FROM loss').run();
    });
    this.loss = undefined;
  }

  private commit(work: () => void): void {
    try {
      this.db.transaction(work)();
    } catch (error) {
      if (!isDiskTrouble(error)) throw error;
      // After a checkpoint the log is written over from its start, which needs no new room.
      this.db.pragma('wal_checkpoint(RESTART)');
      this.db.transaction(work)();
    }
  }

  /** A commit that can wait. False if the disk did not take it. */
  private attempt(work: () => void): boolean {
    return unlessDiskTrouble(() => this.commit(work));
  }

  /** The first frame after a sequence number. */
  after(sequence: number): Spooled | undefined {
    return this.sql<Spooled>('SELECT * FROM frames WHERE sequence > ? ORDER BY sequence LIMIT 1').get(sequence);
  }

  /** Deletes receipted frames. What a full disk refuses is tried again at each call, so sending goes on meanwhile. */
  free(ranges: readonly Range[]): void {
    this.unfreed = merged([...this.unfreed, ...ranges]);
    if (this.unfreed.length === 0) return;
    const before = this.bytes;
    const remove = this.sql('DELETE FROM frames WHERE sequence BETWEEN ? AND ?');
    // If a power cut undoes this, the frames are sent again, and the recorder knows them.
    const freed = unsynced(this.db, () =>
      this.attempt(() => {
        for (const { first, last } of this.unfreed) remove.run(first, last);
      }),
    );
    if (!freed) return;
    this.unfreed = [];
    const { used, reusable } = sizeOf(this.sql);
    this.freedBytes += before - used;
    const drained = this.freedBytes >= SHRINK_BYTES && !this.after(0);
    if (!drained && reusable < SLACK_BYTES) return;
    if (!unsynced(this.db, () => this.attempt(() => this.db.exec('PRAGMA incremental_vacuum'))) || !drained) return;
    // A quiet source would leave the file long for want of a checkpoint.
    if (unlessDiskTrouble(() => this.db.pragma('wal_checkpoint(RESTART)'))) this.freedBytes = 0;
  }

  /** How many frames have no receipt. */
  count(): number {
    const between = this.sql<number>('SELECT count(*) FROM frames WHERE sequence BETWEEN ? AND ?').pluck();
    const countOf = ({ first, last }: Range) => between.get(first, last) ?? 0;
    return this.unfreed.reduce(
      (left, range) => left - countOf(range),
      countOf({ first: 1, last: this.stream.sequence }),
    );
  }

  /** Every frame so far has a receipt. */
  get empty(): boolean {
    return this.unfreed.length > 0 ? this.count() === 0 : !this.after(0);
  }

  /** Its size on disk, without the write-ahead log. */
  get bytes(): number {
    return sizeOf(this.sql).used;
  }

  get freeDiskBytes(): number {
    return freeBytesBeside(this.db) + sizeOf(this.sql).reusable;
  }

  get path(): string {
    return this.db.name;
  }

  /** It has ended, and everything has a receipt. */
  get done(): boolean {
    return this.stream.ended === 1 && this.empty;
  }

  /** Removes the file if it is done with. */
  close(): void {
    const { done } = this;
    this.db.close();
    // On a full disk, closing leaves the log behind.
    if (done) for (const suffix of ['', '-wal']) rmSync(this.path + suffix, { force: true });
  }
}
