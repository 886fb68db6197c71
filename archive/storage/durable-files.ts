import { createHash, randomUUID } from 'node:crypto';
import {
  chmodSync,
  closeSync,
  constants,
  copyFileSync,
  fsyncSync,
  linkSync,
  lstatSync,
  mkdirSync,
  openSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { mkdir, open } from 'node:fs/promises';
import { dirname } from 'node:path';
import { codeOf } from '../../core/errors.js';

// Windows' rules are met by answering its errors, since a Windows share or a FAT stick brings them to other systems too.

export const sha256 = (content: string | Uint8Array): string => createHash('sha256').update(content).digest('hex');

const OWNER_WRITES = 0o200;
/** A virus scanner or an indexer holds a new file for a moment. These add up to 5 s. */
const PAUSES_MS = [1, 9, 40, 150, 300, 500, 1000, 1000, 1000, 1000];

/** How Windows refuses a file that another program holds, or that is read-only. */
export const isHeld = (error: unknown): boolean => ['EPERM', 'EBUSY'].includes(codeOf(error));

function patiently(work: () => void, afterRefusal?: () => void): void {
  for (const pause of PAUSES_MS) {
    try {
      work();
      return;
    } catch (error) {
      if (!isHeld(error)) throw error;
    }
    afterRefusal?.();
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
  }
  work();
}

/** Renames a file over any file, or a folder over nothing or an empty folder. It waits for a program that holds either. */
export function moveIntoPlace(from: string, to: string): void {
  const makeWay = () => {
    const old = lstatSync(to, { throwIfNoEntry: false });
    if (old?.isFile() && !(old.mode & OWNER_WRITES)) chmodSync(to, old.mode | OWNER_WRITES);
    if (old?.isDirectory() && statSync(from).isDirectory()) patiently(() => rmdirSync(to));
  };
  patiently(() => renameSync(from, to), makeWay);
}

/** Deletes a file or a folder, if it is there. It waits for a program that holds it. */
export function remove(path: string): void {
  patiently(() => rmSync(path, { recursive: true, force: true }));
}

/** Deletes a leftover. Failing to must neither undo work that is done, nor hide why it was not. */
export function discard(path: string): void {
  try {
    remove(path);
  } catch {
    // Its name says that it is no evidence.
  }
}

function sync(path: string, flags: 'r' | 'r+'): void {
  const file = openSync(path, flags);
  try {
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

export function syncFile(path: string): void {
  try {
    sync(path, 'r');
  } catch (error) {
    if (!isHeld(error)) throw error;
    // Windows syncs only a file that is open for writing.
    const { mode } = statSync(path);
    chmodSync(path, mode | OWNER_WRITES);
    try {
      patiently(() => sync(path, 'r+'));
    } finally {
      chmodSync(path, mode);
    }
  }
}

/** A new or renamed file survives a power cut only once its folder is synced too. Windows and some shares cannot. */
export function syncFolder(path: string): void {
  try {
    if (process.platform !== 'win32') sync(path, 'r');
  } catch (error) {
    if (!['EPERM', 'EISDIR', 'EINVAL'].includes(codeOf(error))) throw error;
  }
}

/** Keeps the file's permissions. */
export function copySynced(from: string, to: string): void {
  mkdirSync(dirname(to), { recursive: true });
  patiently(() => copyFileSync(from, to));
  syncFile(to);
}

type Chunk = string | Uint8Array;

/** Writes a new file, by default read-only, through to the disk, and gives its SHA-256. */
export async function writeSynced(
  path: string,
  chunks: Iterable<Chunk> | AsyncIterable<Chunk>,
  mode = 0o444,
): Promise<string> {
  const hash = createHash('sha256');
  const file = await open(path, 'wx', mode);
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

/** For a file that will be replaced, such as a draft. It appears whole or not at all. */
export async function writeAtomically(path: string, content: Chunk): Promise<void> {
  const partial = `${path}.${randomUUID()}.partial`;
  await mkdir(dirname(path), { recursive: true });
  try {
    await writeSynced(partial, [content], 0o644);
    moveIntoPlace(partial, path);
  } finally {
    discard(partial);
  }
  syncFolder(dirname(path));
}

/** The same, for use under a lock, and by default read-only. `place` moves the finished file to its path. */
export function writeAtomicallySync(path: string, content: Chunk, mode = 0o444, place = moveIntoPlace): void {
  const partial = `${path}.${randomUUID()}.partial`;
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(partial, content, { flag: 'wx', mode, flush: true });
    place(partial, path);
  } finally {
    discard(partial);
  }
  syncFolder(dirname(path));
}

/** Unlike a rename, a link never replaces a file. The copy is for FAT and exFAT, which have no links. */
function placeIfAbsent(from: string, to: string): void {
  try {
    linkSync(from, to);
  } catch (error) {
    if (codeOf(error) === 'EEXIST') throw error;
    patiently(() => copyFileSync(from, to, constants.COPYFILE_EXCL));
    syncFile(to);
  }
}

/** Of several processes that try at once, one wins, and all then read its file. */
export function createOnce(path: string, content: Chunk, mode: number): void {
  try {
    writeAtomicallySync(path, content, mode, placeIfAbsent);
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
}

/** The logs go first, or a new database of that name would take them for its own. */
export function removeDatabase(path: string): void {
  for (const ending of ['-wal', '-shm', '']) remove(path + ending);
}
