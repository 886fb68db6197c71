import { stat, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../core/errors.js';
import { describeMapping, type ReadOptions } from '../../ingest/files/index.js';
import { analyseFile } from '../../lab/analyse-file.js';
import { checkOut } from '../../lab/documents/deliver.js';
import { type DocumentFlags, displayFor, documentOptionsFor } from '../../lab/documents/options.js';
import { loadBench } from '../../lab/site/benches.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { benchOption, jsonOption, parseDate, parseSettings, procedureOption, setOption } from '../options/common.js';
import { addDocumentFlags } from '../options/document.js';
import { addFileOptions } from '../options/file.js';
import { addMarkOptions, type MarkOptions, parseMarks, withMarks } from '../options/marks.js';
import { addItemOptions, detailsOf, type ItemOptions } from '../options/run.js';
import { addSiteOptions } from '../options/site.js';
import { exitStatus, note, print, printJson } from '../output.js';
import { resultText } from '../text/result.js';

interface Options extends SiteOptions, ItemOptions, DocumentFlags, MarkOptions, ReadOptions {
  readonly bench: string;
  readonly procedure?: string;
  readonly set?: string[];
  readonly readings?: boolean;
  readonly date?: number;
  readonly pdf?: string;
  readonly json?: boolean;
}

async function isSameFile(first: string, second: string): Promise<boolean> {
  const [a, b] = await Promise.all([first, second].map((path) => stat(path, { bigint: true }).catch(() => undefined)));
  return a !== undefined && a.dev === b?.dev && a.ino === b.ino;
}

const stateOf = (file: string): Promise<string | undefined> =>
  stat(file).then(
    (found) => (found.isFile() ? `${found.size} ${found.mtimeMs}` : undefined),
    () => undefined,
  );

async function run(file: string, options: Options): Promise<void> {
  const site = loadSite(options);
  const bench = loadBench(options.bench, site);
  const test = { procedure: options.procedure, settings: parseSettings(options.set), marks: parseMarks(options) };
  // A mistake in the settings, the logo or the key shows before a long file is read.
  const details = withMarks(detailsOf(bench, options, test.settings), test.marks);
  const out = options.pdf;
  if (out && (await isSameFile(out, file))) throw new InputError('--pdf would overwrite the data file');
  if (out) checkOut(site, out, '--pdf');
  const before = await stateOf(file);
  const document = out ? await documentOptionsFor(site, options, { keepKey: false }) : undefined;

  const { result, plots, mapping } = await analyseFile(file, bench, { ...options, ...test });
  note(describeMapping(mapping));
  if (options.json) printJson(result);
  else print(resultText(result));
  if (out) {
    const { renderCertificate } = await import('../../reports/certificate.js');
    const { evidenceOf } = await import('../../lab/file-evidence.js');
    const evidence = await evidenceOf(file, result, displayFor(site, options).language);
    if ((await stateOf(file)) !== before) {
      throw new InputError(`${file} changed while it was read, so no certificate can cite it; close its logger first`);
    }
    const { pdf, warnings } = await renderCertificate({ ...document, ...evidence, result, plots: plots(), details });
    await writeFile(out, pdf);
    for (const warning of warnings) note(warning);
    note(`Certificate: ${resolve(out)}`);
  }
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
    .option('--readings', 'the file is a table with one row for each event and one column for each metric')
    .option('--date <date>', "when the test began, if the file doesn't say: 2026-03-31 or 2026-03-31T14:00Z", parseDate)
    .option('--pdf <out>', 'also write a draft certificate')
    .addOption(jsonOption());
  addSiteOptions(addDocumentFlags(addItemOptions(addFileOptions(addMarkOptions(command))))).action(run);
}
