import type { Command } from 'commander';
import { MAX_COMPARED_RUNS } from '../../core/history/run-comparison.js';
import { compareSealedRuns } from '../../lab/documents/compare.js';
import { displayFor } from '../../lab/documents/options.js';
import type { DeliveryOptions } from '../../lab/documents/terms.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { type Grid, gridsOf, inOneLine } from '../../reports/comparison/tables.js';
import { jsonOption } from '../options/common.js';
import { addDocumentFlags } from '../options/document.js';
import { addSiteOptions } from '../options/site.js';
import { note, print, printJson, table } from '../output.js';

interface Options extends SiteOptions, DeliveryOptions {
  readonly json?: boolean;
}

function gridText({ title, runs, rows, notes }: Grid): string {
  const body = rows.map(({ label, cells }) => [label, ...cells.map(inOneLine)]);
  return [
    title,
    ...(body.length > 0 ? [table([['', ...runs.map(inOneLine)], ...body])] : []),
    ...notes.map((text) => `  ${text}`),
  ].join('\n');
}

async function run(names: string[], options: Options): Promise<void> {
  const site = loadSite(options);
  await compareSealedRuns(site, names, options, note, (comparison) => {
    if (options.json) printJson(comparison);
    else print(gridsOf(comparison, displayFor(site, options)).map(gridText).join('\n\n'));
  });
}

export function register(program: Command): void {
  const command = program
    .command('compare <runs...>')
    .description(`set 2 to ${MAX_COMPARED_RUNS} sealed runs side by side, each against the first`)
    .option('--out <file>', 'also write the comparison report, a PDF')
    .addOption(jsonOption());
  addSiteOptions(addDocumentFlags(command)).action(run);
}
