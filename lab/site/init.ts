import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { planOf } from '../../analysis/index.js';
import { writeAtomicallySync } from '../../archive/storage/durable-files.js';
import { BENCH_NAME } from '../../core/bench/bench.js';
import { csvOf } from '../../core/csv.js';
import { InputError, quote } from '../../core/errors.js';
import { checkFileName } from '../../core/file-names.js';
import { didYouMean } from '../../core/near-name.js';
import { SITE_FILE } from '../../core/site/site.js';
import { simulate } from '../../fixtures/simulators/index.js';
import { TEMPLATE_MODELS } from '../../fixtures/simulators/templates/index.js';
import { SIMULATED_LINE } from '../../ingest/files/formats/csv/index.js';
import { sampleRows } from '../export/tables.js';
import { packagePath } from '../package.js';
import { changedYaml } from './bench-edit.js';
import { type BenchFile, benchFrom, shippedBenchNames, shippedBenchPath } from './benches.js';
import { schemaLine, writeSchemas } from './editor-schemas.js';
import type { Example } from './examples.js';

export interface InitOptions {
  /** Absent: the template's name. */
  readonly bench?: string;
  readonly template?: string;
}

export interface NewSite {
  readonly bench: string;
  /** The file of a template's simulated run. */
  readonly recording?: string;
  readonly benchFile: string;
  readonly siteFile: string;
  /** The site config was there already. It is kept as it is, so it does not list the bench. */
  readonly hadSite: boolean;
}

const template = (file: string, bench: string): string =>
  readFileSync(packagePath(`fixtures/templates/${file}`), 'utf8').replace(/\bBENCH\b/g, bench);

const BENCH_LINE = schemaLine('bench', '..');

export const TEMPLATES: readonly string[] = [...TEMPLATE_MODELS.keys()];

/** A healthy run of a template's bench, as a file that says it is simulated. */
function simulatedCsv(text: string, path: string, procedure: string): string {
  const bench = benchFrom(text, path);
  const recording = simulate({ bench, procedure, setup: planOf(bench, procedure).setup, seed: 1 });
  // As a logger would write it, with no computed channel.
  // The first line says it, so no column need.
  const rows = sampleRows({ recording: { ...recording, simulated: false } }, { ...bench, computed: new Map() });
  return [SIMULATED_LINE, ...csvOf(rows)].join('');
}

function benchText(bench: string, from: string | undefined): string {
  if (from !== undefined) return template(`benches/${from}.yaml`, bench);
  // The shipped generic bench declares nothing, so it would give a newcomer nothing to edit.
  const copied = bench !== 'generic' && shippedBenchNames().includes(bench);
  return copied ? readFileSync(shippedBenchPath(bench), 'utf8') : template('bench.yaml', bench);
}

function freePathOf(folder: string, bench: string, origin: string): string {
  if (!BENCH_NAME.test(bench)) {
    throw new InputError(`${origin} ${quote(bench)}: a bench's name has up to 64 letters, digits, - and _`);
  }
  checkFileName(bench, origin, process.platform);
  const path = join(folder, 'benches', `${bench}.yaml`);
  if (existsSync(path)) throw new InputError(`${path} exists already; edit it, or choose another name`);
  return path;
}

/** The templates, and the shipped benches. */
export const startingPoints = (): string[] => [...TEMPLATES, ...shippedBenchNames()];

/** Writes the file of a new bench in a site's folder, from one of `startingPoints`. */
export function writeNewBench(folder: string, name: string, from: string, title?: string): BenchFile {
  if (!startingPoints().includes(from)) {
    throw new InputError(`there is no template ${quote(from)}; choose ${startingPoints().join(', ')}`);
  }
  const path = freePathOf(folder, name, 'name');
  const start =
    TEMPLATES.includes(from) || from === 'generic'
      ? benchText(name, from === 'generic' ? undefined : from)
      : benchText(from, undefined);
  const text = changedYaml(BENCH_LINE + start, (document) => {
    document.set('name', name);
    if (title) document.set('title', title);
  });
  const bench = benchFrom(text, path);
  writeAtomicallySync(path, text, 0o666);
  writeSchemas(folder);
  return { bench, path };
}

/**
 * Writes a bench file to edit, a site config where there is none, editors' schemas, and a template's simulated recording.
 * `given` is the bench file's text, in place of a template's.
 */
export function initSite(folder: string, { template: from, bench = from }: InitOptions, given?: string): NewSite {
  if (from !== undefined && !TEMPLATES.includes(from)) {
    throw new InputError(
      `there is no template ${quote(from)}; choose ${TEMPLATES.join(', ')}${didYouMean(from, TEMPLATES)}`,
    );
  }
  if (bench === undefined) {
    throw new InputError(`give --bench NAME, or --template with one of ${TEMPLATES.join(', ')}`);
  }
  const [benchFile, siteFile] = [freePathOf(folder, bench, '--bench'), join(folder, SITE_FILE)];
  const recording = from && join(folder, `${bench}-simulated.csv`);
  if (recording && existsSync(recording)) {
    throw new InputError(`${recording} exists already; move it, or choose another name`);
  }
  const text = BENCH_LINE + (given ?? benchText(bench, from));
  writeAtomicallySync(benchFile, text, 0o666);
  const hadSite = existsSync(siteFile);
  if (!hadSite) writeAtomicallySync(siteFile, schemaLine('site', '.') + template(SITE_FILE, bench), 0o666);
  writeSchemas(folder);
  if (from && recording) writeAtomicallySync(recording, simulatedCsv(text, benchFile, from), 0o666);
  return { bench, benchFile, siteFile, hadSite, recording };
}

/** Writes the site that a tutorial starts from, and returns it with the example's other files. */
export function initExample(folder: string, { bench, benchFile, files }: Example): NewSite & { copies: string[] } {
  const shipped = (file: string) => readFileSync(packagePath(`fixtures/${file}`), 'utf8');
  const copies = files.map((file) => join(folder, file));
  const taken = copies.find((path) => existsSync(path));
  if (taken) throw new InputError(`${taken} exists already; move it, or choose another folder`);
  const site = initSite(folder, { bench }, shipped(benchFile));
  for (const [i, file] of files.entries()) writeAtomicallySync(copies[i], shipped(`examples/${file}`), 0o666);
  return { ...site, copies };
}
