import type { Archive, SealedRun } from '../../archive/runs.js';
import { InputError } from '../../core/errors.js';
import type { Result } from '../../core/result.js';
import type { Log } from '../protocol/link.js';
import type { Feed } from './forwarder.js';
import { encodePoint } from './line-protocol.js';

const RUNS_PER_BATCH = 20;

/** Of several limits on one metric, the one that binds. */
function tightest(limits: readonly (number | null)[], pick: (...values: number[]) => number): number | null {
  const given = limits.filter((limit) => limit !== null);
  return given.length > 0 ? pick(...given) : null;
}

/** One `runs` point at the run's start, and a `metrics` point for each metric at its event's start. Values are in SI. */
export function resultLines(run: SealedRun, result: Result, timeZeroUs: number | null): string {
  const { bench, procedure, verdict, id, revision, simulated, specimen, operator, campaign } = run;
  const startUs = run.startUs ?? Date.parse(run.sealedAt) * 1000;
  const identity = { run_id: id, revision, simulated };
  const span = { start_ms: startUs / 1000, end_ms: (run.endUs ?? startUs) / 1000 };
  const people = { specimen, operator, campaign };
  let lines = encodePoint('runs', { bench, procedure, verdict }, { ...identity, ...people, ...span }, startUs);

  for (const [index, event] of result.events.entries()) {
    const timeUs = (timeZeroUs ?? startUs) + Math.round((event.start_s ?? 0) * 1e6);
    for (const [metric, { value, unit, uncertainty }] of Object.entries(event.metrics)) {
      const concerns = (item: { metric: string; event: number | null }) =>
        item.metric === metric && item.event === index;
      const checks = result.checks.filter(concerns);
      const [minima, maxima] = [checks.map(({ min }) => min), checks.map(({ max }) => max)];
      const limits = { limit_min: tightest(minima, Math.max), limit_max: tightest(maxima, Math.min) };
      const predicted = result.comparisons.find(concerns)?.predicted;
      const fields = { value, unit, uncertainty, predicted, ...limits, event: event.kind, ...identity };
      // Events that start together would overwrite each other, so each is a nanosecond after the one before.
      lines += encodePoint('metrics', { bench, procedure, metric }, fields, timeUs, index);
    }
  }
  return lines;
}

export interface ResultFeedOptions {
  readonly archive: Archive;
  readonly cursorName: string;
  readonly log: Log;
}

/** The archive's sealed runs as `runs` and `metrics` points. */
export function resultFeed({ archive, cursorName, log }: ResultFeedOptions): Feed {
  function linesOf(run: SealedRun): string {
    try {
      const folder = archive.folderOf(run);
      return resultLines(run, folder.result(), folder.timeZeroUs());
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      log(`run ${run.id} is not forwarded: ${error.message}`);
      return '';
    }
  }

  return {
    name: 'results',
    cursor: () => archive.cursor(cursorName),
    setCursor: (position) => archive.setCursor(cursorName, position),
    end: () => archive.lastPosition(),
    after(position) {
      const sealed = archive.after(position, RUNS_PER_BATCH);
      const last = sealed.at(-1);
      return last && { lines: sealed.map(linesOf).join(''), through: last.position };
    },
  };
}
