import type { Command } from 'commander';
import { isOfDefinition } from '../../analysis/history/changes.js';
import { type ReanalysedRun, type ReanalyseOptions, reanalyse } from '../../lab/history/reanalyse.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { jsonOption } from '../options/common.js';
import { addFilterOptions } from '../options/filters.js';
import { addSiteOptions } from '../options/site.js';
import { EXIT, note, print, printJson, table } from '../output.js';

interface Options extends SiteOptions, ReanalyseOptions {
  readonly benchFile?: string;
  readonly json?: boolean;
}

function outcomeText(outcomes: readonly ReanalysedRun[], sealing: boolean): string {
  const [differing, flipped] = [
    outcomes.filter(({ differs }) => differs),
    outcomes.filter(({ from, to }) => from !== to),
  ];
  const outdated = [...new Set(outcomes.flatMap((one) => one.outdated))];
  const rows = flipped.map(({ run, revision, from, to }) => [run, revision ?? '', `${from} → ${to}`]);
  const redefined = new Set(
    outcomes
      .flatMap(({ changes }) => changes.filter(isOfDefinition))
      .map(({ label, from, to }) => `  ${label}: ${from ?? '–'} → ${to ?? '–'}`),
  );
  return [
    `Runs analysed again: ${outcomes.length}. ${sealing ? 'New revisions' : 'Results that would differ'}: ${differing.length}.`,
    ...(redefined.size > 0 ? ['Formulas and constants that change:', ...redefined] : []),
    flipped.length > 0 ? `Verdicts that change:\n${table(rows)}` : 'No verdict changes.',
    ...(outdated.length > 0 ? [`Certificates to replace, with "report --issue": ${outdated.join(', ')}`] : []),
  ].join('\n');
}

async function run(names: string[], options: Options): Promise<void> {
  const { runs, skipped } = await reanalyse(loadSite(options), names, { ...options, bench: options.benchFile }, note);
  if (options.json) printJson({ runs, skipped });
  else print(outcomeText(runs, !options.dryRun));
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
    .option('--reason <text>', 'why they are judged again; needed unless it is a dry run')
    .option('--by <name>', 'who answers for the new revisions')
    .option('--dry-run', 'only list what would change')
    .addOption(jsonOption())
    // The filters reduce --bench to a name, and here the file itself matters.
    .hook('preAction', (own) => void own.setOptionValue('benchFile', own.opts().bench));
  addSiteOptions(addFilterOptions(command)).action(run);
}
