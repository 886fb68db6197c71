import { createWriteStream, lstatSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Archive, SealedRun } from '../../archive/runs/runs.js';
import { discard, moveIntoPlace } from '../../archive/storage/durable-files.js';
import type { Pieces } from '../../archive/storage/pieces.js';
import { InputError } from '../../core/errors.js';
import { during } from '../../core/progress.js';
import type { Site } from '../../core/site/site.js';
import { checkOut } from '../documents/deliver.js';
import { fileNameFor } from '../documents/issuing.js';
import { type FilterOptions, filterOf } from '../history/filters.js';
import { withArchive } from '../history/sealed-run.js';
import { exportBundle, exportMetrics, exportSamples, exportWorkbook, type Selection, selectRuns } from './export.js';

export const EXPORT_FORMATS = ['bundle', 'samples', 'metrics'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];
export type CsvFormat = Exclude<ExportFormat, 'bundle'>;

/** Either runs by name, or filters. */
export interface ExportSelection extends FilterOptions {
  readonly runs?: readonly string[];
}

export interface ExportOptions extends ExportSelection {
  /** The file to write. A table needs it, and is a workbook if it ends in .xlsx; a bundle without it is named after its runs, in the working folder. */
  readonly out?: string;
  /** Absent: a bundle; for a .csv or an .xlsx, the samples of one named run, else metrics. */
  readonly format?: ExportFormat;
}

export interface Exported {
  readonly path: string;
  readonly format: ExportFormat;
  /** Ids for a bundle, which holds every revision. Revisions for a table. */
  readonly runs: readonly string[];
}

const ENDINGS: Readonly<Record<ExportFormat, readonly string[]>> = {
  bundle: ['.zip'],
  samples: ['.csv', '.xlsx'],
  metrics: ['.csv', '.xlsx'],
};

const endingOf = (out = '') => extname(out).toLowerCase();

/** With `format`, a name may end in anything but what another format makes. */
function formatFor({ runs = [], out, format }: ExportOptions): ExportFormat {
  const ending = endingOf(out);
  const fitting = EXPORT_FORMATS.filter((one) => ENDINGS[one].includes(ending));
  if (format) {
    if (fitting.length === 0 || fitting.includes(format)) return format;
    throw new InputError(`--format ${format} does not make a ${ending} file; change one or the other`);
  }
  if (ending === '' || fitting.includes('bundle')) return 'bundle';
  if (fitting.length > 0) return runs.length === 1 ? 'samples' : 'metrics';
  throw new InputError(
    `export writes no ${ending} files; end --out in .zip for an evidence bundle, or in .csv or .xlsx for a table`,
  );
}

const selected = (archive: Archive, options: ExportSelection): Selection =>
  selectRuns(archive, options.runs ?? [], filterOf(options));

function bundleName({ runs, campaign }: Selection): string {
  const ids = runs.length === 1 ? runs[0].id : `${runs[0].id}-${runs.at(-1)?.id}`;
  return fileNameFor(campaign ? `campaign-${campaign}` : ids).replace(/\.pdf$/, '.zip');
}

function onlyRun({ runs }: Selection): SealedRun {
  if (runs.length === 1) return runs[0];
  throw new InputError(`a table of samples holds one run, not ${runs.length}; a bundle has such a file for each`);
}

const csvOf = (archive: Archive, selection: Selection, format: CsvFormat): Iterable<string> =>
  format === 'metrics' ? exportMetrics(archive, selection.runs) : exportSamples(archive, onlyRun(selection));

/** A refusal half-way leaves no half of a bundle, and spares the file that was there. A link or a device is written to. */
async function writeWhole(path: string, pieces: Pieces): Promise<void> {
  if (lstatSync(path, { throwIfNoEntry: false })?.isFile() === false) return writeFile(path, pieces);
  const partial = `${path}.partial`;
  try {
    await writeFile(partial, pieces);
    moveIntoPlace(partial, path);
  } finally {
    discard(partial);
  }
}

/** The text of a CSV, in pieces, for a reader that is no file. It can be gone through once. */
export const exportCsv = (site: Site, format: CsvFormat, selection: ExportSelection): Promise<Iterable<string>> =>
  withArchive(site.data, (archive) => csvOf(archive, selected(archive, selection), format));

/** Writes an evidence bundle that verifies anywhere, or samples or metrics as CSV or as a workbook. */
export const exportRuns = (site: Site, options: ExportOptions): Promise<Exported> =>
  withArchive(site.data, (archive) =>
    during('exporting', async () => {
      const format = formatFor(options);
      const selection = selected(archive, options);
      if (format === 'bundle') {
        const path = checkOut(archive, options.out ?? bundleName(selection));
        const { zip, ids } = exportBundle(archive, selection);
        await writeWhole(path, zip);
        return { path, format, runs: ids };
      }
      if (!options.out) throw new InputError(`a CSV of ${format} needs a file; name one with "out"`);
      const chunks =
        endingOf(options.out) === '.xlsx'
          ? exportWorkbook(archive, selection.runs, format === 'samples' ? onlyRun(selection) : undefined)
          : csvOf(archive, selection, format);
      const path = checkOut(archive, options.out);
      await pipeline(chunks, createWriteStream(path));
      return { path, format, runs: selection.runs.map(({ name }) => name) };
    }),
  );
