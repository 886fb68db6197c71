import { once } from 'node:events';
import { type Command, Option } from 'commander';
import { InputError } from '../../core/errors.js';
import { during } from '../../core/progress.js';
import {
  EXPORT_FORMATS,
  type ExportFormat,
  type ExportOptions,
  exportCsv,
  exportRuns,
} from '../../lab/export/index.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { jsonOption } from '../options/common.js';
import { addFilterOptions } from '../options/filters.js';
import { addSiteOptions } from '../options/site.js';
import { print, printJson } from '../output.js';

interface Options extends SiteOptions, Omit<ExportOptions, 'runs'> {
  readonly json?: boolean;
}

const WHAT: Readonly<Record<ExportFormat, string>> = {
  bundle: 'Evidence bundle',
  samples: 'Samples',
  metrics: 'Metrics',
};

async function printCsv(chunks: Iterable<string>): Promise<void> {
  for (const chunk of chunks) {
    // A reader that stops early, such as `head`, ends the export.
    if (!process.stdout.write(chunk) && !(await once(process.stdout, 'drain').catch(() => false))) return;
  }
}

async function run(names: string[], options: Options): Promise<void> {
  const [site, asked] = [loadSite(options), { ...options, runs: names }];
  if (!options.out && options.format && options.format !== 'bundle') {
    const chunks = await exportCsv(site, options.format, asked);
    if (options.json) throw new InputError('--json needs --out, as the CSV would go to standard output too');
    return during('exporting', () => printCsv(chunks));
  }
  const exported = await exportRuns(site, asked);
  const { path, format, runs } = exported;
  if (options.json) printJson(exported);
  else print(`${WHAT[format]} of ${runs.length === 1 ? runs[0] : `${runs.length} runs`}: ${path}`);
}

export function register(program: Command): void {
  const command = program
    .command('export [runs...]')
    .description('write an evidence bundle that verifies anywhere, or samples and metrics as CSV or for Excel')
    .option('--out <file>', 'a .zip, .csv or .xlsx (default: a bundle in this folder, a CSV to standard output)')
    .addOption(
      new Option(
        '--format <format>',
        'what to write (default: a bundle; for a .csv or .xlsx, the samples of one named run, else metrics)',
      ).choices(EXPORT_FORMATS),
    )
    .addOption(jsonOption());
  addSiteOptions(addFilterOptions(command)).action(run);
}
