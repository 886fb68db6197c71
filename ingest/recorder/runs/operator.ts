import { reachOf } from '../../../archive/journal/streams.js';
import { type Abandonment, beginningOf, type RunWindow } from '../../../archive/journal/windows.js';
import type { OpeningDetails } from '../../../core/run/run.js';
import { isoTime } from '../../../core/time.js';
import { nowUs } from '../../protocol/clock.js';
import type { RunReply } from '../../protocol/control.js';
import { shiftOf } from '../clock-watch.js';
import type { BenchContext } from '../context.js';
import type { Devices } from '../devices.js';
import type { Sources } from '../sources.js';
import { isClosed } from './coverage.js';
import type { Runs } from './runs.js';
import type { Trigger } from './trigger.js';

export interface OperatorOptions extends BenchContext {
  readonly runs: Runs;
  readonly sources: Sources;
  readonly devices: Devices;
  readonly trigger?: Trigger;
}

const isOpenOnBench = ({ ownStream, endUs }: RunWindow): boolean => ownStream === null && endUs === null;

/** Does what an operator asks of a bench. Each request may come many times under its id, and acts once. */
export class Operator {
  constructor(private readonly options: OperatorOptions) {}

  start(request: string, details: OpeningDetails): RunReply {
    const { journal, bench, runs, sources, devices, log } = this.options;
    const key = `${bench.name}/${request}`;
    const known = journal.windows.get(key);
    if (known) return { status: 'open', key, startUs: beginningOf(known) };
    const open = runs.pending().find(isOpenOnBench);
    if (open) {
      const since = isoTime(beginningOf(open));
      const message = `a run has been open on ${bench.name} since ${since}; close it with "run stop"`;
      return { status: 'error', message };
    }
    // The run starts now by the slowest clock, so that no source loses its beginning.
    const openedUs = nowUs();
    const expected = journal.streams.unended(bench.name).filter(({ givenUp }) => !givenUp);
    const live = expected.filter(({ id }) => sources.isLive(id));
    const timesUs = (live.length > 0 ? live : expected).map((stream) =>
      Math.max(openedUs + shiftOf(journal, stream.id), live.length > 0 ? reachOf(stream) + 1 : 0),
    );
    const startUs = timesUs.length > 0 ? Math.min(...timesUs) : openedUs;
    devices.restart();
    const leftOut = journal.streams
      .since(bench.name, startUs)
      .filter(
        (stream) => stream.lastSequence !== null || stream.device || (stream.givenUp && reachOf(stream) >= startUs),
      )
      .map(({ id }) => id);
    journal.windows.open({ key, bench: bench.name, ownStream: null, leftOut, startUs, details, openedUs });
    log(`${bench.name}: a run is open`);
    return { status: 'open', key, startUs };
  }

  /** A clock that proves slower than was known at "run start" moves the run's start back to that moment. */
  allowForClock(stream: number): void {
    const { journal, bench, runs, sources } = this.options;
    const shiftUs = shiftOf(journal, stream);
    if (shiftUs >= 0) return;
    for (const { key, openedUs, startUs, leftOut, part } of runs.pending()) {
      if (part || runs.isSealingPart(key)) continue;
      if (openedUs === null || openedUs + shiftUs >= startUs || leftOut.includes(stream)) continue;
      const over = journal.streams
        .since(bench.name, openedUs + shiftUs)
        .filter((other) => other.lastSequence !== null || other.device || other.givenUp)
        .filter((other) => reachOf(other) < startUs && (sources.lastHeardUs(other.id) ?? 0) < openedUs);
      journal.windows.widen(key, openedUs + shiftUs, [...new Set([...leftOut, ...over.map(({ id }) => id)])]);
    }
  }

  stop(request: string, wait: boolean): RunReply {
    const { journal, bench, runs } = this.options;
    const id = `${bench.name}/${request}`;
    const key = journal.windows.stoppedBy(id) ?? journal.commit(() => this.stopOne(id, wait));
    runs.settle();
    const window = key && journal.windows.get(key);
    if (!window) return { status: 'error', message: `no run is open on ${bench.name}; open one with "run start"` };
    if (!window.outcome) return this.progressOf(window);
    const { abandoned, ...outcome } = window.outcome;
    if (!abandoned) return { status: 'finished', ...outcome };
    return { status: 'error', message: `the run was abandoned meanwhile, by ${window.abandonment?.by}` };
  }

  /** Takes the run that "run stop --no-wait" would, or else one that could not be finished. */
  abandon(request: string, abandonment: Abandonment): RunReply {
    const { journal, bench, runs } = this.options;
    const id = `${bench.name}/${request}`;
    const key =
      journal.windows.stoppedBy(id) ??
      journal.commit(() => {
        const chosen = this.stopOne(id, false) ?? runs.retryFailed();
        if (chosen === undefined) return undefined;
        journal.windows.noteStopRequest(id, chosen);
        journal.windows.abandon(chosen, abandonment);
        return chosen;
      });
    runs.settle();
    const window = key && journal.windows.get(key);
    if (!window)
      return {
        status: 'error',
        message: `no run is open on ${bench.name}; withdraw a sealed one with "benchcert void"`,
      };
    const { outcome } = window;
    if (!outcome) return this.progressOf(window);
    if (outcome.abandoned)
      return { status: 'abandoned', id: outcome.id || null, verdict: outcome.id ? outcome.verdict : null };
    const message = `the run is sealed as ${outcome.id}, but the recorder refused to void it; its log says why. Use "benchcert void" there`;
    return { status: 'error', message };
  }

  private progressOf(window: RunWindow): RunReply {
    const { runs } = this.options;
    const failure = runs.failureOf(window.key);
    if (failure) return { status: 'error', message: failure };
    const { state, waitingFor } = runs.statusOf(window);
    return state === 'waiting'
      ? { status: 'waiting', sources: waitingFor, why: runs.whyWaiting(window) }
      : { status: 'analysing' };
  }

  /** The bench's open run comes first, then one that is waiting, then (by force only) a replay's. */
  private stopOne(request: string, wait: boolean): string | undefined {
    const { journal, runs } = this.options;
    const pending = runs.pending();
    const window = pending.find(isOpenOnBench) ?? pending.find(isClosed) ?? (wait ? undefined : pending[0]);
    if (!window) return undefined;
    journal.windows.noteStopRequest(request, window.key);
    if (!isClosed(window)) runs.close(window);
    if (!wait) journal.windows.force(window.key);
    return window.key;
  }

  /** Null details disarm. A triggered run that is open goes on to its end. */
  arm(request: string, details: OpeningDetails | null): RunReply {
    const { journal, bench, trigger, log } = this.options;
    if (!trigger) {
      const message = `the recorder's bench file for ${bench.name} has no trigger; add one`;
      return { status: 'error', message };
    }
    if (journal.windows.triggers.arm(bench.name, `${bench.name}/${request}`, { sinceUs: nowUs(), details })) {
      log(`${bench.name}: the trigger is ${details ? 'armed' : 'disarmed'}`);
    }
    return { status: 'trigger', trigger: trigger.status() };
  }
}
