import { accessSync, constants, existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { type Document, parseDocument } from 'yaml';
import { copySynced, sha256, writeAtomicallySync } from '../../archive/storage/durable-files.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';
import { benchFrom, shippedBenchNames, shippedBenchPath } from './benches.js';
import { readYamlText } from './yaml-text.js';

/** The file is no longer the one that the edit was made on. */
export class EditConflict extends InputError {}

export interface SavedBench {
  readonly bench: Bench;
  /** The copy of the file as it was. Absent: nothing changed. */
  readonly previous?: string;
}

export const versionOf = (text: string): string => sha256(Buffer.from(text));

export const isShipped = (path: string): boolean =>
  existsSync(path) && shippedBenchNames().some((name) => realpathSync(shippedBenchPath(name)) === realpathSync(path));

/** A line without the spacing that writing YAML anew would alter. */
const squeezed = (line: string): string => line.replace(/(?<=\S) +/g, '');

/** `text` with a change made through its YAML document. Comments stay, and so does the spacing of the other lines. */
export function changedYaml(text: string, change: (document: Document) => void): string {
  const document = parseDocument(text);
  if (document.errors.length > 0) throw new InputError('the file is not valid YAML; correct its errors first');
  change(document);
  const written = document.toString({ lineWidth: 0 });
  const own = new Map(text.split(/\r?\n/).map((line) => [squeezed(line), line]));
  const tidy = written
    // The library moves a comment that follows a key to the line below.
    .replace(/^(.+:)\n +(#.*)$/gm, (both, key, comment) => own.get(squeezed(key + comment)) ?? both)
    .replace(/.+/g, (line) => own.get(squeezed(line)) ?? line);
  const changed = isDeepStrictEqual(parseDocument(tidy).toJS(), document.toJS()) ? tidy : written;
  return text.includes('\r\n') ? changed.replace(/\r?\n/g, '\r\n') : changed;
}

/** Replaces a file whole or not at all, after copying it to `previous/` beside it. Gives the copy's path. */
export function replaceKeepingPrevious(path: string, text: string): string {
  const real = realpathSync(path);
  accessSync(real, constants.W_OK);
  const stamp = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
  const copy = `${basename(real).replace(/\.ya?ml$/i, '')}.${stamp}.${sha256(Buffer.from(readYamlText(real))).slice(0, 8)}.yaml`;
  const previous = join(dirname(real), 'previous', copy);
  copySynced(real, previous);
  writeAtomicallySync(real, text, statSync(real).mode & 0o777);
  return previous;
}

/** Saves a valid `text` in place of the file whose `versionOf` is `base`. The bench keeps its `name`. */
export function saveBenchText(path: string, name: string, text: string, base: string): SavedBench {
  if (isShipped(path)) {
    throw new InputError(`${name} is a shipped bench, which is never changed; copy it with "init --bench ${name}"`);
  }
  const bench = benchFrom(text, path);
  if (bench.name !== name) throw new InputError(`${path}: name: must stay ${name}, under which its runs are kept`);
  const now = readYamlText(path);
  if (now === text) return { bench };
  if (versionOf(now) !== base) {
    throw new EditConflict(`${path} was changed by someone else meanwhile; load it again, and repeat your change`);
  }
  return { bench, previous: replaceKeepingPrevious(path, text) };
}

/** Changes a bench file in place. Nothing is written unless the file is valid before and after. */
export function editBenchFile(path: string, change: (document: Document, bench: Bench) => void): SavedBench {
  const text = readYamlText(path);
  const bench = benchFrom(text, path);
  const changed = changedYaml(text, (document) => change(document, bench));
  return saveBenchText(path, bench.name, changed, versionOf(text));
}
