import { once } from 'node:events';
import { createWriteStream, writeFileSync } from 'node:fs';
import { extname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { type Command, Option } from 'commander';
import type { Archive } from '../../archive/runs/runs.js';
import { InputError } from '../../core/errors.js';
import { checkOut } from '../../lab/documents/deliver.js';
import { fileNameFor } from '../../lab/documents/issuing.js';
import { exportBundle, exportMetrics, exportSamples, selectRuns } from '../../lab/export/export.js';
import { type FilterOptions, filterOf } from '../../lab/history/filters.js';
import { withArchive } from '../../lab/history/sealed-run.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { jsonOption } from '../options/common.js';
import { addFilterOptions } from '../options/filters.js';
import { addSiteOptions } from '../options/site.js';
import { print, printJson } from '../output.js';

const FORMATS = ['bundle', 'samples', 'metrics'] as const;
type Format = (typeof FORMATS)[number];

interface Options extends SiteOptions, FilterOptions {
  readonly out?: string;
  readonly format?: Format;
  readonly json?: boolean;
}

const WHAT: Readonly<Record<Format, string>> = { bundle: 'Evidence bundle', samples: 'Samples', metrics: 'Metrics' };

function formatFor(names: readonly string[], { out = '', format }: Options): Format {
  const extension = extname(out).toLowerCase();
  if (format && extension === (format === 'bundle' ? '.csv' : '.zip')) {
    throw new InputError(`--format ${format} does not make a ${extension} file; change one or the other`);
  }
  if (format) return format;
  if (extension !== '.csv') return 'bundle';
  return names.length === 1 ? 'samples' : 'metrics';
}

async function exportTo(archive: Archive, names: readonly string[], options: Options): Promise<void> {
  const format = formatFor(names, options);
  const selection = selectRuns(archive, names, filterOf(options));
  const { runs, campaign } = selection;
  const announce = (path: string, held: readonly string[]) =>
    options.json
      ? printJson({ path, format, runs: held })
      : print(`${WHAT[format]} of ${held.length === 1 ? held[0] : `${held.length} runs`}: ${path}`);

  if (format === 'bundle') {
    const name = campaign
      ? `campaign-${campaign}`
      : runs.length === 1
        ? runs[0].id
        : `${runs[0].id}-${runs.at(-1)?.id}`;
    const path = checkOut(archive, options.out ?? fileNameFor(name).replace(/\.pdf$/, '.zip'));
    const { zip, ids } = exportBundle(archive, selection);
    writeFileSync(path, zip);
    return announce(path, ids);
  }
  if (format === 'samples' && runs.length > 1) {
    throw new InputError(`a CSV of samples holds one run, not ${runs.length}; a bundle has such a file for each`);
  }
  const chunks = format === 'samples' ? exportSamples(archive, runs[0]) : exportMetrics(archive, runs);
  if (options.out) {
    const path = checkOut(archive, options.out);
    await pipeline(chunks, createWriteStream(path));
    return announce(
      path,
      runs.map(({ name }) => name),
    );
  }
  if (options.json) throw new InputError('--json needs --out, as the CSV would go to standard output too');
  for (const chunk of chunks) {
    // A reader that stops early, such as `head`, ends the export.
    if (!process.stdout.write(chunk) && !(await once(process.stdout, 'drain').catch(() => false))) return;
  }
}

export function register(program: Command): void {
  const command = program
    .command('export [runs...]')
    .description('write an evidence bundle that verifies anywhere, or a CSV of samples or of metrics')
    .option('--out <file>', 'where to write it (default: a bundle in this folder, a CSV to standard output)')
    .addOption(
      new Option(
        '--format <format>',
        'default: a bundle; for a .csv, the samples of one named run, else metrics',
      ).choices(FORMATS),
    )
    .addOption(jsonOption());
  addSiteOptions(addFilterOptions(command)).action((names: string[], options: Options) =>
    withArchive(loadSite(options).data, (archive) => exportTo(archive, names, options)),
  );
}
