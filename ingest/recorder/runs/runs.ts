import { setImmediate as nextTurn } from 'node:timers/promises';
import { journalTrouble } from '../../../archive/journal/repair.js';
import { reachOf, type Stream } from '../../../archive/journal/streams.js';
import { beginningOf, type Handover, type RunOutcome, type RunWindow } from '../../../archive/journal/windows.js';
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
import { Cuts } from './cuts.js';

/** A device never says that it has sent everything, so a run waits this long for its last samples. */
const DEVICE_GRACE_MS = 1500;
const RUNS_SHOWN = 20;

/** A run whose samples are in the journal, for `recordingOf` to read. */
export interface ReadyRun {
  /** The same run may come again under the same key, after a crash. */
  readonly window: ClosedWindow;
  readonly bench: Bench;
  /** The run goes on past the window's end, so only a part of it can be sealed. */
  readonly goesOn?: boolean;
}

/** With a `handover`, only a part was sealed. That may also be so of a run that has ended. */
export type FinishRun = (run: ReadyRun) => Promise<RunOutcome & { readonly handover?: Handover }>;

export interface RunsOptions extends BenchContext {
  readonly sources: Sources;
  readonly clocks: ClockWatch;
  readonly devices: Devices;
  readonly finishRun: FinishRun;
  /** The bench that a run is sealed with. */
  readonly benchOf: (window: RunWindow) => Bench;
}

/** One bench's runs, whoever opened them: finishes each once its samples are all there. */
export class Runs {
  private readonly finishing = new Set<string>();
  /** Why finishing failed. It is forgotten at a restart, which therefore tries again. */
  private readonly failures = new Map<string, string>();
  /** Runs of which a part is being sealed, or could not be. They go on meanwhile, and can be stopped. */
  private readonly cutting = new Set<string>();
  private readonly stalled = new Set<string>();
  private readonly cuts: Cuts;
  private queue = Promise.resolve();

  constructor(private readonly options: RunsOptions) {
    this.cuts = new Cuts(options.journal, (window) => options.benchOf(window).longestRun.values);
  }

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
      const { key, forced } = current;
      if (this.cutting.has(key)) continue;
      const ended = isClosed(current) && (forced || !this.awaited(current));
      if (this.stalled.has(key) && !ended) continue;
      const cutUs = this.cuts.cutOf(current);
      const ready = cutUs === undefined ? current : { ...current, endUs: cutUs };
      if (!isClosed(ready) || (!ended && (cutUs === undefined || this.awaited(ready)))) continue;
      (ended ? this.finishing : this.cutting).add(key);
      this.queue = this.queue.then(() => this.finish(ready, cutUs !== undefined));
    }
  }

  isSealingPart(key: string): boolean {
    return this.cutting.has(key);
  }

  /** Resolves when no run is being finished. */
  async idle(): Promise<void> {
    while (this.finishing.size + this.cutting.size > 0) await this.queue;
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
    const { key, details, ownStream, triggered, part } = window;
    const openedBy = ownStream !== null ? 'replay' : triggered ? 'trigger' : 'operator';
    const run = {
      key,
      openedBy,
      startUs: beginningOf(window),
      details,
      waitingFor: [] as string[],
      ...(part && { sealedParts: part.number - 1 }),
    } as const;
    if (this.failures.has(key)) return { ...run, state: 'failed' };
    if (this.finishing.has(key)) return { ...run, state: 'analysing' };
    if (!isClosed(window)) return { ...run, state: 'open' };
    const waitingFor = this.awaited(window);
    if (this.cutting.has(key) && (window.forced || !waitingFor)) return { ...run, state: 'analysing' };
    return { ...run, state: 'waiting', waitingFor: waitingFor ?? [] };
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

  private async finish(window: ClosedWindow, goesOn: boolean): Promise<void> {
    const { journal, bench, sources, finishRun, benchOf, log } = this.options;
    const { key } = window;
    let handedOver = false;
    // Receipts and replies leave first.
    await nextTurn();
    try {
      // A frame that comes from now on may miss the sealed run. The next triggered run may begin in this one's tail.
      const tailUs =
        window.ownStream === null && bench.trigger ? 1e6 * (bench.trigger.before + bench.trigger.after) : 0;
      const spare = { throughId: journal.lastId(), untilUs: window.endUs - Math.ceil(tailUs) };
      const sealing = async () => finishRun({ window, bench: benchOf(window), goesOn });
      const { handover, ...outcome } = await sealing().finally(() => {
        // Otherwise a source that is gone for good would hold up every later run. This one must still show it missing.
        for (const { id, lastSequence } of streamsOf(journal, window)) {
          if (lastSequence === null && window.forced && !goesOn && !sources.isLive(id)) journal.streams.giveUp(id);
        }
      });
      if (handover) journal.commit(() => journal.windows.handOver(key, outcome, spare.throughId, handover));
      else if (goesOn && !outcome.abandoned)
        throw new Error('it is longer than the longest run, and was not sealed in parts');
      else journal.windows.finish(key, outcome, spare);
      handedOver = handover !== undefined;
      this.stalled.delete(key);
    } catch (error) {
      const message = `the run ${key} could not be finished: ${journalTrouble(error)}\nIts samples stay in the journal, and it is tried again when the recorder next starts. "run abandon" gives it up.`;
      if (this.cutting.has(key)) {
        this.stalled.add(key);
        log(
          `${bench.name}: a part of the open run could not be sealed: ${journalTrouble(error)}\nThe run goes on in the journal, and the part is tried again when the run ends or the recorder next starts.`,
        );
      } else {
        this.failures.set(key, message);
        log(message);
      }
    } finally {
      this.finishing.delete(key);
      this.cutting.delete(key);
      this.cuts.forget(key);
    }
    if (handedOver) this.settleAgain();
  }

  /** What is left of a run may be ready too. A journal that fails now is tried again at the next tick. */
  private settleAgain(): void {
    const { bench, complain } = this.options;
    try {
      this.settle();
    } catch (error) {
      complain(`runs ${bench.name}`, `${bench.name}: cannot keep track of runs for now: ${journalTrouble(error)}`);
    }
  }
}
