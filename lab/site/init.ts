import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomicallySync } from '../../archive/storage/durable-files.js';
import { BENCH_NAME } from '../../core/bench/bench.js';
import { InputError, quote } from '../../core/errors.js';
import { checkFileName } from '../../core/file-names.js';
import { SITE_FILE } from '../../core/site/site.js';
import { packagePath } from '../package.js';
import { shippedBenchNames, shippedBenchPath } from './benches.js';

export interface NewSite {
  readonly benchFile: string;
  readonly siteFile: string;
  /** The site config was there already. It is kept as it is, so it does not list the bench. */
  readonly hadSite: boolean;
}

const template = (file: string, bench: string): string =>
  readFileSync(packagePath(`fixtures/templates/${file}`), 'utf8').replace(/\bBENCH\b/g, bench);

/** Writes a bench file to edit, and a site config where there is none. */
export function initSite(folder: string, bench: string): NewSite {
  if (!BENCH_NAME.test(bench)) {
    throw new InputError(`--bench ${quote(bench)}: a bench's name has up to 64 letters, digits, - and _`);
  }
  checkFileName(bench, '--bench', process.platform);
  const [benchFile, siteFile] = [join(folder, 'benches', `${bench}.yaml`), join(folder, SITE_FILE)];
  if (existsSync(benchFile)) throw new InputError(`${benchFile} exists already; edit it, or choose another name`);
  // The shipped generic bench declares nothing, so it would give a newcomer nothing to edit.
  const copied = bench !== 'generic' && shippedBenchNames().includes(bench);
  writeAtomicallySync(benchFile, copied ? readFileSync(shippedBenchPath(bench)) : template('bench.yaml', bench), 0o666);
  const hadSite = existsSync(siteFile);
  if (!hadSite) writeAtomicallySync(siteFile, template(SITE_FILE, bench), 0o666);
  return { benchFile, siteFile, hadSite };
}
