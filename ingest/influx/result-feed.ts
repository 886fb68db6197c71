import { idOf, type Seal } from '../../archive/ledger/history.js';
import { bodyOf } from '../../archive/ledger/ledger.js';
import type { Archive, SealedRun } from '../../archive/runs/runs.js';
import { InputError } from '../../core/errors.js';
import { extended } from '../../core/extended.js';
import { marksText } from '../../core/run/mark-text.js';
import type { Result } from '../../core/run/result.js';
import { dashboardUid, outcomeOf } from '../../core/site/influx-schema.js';
import type { Log } from '../protocol/link.js';
import type { Feed } from './forwarder.js';
import { rowsOf, textsOf } from './result-rows.js';
import { metricStateLines, runStateLine, spanOf, standingOf, startOf } from './result-states.js';
import { encodePoint } from './writing/line-protocol.js';

const ENTRIES_PER_BATCH = 20;

/**
 * One `runs` point at the run's start, and a `metrics` point for each metric at its event's start. Values are in SI.
 * The same again as states, which the generated dashboards read.
 */
export function resultLines(run: SealedRun, result: Result, timeZeroUs: number | null): string {
  const { bench, procedure, verdict, id, revision, simulated, specimen, operator, campaign } = run;
  const [startUs, standing] = [startOf(run), standingOf(run)];
  const zeroUs = timeZeroUs ?? startUs;
  const identity = { run_id: id, revision, simulated, standing, outcome: outcomeOf(verdict, standing, simulated) };
  const about = {
    specimen,
    operator,
    campaign,
    marks: marksText(result.marks) || null,
    dashboard: dashboardUid(bench),
  };
  // Points of one series and time merge, so revisions and runs that start together each get their own nanosecond.
  const ownNs = run.position % 1000;
  let lines = encodePoint(
    'runs',
    { bench, procedure, verdict },
    { ...identity, ...about, ...spanOf(run) },
    startUs,
    ownNs,
  );

  const rows = rowsOf(result).map((row) => extended(row, { texts: textsOf(row, result) }));
  for (const { metric, afterUs, figures, texts } of rows) {
    if (figures.value === null) continue;
    const fields = Object.assign({}, figures, texts, identity);
    lines += encodePoint('metrics', { bench, procedure, metric }, fields, zeroUs + afterUs, ownNs);
  }
  return lines + metricStateLines(run, result, rows, zeroUs) + runStateLine(run, result);
}

export interface ResultFeedOptions {
  readonly archive: Archive;
  readonly cursorName: string;
  readonly log: Log;
}

/** The ledger's runs as points. A run that is revised or voided is written again, marked so. */
export function resultFeed({ archive, cursorName, log }: ResultFeedOptions): Feed {
  /** A run may be voided because its folder is damaged. The index still knows where its pass was written. */
  function withdrawalOf({ run: name, sequence }: Seal): string {
    const history = archive.history();
    const [supersededBy, voided] = [history.successorOf(name)?.run ?? null, history.voidOf(name)?.reason ?? null];
    const [indexed] = supersededBy || voided ? archive.after(sequence - 1, 1) : [];
    return indexed?.name === name ? runStateLine({ ...indexed, supersededBy, voided }) : '';
  }

  function linesOf(name: string): string {
    const seal = archive.history().seal(name);
    try {
      const run = seal && archive.runAt(seal);
      const folder = run && archive.folderOf(run);
      return folder ? resultLines(run, folder.result(), folder.timeZeroUs()) : '';
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      log(`run ${idOf(name)} is not forwarded: ${error.message}`);
      return seal ? withdrawalOf(seal) : '';
    }
  }

  function changedBy(sequence: number): string[] {
    const entry = archive.ledger.get(sequence);
    const act = entry && bodyOf(entry);
    if (act?.action === 'seal') return act.replaces ? [act.replaces, act.run] : [act.run];
    return act?.action === 'void' && act.run ? [act.run] : [];
  }

  // The cursor of the plain name may have passed runs for which only `runs` and `metrics` were written.
  const cursor = `${cursorName} with states`;
  const end = () => archive.ledger.head()?.sequence ?? 0;
  return {
    name: 'results',
    ordered: true,
    cursor: () => archive.cursor(cursor),
    setCursor: (position) => archive.setCursor(cursor, position),
    end,
    after(position) {
      const through = Math.min(end(), position + ENTRIES_PER_BATCH);
      if (through <= position) return undefined;
      const names = Array.from({ length: through - position }, (_, i) => changedBy(position + 1 + i)).flat();
      return { lines: [...new Set(names)].map(linesOf).join(''), through };
    },
  };
}
