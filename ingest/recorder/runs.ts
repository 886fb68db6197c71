import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Journal } from '../../archive/journal.js';
import type { RunOutcome, RunWindow } from '../../archive/journal-windows.js';
import type { Bench } from '../../core/bench.js';
import { messageOf } from '../../core/errors.js';
import { finding } from '../../core/findings.js';
import type { Recording } from '../../core/recording.js';
import type { RunDetails } from '../../core/run.js';
import type { RunReply, RunRequest } from '../protocol/control.js';
import type { Log } from '../protocol/link.js';
import type { RunMark } from '../protocol/mark.js';
import { type ClosedWindow, isClosed, isWhole, reachOf, shortfallOf, streamsOf } from './coverage.js';
import { recordingOf } from './recording.js';

/** A stream heard this recently tells what time it is on its bench. */
const LIVE_MS = 2000;

export interface RunToFinish {
  /** The same run may come again under the same key, after a crash. */
  readonly key: string;
  readonly bench: Bench;
  readonly details: RunDetails;
  readonly recording: Recording;
}

export type FinishRun = (run: RunToFinish) => Promise<RunOutcome>;

export interface RunsOptions {
  readonly journal: Journal;
  readonly bench: Bench;
  readonly finishRun: FinishRun;
  readonly log: Log;
}

/** One bench's runs: opens and closes their windows, and finishes each once its samples are all there. */
export class Runs {
  private readonly heardAt = new Map<number, number>();
  private readonly finishing = new Set<string>();
  /** Why finishing failed. It is forgotten at a restart, which therefore tries again. */
  private readonly failures = new Map<string, string>();
  private queue = Promise.resolve();

  constructor(private readonly options: RunsOptions) {}

  /** Call in the commit that stores the frame, so that a run is as durable as its receipt. */
  noteFrame(stream: number, mark: RunMark | undefined): void {
    this.heardAt.set(stream, performance.now());
    if (!mark) return;
    const { journal, bench } = this.options;
    const { startUs, endUs, details, findings } = mark;
    const { source, boot } = journal.streams.get(stream);
    const key = `${bench.name}/${source}/${boot}/${startUs}`;
    journal.windows.open({ key, bench: bench.name, ownStream: stream, leftOut: [], startUs, details });
    if (endUs !== null) journal.windows.close(key, endUs, findings);
  }

  handle(request: RunRequest): RunReply {
    const key = `${this.options.bench.name}/${request.id}`;
    return request.action === 'start' ? this.start(key, request.details) : this.stop(key, request.wait);
  }

  /** Queues every run that has become ready. */
  settle(): void {
    const { journal } = this.options;
    for (const window of this.pending()) {
      const cut = !isClosed(window) && window.ownStream !== null && isWhole(journal.streams.get(window.ownStream));
      const current = cut ? this.close(window) : window;
      if (!isClosed(current) || (!current.forced && this.awaited(current))) continue;
      this.finishing.add(current.key);
      this.queue = this.queue.then(() => this.finish(current));
    }
  }

  /** Resolves when no run is being finished. */
  async idle(): Promise<void> {
    while (this.finishing.size > 0) await this.queue;
  }

  private pending(): RunWindow[] {
    const { journal, bench } = this.options;
    return journal.windows
      .unfinished(bench.name)
      .filter(({ key }) => !this.finishing.has(key) && !this.failures.has(key));
  }

  private start(key: string, details: RunDetails): RunReply {
    const { journal, bench, log } = this.options;
    const known = journal.windows.get(key);
    if (known) return { status: 'open', key, startUs: known.startUs };
    const open = this.pending().find(isOperatorsOpenRun);
    if (open) {
      const since = new Date(open.startUs / 1000).toISOString();
      return {
        status: 'error',
        message: `a run has been open on ${bench.name} since ${since}; close it with "run stop"`,
      };
    }
    const nowUs = Date.now() * 1000;
    const ahead = journal.streams.since(bench.name, nowUs).filter((stream) => reachOf(stream) >= nowUs);
    const over = ahead.filter(({ lastSequence, givenUp }) => lastSequence !== null || givenUp);
    const live = ahead.filter((stream) => !over.includes(stream) && this.isLive(stream.id));
    const startUs = Math.max(nowUs, ...live.map((stream) => reachOf(stream) + 1));
    journal.windows.open({
      key,
      bench: bench.name,
      ownStream: null,
      leftOut: over.map(({ id }) => id),
      startUs,
      details,
    });
    log(`${bench.name}: a run is open`);
    return { status: 'open', key, startUs };
  }

  private isLive(stream: number): boolean {
    return performance.now() - (this.heardAt.get(stream) ?? -Infinity) < LIVE_MS;
  }

  private stop(request: string, wait: boolean): RunReply {
    const { journal, bench } = this.options;
    const key = journal.windows.stoppedBy(request) ?? journal.commit(() => this.stopOne(request, wait));
    this.settle();
    const window = key && journal.windows.get(key);
    if (!window) return { status: 'error', message: `no run is open on ${bench.name}; open one with "run start"` };
    if (window.outcome) return { status: 'finished', ...window.outcome };
    const failure = this.failures.get(key);
    if (failure) return { status: 'error', message: failure };
    if (this.finishing.has(key) || !isClosed(window)) return { status: 'analysing' };
    return { status: 'waiting', sources: this.awaited(window) ?? [] };
  }

  /** The operator's open run comes first, then one that is waiting, then (by force only) a replay's. */
  private stopOne(request: string, wait: boolean): string | undefined {
    const { journal } = this.options;
    const pending = this.pending();
    const window = pending.find(isOperatorsOpenRun) ?? pending.find(isClosed) ?? (wait ? undefined : pending[0]);
    if (!window) return undefined;
    journal.windows.noteStopRequest(request, window.key);
    if (!isClosed(window)) this.close(window);
    if (!wait) journal.windows.force(window.key);
    return window.key;
  }

  /** Closes a window after every sample that has come so far. */
  private close(window: RunWindow): RunWindow {
    const { journal } = this.options;
    const streams = streamsOf(journal, window);
    const reachUs = Math.max(window.startUs, ...streams.map(reachOf));
    if (window.ownStream === null) {
      journal.windows.close(window.key, Math.max(reachUs, Date.now() * 1000));
    } else {
      const details = { source: streams[0].source };
      journal.windows.close(window.key, reachUs, [finding('run-cut', { effect: 'invalid', details })]);
    }
    return journal.windows.get(window.key) ?? window;
  }

  /** The sources that a run waits for: an empty list if none has been heard yet, and undefined if it is ready. */
  private awaited(window: ClosedWindow): string[] | undefined {
    const streams = streamsOf(this.options.journal, window);
    const behind = streams.filter((stream) => shortfallOf(stream, window).length > 0);
    return streams.length > 0 && behind.length === 0 ? undefined : behind.map(({ source }) => source);
  }

  private async finish(window: ClosedWindow): Promise<void> {
    const { journal, bench, finishRun, log } = this.options;
    const { key, details } = window;
    // Receipts and replies leave before analysis takes the processor.
    await nextTurn();
    try {
      const recording = recordingOf(journal, window, bench);
      // Otherwise a source that is gone for good would hold up every later run.
      for (const stream of streamsOf(journal, window)) {
        if (stream.lastSequence === null && window.forced && !this.isLive(stream.id)) journal.streams.giveUp(stream.id);
      }
      journal.windows.finish(key, await finishRun({ key, bench, details, recording }));
    } catch (error) {
      const message = `the run ${key} could not be finished: ${messageOf(error)}\nIts samples stay in the journal, and it is tried again when the recorder next starts.`;
      this.failures.set(key, message);
      log(message);
    } finally {
      this.finishing.delete(key);
    }
  }
}

const isOperatorsOpenRun = ({ ownStream, endUs }: RunWindow): boolean => ownStream === null && endUs === null;
