import type { Journal, NewFrame, SetAside } from '../../archive/journal/journal.js';
import { journalTrouble } from '../../archive/journal/repair.js';
import { quote } from '../../core/errors.js';
import { firstUsOf, intactFrame } from '../protocol/frame.js';
import { encodeReceipt, MAX_RANGES } from '../protocol/receipt.js';
import { framesTopic, receiptsTopic } from '../protocol/topics.js';
import type { Arrival, Stored } from './arrival.js';
import type { BenchContext } from './context.js';
import { standInsFor, timesOfLost } from './lost-frames.js';
import { Laps } from './runs/laps.js';

/** How long frames gather to share one sync to disk, and how many bytes end the wait early. */
const GATHER_MS = 8;
const GATHER_BYTES = 2 * 1024 * 1024;
/** No agent will send a device's frames again, so this much of them waits in memory for a journal that fails. */
const HELD_BYTES = 32 * 1024 * 1024;

export interface IntakeOptions extends Pick<BenchContext, 'journal' | 'complain' | 'publish'> {
  /** Called for each new frame, inside the commit that stores it. */
  readonly onStoring: (frame: Stored) => void;
  /** Called with the new frames of a commit, before they are receipted. */
  readonly onStored: (frames: readonly Stored[]) => void;
}

function entryOf(journal: Journal, arrival: Arrival): NewFrame {
  const { bench, frame, payload } = arrival;
  const { source, boot, sequence, untilUs, inRun, last } = frame;
  const values = frame.blocks.reduce((sum, { timesUs, columns }) => sum + timesUs.length * columns.length, 0);
  const entry = { bench, source, boot, sequence, firstUs: firstUsOf(frame), untilUs, inRun, last, values, payload };
  return frame.lost ? { ...entry, ...timesOfLost(journal, arrival) } : entry;
}

/** Commits frames to the journal, and only then receipts them. */
export class Intake {
  /** Why the last commit of frames failed, if it did. */
  problem?: string;
  private arrivals: Arrival[] = [];
  private held: Arrival[] = [];
  private bad: SetAside[] = [];
  private gatheredBytes = 0;
  private timer?: NodeJS.Timeout;
  private readonly laps = new Laps();

  constructor(private readonly options: IntakeOptions) {}

  add(arrival: Arrival): void {
    this.arrivals.push(arrival);
    this.gathered(arrival.payload.length);
  }

  setAside(message: SetAside): void {
    this.bad.push(message);
    this.gathered(message.payload.length);
  }

  private gathered(bytes: number): void {
    this.gatheredBytes += bytes;
    if (this.gatheredBytes >= GATHER_BYTES) this.commit();
    else this.timer ??= setTimeout(() => this.commit(), GATHER_MS);
  }

  commit(): void {
    const { journal, complain, onStored } = this.options;
    const [arrivals, bad] = [[...this.held, ...this.arrivals], this.bad];
    clearTimeout(this.timer);
    [this.timer, this.arrivals, this.held, this.bad, this.gatheredBytes] = [undefined, [], [], [], 0];
    if (arrivals.length + bad.length === 0) return;
    try {
      const { fresh, heard } = journal.commit(() => this.store(arrivals, bad));
      if (fresh.length > 0) this.problem = undefined;
      onStored(fresh);
      for (const { bench, frame } of fresh.filter(({ frame }) => frame.lost)) {
        complain(
          `damaged ${bench}`,
          `${bench}: frames of ${frame.source} are LOST to damage in a spool; check that agent's disk`,
        );
      }
      for (const [stream, sequences] of heard) this.receipt(journal, stream, sequences);
      if (bad.length === 0) return;
      const [{ topic, reason }] = bad;
      complain('bad', `a message on ${quote(topic)} was set aside: ${reason} (${journal.setAsideCount()} so far)`);
    } catch (error) {
      this.problem = journalTrouble(error);
      complain('journal', `the journal cannot be written: ${this.problem}. Agents keep their samples meanwhile`);
      this.hold(arrivals.filter(({ device }) => device));
    }
  }

  private hold(arrivals: readonly Arrival[]): void {
    let bytes = 0;
    for (const arrival of arrivals) {
      // What surrounds a small frame in memory outweighs it.
      bytes += 2 * arrival.payload.length + 2048;
      if (bytes <= HELD_BYTES) this.held.push(arrival);
    }
    if (bytes > HELD_BYTES) this.options.complain('lost', 'samples of devices with no agent are being LOST meanwhile');
  }

  /** Returns the new frames, and the sequence numbers to receipt by stream. */
  private store(arrivals: readonly Arrival[], bad: SetAside[]) {
    const { journal, onStoring } = this.options;
    const heard = new Map<number, number[]>();
    const fresh: Stored[] = [];
    for (const [arrival, { stream, status }] of this.append(arrivals)) {
      const { bench, frame, payload, device } = arrival;
      const { source, sequence } = frame;
      if (status === 'conflict' && !this.reconcile(stream, arrival)) {
        const reason = `frame ${sequence} differs from the one before with that number; each start needs a new boot`;
        bad.push({ topic: framesTopic(bench, source), payload, reason });
        continue;
      }
      if (status === 'new') fresh.push({ ...arrival, stream });
      if (device) journal.streams.markDevice(stream);
      else if (!heard.get(stream)?.push(sequence)) heard.set(stream, [sequence]);
    }
    for (const { bench, frame } of this.laps.assign(journal, fresh)) {
      const message = `${bench}: the clock of ${frame.source} has stepped back; the samples of both passes are kept`;
      this.options.complain(`lap ${bench}`, message);
    }
    for (const stored of fresh) onStoring(stored);
    for (const message of bad) journal.setAside(message);
    return { fresh, heard };
  }

  /** Stand-ins go last and one by one, because their times follow from the frames that are there. */
  private append(arrivals: readonly Arrival[]) {
    const { journal } = this.options;
    const append = (some: readonly Arrival[]) =>
      journal.append(some.map((arrival) => entryOf(journal, arrival))).map((done, i) => [some[i], done] as const);
    const appended = append(arrivals.filter(({ frame }) => !frame.lost));
    for (const lost of arrivals.filter(({ frame }) => frame.lost)) {
      for (const standIn of [...standInsFor(journal, lost), lost]) appended.push(...append([standIn]));
    }
    return appended;
  }

  /** Two copies of a frame may differ because one was damaged. The sound one is kept. False if both are sound. */
  private reconcile(stream: number, { frame, payload }: Arrival): boolean {
    const { journal } = this.options;
    if (frame.lost) return true;
    const stored = intactFrame(journal.streams.payloadOf(stream, frame.sequence));
    if (stored && !stored.lost) return false;
    journal.mend(stream, frame.sequence, payload);
    return true;
  }

  /** Names whole spans, so that each receipt makes up for lost ones. */
  private receipt(journal: Journal, stream: number, sequences: readonly number[]): void {
    const { bench, source, boot, spans } = journal.streams.get(stream);
    const ranges = spans.filter(({ first, last }) => sequences.some((n) => first <= n && n <= last));
    for (let i = 0; i < ranges.length; i += MAX_RANGES) {
      const receipt = encodeReceipt({ boot, ranges: ranges.slice(i, i + MAX_RANGES) });
      this.options.publish(receiptsTopic(bench, source), receipt);
    }
  }
}
