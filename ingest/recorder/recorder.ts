import type { Journal, NewFrame, SetAside } from '../../archive/journal.js';
import type { Bench } from '../../core/bench.js';
import { messageOf, quote } from '../../core/errors.js';
import { ProtocolError } from '../protocol/bytes.js';
import { decodeRequest, encodeReply, type RunReply, type RunRequest } from '../protocol/control.js';
import { decodeFrame, firstUsOf } from '../protocol/frame.js';
import { Link, type Log } from '../protocol/link.js';
import type { RunMark } from '../protocol/mark.js';
import { encodeReceipt, MAX_RANGES } from '../protocol/receipt.js';
import { benchOfTopic, framesTopic, receiptsTopic, replyTopic, requestTopic } from '../protocol/topics.js';
import { type FinishRun, Runs } from './runs.js';

export type { FinishRun, RunToFinish } from './runs.js';

/** How long frames gather to share one sync to disk, and how many bytes end the wait early. */
const GATHER_MS = 2;
const GATHER_BYTES = 2 * 1024 * 1024;
/** Trouble that lasts is logged this often. */
const COMPLAIN_EVERY_MS = 10_000;

export interface RecorderOptions {
  /** It stays the caller's to close, after `stop()`. */
  readonly journal: Journal;
  readonly benches: readonly Bench[];
  readonly broker: string;
  readonly finishRun: FinishRun;
  readonly log: Log;
}

type Arrival = NewFrame & { readonly payload: Buffer; readonly mark?: RunMark };

/** Commits the frames of its benches to the journal, and only then receipts them. */
export class Recorder {
  private link?: Link;
  private timer?: NodeJS.Timeout;
  private readonly runs = new Map<string, Runs>();
  private arrivals: Arrival[] = [];
  private bad: SetAside[] = [];
  private gatheredBytes = 0;
  private readonly complainedAt = new Map<string, number>();

  constructor(private readonly options: RecorderOptions) {}

  /** A broker that is not there yet is logged and tried again. Runs left unfinished are taken up. */
  async start(): Promise<void> {
    const { journal, benches, broker, finishRun, log } = this.options;
    for (const bench of benches) this.runs.set(bench.name, new Runs({ journal, bench, finishRun, log }));
    this.link = new Link({
      broker,
      log,
      topics: benches.flatMap(({ name }) => [framesTopic(name, '+'), requestTopic(name)]),
      onMessage: (topic, payload, retained) => this.receive(topic, payload, retained),
    });
    for (const runs of this.runs.values()) runs.settle();
    await this.link.start();
  }

  async stop(): Promise<void> {
    this.commit();
    const { link } = this;
    this.link = undefined;
    await link?.stop();
    await this.idle();
    this.runs.clear();
  }

  /** Resolves when every run that is ready has been through `finishRun`. A replay's is ready once all is receipted. */
  async idle(): Promise<void> {
    await Promise.all([...this.runs.values()].map((runs) => runs.idle()));
  }

  private receive(topic: string, payload: Buffer, retained: boolean): void {
    const bench = benchOfTopic(topic);
    const runs = this.runs.get(bench);
    if (!this.link || !runs) return;
    try {
      if (topic !== requestTopic(bench)) this.arrivals.push(arrivalOf(bench, topic, payload));
      else if (retained) throw new ProtocolError('a retained request would act again at every start');
      else this.answer(bench, runs, decodeRequest(payload));
    } catch (error) {
      this.bad.push({ topic, payload, reason: messageOf(error) });
    }
    this.gatheredBytes += payload.length;
    if (this.gatheredBytes >= GATHER_BYTES) this.commit();
    else this.timer ??= setTimeout(() => this.commit(), GATHER_MS);
  }

  private answer(bench: string, runs: Runs, request: RunRequest): void {
    // Frames that came before the request must count as delivered before it.
    this.commit();
    let reply: RunReply;
    try {
      reply = runs.handle(request);
    } catch (error) {
      reply = { status: 'error', message: `the recorder cannot use its journal: ${messageOf(error)}` };
    }
    this.link?.publish(replyTopic(bench, request.id), encodeReply(reply));
  }

  private commit(): void {
    const { journal } = this.options;
    const { arrivals, bad } = this;
    clearTimeout(this.timer);
    [this.timer, this.arrivals, this.bad, this.gatheredBytes] = [undefined, [], [], 0];
    if (arrivals.length + bad.length === 0) return;
    try {
      const heard = journal.commit(() => this.store(arrivals, bad));
      for (const bench of new Set(arrivals.map((arrival) => arrival.bench))) this.runs.get(bench)?.settle();
      for (const [stream, sequences] of heard) this.receipt(stream, sequences);
      if (bad.length === 0) return;
      const [{ topic, reason }] = bad;
      this.complain('bad', `a message on ${quote(topic)} was set aside: ${reason} (${journal.setAsideCount()} so far)`);
    } catch (error) {
      this.complain(
        'journal',
        `the journal cannot be written: ${messageOf(error)}. Agents keep their samples meanwhile`,
      );
    }
  }

  /** Returns the sequence numbers to receipt, by stream. */
  private store(arrivals: readonly Arrival[], bad: SetAside[]): Map<number, number[]> {
    const { journal } = this.options;
    const heard = new Map<number, number[]>();
    for (const [i, { stream, status }] of journal.append(arrivals).entries()) {
      const { bench, source, sequence, mark, payload } = arrivals[i];
      if (status === 'conflict') {
        const reason = `frame ${sequence} differs from the one before with that number; each start needs a new boot`;
        bad.push({ topic: framesTopic(bench, source), payload, reason });
        continue;
      }
      if (status === 'new') this.runs.get(bench)?.noteFrame(stream, mark);
      if (!heard.get(stream)?.push(sequence)) heard.set(stream, [sequence]);
    }
    for (const message of bad) journal.setAside(message);
    return heard;
  }

  /** Names whole spans, so that each receipt makes up for lost ones. */
  private receipt(stream: number, sequences: readonly number[]): void {
    const { bench, source, boot, spans } = this.options.journal.streams.get(stream);
    const ranges = spans.filter(({ first, last }) => sequences.some((n) => first <= n && n <= last));
    for (let i = 0; i < ranges.length; i += MAX_RANGES) {
      this.link?.publish(
        receiptsTopic(bench, source),
        encodeReceipt({ boot, ranges: ranges.slice(i, i + MAX_RANGES) }),
      );
    }
  }

  private complain(subject: string, message: string): void {
    if (performance.now() - (this.complainedAt.get(subject) ?? -Infinity) < COMPLAIN_EVERY_MS) return;
    this.complainedAt.set(subject, performance.now());
    this.options.log(message);
  }
}

function arrivalOf(bench: string, topic: string, payload: Buffer): Arrival {
  const frame = decodeFrame(payload);
  const { source, boot, sequence, untilUs, inRun, last, mark } = frame;
  if (topic !== framesTopic(bench, source)) throw new ProtocolError(`it names the source ${source}, unlike its topic`);
  return { bench, source, boot, sequence, firstUs: firstUsOf(frame), untilUs, inRun, last, mark, payload };
}
