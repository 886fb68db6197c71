import { Archive, computerUser } from '../../archive/runs/runs.js';
import { InputError } from '../../core/errors.js';
import type { Site } from '../../core/site/site.js';
import { readyToWrite } from '../history/sealed-run.js';
import { type Batch, type ImportRequest, itemOf } from './batch.js';
import { sealFiles } from './files.js';
import { sealHistory } from './history.js';
import type { FilesOptions, HistoryOptions, ImportOptions } from './options.js';
import type { ImportStatus, ImportSummary } from './summary.js';

const MAX_NAME_LENGTH = 200;

/** Makes the archive if there is none. */
async function importInto(
  site: Site,
  options: ImportOptions,
  seal: (request: ImportRequest) => Promise<Batch>,
): Promise<ImportSummary> {
  const by = options.by?.trim() ?? computerUser();
  if (by === '' || by.length > MAX_NAME_LENGTH) throw new InputError(`--by takes 1 to ${MAX_NAME_LENGTH} characters`);
  const archive = Archive.open(site.data);
  try {
    readyToWrite(archive, options.notify);
    const { outcomes, interrupted } = await seal({ ...options, archive, by });
    const only = (status: ImportStatus) => outcomes.filter((one) => one.status === status).map(itemOf);
    return {
      imported: only('imported'),
      duplicates: only('duplicate'),
      skipped: only('skipped'),
      failed: only('failed'),
      interrupted,
    };
  } finally {
    archive.close();
  }
}

/** Seals each file as a run, unless the archive has its content already. A bad file stops nothing. */
export const importFiles = (site: Site, options: ImportOptions & FilesOptions): Promise<ImportSummary> =>
  importInto(site, options, (request) => sealFiles({ ...options, ...request }));

/** Finds when a rig was at work in a range of the site's InfluxDB, and seals each such stretch as a run. */
export async function importHistory(site: Site, options: ImportOptions & HistoryOptions): Promise<ImportSummary> {
  const { range, mapping } = options;
  if (range.toNs <= range.fromNs) throw new InputError('--to must be later than --from');
  if (!site.influx) throw new InputError('there is no InfluxDB to read; give --influx URL');
  const influx = { ...site.influx, database: mapping.database ?? site.influx.database };
  return importInto(site, options, (request) => sealHistory({ ...options, ...request, influx }));
}
