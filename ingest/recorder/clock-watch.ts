import type { ClockOffset } from '../../archive/journal/clocks.js';
import type { Journal } from '../../archive/journal/journal.js';
import { decodeClock, encodePing, nowUs } from '../protocol/clock.js';
import { pingsTopic } from '../protocol/topics.js';
import type { Stored } from './arrival.js';
import type { BenchContext } from './context.js';

/** An offset is certain to be at least this before it is logged, and reported on a run. */
export const NOTABLE_US = 100_000;
/** A run's ends allow for an offset that is certain to be at least this. */
const ALLOWED_FOR_US = 10_000;
/** An agent may read a clock that counts whole milliseconds. */
const READING_US = 1000;
/** Two ordinary quartz clocks drift apart no faster. */
const DRIFT = 100e-6;
const PING_EVERY_MS = 2000;
/** The first round trip often queues behind a backlog, so a few follow it at once. */
const QUICK_PINGS = 3;
/** How long a run waits for a new stream's first answer. */
const FIRST_ANSWER_MS = 1000;
const STORE_EVERY_US = 5e6;

export const exceeds = ({ offsetUs, errorUs }: ClockOffset, us: number): boolean => Math.abs(offsetUs) - errorUs > us;

/** What to add to the recorder's time to get a stream's. Zero unless it is known to be otherwise. */
export function shiftOf(journal: Journal, stream: number): number {
  const clock = journal.streams.clocks.latest(stream);
  return clock && exceeds(clock, ALLOWED_FOR_US) ? clock.offsetUs : 0;
}

interface Pinged {
  readonly stream: number;
  readonly source: string;
  readonly firstMs: number;
  lastMs: number;
  answers: number;
}

export interface ClockWatchOptions extends BenchContext {
  readonly onMeasured: (stream: number) => void;
}

/** Measures each agent's clock against the recorder's by round trip, and keeps the result in the journal. */
export class ClockWatch {
  private readonly pinged = new Map<string, Pinged>();

  constructor(private readonly options: ClockWatchOptions) {}

  /** Call before the frame's receipt, so that even an agent that is about to exit gets the ping first. */
  heard({ stream, frame: { source, boot } }: Stored): void {
    const [key, now] = [`${source} ${boot}`, performance.now()];
    let pinged = this.pinged.get(key);
    if (!pinged) {
      for (const [old, { lastMs }] of this.pinged) if (now - lastMs > 30 * PING_EVERY_MS) this.pinged.delete(old);
      pinged = { stream, source, firstMs: now, lastMs: -Infinity, answers: 0 };
      this.pinged.set(key, pinged);
    }
    if (now - pinged.lastMs >= PING_EVERY_MS) this.ping(pinged);
  }

  /** Its first answer is still on the way. */
  awaits(stream: number): boolean {
    const isNew = ({ answers, firstMs }: Pinged) => answers === 0 && performance.now() - firstMs < FIRST_ANSWER_MS;
    return [...this.pinged.values()].some((pinged) => pinged.stream === stream && isNew(pinged));
  }

  receive(source: string, payload: Buffer, arrivalUs: number): void {
    const { boot, sentUs, timeUs } = decodeClock(payload);
    const pinged = this.pinged.get(`${source} ${boot}`);
    const halfUs = Math.ceil((arrivalUs - sentUs) / 2);
    if (!pinged || halfUs < 0) return;
    if (++pinged.answers <= QUICK_PINGS) this.ping(pinged);
    this.note(pinged.stream, { offsetUs: timeUs - (sentUs + halfUs), errorUs: halfUs + READING_US });
  }

  /** Keeps the tightest of the measurements that agree. */
  note(stream: number, measured: ClockOffset): void {
    const { journal, onMeasured } = this.options;
    const { clocks } = journal.streams;
    const [known, now] = [clocks.latest(stream), nowUs()];
    const agedUs = known ? known.errorUs + Math.round(DRIFT * Math.abs(now - known.toUs)) : 0;
    if (!known || Math.abs(measured.offsetUs - known.offsetUs) > measured.errorUs + agedUs) {
      clocks.begin(stream, measured, now);
    } else if (measured.errorUs < known.errorUs / 2 || Math.abs(now - known.toUs) >= STORE_EVERY_US) {
      clocks.extend(known.id, measured.errorUs <= agedUs ? measured : { ...known, errorUs: agedUs }, now);
    } else {
      return;
    }
    if (exceeds(measured, NOTABLE_US) && !(known && exceeds(known, NOTABLE_US))) this.report(stream, measured);
    onMeasured(stream);
  }

  private report(stream: number, { offsetUs }: ClockOffset): void {
    const { journal, bench, complain } = this.options;
    const { source } = journal.streams.get(stream);
    const offset = `${(Math.abs(offsetUs) / 1e6).toFixed(2)} s ${offsetUs < 0 ? 'behind' : 'ahead of'}`;
    const message = `${bench.name}: the clock of ${source} is ${offset} the recorder's; synchronise both with NTP`;
    complain(`clock ${bench.name}`, message);
  }

  private ping(pinged: Pinged): void {
    pinged.lastMs = performance.now();
    this.options.publish(pingsTopic(this.options.bench.name, pinged.source), encodePing(nowUs()));
  }
}
