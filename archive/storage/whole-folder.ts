import { randomUUID } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { codeOf, InputError } from '../../core/errors.js';
import { discard, moveIntoPlace, remove, syncFolder } from './durable-files.js';

/** Is in a folder for as long as that is being filled. */
export const UNFINISHED = 'unfinished-copy.partial';
/** What the top of an empty disk holds. */
const OF_THE_DISK = ['lost+found', 'System Volume Information', '$RECYCLE.BIN'];

export function refuseUnfinished(folder: string): void {
  if (!existsSync(join(folder, UNFINISHED))) return;
  throw new InputError(
    `${folder} holds a backup or a restore that has not finished; if none is running, empty it and do that again`,
  );
}

/** It will hold keys. A folder that belongs to someone else, or is on FAT, stays as it is. */
function makePrivate(folder: string): void {
  try {
    chmodSync(folder, 0o700);
  } catch (error) {
    if (!['EPERM', 'ENOTSUP', 'ENOSYS'].includes(codeOf(error))) throw error;
  }
}

function buildBeside<T>(place: string, build: (folder: string) => T): T {
  const partial = `${place}.${randomUUID()}.partial`;
  mkdirSync(partial, { recursive: true });
  try {
    makePrivate(partial);
    const built = build(partial);
    syncFolder(partial);
    moveIntoPlace(partial, place);
    syncFolder(dirname(place));
    return built;
  } finally {
    discard(partial);
  }
}

/** A volume or a service's folder cannot be replaced, and nothing can be made beside it. */
function buildInside<T>(place: string, build: (folder: string) => T, last: readonly string[]): T {
  const partial = join(place, UNFINISHED);
  mkdirSync(partial);
  const moved: string[] = [];
  try {
    makePrivate(place);
    makePrivate(partial);
    syncFolder(place);
    const built = build(partial);
    for (const name of readdirSync(partial).sort((a, b) => last.indexOf(a) - last.indexOf(b))) {
      moveIntoPlace(join(partial, name), join(place, name));
      moved.push(name);
      syncFolder(place);
    }
    remove(partial);
    syncFolder(place);
    return built;
  } catch (error) {
    // Should one of these fail, the mark stays.
    for (const name of moved.reverse()) remove(join(place, name));
    discard(partial);
    throw error;
  }
}

/**
 * Fills a new or empty folder, whole or not at all. Only a crash can leave part of it, and then `UNFINISHED` is there
 * too. The names in `last`, by which the folder would be taken for whole, appear after all others and in that order.
 */
export function buildFolder<T>(place: string, last: readonly string[], build: (folder: string) => T): T {
  if (!existsSync(place)) return buildBeside(resolve(place), build);
  refuseUnfinished(place);
  if (statSync(place).isDirectory() && readdirSync(place).every((name) => OF_THE_DISK.includes(name))) {
    return buildInside(place, build, last);
  }
  throw new InputError(`${place} exists and is not empty; name a new folder, since nothing is ever overwritten`);
}
