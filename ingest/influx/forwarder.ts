import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../core/errors.js';
import type { Log } from '../protocol/link.js';
import type { InfluxWriter, Lines } from './writing/writer.js';

/** Something stored durably and in order, with a cursor that says how much of it InfluxDB has. */
export interface Feed {
  /** For messages: `samples`. */
  readonly name: string;
  /** Later items rewrite the points of earlier ones, so no write may overtake another. */
  readonly ordered?: boolean;
  /** Items are pouring in, as when a spool empties. Storing them comes before copying them. */
  flooded?(): boolean;
  cursor(): number;
  setCursor(position: number): void;
  /** The position of the newest item. */
  end(): number;
  /** One write's worth of what follows `position`; undefined if nothing does. */
  after(position: number): Batch | undefined;
}

export interface Batch {
  readonly lines: Lines;
  readonly through: number;
  /** Called if nothing can still be reading `lines`, so that their memory may be used again. */
  readonly release?: () => void;
}

export interface ForwarderOptions {
  readonly feed: Feed;
  readonly writer: InfluxWriter;
  readonly log: Log;
}

/** Also how long frames gather into one write. */
const TICK_MS = 100;
const IN_FLIGHT = { usual: 6, flooded: 2 };
/** A flood gets most of the machine until InfluxDB is this far behind. */
const YIELD_MS = 5000;
const BACKOFF_MS = { first: 100, longest: 5000 };

/**
 * Copies a feed to InfluxDB. The cursor passes a batch only once it and all before it have been answered, so a crash
 * repeats writes, which overwrite themselves, and skips none. An outage holds only the batches in flight in memory.
 */
export class Forwarder {
  private stopper = new AbortController();
  private timer?: NodeJS.Timeout;
  private flights: { readonly through: number; done: boolean }[] = [];
  private read = 0;
  private delivered = 0;
  private saved = 0;
  /** More was waiting when the last write left. */
  private backlogged = false;
  private lastComplaint?: string;
  /** The end of the wait that the server asked for. It holds for every batch. */
  private notBefore = 0;
  private misconfigured = false;
  /** Where the feed ended at some moment. It is renewed once InfluxDB has that much. */
  private caughtUp = { through: 0, atMs: 0 };

  /** Why InfluxDB is not taking writes; undefined while it is. */
  outage?: string;
  /** Writes of which InfluxDB refused some points for good. */
  rejectedWrites = 0;

  constructor(private readonly options: ForwarderOptions) {}

  start(): void {
    this.stopper = new AbortController();
    setMaxListeners(0, this.stopper.signal);
    this.flights = [];
    this.read = this.delivered = this.saved = this.options.feed.cursor();
    this.caughtUp = { through: this.options.feed.end(), atMs: performance.now() };
    this.timer = setInterval(() => {
      this.guarded(() => {
        if (this.delivered < this.caughtUp.through) return;
        this.caughtUp = { through: this.options.feed.end(), atMs: performance.now() };
      });
      this.save();
      this.fill();
    }, TICK_MS);
    this.fill();
  }

  /** What is in flight is abandoned, and sent again after the next start. */
  stop(): void {
    clearInterval(this.timer);
    this.stopper.abort();
    this.save();
  }

  /** At least this long, something has been waiting to be delivered. */
  lagMs(): number {
    return this.delivered < this.caughtUp.through ? performance.now() - this.caughtUp.atMs : 0;
  }

  /** Items that InfluxDB does not have yet. */
  backlog(): number {
    return this.options.feed.end() - this.delivered;
  }

  /**
   * Waits for all that the feed holds now. False on stop, if InfluxDB refuses the login or lacks the database, or if it
   * takes nothing for `patienceMs` beyond any wait it asked for.
   */
  async drain(patienceMs: number): Promise<boolean> {
    const target = this.options.feed.end();
    let [seen, deadline] = [-1, 0];
    while (this.delivered < target) {
      if (this.delivered > seen) [seen, deadline] = [this.delivered, performance.now() + patienceMs];
      const late = performance.now() > Math.max(deadline, this.notBefore + patienceMs);
      if (this.stopper.signal.aborted || this.misconfigured || late) return false;
      this.fill();
      await sleep(10);
    }
    return true;
  }

  private room(): number {
    const { feed } = this.options;
    const yielding = feed.flooded?.() && this.lagMs() < YIELD_MS;
    return (feed.ordered ? 1 : yielding ? IN_FLIGHT.flooded : IN_FLIGHT.usual) - this.flights.length;
  }

  private fill(): void {
    const { feed } = this.options;
    this.backlogged = false;
    this.guarded(() => {
      while (this.room() > 0) {
        const batch = feed.after(this.read);
        if (!batch) return;
        this.read = batch.through;
        void this.send(batch, this.stopper.signal);
      }
      this.backlogged = this.read < feed.end();
    });
  }

  private async send(batch: Batch, signal: AbortSignal): Promise<void> {
    const flight = { through: batch.through, done: false };
    this.flights.push(flight);
    await this.deliver(batch, signal);
    if (signal.aborted) return;
    flight.done = true;
    while (this.flights[0]?.done) {
      this.delivered = this.flights[0].through;
      this.flights.shift();
    }
    // With a backlog there is no reason to wait for the tick.
    if (this.backlogged) this.fill();
  }

  private async deliver(batch: Batch, signal: AbortSignal): Promise<void> {
    const { writer, feed, log } = this.options;
    const pause = (ms: number) => sleep(ms, undefined, { signal }).catch(() => {});
    for (
      let { lines } = batch, wait = BACKOFF_MS.first;
      lines.length > 0;
      wait = Math.min(2 * wait, BACKOFF_MS.longest)
    ) {
      while (performance.now() < this.notBefore && !signal.aborted) await pause(this.notBefore - performance.now());
      const outcome = await writer.write(lines, signal);
      if (signal.aborted) return;
      if (outcome.status !== 'retry') {
        if (this.outage) log(`InfluxDB takes ${feed.name} again`);
        this.outage = undefined;
        this.misconfigured = false;
        if (outcome.status === 'rejected') this.noteRejection(outcome.reason);
        else if (wait === BACKOFF_MS.first) batch.release?.();
        return;
      }
      if (outcome.rejected) this.noteRejection(outcome.rejected);
      const misconfigured = outcome.misconfigured ?? false;
      // A server that comes back only to refuse the login is news.
      if (!this.outage || (misconfigured && !this.misconfigured)) {
        log(`InfluxDB is not taking ${feed.name} (${outcome.reason}); they are kept and will follow`);
      }
      this.outage = outcome.reason;
      this.misconfigured = misconfigured;
      lines = outcome.rest ?? lines;
      if (outcome.afterMs) this.notBefore = Math.max(this.notBefore, performance.now() + outcome.afterMs);
      await pause(wait * (0.5 + Math.random() / 2));
    }
  }

  private noteRejection(reason: string): void {
    this.rejectedWrites++;
    // The count of dropped points differs each time, and would fill the log.
    this.complain(`InfluxDB refused some ${this.options.feed.name} for good: ${reason.replace(/ dropped=\d+/, '')}`);
  }

  private save(): void {
    if (this.saved === this.delivered) return;
    this.guarded(() => {
      this.options.feed.setCursor(this.delivered);
      this.saved = this.delivered;
    });
  }

  /** A disk error here must not take the recorder down. The next tick tries again. */
  private guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.complain(`cannot forward ${this.options.feed.name} to InfluxDB: ${messageOf(error)}`);
    }
  }

  private complain(message: string): void {
    if (message !== this.lastComplaint) this.options.log(message);
    this.lastComplaint = message;
  }
}
