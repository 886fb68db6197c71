import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { type Database, isBusy, openDatabase, type Statements, statementsOf } from '../../archive/database.js';
import { InputError } from '../../core/errors.js';
import { BOOT_BYTES, encodeFrame } from '../protocol/frame.js';
import type { Log } from '../protocol/link.js';
import type { Range } from '../protocol/receipt.js';
import type { Batch } from './source.js';

const MIGRATIONS = [
  `CREATE TABLE stream (
     source TEXT NOT NULL, boot TEXT NOT NULL, simulated INTEGER NOT NULL, inRun INTEGER NOT NULL,
     sequence INTEGER NOT NULL, untilUs INTEGER NOT NULL, ended INTEGER NOT NULL);
   CREATE TABLE frames (sequence INTEGER PRIMARY KEY, payload BLOB NOT NULL);`,
];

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

/** The frames of one boot that have no receipt yet. It is one file, locked for as long as its agent lives. */
export class Spool {
  private readonly sql: Statements;

  static create(folder: string, stream: { source: string; boot: string; simulated: boolean; inRun: boolean }): Spool {
    const { source, boot, simulated, inRun } = stream;
    const db = openDatabase(join(folder, `${boot}.sqlite`), MIGRATIONS, { exclusive: true });
    db.prepare('INSERT INTO stream VALUES (?, ?, ?, ?, 0, 0, 0)').run(source, boot, Number(simulated), Number(inRun));
    return new Spool(db, source, boot);
  }

  /** Takes over the spools that agents no longer running have left in a folder. */
  static leftIn(folder: string, log: Log): Spool[] {
    const files = existsSync(folder) ? readdirSync(folder).filter((file) => file.endsWith('.sqlite')) : [];
    return files.flatMap((file) => {
      try {
        const db = openDatabase(join(folder, file), MIGRATIONS, { exclusive: true });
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
  }

  private get stream(): StreamRow {
    return this.sql<StreamRow>('SELECT * FROM stream').all()[0];
  }

  /** Numbers the batches and stores them as frames. They are on disk when it returns. */
  append(batches: readonly Batch[]): void {
    this.write(batches, false);
  }

  /** Adds the final frame, which tells the recorder to expect no more. */
  end(): void {
    const { ended, untilUs } = this.stream;
    if (!ended) this.write([{ untilUs, blocks: [] }], true);
  }

  private write(batches: readonly Batch[], last: boolean): void {
    this.db.transaction(() => {
      const { source, boot, simulated, inRun, ...progress } = this.stream;
      let { sequence, untilUs } = progress;
      for (const batch of batches) {
        const identity = { source, boot, sequence: ++sequence, simulated: simulated === 1, inRun: inRun === 1, last };
        this.sql('INSERT INTO frames VALUES (?, ?)').run(sequence, encodeFrame({ ...batch, ...identity }));
        untilUs = Math.max(untilUs, batch.untilUs);
      }
      this.sql('UPDATE stream SET sequence = ?, untilUs = ?, ended = ?').run(sequence, untilUs, Number(last));
    })();
  }

  /** The first frame after a sequence number. */
  after(sequence: number): Spooled | undefined {
    return this.sql<Spooled>('SELECT * FROM frames WHERE sequence > ? ORDER BY sequence LIMIT 1').get(sequence);
  }

  free(ranges: readonly Range[]): void {
    const remove = this.sql('DELETE FROM frames WHERE sequence BETWEEN ? AND ?');
    this.db.transaction(() => {
      for (const { first, last } of ranges) remove.run(first, last);
    })();
  }

  count(): number {
    return this.sql<{ count: number }>('SELECT count(*) AS count FROM frames').all()[0].count;
  }

  /** It has ended, and everything has a receipt. */
  get done(): boolean {
    return this.stream.ended === 1 && !this.after(0);
  }

  /** Removes the file if it is done with. */
  close(): void {
    const { done } = this;
    this.db.close();
    if (done) rmSync(this.db.name, { force: true });
  }
}
