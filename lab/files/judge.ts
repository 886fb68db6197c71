import { stat, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { InputError } from '../../core/errors.js';
import { during } from '../../core/progress.js';
import type { Result } from '../../core/run/result.js';
import type { Site } from '../../core/site/site.js';
import { describeMapping, type ReadOptions } from '../../ingest/files/index.js';
import { checkOut } from '../documents/deliver.js';
import { displayFor, documentOptionsFor } from '../documents/options.js';
import type { DocumentFormat } from '../documents/terms.js';
import { detailsOf, parseSettings, type RunOptions } from '../input/details.js';
import { type MarkOptions, parseMarks, withMarks } from '../input/marks.js';
import type { Notify } from '../notify.js';
import { loadBench } from '../site/benches.js';
import { analyseFile } from './analyse-file.js';

export interface JudgeOptions extends Omit<RunOptions, 'campaign'>, DocumentFormat, MarkOptions, ReadOptions {
  /** A shipped bench's name, or a bench file's path. */
  readonly bench: string;
  readonly readings?: boolean;
  /** When the test began, in microseconds since 1970. */
  readonly date?: number;
  /** A file to write a draft certificate to. */
  readonly pdf?: string;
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

/** Analyses a file and stores nothing. `onResult` is called before the draft is drawn, which may still fail. */
export async function judgeFile(
  site: Site,
  file: string,
  options: JudgeOptions,
  notify?: Notify,
  onResult?: (result: Result) => void,
): Promise<Result> {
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
  notify?.(describeMapping(mapping));
  onResult?.(result);
  if (out) {
    const { renderCertificate } = await import('../../reports/certificate.js');
    const { evidenceOf } = await import('./evidence.js');
    const evidence = await evidenceOf(file, result, displayFor(site, options).language, notify);
    if ((await stateOf(file)) !== before) {
      throw new InputError(`${file} changed while it was read, so no certificate can cite it; close its logger first`);
    }
    const { pdf, warnings } = await during('drawing the certificate', () =>
      renderCertificate({ ...document, ...evidence, result, plots: plots(), details }),
    );
    await writeFile(out, pdf);
    for (const warning of warnings) notify?.(warning);
    notify?.(`Certificate: ${resolve(out)}`);
  }
  return result;
}
