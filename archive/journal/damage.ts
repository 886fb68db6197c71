import { existsSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import type { Database } from '../storage/database.js';
import { moveIntoPlace, remove } from '../storage/durable-files.js';

/** The file's own bytes are wrong, so trying again will not help. */
export const isDamage = (error: unknown): boolean =>
  error instanceof Sqlite.SqliteError &&
  (/^SQLITE_(CORRUPT|NOTADB)/.test(error.code) ||
    /unsupported file format|no such (table|column|index)/.test(error.message));

export function unlessDamaged<T>(read: () => T, otherwise: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!isDamage(error)) throw error;
    return otherwise();
  }
}

/** Undefined if it is damaged. */
export const ifReadable = <T>(read: () => T): T | undefined => unlessDamaged<T | undefined>(read, () => undefined);

/** Opens a file as it is, with no migration. Undefined if not even its list of tables can be read. */
export function openAsFound(path: string): Database | undefined {
  const db = new Sqlite(path, { fileMustExist: true });
  let readable = false;
  try {
    readable = ifReadable(() => db.prepare('SELECT * FROM sqlite_schema').all()) !== undefined;
    return readable ? db : undefined;
  } finally {
    if (!readable) db.close();
  }
}

/** Puts `fresh` in the place of a damaged database. That is kept, since a specialist may get more out of it. */
export function replaceDamaged(path: string, fresh: string): string {
  const kept = `${path}.damaged-${Date.now()}`;
  for (const suffix of ['-wal', '']) if (existsSync(path + suffix)) moveIntoPlace(path + suffix, kept + suffix);
  remove(`${path}-shm`);
  moveIntoPlace(fresh, path);
  return kept;
}
