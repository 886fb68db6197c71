import { createHash, randomUUID } from 'node:crypto';
import {
  closeSync,
  copyFileSync,
  fsyncSync,
  linkSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';

export const sha256 = (content: string | Uint8Array): string => createHash('sha256').update(content).digest('hex');

export function syncFile(path: string): void {
  const file = openSync(path, 'r');
  try {
    fsyncSync(file);
  } catch (error) {
    // Windows syncs neither folders nor read-only files.
    if (process.platform !== 'win32') throw error;
  } finally {
    closeSync(file);
  }
}

/** A new or renamed file survives a power cut only once its folder is synced too. */
export function syncFolder(path: string): void {
  if (process.platform !== 'win32') syncFile(path);
}

/** Keeps the file's permissions. */
export function copySynced(from: string, to: string): void {
  mkdirSync(dirname(to), { recursive: true });
  copyFileSync(from, to);
  syncFile(to);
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

/** The same, for use under a lock. `place` moves the finished file to its path. */
export function writeAtomicallySync(path: string, content: Chunk, mode = 0o444, place = renameSync): void {
  const partial = `${path}.${randomUUID()}.partial`;
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(partial, content, { flag: 'wx', mode, flush: true });
    place(partial, path);
  } finally {
    rmSync(partial, { force: true });
  }
  syncFolder(dirname(path));
}

/** Of several processes that try at once, one wins, and all then read its file. */
export function createOnce(path: string, content: Chunk, mode: number): void {
  try {
    writeAtomicallySync(path, content, mode, linkSync);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
}
