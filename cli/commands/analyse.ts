import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { planOf } from '../../analysis/index.js';
import { InputError } from '../../core/errors.js';
import type { Plot } from '../../core/plot.js';
import type { Result } from '../../core/result.js';
import { describeMapping } from '../../ingest/files/index.js';
import { analyseFile } from '../analyse-file.js';
import { loadBench } from '../benches.js';
import {
  benchOption,
  jsonOption,
  mapOption,
  parseDate,
  parseSettings,
  procedureOption,
  setOption,
} from '../options.js';
import { exitStatus, note, print, printJson } from '../output.js';
import { VERSION } from '../package.js';
import { resultText } from '../result-text.js';
import { addSiteOptions, loadSite, type SiteOptions } from '../site.js';

interface Options extends SiteOptions {
  readonly bench: string;
  readonly procedure?: string;
  readonly set?: string[];
  readonly map?: string[];
  readonly readings?: boolean;
  readonly date?: number;
  readonly specimen?: string;
  readonly operator?: string;
  readonly pdf?: string;
  readonly json?: boolean;
}

async function writeCertificate(out: string, file: string, result: Result, plots: Plot[], options: Options) {
  const { renderCertificate } = await import('../../reports/certificate.js');
  const hash = createHash('sha256');
  await pipeline(createReadStream(file), hash);
  const { pdf, warnings } = await renderCertificate({
    result,
    plots,
    details: { settings: {}, specimen: options.specimen, operator: options.operator },
    provenance: { software: `benchcert ${VERSION}`, data: basename(file), sha256: hash.digest('hex') },
  });
  await writeFile(out, pdf);
  for (const warning of warnings) note(warning);
  note(`Certificate: ${resolve(out)}`);
}

async function run(file: string, options: Options): Promise<void> {
  const bench = loadBench(options.bench, loadSite(options));
  const test = { procedure: options.procedure, settings: parseSettings(options.set) };
  // A mistake in the settings shows before a long file is read.
  planOf(bench, test.procedure, test.settings);
  if (options.pdf && resolve(options.pdf) === resolve(file))
    throw new InputError('--pdf would overwrite the data file');

  const { result, plots, mapping } = await analyseFile(file, bench, { ...options, ...test });
  note(describeMapping(mapping));
  if (options.json) printJson(result);
  else print(resultText(result));
  if (options.pdf) await writeCertificate(options.pdf, file, result, plots(), options);
  process.exitCode = exitStatus(result.verdict);
}

export function register(program: Command): void {
  const command = program
    .command('analyse <file>')
    .alias('analyze')
    .description('analyse a file and store nothing')
    .addOption(benchOption())
    .addOption(procedureOption())
    .addOption(setOption())
    .addOption(mapOption())
    .option('--readings', 'the file is a table with one row for each event and one column for each metric')
    .option('--date <date>', "when the test began, if the file doesn't say: 2026-03-31 or 2026-03-31T14:00Z", parseDate)
    .option('--specimen <text>', 'the item tested, for the certificate')
    .option('--operator <name>', 'who ran the test, for the certificate')
    .option('--pdf <out>', 'also write a certificate')
    .addOption(jsonOption());
  addSiteOptions(command).action(run);
}
