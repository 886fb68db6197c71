import { createWriteStream, writeFileSync } from 'node:fs';
import { extname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Archive } from '../../archive/runs/runs.js';
import { InputError } from '../../core/errors.js';
import type { Site } from '../../core/site/site.js';
import { checkOut } from '../documents/deliver.js';
import { fileNameFor } from '../documents/issuing.js';
import { type FilterOptions, filterOf } from '../history/filters.js';
import { withArchive } from '../history/sealed-run.js';
import { exportBundle, exportMetrics, exportSamples, type Selection, selectRuns } from './export.js';

export const EXPORT_FORMATS = ['bundle', 'samples', 'metrics'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];
export type CsvFormat = Exclude<ExportFormat, 'bundle'>;

/** Either runs by name, or filters. */
export interface ExportSelection extends FilterOptions {
  readonly runs?: readonly string[];
}

export interface ExportOptions extends ExportSelection {
  /** The file to write. A CSV needs it; a bundle without it is named after its runs, in the working folder. */
  readonly out?: string;
  /** Absent: a bundle; for a .csv, the samples of one named run, else metrics. */
  readonly format?: ExportFormat;
}

export interface Exported {
  readonly path: string;
  readonly format: ExportFormat;
  /** Ids for a bundle, which holds every revision. Revisions for a CSV. */
  readonly runs: readonly string[];
}

function formatFor({ runs = [], out = '', format }: ExportOptions): ExportFormat {
  const extension = extname(out).toLowerCase();
  if (format && extension === (format === 'bundle' ? '.csv' : '.zip')) {
    throw new InputError(`--format ${format} does not make a ${extension} file; change one or the other`);
  }
  if (format) return format;
  if (extension !== '.csv') return 'bundle';
  return runs.length === 1 ? 'samples' : 'metrics';
}

const selected = (archive: Archive, options: ExportSelection): Selection =>
  selectRuns(archive, options.runs ?? [], filterOf(options));

function bundleName({ runs, campaign }: Selection): string {
  const ids = runs.length === 1 ? runs[0].id : `${runs[0].id}-${runs.at(-1)?.id}`;
  return fileNameFor(campaign ? `campaign-${campaign}` : ids).replace(/\.pdf$/, '.zip');
}

function csvOf(archive: Archive, { runs }: Selection, format: CsvFormat): Iterable<string> {
  if (format === 'metrics') return exportMetrics(archive, runs);
  if (runs.length === 1) return exportSamples(archive, runs[0]);
  throw new InputError(`a CSV of samples holds one run, not ${runs.length}; a bundle has such a file for each`);
}

/** The text of a CSV, in pieces, for a reader that is no file. It can be gone through once. */
export const exportCsv = (site: Site, format: CsvFormat, selection: ExportSelection): Promise<Iterable<string>> =>
  withArchive(site.data, (archive) => csvOf(archive, selected(archive, selection), format));

/** Writes an evidence bundle that verifies anywhere, or a CSV of samples or of metrics. */
export const exportRuns = (site: Site, options: ExportOptions): Promise<Exported> =>
  withArchive(site.data, async (archive) => {
    const format = formatFor(options);
    const selection = selected(archive, options);
    if (format === 'bundle') {
      const path = checkOut(archive, options.out ?? bundleName(selection));
      const { zip, ids } = exportBundle(archive, selection);
      writeFileSync(path, zip);
      return { path, format, runs: ids };
    }
    if (!options.out) throw new InputError(`a CSV of ${format} needs a file; name one with "out"`);
    const chunks = csvOf(archive, selection, format);
    const path = checkOut(archive, options.out);
    await pipeline(chunks, createWriteStream(path));
    return { path, format, runs: selection.runs.map(({ name }) => name) };
  });
