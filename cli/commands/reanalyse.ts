import type { Command } from 'commander';
import { changesBetween } from '../../analysis/history/changes.js';
import { recalibrate } from '../../analysis/recalibrate.js';
import type { Archive, SealedRun } from '../../archive/runs/runs.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';
import type { Site } from '../../core/site/site.js';
import { DEFAULT_DISPLAY } from '../../core/wording/display.js';
import { checkedReason, redraft, signatoryNamed } from '../../lab/documents/issuing.js';
import { type FilterOptions, filterOf } from '../../lab/history/filters.js';
import { checkRevisable, outdatedBy, resultOf, revise } from '../../lab/history/revise.js';
import { findRun, openRun, withArchive } from '../../lab/history/sealed-run.js';
import { loadBench } from '../../lab/site/benches.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { jsonOption } from '../options/common.js';
import { addFilterOptions } from '../options/filters.js';
import { addSiteOptions } from '../options/site.js';
import { EXIT, note, print, printJson, table } from '../output.js';

interface Options extends SiteOptions, FilterOptions {
  readonly benchFile?: string;
  readonly reason?: string;
  readonly by?: string;
  readonly dryRun?: boolean;
  readonly json?: boolean;
}

interface Request {
  /** Absent: each run's own, under today's method. */
  readonly bench?: Bench;
  /** Absent: nothing is sealed. */
  readonly seal?: { readonly reason: string; readonly by: string };
}

async function reanalyseRun(site: Site, archive: Archive, run: SealedRun, request: Request) {
  checkRevisable(run);
  const before = openRun(archive, run);
  const { bench = before.bench, seal } = request;
  if (bench.name !== run.bench) throw new InputError(`it was recorded on bench ${run.bench}, not ${bench.name}`);
  const sealed = archive.folderOf(run).data();
  const data = 'recording' in sealed ? { recording: recalibrate(sealed.recording, before.bench, bench) } : sealed;
  // The test stays the one that was run, even if the bench file's default settings have changed.
  const details = { ...before.details, procedure: before.result.procedure, settings: before.result.settings };
  const result = resultOf(data, bench, details);
  const differs = JSON.stringify(result) !== JSON.stringify(before.result);
  const outdated = differs ? outdatedBy(archive, run) : [];
  const revision = differs && seal ? await revise(archive, run, { data, bench, details, result, ...seal }) : undefined;
  if (revision) await redraft(site, archive, run.name);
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

type Outcome = Awaited<ReturnType<typeof reanalyseRun>>;

function outcomeText(outcomes: readonly Outcome[], sealing: boolean): string {
  const [differing, flipped] = [
    outcomes.filter(({ differs }) => differs),
    outcomes.filter(({ from, to }) => from !== to),
  ];
  const outdated = [...new Set(outcomes.flatMap((one) => one.outdated))];
  const rows = flipped.map(({ run, revision, from, to }) => [run, revision ?? '', `${from} → ${to}`]);
  return [
    `Runs analysed again: ${outcomes.length}. ${sealing ? 'New revisions' : 'Results that would differ'}: ${differing.length}.`,
    flipped.length > 0 ? `Verdicts that change:\n${table(rows)}` : 'No verdict changes.',
    ...(outdated.length > 0 ? [`Certificates to replace, with "report --issue": ${outdated.join(', ')}`] : []),
  ].join('\n');
}

function sealingOf({ dryRun, reason, by }: Options): Request['seal'] {
  if (dryRun) return undefined;
  if (reason === undefined || by === undefined)
    throw new InputError('give --reason and --by, or --dry-run to see what would change');
  return { reason: checkedReason(reason), by: signatoryNamed([], by).name };
}

async function reanalyse(site: Site, archive: Archive, names: readonly string[], options: Options): Promise<void> {
  const request = {
    bench: options.benchFile === undefined ? undefined : loadBench(options.benchFile, site),
    seal: sealingOf(options),
  };
  const filter = filterOf({ ...options, bench: request.bench?.name });
  const runs =
    names.length > 0
      ? names.map((name) => findRun(archive, name))
      : archive.find(filter).filter(({ voided }) => voided === null);
  const [outcomes, skipped]: [Outcome[], { run: string; reason: string }[]] = [[], []];
  for (const [i, run] of runs.entries()) {
    if (runs.length > 1) note(`[${i + 1}/${runs.length}] ${run.name}`);
    try {
      outcomes.push(await reanalyseRun(site, archive, run, request));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      skipped.push({ run: run.name, reason: error.message });
    }
  }
  if (options.json) printJson({ runs: outcomes, skipped });
  else print(outcomeText(outcomes, request.seal !== undefined));
  for (const { run, reason } of skipped) note(`${run} was left as it is: ${reason}`);
  if (skipped.length > 0) process.exitCode = EXIT.badInput;
}

export function register(program: Command): void {
  const command = program
    .command('reanalyse [runs...]')
    .alias('reanalyze')
    .description(
      "analyse sealed runs again under today's method, or the corrected bench file in --bench, and list the verdicts that change",
    )
    .option('--reason <text>', 'why')
    .option('--by <name>', 'who does it')
    .option('--dry-run', 'only list what would change')
    .addOption(jsonOption())
    // The filters reduce --bench to a name, and here the file itself matters.
    .hook('preAction', (own) => void own.setOptionValue('benchFile', own.opts().bench));
  addSiteOptions(addFilterOptions(command)).action((names: string[], options: Options) => {
    const site = loadSite(options);
    return withArchive(site.data, (archive) => reanalyse(site, archive, names, options));
  });
}
