import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import type { Journal } from '../../archive/journal/journal.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError, messageOf, quote } from '../../core/errors.js';
import { nowUs } from '../protocol/clock.js';
import type { RunReply, RunRequest } from '../protocol/control.js';
import type { Frame } from '../protocol/frame.js';
import { type Broker, Link, type Log } from '../protocol/link.js';
import type { BenchStatus } from '../protocol/status.js';
import { benchOfTopic, clocksTopic, framesTopic, shortTopics, splitTopic } from '../protocol/topics.js';
import type { Stored } from './arrival.js';
import { BenchRecorder } from './bench-recorder.js';
import { type BenchKeeper, complainerTo } from './context.js';
import { Intake } from './intake.js';
import type { FinishRun } from './runs/runs.js';

export type { FinishRun, ReadyRun } from './runs/runs.js';

const TICK_MS = 1000;

export interface RecorderOptions {
  /** It stays the caller's to close, after `stop()`. */
  readonly journal: Journal;
  readonly benches: readonly Bench[];
  /** By bench. One that has none stays as it is. */
  readonly keepers?: ReadonlyMap<string, BenchKeeper>;
  readonly broker: Broker;
  readonly finishRun: FinishRun;
  readonly log: Log;
  /** Told of each new frame once it is committed. Receipts wait for it, so it must be quick. */
  readonly onStored?: (bench: string, frame: Frame) => void;
}

/** Records its benches: commits what their sources send to the journal, and sees each run through to its end. */
export class Recorder {
  private link?: Link;
  private intake?: Intake;
  private timer?: NodeJS.Timeout;
  private onClaimSettled?: () => void;
  private recorderOf?: (bench: Bench) => BenchRecorder;
  private readonly benches = new Map<string, BenchRecorder>();
  /** The benches that read each mapped topic. */
  private readonly mapped = new Map<string, Set<BenchRecorder>>();
  private readonly subscribed = new Set<string>();
  /** For topics and benches that came after the start. Connecting anew instead would cut off the other benches' devices. */
  private readonly laterLinks: Link[] = [];

  constructor(private readonly options: RecorderOptions) {}

  /**
   * Resolves once it is settled which benches it has. A broker that is not there yet is logged and tried again.
   * Runs left unfinished are taken up.
   */
  async start(): Promise<void> {
    const { journal, benches, keepers, broker, finishRun, log } = this.options;
    const identity = { id: randomUUID(), host: hostname(), pid: process.pid, startedUs: nowUs() };
    const publish = (topic: string, payload: Buffer | string) => this.link?.publish(topic, payload);
    const shared = { journal, log, complain: complainerTo(log), publish };
    const intake = new Intake({
      ...shared,
      onStoring: ({ bench, stream, frame }) => frame.mark && this.benches.get(bench)?.noteMark(stream, frame.mark),
      onStored: (frames) => this.stored(frames),
    });
    this.intake = intake;
    const onClaimSettled = () => this.onClaimSettled?.();
    this.recorderOf = (bench) => {
      const own = { bench, keeper: keepers?.get(bench.name), onEdited: () => void this.followTopics() };
      return new BenchRecorder({ ...shared, ...own, identity, intake, finishRun, onClaimSettled });
    };
    for (const bench of benches) this.benches.set(bench.name, this.recorderOf(bench));
    const link = new Link({
      broker,
      log,
      topics: this.newTopics(),
      onMessage: (topic, payload, retained) => this.receive(topic, payload, retained),
      onReady: () => this.each((bench) => bench.connected()),
    });
    this.link = link;
    this.each((bench) => bench.start());
    this.timer = setInterval(() => {
      intake.commit();
      this.each((bench) => bench.tick(link.ready));
    }, TICK_MS);
    await link.start();
    await this.claimsSettled();
  }

  /** Records one more bench, with no break for the others. Resolves as `start` does. */
  async add(bench: Bench): Promise<void> {
    if (!this.link || !this.recorderOf) throw new Error('the recorder is not running');
    const recorder = this.recorderOf(bench);
    this.benches.set(bench.name, recorder);
    recorder.start();
    if (await this.followTopics(recorder)) await this.claimsSettled();
  }

  private claimsSettled(): Promise<void> {
    return new Promise((resolve) => {
      this.onClaimSettled = () => {
        const claiming = [...this.benches.values()].some(({ claims }) => claims.state === 'claiming');
        if (!this.link?.ready || !claiming) resolve();
      };
      this.onClaimSettled();
    });
  }

  async stop(): Promise<void> {
    clearInterval(this.timer);
    this.each(({ claims, devices }) => {
      claims.stop();
      devices.flush();
    });
    this.intake?.commit();
    const { link } = this;
    this.link = undefined;
    this.onClaimSettled?.();
    await Promise.all([link, ...this.laterLinks.splice(0)].map((one) => one?.stop()));
    await this.idle();
    this.benches.clear();
    this.mapped.clear();
    this.subscribed.clear();
  }

  /** Resolves when every run that is ready has been through `finishRun`. A replay's is ready once all is receipted. */
  async idle(): Promise<void> {
    await Promise.all([...this.benches.values()].map(({ runs }) => runs.idle()));
  }

  /** Takes up an edit of the bench's file now, as the opening of a run does. Without `opening`, only if it has settled. */
  refresh(bench: string, opening = true): void {
    this.benchNamed(bench).refresh(opening);
  }

  /** What `run status` shows. */
  status(bench: string): BenchStatus {
    return this.benchNamed(bench).status();
  }

  /** A request from this process, answered as one over MQTT is. */
  ask(bench: string, request: RunRequest): RunReply {
    return this.benchNamed(bench).answer(request);
  }

  get connected(): boolean {
    return this.link?.ready ?? false;
  }

  private benchNamed(bench: string): BenchRecorder {
    const recorder = this.benches.get(bench);
    if (!recorder) throw new InputError(`this recorder has no bench ${quote(bench)}`);
    return recorder;
  }

  private each(work: (bench: BenchRecorder) => void): void {
    for (const bench of this.benches.values()) work(bench);
  }

  /** Gives whether the new topics are heard. `added` is a bench whose own topics are among them. */
  private async followTopics(added?: BenchRecorder): Promise<boolean> {
    const topics = this.newTopics();
    if (topics.length === 0 || !this.link) return false;
    const { broker, log } = this.options;
    let connections = 0;
    const link = new Link({
      broker,
      log,
      topics,
      onMessage: (topic, payload, retained) => this.receive(topic, payload, retained),
      onReady: () => {
        added?.connected();
        if (connections++ === 0) return;
        for (const topic of topics) for (const bench of this.mapped.get(topic) ?? []) bench.interrupted();
      },
    });
    this.laterLinks.push(link);
    await link.start().catch((error) => log(`cannot listen to ${topics.join(', ')}: ${messageOf(error)}`));
    return link.ready;
  }

  /** Those not yet subscribed to. No two overlap, or a broker might deliver a device's message twice. */
  private newTopics(): string[] {
    this.mapped.clear();
    this.each((recorder) => {
      for (const { topic } of recorder.bench.topics ?? [])
        this.mapped.set(topic, (this.mapped.get(topic) ?? new Set()).add(recorder));
    });
    const own = [...this.benches.keys()].flatMap((name) => [
      framesTopic(name, '+'),
      clocksTopic(name, '+'),
      shortTopics(name),
    ]);
    const others = [...this.mapped.keys()].filter((topic) => {
      const { bench = '', levels } = splitTopic(topic);
      return !this.benches.has(bench) || levels.length !== 1;
    });
    const topics = [...own, ...others].filter((topic) => !this.subscribed.has(topic));
    for (const topic of topics) this.subscribed.add(topic);
    return topics;
  }

  private receive(topic: string, payload: Buffer, retained: boolean): void {
    if (!this.link) return;
    const message = { topic, payload, retained, arrivalUs: nowUs() };
    const readers = this.mapped.get(topic);
    if (readers) for (const bench of readers) bench.receive(message);
    else this.benches.get(benchOfTopic(topic) ?? '')?.receive(message);
  }

  private stored(frames: readonly Stored[]): void {
    for (const name of new Set(frames.map(({ bench }) => bench))) {
      this.benches.get(name)?.stored(frames.filter(({ bench }) => bench === name));
    }
    for (const { bench, frame } of frames) this.options.onStored?.(bench, frame);
  }
}
