import { type Change, changesBetween } from '../../analysis/history/changes.js';
import { recalibrate } from '../../analysis/recalibrate.js';
import type { Archive, SealedRun } from '../../archive/runs/runs.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';
import { inTurn } from '../../core/progress.js';
import type { Verdict } from '../../core/run/result.js';
import type { Site } from '../../core/site/site.js';
import { DEFAULT_DISPLAY } from '../../core/wording/display.js';
import { checkedReason, redraft, signatoryNamed } from '../documents/issuing.js';
import type { Notify } from '../notify.js';
import { loadBench } from '../site/benches.js';
import { type FilterOptions, filterOf } from './filters.js';
import { misspeltFilters } from './list.js';
import { checkRevisable, outdatedBy, resultOf, revise } from './revise.js';
import { findRun, openRun, withArchive } from './sealed-run.js';

/** The filters choose the runs where none is named. */
export interface ReanalyseOptions extends FilterOptions {
  /** The corrected bench, by name or path; only its runs are chosen. Absent: each run's own. */
  readonly bench?: string;
  readonly reason?: string;
  readonly by?: string;
  /** Seal nothing. Without it, `reason` and `by` are needed. */
  readonly dryRun?: boolean;
}

export interface ReanalysedRun {
  readonly run: string;
  readonly differs: boolean;
  /** The revision that was sealed, if one was. */
  readonly revision: string | null;
  readonly from: Verdict;
  readonly to: Verdict;
  readonly changes: readonly Change[];
  /** The numbers of the documents in force that report the earlier result. */
  readonly outdated: readonly string[];
}

export interface Reanalysis {
  readonly runs: ReanalysedRun[];
  readonly skipped: { readonly run: string; readonly reason: string }[];
}

interface Request {
  /** Absent: each run's own, under today's method. */
  readonly bench?: Bench;
  /** Absent: nothing is sealed. */
  readonly seal?: { readonly reason: string; readonly by: string };
}

/** A sealed run's result under another bench file, or under its own. Nothing is sealed. */
export function judgedAgain(archive: Archive, run: SealedRun, corrected?: Bench) {
  const before = openRun(archive, run);
  const bench = corrected ?? before.bench;
  if (bench.name !== run.bench) throw new InputError(`it was recorded on bench ${run.bench}, not ${bench.name}`);
  const sealed = archive.folderOf(run).data();
  const data = 'recording' in sealed ? { recording: recalibrate(sealed.recording, before.bench, bench) } : sealed;
  // The test stays the one that was run, even if the bench file's default settings have changed.
  const details = { ...before.details, procedure: before.result.procedure, settings: before.result.settings };
  return { before, bench, sealed, data, details, result: resultOf(data, bench, details) };
}

async function reanalyseRun(
  site: Site,
  archive: Archive,
  run: SealedRun,
  request: Request,
  notify?: Notify,
): Promise<ReanalysedRun> {
  checkRevisable(run);
  const { seal } = request;
  const { before, bench, sealed, data, details, result } = judgedAgain(archive, run, request.bench);
  const differs = JSON.stringify(result) !== JSON.stringify(before.result);
  const outdated = differs ? outdatedBy(archive, run) : [];
  const revision = differs && seal ? await revise(archive, run, { data, bench, details, result, ...seal }) : undefined;
  if (revision) await redraft(site, archive, run.name, notify, sealed);
  const changes = changesBetween({ details, result: before.result }, { details, result }, DEFAULT_DISPLAY);
  return {
    run: run.name,
    differs,
    revision: revision?.name ?? null,
    from: run.verdict,
    to: result.verdict,
    changes,
    outdated,
  };
}

function sealingOf({ dryRun, reason, by }: ReanalyseOptions): Request['seal'] {
  if (dryRun) return undefined;
  if (reason === undefined || by === undefined)
    throw new InputError('give --reason and --by, or --dry-run to see what would change');
  return { reason: checkedReason(reason), by: signatoryNamed([], by).name };
}

/** Analyses sealed runs again under today's method, and seals a revision of each whose result differs. */
export function reanalyse(
  site: Site,
  names: readonly string[],
  options: ReanalyseOptions,
  notify?: Notify,
): Promise<Reanalysis> {
  return withArchive(site.data, async (archive) => {
    const request = {
      bench: options.bench === undefined ? undefined : loadBench(options.bench, site),
      seal: sealingOf(options),
    };
    const filter = filterOf({ ...options, bench: request.bench?.name });
    const runs =
      names.length > 0
        ? names.map((name) => findRun(archive, name))
        : archive.find(filter).filter(({ voided }) => voided === null);
    if (runs.length === 0) for (const hint of misspeltFilters(archive, filter)) notify?.(hint);
    const done: Reanalysis = { runs: [], skipped: [] };
    for (const run of inTurn(runs, ({ name }) => name)) {
      try {
        done.runs.push(await reanalyseRun(site, archive, run, request, notify));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        done.skipped.push({ run: run.name, reason: error.message });
      }
    }
    return done;
  });
}
