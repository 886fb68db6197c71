import { accessSync, constants, copyFileSync, existsSync, mkdtempSync, readFileSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { InputError, messageOf } from '../../core/errors.js';
import { type Database, isDamage, migrate, openDatabase } from './database.js';
import { discard, syncFile } from './durable-files.js';

/** Where a database's header says which journal it uses. One in memory cannot have a write-ahead log. */
const JOURNAL_BYTES = { from: 18, to: 20, rollback: 1 };

function mayWrite(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ENOENT';
  }
}

/** Whether this user can write a database, and the log beside it. One that is not there yet counts as writable. */
export const isWritable = (path: string): boolean => mayWrite(dirname(path)) && mayWrite(path);

const hasLog = (path: string) => existsSync(`${path}-wal`);

/** Its bytes, unless the database is in use. Opening even to read would leave a -wal and a -shm file behind. */
function bytesAtRest(path: string): Buffer | undefined {
  if (hasLog(path)) return undefined;
  const before = statSync(path).mtimeMs;
  const bytes = readFileSync(path);
  return hasLog(path) || statSync(path).mtimeMs !== before ? undefined : bytes;
}

const inMemory = (bytes: Buffer): Database =>
  new Sqlite(
    bytes.length < JOURNAL_BYTES.to ? bytes : bytes.fill(JOURNAL_BYTES.rollback, JOURNAL_BYTES.from, JOURNAL_BYTES.to),
  );

function closing<T>(db: Database, read: (db: Database) => T): T {
  try {
    return read(db);
  } finally {
    db.close();
  }
}

/** SQLite needs a -shm file to read a logged database. Where it cannot make one, it reads a copy somewhere else. */
function readingFile<T>(path: string, read: (db: Database) => T): T {
  const open = (file: string) => new Sqlite(file, { readonly: true, fileMustExist: true });
  if (mayWrite(dirname(path)) || existsSync(`${path}-shm`)) return closing(open(path), read);
  const folder = mkdtempSync(join(tmpdir(), 'benchcert-'));
  try {
    for (const ending of hasLog(path) ? ['', '-wal'] : ['']) copyFileSync(path + ending, join(folder, `copy${ending}`));
    return closing(open(join(folder, 'copy')), read);
  } finally {
    discard(folder);
  }
}

/** Reads a database as it is at one moment, and writes nothing. Undefined if there is none. */
export function readingDatabase<T>(path: string, read: (db: Database) => T): T | undefined {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
  const bytes = bytesAtRest(path);
  if (bytes && bytes.length < JOURNAL_BYTES.to) throw new Error('file is not a database');
  const whole = (db: Database) => db.transaction(() => read(db))();
  return bytes ? closing(inMemory(bytes), whole) : readingFile(path, whole);
}

/** A database as it is now, in today's format. Changes to it go nowhere. Where there is no file, it is empty. */
export function copyInMemory(path: string, migrations: readonly string[]): Database {
  if (!existsSync(path)) return openDatabase(':memory:', migrations);
  try {
    const db = inMemory(bytesAtRest(path) ?? readingFile(path, (file) => file.serialize()));
    migrate(db, migrations, path);
    return db;
  } catch (error) {
    if (!isDamage(error)) throw error;
    throw new InputError(`${path}: ${messageOf(error)}`, { cause: error });
  }
}

/** The database itself or, where it may not be written, a copy that refuses writes. */
export function openOrCopy(path: string, migrations: readonly string[]): Database {
  if (isWritable(path)) return openDatabase(path, migrations);
  const copy = copyInMemory(path, migrations);
  copy.pragma('query_only = ON');
  return copy;
}

/** A copy of a database as of one moment, whoever is writing to it. */
export function snapshotDatabase(from: string, to: string): void {
  try {
    readingFile(from, (db) => db.prepare('VACUUM INTO ?').run(to));
  } catch (error) {
    if (!(error instanceof Sqlite.SqliteError)) throw error;
    throw new InputError(`${from} cannot be copied: ${messageOf(error)}`);
  }
  syncFile(to);
}
