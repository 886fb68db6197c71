import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import type { Journal } from '../../archive/journal/journal.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError, quote } from '../../core/errors.js';
import { nowUs } from '../protocol/clock.js';
import type { RunReply, RunRequest } from '../protocol/control.js';
import type { Frame } from '../protocol/frame.js';
import { type Broker, Link, type Log } from '../protocol/link.js';
import type { BenchStatus } from '../protocol/status.js';
import { clocksTopic, framesTopic, shortTopics, splitTopic } from '../protocol/topics.js';
import type { Stored } from './arrival.js';
import { BenchRecorder } from './bench-recorder.js';
import { complainerTo } from './context.js';
import { Intake } from './intake.js';
import type { FinishRun } from './runs/runs.js';

export type { FinishRun, ReadyRun } from './runs/runs.js';

const TICK_MS = 1000;

export interface RecorderOptions {
  /** It stays the caller's to close, after `stop()`. */
  readonly journal: Journal;
  readonly benches: readonly Bench[];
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
  private readonly benches = new Map<string, BenchRecorder>();
  /** The benches that read each mapped topic. */
  private readonly mapped = new Map<string, Set<BenchRecorder>>();

  constructor(private readonly options: RecorderOptions) {}

  /**
   * Resolves once it is settled which benches it has. A broker that is not there yet is logged and tried again.
   * Runs left unfinished are taken up.
   */
  async start(): Promise<void> {
    const { journal, benches, broker, finishRun, log } = this.options;
    const identity = { id: randomUUID(), host: hostname(), pid: process.pid, startedUs: nowUs() };
    const publish = (topic: string, payload: Buffer | string) => this.link?.publish(topic, payload);
    const shared = { journal, log, complain: complainerTo(log), publish };
    const intake = new Intake({
      ...shared,
      onStoring: ({ bench, stream, frame }) => frame.mark && this.benches.get(bench)?.runs.noteMark(stream, frame.mark),
      onStored: (frames) => this.stored(frames),
    });
    this.intake = intake;
    const onClaimSettled = () => this.onClaimSettled?.();
    for (const bench of benches) {
      const recorder = new BenchRecorder({ ...shared, bench, identity, intake, finishRun, onClaimSettled });
      this.benches.set(bench.name, recorder);
      for (const { topic } of bench.topics ?? [])
        this.mapped.set(topic, (this.mapped.get(topic) ?? new Set()).add(recorder));
    }
    const link = new Link({
      broker,
      log,
      topics: this.topics(),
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
    await new Promise<void>((resolve) => {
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
    await link?.stop();
    await this.idle();
    this.benches.clear();
    this.mapped.clear();
  }

  /** Resolves when every run that is ready has been through `finishRun`. A replay's is ready once all is receipted. */
  async idle(): Promise<void> {
    await Promise.all([...this.benches.values()].map(({ runs }) => runs.idle()));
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

  /** No two overlap, or a broker might deliver a device's message twice. */
  private topics(): string[] {
    const own = [...this.benches.keys()].flatMap((name) => [
      framesTopic(name, '+'),
      clocksTopic(name, '+'),
      shortTopics(name),
    ]);
    const others = [...this.mapped.keys()].filter((topic) => {
      const { bench = '', levels } = splitTopic(topic);
      return !this.benches.has(bench) || levels.length !== 1;
    });
    return [...own, ...others];
  }

  private receive(topic: string, payload: Buffer, retained: boolean): void {
    if (!this.link) return;
    const message = { topic, payload, retained, arrivalUs: nowUs() };
    const readers = this.mapped.get(topic) ?? [this.benches.get(splitTopic(topic).bench ?? '')];
    for (const bench of readers) bench?.receive(message);
  }

  private stored(frames: readonly Stored[]): void {
    for (const name of new Set(frames.map(({ bench }) => bench))) {
      this.benches.get(name)?.stored(frames.filter(({ bench }) => bench === name));
    }
    for (const { bench, frame } of frames) this.options.onStored?.(bench, frame);
  }
}
