import { open, stat } from 'node:fs/promises';
import { messageOf } from '../../../core/errors.js';
import type { ReadOptions } from '../options.js';
import { foreignFormat, unknownBinary } from '../refusals.js';
import { errorAt, type FileFormat, MAX_FILE_BYTES, type TableFile } from '../table.js';
import { timeZone } from '../time/time-zone.js';
import { catman } from './catman.js';
import { catmanBin } from './catman-bin/index.js';
import { csv } from './csv/index.js';
import { influxCsv } from './influx-csv.js';
import { lvm } from './lvm.js';
import { mat } from './mat/index.js';
import { mdf } from './mdf/index.js';
import { parquet } from './parquet/index.js';
import { tdms } from './tdms/index.js';
import { vbo } from './vbo.js';
import { xlsx } from './xlsx/index.js';

/** The first that recognises a file reads it. CSV takes any text, so it comes last. */
const FORMATS: readonly FileFormat[] = [tdms, mdf, mat, parquet, catmanBin, xlsx, lvm, catman, vbo, influxCsv, csv];

const HEAD_BYTES = 1 << 20;

const SYSTEM_ERRORS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file; check the path',
  EACCES: 'permission to read it is denied; check its owner and mode',
};

async function readHead(path: string): Promise<Buffer> {
  const refuse = (error: NodeJS.ErrnoException): never => {
    throw errorAt(path, null, null, SYSTEM_ERRORS[error.code ?? ''] ?? `cannot be read: ${messageOf(error)}`);
  };
  const status = await stat(path).catch(refuse);
  if (!status.isFile()) throw errorAt(path, null, null, 'is a folder, a pipe or a device; give the path of a file');
  if (status.size > MAX_FILE_BYTES) {
    throw errorAt(path, null, null, `is over the limit of ${MAX_FILE_BYTES / 1e9} GB; split it`);
  }
  const file = await open(path).catch(refuse);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(Math.min(HEAD_BYTES, status.size)));
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}

export async function openTable(path: string, options: ReadOptions = {}): Promise<TableFile> {
  // A misspelt zone is refused even where this file doesn't need it.
  if (options.timezone !== undefined) timeZone(options.timezone);
  const head = await readHead(path);
  const foreign = foreignFormat(head);
  const format = foreign ? undefined : FORMATS.find((candidate) => candidate.recognises(head));
  if (format) return format.open(path, head, options);
  throw errorAt(path, null, null, `is ${foreign ?? unknownBinary(path)}`);
}
