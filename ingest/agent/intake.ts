import { setTimeout as sleep } from 'node:timers/promises';
import { DISK_RESERVE_BYTES, isDiskTrouble, megabytes } from '../../archive/storage/database.js';
import type { Log } from '../protocol/link.js';
import { describeLoss, withLost } from './loss.js';
import type { Batch } from './source.js';
import type { Spool } from './spool.js';

const RETRY_MS = 20;
const REMIND_MS = 10_000;
/** After dropping, the spool drains to this share of its quota first: one gap, rather than many small ones. */
const RESUME_SHARE = 0.9;
/** A spool that the recorder keeps this short may use the disk's reserve. */
const FLOWING_BYTES = 1024 * 1024;

export interface IntakeOptions {
  readonly own: Spool;
  /** All that count towards the quota, `own` included. */
  readonly spools: ReadonlySet<Spool>;
  readonly maxBytes: number;
  /** The source loses nothing by being held back. */
  readonly canWait: boolean;
  readonly log: Log;
  readonly signal: AbortSignal;
}

/** Puts a source's batches in the spool. With no room, it holds the source back or counts what it drops, and says so. */
export class Intake {
  /** Samples dropped in all. */
  dropped = 0;
  private complainedAt = -Infinity;
  private announced = false;

  constructor(private readonly options: IntakeOptions) {}

  /** Resolves to whether they were spooled. */
  async take(batches: readonly Batch[]): Promise<boolean> {
    const { own, canWait, signal } = this.options;
    for (;;) {
      // What a stopping agent has in hand is worth more than the quota.
      const problem = (signal.aborted ? undefined : this.whyFull()) ?? this.write(own, () => own.append(batches));
      if (!problem) return true;
      if (!canWait || signal.aborted) {
        this.drop(batches, problem);
        return false;
      }
      this.complain(`${problem}. The source is held back until there is room`);
      await sleep(RETRY_MS);
    }
  }

  /** Adds a spool's final frame, whatever the quota. If stopped on a full disk, it leaves that to the next agent. */
  async end(spool: Spool): Promise<void> {
    for (;;) {
      const problem = this.write(spool, () => spool.end());
      if (!problem) return;
      this.complain(`${problem}. Waiting for room to end the stream of ${spool.source}`);
      if (this.options.signal.aborted) break;
      await sleep(RETRY_MS);
    }
    if (spool.loss) this.options.log(`${spool.source} DROPPED ${describeLoss(spool.loss)}`);
  }

  private whyFull(): string | undefined {
    const { own, maxBytes } = this.options;
    const spools = [...this.options.spools];
    for (const spool of spools) spool.free([]);
    const bytes = spools.reduce((sum, spool) => sum + spool.bytes, 0);
    if (bytes >= maxBytes * (own.loss ? RESUME_SHARE : 1) && !spools.every((spool) => spool.empty)) {
      return `the spool is full, at its quota of ${megabytes(maxBytes)}; get the recorder to take its frames, or raise spool.max_size`;
    }
    if (bytes < FLOWING_BYTES || own.freeDiskBytes >= DISK_RESERVE_BYTES) return undefined;
    return `the spool's disk is full; get the recorder to take its frames, or make room beside ${own.path}`;
  }

  /** Returns the problem, if the disk did not take it. */
  private write(spool: Spool, work: () => void): string | undefined {
    const { own, log } = this.options;
    const { loss } = spool;
    try {
      work();
    } catch (error) {
      if (!isDiskTrouble(error)) throw error;
      return `the spool cannot be written (${(error as Error).message}); make room beside ${spool.path}`;
    }
    if (loss) log(`${spool.source} DROPPED ${describeLoss(loss)} for lack of room; they are a gap in the record`);
    if (spool !== own) return undefined;
    if (this.announced && !loss) log('the spool takes samples again');
    if (loss) this.complainedAt = -Infinity;
    this.announced = false;
    return undefined;
  }

  private drop(batches: readonly Batch[], problem: string): void {
    const { own } = this.options;
    this.dropped += withLost(undefined, batches)?.samples ?? 0;
    own.drop(batches);
    if (own.loss) this.complain(`${problem}. SAMPLES ARE BEING DROPPED: so far ${describeLoss(own.loss)}`);
  }

  private complain(message: string): void {
    if (performance.now() - this.complainedAt < REMIND_MS) return;
    this.complainedAt = performance.now();
    this.announced = true;
    this.options.log(message);
  }
}
