import { existsSync, readFileSync, statSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import type { Database } from './database.js';

/** Where a database's header says which journal it uses. One in memory cannot have a write-ahead log. */
const JOURNAL_BYTES = { from: 18, to: 20, rollback: 1 };

/** A copy in memory, unless the database is in use. Opening even to read would leave a -wal and a -shm file behind. */
function copyAtRest(path: string): Database | undefined {
  const inUse = () => existsSync(`${path}-wal`);
  if (inUse()) return undefined;
  const before = statSync(path).mtimeMs;
  const bytes = readFileSync(path);
  if (inUse() || statSync(path).mtimeMs !== before) return undefined;
  if (bytes.length < JOURNAL_BYTES.to) throw new Error('file is not a database');
  return new Sqlite(bytes.fill(JOURNAL_BYTES.rollback, JOURNAL_BYTES.from, JOURNAL_BYTES.to), { readonly: true });
}

/** Reads a database as it is at one moment, and writes nothing. Undefined if there is none. */
export function readingDatabase<T>(path: string, read: (db: Database) => T): T | undefined {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
  const db = copyAtRest(path) ?? new Sqlite(path, { readonly: true, fileMustExist: true });
  try {
    return db.transaction(() => read(db))();
  } finally {
    db.close();
  }
}
