import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ifReadable, isDamage } from '../../archive/journal/damage.js';
import {
  type Database,
  freeBytesBeside,
  isBusy,
  isDiskTrouble,
  type Statements,
  sizeOf,
  statementsOf,
  unsynced,
} from '../../archive/storage/database.js';
import { removeDatabase } from '../../archive/storage/durable-files.js';
import { messageOf } from '../../core/errors.js';
import {
  BOOT_BYTES,
  encodeFrame,
  type Frame,
  firstUsOf,
  intactFrame,
  passingDecoder,
  UNREADABLE_SPOOL,
} from '../protocol/frame.js';
import type { Log } from '../protocol/link.js';
import { type Loss, noticeOf, withLost } from './loss.js';
import type { Batch } from './source.js';
import {
  openSpoolFile,
  payloadIn,
  rebuildSpoolFile,
  type SpoolState,
  saveState,
  takeOverSpoolFile,
} from './spool-file.js';

/** An empty file is cut back once this much of it has been freed. */
const SHRINK_BYTES = 1024 * 1024;
/** Cutting back any other means moving frames, so this much room is left for new ones to take. */
const SLACK_BYTES = 8 * 1024 * 1024;

const decode = passingDecoder();

export interface Spooled {
  readonly sequence: number;
  readonly payload: Buffer;
}

export const newBoot = (): string => randomBytes(BOOT_BYTES).toString('hex');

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
  private sql: Statements;
  /** Every frame up to this one has a receipt. The file may lag behind, if its disk is full. */
  private receipted: number;
  /** Later frames with a receipt. They are deleted once those before them have one too. */
  private readonly ahead = new Set<number>();
  private freedBytes = 0;
  /** The stretch of damaged frames that was met last, and the time before which their samples were taken. */
  private damage = { last: 0, untilUs: 0 };
  /** What has been dropped since the last frame. The next one announces it. */
  loss?: Loss;
  /** How many frames could not be read back. */
  damaged = 0;

  static create(
    folder: string,
    stream: { source: string; boot: string; simulated: boolean; inRun: boolean },
    log: Log = () => {},
  ): Spool {
    const flags = { simulated: Number(stream.simulated), inRun: Number(stream.inRun), ended: 0 };
    const state = { ...stream, ...flags, sequence: 0, untilUs: 0, receipted: 0 };
    const db = openSpoolFile(join(folder, `${stream.boot}.sqlite`));
    saveState(statementsOf(db), state);
    return new Spool(db, state, log);
  }

  /** Takes over the spools that agents no longer running have left in a folder. */
  static leftIn(folder: string, log: Log): Spool[] {
    const names = existsSync(folder) ? readdirSync(folder).map((name) => name.replace(/\.rebuilt$/, '')) : [];
    return [...new Set(names.filter((name) => name.endsWith('.sqlite')))].flatMap((name) => {
      try {
        const found = takeOverSpoolFile(join(folder, name), log);
        return found ? [new Spool(found.db, found.state, log)] : [];
      } catch (error) {
        // No trouble with an old spool may stop today's recording.
        if (!isBusy(error)) log(`a spool is left as it is: ${messageOf(error)}`);
        return [];
      }
    });
  }

  private constructor(
    private db: Database,
    private state: SpoolState,
    private readonly log: Log,
  ) {
    this.sql = statementsOf(db);
    this.receipted = state.receipted;
    this.loss = ifReadable(() => this.sql<Loss>('SELECT samples, fromUs, toUs FROM loss').get());
  }

  get source(): string {
    return this.state.source;
  }

  get boot(): string {
    return this.state.boot;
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
    const { ended, untilUs } = this.state;
    if (!ended) this.write([{ untilUs: Math.max(untilUs, this.loss?.toUs ?? 0), blocks: [] }], true);
  }

  private identityOf(sequence: number) {
    const { source, boot, simulated, inRun } = this.state;
    return { source, boot, sequence, simulated: simulated === 1, inRun: inRun === 1 };
  }

  private write(batches: readonly Batch[], last: boolean): void {
    this.state = this.commit(() => {
      let { sequence, untilUs } = this.state;
      for (const batch of this.loss ? [noticeOf(this.loss), ...batches] : batches) {
        const frame = { ...batch, ...this.identityOf(++sequence), last: last && batch === batches.at(-1) };
        this.sql('REPLACE INTO frames VALUES (?, ?)').run(sequence, encodeFrame(frame));
        untilUs = Math.max(untilUs, batch.untilUs);
      }
      const state = { ...this.state, sequence, untilUs, ended: Number(last) };
      saveState(this.sql, state);
      if (this.loss) this.sql('DELETE FROM loss').run();
      return state;
    });
    this.loss = undefined;
  }

  private commit<T>(work: () => T, synced = true): T {
    const transact = () => (synced ? this.db.transaction(work)() : unsynced(this.db, this.db.transaction(work)));
    try {
      return transact();
    } catch (error) {
      if (isDamage(error)) this.rebuild();
      // After a checkpoint the log is written over from its start, which needs no new room.
      else if (isDiskTrouble(error)) this.db.pragma('wal_checkpoint(RESTART)');
      else throw error;
      return transact();
    }
  }

  private rebuild(): void {
    const { path } = this;
    const kept = rebuildSpoolFile(path, { ...this.state, receipted: this.receipted }, this.db);
    this.db = openSpoolFile(path);
    this.sql = statementsOf(this.db);
    this.log(
      `the spool of ${this.source} was damaged, and has been rebuilt. Check the disk. The damaged file is ${kept}`,
    );
  }

  /** A commit that can wait. False if the disk did not take it. */
  private attempt(work: () => void, synced = true): boolean {
    return unlessDiskTrouble(() => this.commit(work, synced));
  }

  /** The first frame after a sequence number. For one that is damaged, a stand-in that tells the recorder so. */
  after(previous: number): Spooled | undefined {
    const sequence = Math.max(previous, this.receipted) + 1;
    if (sequence > this.state.sequence) return undefined;
    if (sequence > this.damage.last) {
      const stored = this.read(sequence);
      if (stored) return { sequence, payload: stored.payload };
      this.measureDamage(sequence);
    }
    const last = this.state.ended === 1 && sequence === this.state.sequence;
    const { untilUs } = this.damage;
    return { sequence, payload: encodeFrame({ ...this.identityOf(sequence), untilUs, last, lost: true, blocks: [] }) };
  }

  private read(sequence: number): { payload: Buffer; frame: Frame } | undefined {
    const payload = payloadIn(this.sql, sequence);
    const frame = intactFrame(payload, decode);
    return payload && frame?.sequence === sequence && frame.boot === this.boot ? { payload, frame } : undefined;
  }

  private measureDamage(first: number): void {
    let last = first;
    while (last < this.state.sequence && !this.read(last + 1)) last++;
    const next = this.read(last + 1);
    this.damage = { last, untilUs: next ? Math.max(0, firstUsOf(next.frame) - 1) : this.state.untilUs };
    this.damaged += last - first + 1;
    const which = first === last ? `frame ${first}` : `frames ${first} to ${last}`;
    const what = this.source === UNREADABLE_SPOOL ? 'all that an unreadable spool held' : `${which} of ${this.source}`;
    this.log(
      `LOST to damage in ${this.path}: ${what}. Unless the recorder has them already, a run that held them says so, and must be repeated. Check the disk`,
    );
  }

  /** Deletes receipted frames. What a full disk refuses is tried again at each call, so sending goes on meanwhile. */
  free(sequences: readonly number[]): void {
    for (const sequence of sequences) if (sequence > this.receipted) this.ahead.add(sequence);
    while (this.ahead.delete(this.receipted + 1)) this.receipted++;
    if (this.receipted === this.state.receipted) return;
    const before = this.bytes;
    const state = { ...this.state, receipted: this.receipted };
    // If a power cut undoes this, the frames are sent again, and the recorder knows them.
    const freed = this.attempt(() => {
      this.sql('DELETE FROM frames WHERE sequence <= ?').run(state.receipted);
      saveState(this.sql, state);
    }, false);
    if (!freed) return;
    this.state = state;
    const { used, reusable } = sizeOf(this.sql);
    this.freedBytes += before - used;
    const drained = this.freedBytes >= SHRINK_BYTES && this.empty;
    if (!drained && reusable < SLACK_BYTES) return;
    if (!this.attempt(() => this.db.exec('PRAGMA incremental_vacuum'), false) || !drained) return;
    // A quiet source would leave the file long for want of a checkpoint.
    if (unlessDiskTrouble(() => this.db.pragma('wal_checkpoint(RESTART)'))) this.freedBytes = 0;
  }

  /** How many frames have no receipt. */
  count(): number {
    return this.state.sequence - this.receipted - this.ahead.size;
  }

  /** Every frame so far has a receipt. */
  get empty(): boolean {
    return this.count() === 0;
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
    return this.state.ended === 1 && this.empty;
  }

  /** Removes the file if it is done with. */
  close(): void {
    const { done } = this;
    this.db.close();
    // On a full disk, closing leaves the log behind.
    if (done) removeDatabase(this.path);
  }
}
