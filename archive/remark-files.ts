// A remark's text and its photograph are files named by their hashes. Each is on disk before its ledger entry is.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Remarking } from './ledger/entry.js';
import { sha256, writeAtomicallySync } from './storage/durable-files.js';

export const REMARKS = 'remarks';

export interface RemarkFile {
  /** From the data folder, with `/`. */
  readonly path: string;
  readonly sha256: string;
}

const named = (hash: string, ending: string): RemarkFile => ({
  path: `${REMARKS}/${basename(`${hash}.${ending}`)}`,
  sha256: hash,
});

type Hashes = Pick<Remarking, 'text_sha256' | 'photo'>;

export const textFileOf = ({ text_sha256 }: Hashes): RemarkFile | undefined =>
  text_sha256 ? named(text_sha256, 'txt') : undefined;

export const photoFileOf = ({ photo }: Hashes): RemarkFile | undefined =>
  photo && named(photo.sha256, photo.type === 'png' ? 'png' : 'jpg');

export const filesOfRemark = (remark: Hashes): RemarkFile[] =>
  [textFileOf(remark), photoFileOf(remark)].filter((file) => file !== undefined);

/** Undefined where it is missing or has changed. */
export function readRemarkFile(data: string, file: RemarkFile | undefined): Buffer | undefined {
  const path = file && join(data, file.path);
  const content = path && existsSync(path) && statSync(path).isFile() ? readFileSync(path) : undefined;
  return content && sha256(content) === file?.sha256 ? content : undefined;
}

export function storeRemarkFile(data: string, file: RemarkFile, content: Uint8Array | string): void {
  if (!readRemarkFile(data, file)) writeAtomicallySync(join(data, file.path), content);
}
