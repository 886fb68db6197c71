import { open, stat } from 'node:fs/promises';
import { messageOf } from '../../core/errors.js';
import { csv } from './csv/index.js';
import { errorAt, type FileFormat, MAX_FILE_BYTES, type TableFile } from './table.js';

/** The first that recognises a file reads it. CSV takes any text, so it comes last. */
const FORMATS: readonly FileFormat[] = [csv];

const HEAD_BYTES = 1 << 20;

const BINARY_KINDS: readonly (readonly [string, string])[] = [
  ['PK\x03\x04', 'a spreadsheet or a zip archive'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook'],
  ['\x1f\x8b', 'a gzip archive'],
  ['%PDF-', 'a PDF'],
  ['TDSm', 'a TDMS file'],
];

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

export async function openTable(path: string): Promise<TableFile> {
  const head = await readHead(path);
  const format = FORMATS.find((candidate) => candidate.recognises(head));
  if (format) return format.open(path, head);
  const start = head.toString('latin1', 0, 8);
  const kind = BINARY_KINDS.find(([signature]) => start.startsWith(signature))?.[1] ?? 'a binary file';
  throw errorAt(path, null, null, `is ${kind}, not a table in text; save or export its data as CSV`);
}
