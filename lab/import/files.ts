import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { isDeepStrictEqual } from 'node:util';
import { refuseMarks } from '../../analysis/readings.js';
import { originalName, type RunData } from '../../archive/runs/folder.js';
import type { SealedRun } from '../../archive/runs/runs.js';
import { InputError } from '../../core/errors.js';
import { describeMapping } from '../../ingest/files/index.js';
import { MAX_FILE_BYTES } from '../../ingest/files/table.js';
import { analyseFile, type FileOptions } from '../files/analyse-file.js';
import {
  type Batch,
  checkUnmarked,
  failure,
  type ImportRequest,
  importEach,
  type Outcome,
  sealImported,
} from './batch.js';
import { duplicateOf, runsFrom, standing } from './duplicates.js';
import type { FilesOptions } from './options.js';
import { unreadable, walk } from './walk.js';

type FilesRequest = ImportRequest & FilesOptions;

async function hashOf(path: string): Promise<string> {
  const hash = createHash('sha256');
  try {
    const status = await stat(path);
    if (!status.isFile()) throw new Error('it is a pipe or a device; give the path of a file');
    if (status.size > MAX_FILE_BYTES) throw new Error(`it is over the limit of ${MAX_FILE_BYTES / 1e9} GB; split it`);
    await pipeline(createReadStream(path), hash);
  } catch (error) {
    throw new InputError(unreadable(path, error));
  }
  return hash.digest('hex');
}

function haveSameValues(a: RunData, b: RunData): boolean {
  if ('readings' in a && 'readings' in b) return isDeepStrictEqual(a.readings.columns, b.readings.columns);
  if (!('recording' in a && 'recording' in b)) return false;
  return [...a.recording.channels].every(([name, { values }]) => {
    const other = b.recording.channels.get(name)?.values;
    return other?.length === values.length && values.every((value, i) => value === other[i]);
  });
}

async function importFile(source: string, request: FilesRequest, show: (mapping: string) => void): Promise<Outcome> {
  const { archive, bench, details, again, reading: options = {} } = request;
  const sha256 = await hashOf(source);
  const { runs, key } = runsFrom(archive, `file/${sha256}`);
  const sheetOf = (run: SealedRun) => archive.folderOf(run).mapping<{ options: FileOptions }>()?.options.sheet;
  const same = standing(
    runs.filter((run) => sheetOf(run) === options.sheet),
    again,
  );
  if (same) return duplicateOf(request, source, same);

  const { data, mapping, result } = await analyseFile(source, bench, { ...options, ...details });
  // Each sheet of a workbook may be a run, but one sheet has a name and a number, and may be the default too.
  const sameSheet = standing(
    runs.filter((run) => haveSameValues(data, archive.folderOf(run).data())),
    again,
  );
  if (sameSheet) return duplicateOf(request, source, sameSheet);

  show(describeMapping(mapping));
  const run = await sealImported(
    request,
    { ...data, result },
    {
      key,
      from: basename(source),
      mapping: { kind: 'file', options, ...mapping },
      original: { file: originalName(source), path: source, sha256 },
    },
  );
  return { source, status: 'imported', run };
}

export async function sealFiles(given: FilesRequest): Promise<Batch> {
  const { archive, paths, reading, report } = given;
  const items = walk(paths, archive.data);
  if (items.every((item) => typeof item !== 'string' && item.status === 'skipped')) {
    throw new InputError(`there is no data file in ${paths.join(', ')}; check the path`);
  }
  const several = items.filter((item) => typeof item === 'string').length > 1;
  if (several) checkUnmarked(given, 'import that file by itself');
  if (reading?.readings) refuseMarks(given.details.marks);
  // One date for a whole folder must not replace the times that some of its files state.
  const request = several && reading?.date ? { ...given, reading: { ...reading, keepOwnDate: true } } : given;
  let shown = '';
  const show = (text: string) => {
    if (text !== shown) report?.({ kind: 'mapping', text });
    shown = text;
  };
  return importEach(request, items, (item) =>
    typeof item === 'string' ? importFile(item, request, show).catch((error) => failure(item, error)) : item,
  );
}
