import { createHash, randomUUID } from 'node:crypto';
import { closeSync, fsyncSync, openSync } from 'node:fs';
import { mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';

export const sha256 = (content: string | Uint8Array): string => createHash('sha256').update(content).digest('hex');

/** A new or renamed file survives a power cut only once its folder is synced too. */
export function syncFolder(path: string): void {
  if (process.platform === 'win32') return;
  const folder = openSync(path, 'r');
  try {
    fsyncSync(folder);
  } finally {
    closeSync(folder);
  }
}

type Chunk = string | Uint8Array;

/** Writes a new, read-only file through to the disk, and gives its SHA-256. */
export async function writeSynced(path: string, chunks: Iterable<Chunk> | AsyncIterable<Chunk>): Promise<string> {
  const hash = createHash('sha256');
  const file = await open(path, 'wx', 0o444);
  try {
    for await (const chunk of chunks) {
      hash.update(chunk);
      await file.writeFile(chunk);
    }
    await file.sync();
  } finally {
    await file.close();
  }
  return hash.digest('hex');
}

/** The file appears whole or not at all. */
export async function writeAtomically(path: string, content: Chunk): Promise<void> {
  const partial = `${path}.${randomUUID()}.partial`;
  await mkdir(dirname(path), { recursive: true });
  try {
    await writeSynced(partial, [content]);
    await rename(partial, path);
  } finally {
    await rm(partial, { force: true });
  }
  syncFolder(dirname(path));
}
