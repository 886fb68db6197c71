import { setImmediate as nextTurn } from 'node:timers/promises';
import { journalTrouble } from '../../../archive/journal/repair.js';
import { reachOf, type Stream } from '../../../archive/journal/streams.js';
import type { RunOutcome, RunWindow } from '../../../archive/journal/windows.js';
import type { Bench } from '../../../core/bench/bench.js';
import { finding } from '../../../core/run/findings.js';
import { nowUs } from '../../protocol/clock.js';
import type { RunMark } from '../../protocol/mark.js';
import type { RunStatus } from '../../protocol/status.js';
import { type ClockWatch, shiftOf } from '../clock-watch.js';
import type { BenchContext } from '../context.js';
import type { Devices } from '../devices.js';
import type { Sources } from '../sources.js';
import { type ClosedWindow, isClosed, isWhole, shortfallOf, streamsOf } from './coverage.js';

/** A device never says that it has sent everything, so a run waits this long for its last samples. */
const DEVICE_GRACE_MS = 1500;
const RUNS_SHOWN = 20;

/** A run whose samples are in the journal, for `recordingOf` to read. */
export interface ReadyRun {
  /** The same run may come again under the same key, after a crash. */
  readonly window: ClosedWindow;
  readonly bench: Bench;
}

export type FinishRun = (run: ReadyRun) => Promise<RunOutcome>;

export interface RunsOptions extends BenchContext {
  readonly sources: Sources;
  readonly clocks: ClockWatch;
  readonly devices: Devices;
  readonly finishRun: FinishRun;
}

/** One bench's runs, whoever opened them: finishes each once its samples are all there. */
export class Runs {
  private readonly finishing = new Set<string>();
  /** Why finishing failed. It is forgotten at a restart, which therefore tries again. */
  private readonly failures = new Map<string, string>();
  private queue = Promise.resolve();

  constructor(private readonly options: RunsOptions) {}

  /** Call in the commit that stores the frame, so that a run is as durable as its receipt. */
  noteMark(stream: number, { startUs, endUs, details, findings }: RunMark): void {
    const { journal, bench } = this.options;
    const { source, boot } = journal.streams.get(stream);
    const key = `${bench.name}/${source}/${boot}/${startUs}`;
    journal.windows.open({ key, bench: bench.name, ownStream: stream, leftOut: [], startUs, details });
    if (endUs !== null) journal.windows.close(key, endUs, findings);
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

  /** Those that are open or waiting, oldest first. */
  pending(): RunWindow[] {
    const { journal, bench } = this.options;
    return journal.windows
      .unfinished(bench.name)
      .filter(({ key }) => !this.finishing.has(key) && !this.failures.has(key));
  }

  failureOf(key: string): string | undefined {
    return this.failures.get(key);
  }

  /** Makes the oldest run that could not be finished pending again, and returns its key. */
  retryFailed(): string | undefined {
    const [key] = this.failures.keys();
    this.failures.delete(key);
    return key;
  }

  status(): RunStatus[] {
    const { journal, bench } = this.options;
    const latest = journal.windows.unfinished(bench.name).slice(-RUNS_SHOWN).reverse();
    return latest.map((window) => this.statusOf(window));
  }

  statusOf(window: RunWindow): RunStatus {
    const { key, startUs, details, ownStream, triggered } = window;
    const openedBy = ownStream !== null ? 'replay' : triggered ? 'trigger' : 'operator';
    const run = { key, openedBy, startUs, details, waitingFor: [] as string[] } as const;
    if (this.failures.has(key)) return { ...run, state: 'failed' };
    if (this.finishing.has(key)) return { ...run, state: 'analysing' };
    if (!isClosed(window)) return { ...run, state: 'open' };
    return { ...run, state: 'waiting', waitingFor: this.awaited(window) ?? [] };
  }

  /** What keeps a closed run from being analysed, in words. */
  whyWaiting(window: RunWindow): string {
    const { journal, bench, sources } = this.options;
    if (!isClosed(window)) return 'the run has not ended';
    const streams = streamsOf(journal, window);
    if (streams.length === 0) {
      return `no source of ${bench.name} has been heard since the run began; an agent that was cut off may yet send its spool`;
    }
    const reasonOf = (stream: Stream): string => {
      const { id, source } = stream;
      const shortS = (window.endUs - reachOf(stream)) / 1e6;
      const missing = shortfallOf(stream, window).find(({ reason }) => reason === 'frames-missing');
      const owes = missing
        ? `has yet to deliver ${missing.details?.count} frames`
        : shortS > 0
          ? `has delivered up to ${shortS.toFixed(1)} s before the run's end`
          : 'has yet to tell the time on its clock';
      return `${source} ${owes}, and ${sources.isLive(id) ? 'is still sending' : 'is silent; check it and its network'}`;
    };
    return streams
      .filter((stream) => this.isBehind(stream, window))
      .slice(0, RUNS_SHOWN)
      .map(reasonOf)
      .join('. ');
  }

  /** Closes a window after every sample that has come so far, and no earlier than now on its sources' clocks. */
  close(window: RunWindow): RunWindow {
    const { journal, devices } = this.options;
    const streams = streamsOf(journal, window);
    const reachUs = Math.max(window.startUs, ...streams.map(reachOf));
    if (window.ownStream === null) {
      const shiftUs = streams.length > 0 ? Math.max(...streams.map(({ id }) => shiftOf(journal, id))) : 0;
      // Nothing keeps what a device sent, so waiting would not bring its samples.
      const { topic = '', arrivalUs = 0 } = devices.heard ?? {};
      const unread = streams.length === 0 && arrivalUs >= window.startUs;
      const findings = unread ? [finding('nothing-readable', { details: { topic } })] : undefined;
      journal.windows.close(window.key, Math.max(reachUs, nowUs() + shiftUs), findings);
    } else {
      const details = { source: streams[0].source };
      journal.windows.close(window.key, reachUs, [finding('run-cut', { effect: 'invalid', details })]);
    }
    return journal.windows.get(window.key) ?? window;
  }

  /** The sources that a run waits for: an empty list if none has been heard yet, and undefined if it is ready. */
  private awaited(window: ClosedWindow): string[] | undefined {
    const streams = streamsOf(this.options.journal, window);
    const behind = streams.filter((stream) => this.isBehind(stream, window));
    const heard = streams.length > 0 || window.findings.some(({ reason }) => reason === 'nothing-readable');
    return heard && behind.length === 0 ? undefined : [...new Set(behind.map(({ source }) => source))];
  }

  private isBehind(stream: Stream, window: ClosedWindow): boolean {
    const { journal, sources, clocks } = this.options;
    if (!stream.device) {
      return shortfallOf(stream, window).length > 0 || (window.ownStream === null && clocks.awaits(stream.id));
    }
    if (reachOf(stream) > window.endUs) return false;
    const due = nowUs() + shiftOf(journal, stream.id) >= window.endUs + 1000 * DEVICE_GRACE_MS;
    return !due || sources.isLive(stream.id, DEVICE_GRACE_MS);
  }

  private async finish(window: ClosedWindow): Promise<void> {
    const { journal, bench, sources, finishRun, log } = this.options;
    const { key } = window;
    // Receipts and replies leave first.
    await nextTurn();
    try {
      // A frame that comes from now on may miss the sealed run. The next triggered run may begin in this one's tail.
      const tailUs =
        window.ownStream === null && bench.trigger ? 1e6 * (bench.trigger.before + bench.trigger.after) : 0;
      const spare = { throughId: journal.lastId(), untilUs: window.endUs - Math.ceil(tailUs) };
      const outcome = await finishRun({ window, bench }).finally(() => {
        // Otherwise a source that is gone for good would hold up every later run. This one must still show it missing.
        for (const { id, lastSequence } of streamsOf(journal, window)) {
          if (lastSequence === null && window.forced && !sources.isLive(id)) journal.streams.giveUp(id);
        }
      });
      journal.windows.finish(key, outcome, spare);
    } catch (error) {
      const message = `the run ${key} could not be finished: ${journalTrouble(error)}\nIts samples stay in the journal, and it is tried again when the recorder next starts. "run abandon" gives it up.`;
      this.failures.set(key, message);
      log(message);
    } finally {
      this.finishing.delete(key);
    }
  }
}
