import { messageOf } from '../../core/errors.js';
import { answerPing } from '../protocol/clock.js';
import { type Broker, Link, type Log } from '../protocol/link.js';
import { decodeReceipt, type Range } from '../protocol/receipt.js';
import { clocksTopic, framesTopic, pingsTopic, receiptsTopic } from '../protocol/topics.js';
import { hostClock } from './sources/live/host-clock.js';
import type { Spool } from './spool.js';

/** Far below the 1,000 messages at which Mosquitto starts to drop. */
export const WINDOW_FRAMES = 64;
export const WINDOW_BYTES = 4 * 1024 * 1024;
const FIRST_RESEND_MS = 500;
/** A receipt usually comes sooner. */
const SETTLE_MS = 200;
const LONGEST_RESEND_MS = 4000;
const TICK_MS = 100;
const COMPLAIN_AFTER_MS = 3000;

export interface UplinkOptions {
  readonly spool: Spool;
  readonly bench: string;
  readonly broker: Broker;
  readonly log: Log;
}

interface InFlight {
  readonly payload: Buffer;
  readonly firstSentAt: number;
  sentAt: number;
  /** Of its latest copy, on the link. */
  position: number;
}

/** Sends a spool's frames, again and again, until each has its receipt. */
export class Uplink {
  private link?: Link;
  private timer?: NodeJS.Timeout;
  private readonly inFlight = new Map<number, InFlight>();
  private bytesInFlight = 0;
  private newestSent = 0;
  private resendMs = FIRST_RESEND_MS;
  private complained = false;
  private failure?: unknown;
  private onChange?: () => void;
  /** As the live sources keep it: after the system's clock steps back, samples are ahead of that. */
  private readonly clock = hostClock(() => {});

  constructor(private readonly options: UplinkOptions) {}

  start(): void {
    const { spool, bench, broker, log } = this.options;
    const pings = pingsTopic(bench, spool.source);
    this.link = new Link({
      broker,
      log,
      topics: [receiptsTopic(bench, spool.source), pings],
      onMessage: (topic, payload) =>
        topic === pings ? this.tellTime(payload) : this.guarded(() => this.receive(payload)),
      onReady: () => this.guarded(() => this.sendAll()),
    });
    void this.link.start();
    this.timer = setInterval(() => this.resendOverdue(), TICK_MS);
  }

  async stop(): Promise<void> {
    const { link } = this;
    this.link = undefined;
    clearInterval(this.timer);
    await link?.stop();
  }

  /** Resolves when the spool has ended and is empty, or when `signal` aborts. */
  drained(signal: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      this.onChange = () => {
        if (this.failure) reject(this.failure);
        else if (signal.aborted || this.options.spool.done) resolve();
      };
      signal.addEventListener('abort', () => resolve(), { once: true });
      this.onChange();
    });
  }

  /** Sends new frames while the window has room. */
  fill(): void {
    while (this.link?.ready && this.inFlight.size < WINDOW_FRAMES && this.bytesInFlight < WINDOW_BYTES) {
      const next = this.options.spool.after(this.newestSent);
      if (!next) return;
      const frame = { payload: next.payload, firstSentAt: performance.now(), sentAt: 0, position: 0 };
      this.inFlight.set(next.sequence, frame);
      this.bytesInFlight += next.payload.length;
      this.newestSent = next.sequence;
      this.send(frame);
    }
  }

  private guarded(work: () => void): void {
    if (!this.link) return;
    try {
      work();
    } catch (error) {
      this.failure = error;
    }
    this.onChange?.();
  }

  private send(frame: InFlight): void {
    frame.sentAt = performance.now();
    frame.position = this.link?.publish(framesTopic(this.options.bench, this.options.spool.source), frame.payload) ?? 0;
  }

  private sendAll(): void {
    this.resendMs = FIRST_RESEND_MS;
    for (const frame of this.inFlight.values()) this.send(frame);
    this.fill();
  }

  private resendOverdue(): void {
    const { link } = this;
    if (!link?.ready) return;
    const now = performance.now();
    const frames = [...this.inFlight.values()].filter((frame) => {
      if (now - frame.sentAt < SETTLE_MS) return false;
      if (link.delivered(frame.position)) return true;
      // On a slow line a copy would only queue up behind it, so the wait starts once the broker has it.
      frame.sentAt = now - SETTLE_MS;
      return false;
    });
    if (!frames.some(({ sentAt }) => now - sentAt >= this.resendMs)) return;
    for (const frame of frames) this.send(frame);
    this.resendMs = Math.min(2 * this.resendMs, LONGEST_RESEND_MS);
    if (this.complained || now - frames[0].firstSentAt < COMPLAIN_AFTER_MS) return;
    this.complained = true;
    const { bench, log } = this.options;
    log(`no receipt from a recorder of bench ${bench}; samples are safe in the spool. Is "benchcert serve" running?`);
  }

  /** Lets the recorder measure this machine's clock against its own. */
  private tellTime(ping: Buffer): void {
    const { bench, spool, log } = this.options;
    try {
      this.link?.publish(clocksTopic(bench, spool.source), answerPing(ping, spool.boot, this.clock()));
    } catch (error) {
      log(`a ping was ignored: ${messageOf(error)}`);
    }
  }

  private rangesIn(payload: Buffer): readonly Range[] {
    try {
      const { boot, ranges } = decodeReceipt(payload);
      return boot === this.options.spool.boot ? ranges : [];
    } catch (error) {
      this.options.log(`a receipt was ignored: ${messageOf(error)}`);
      return [];
    }
  }

  private receive(payload: Buffer): void {
    const ranges = this.rangesIn(payload);
    const receipted = [...this.inFlight].filter(([n]) => ranges.some(({ first, last }) => first <= n && n <= last));
    if (receipted.length === 0) return;
    // Only what was sent is freed, whatever a receipt claims.
    this.options.spool.free(receipted.map(([sequence]) => sequence));
    for (const [sequence, frame] of receipted) {
      this.inFlight.delete(sequence);
      this.bytesInFlight -= frame.payload.length;
    }
    if (this.complained) this.options.log('receipts are arriving');
    this.complained = false;
    this.resendMs = FIRST_RESEND_MS;
    this.fill();
  }
}
