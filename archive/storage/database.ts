import { mkdirSync, statfsSync } from 'node:fs';
import { dirname } from 'node:path';
import Sqlite from 'better-sqlite3';
import { InputError, messageOf } from '../../core/errors.js';

export type Database = Sqlite.Database;

export interface DatabaseOptions {
  /** Keeps every other connection out until closed, and fails at once (see `isBusy`) if one is there. */
  readonly exclusive?: boolean;
  /** A new file gives the room of deleted rows back to the disk, at `PRAGMA incremental_vacuum`. */
  readonly shrinks?: boolean;
}

/** Samples never take the last of a disk: deleting them is a write too, so nothing could make room again. */
export const DISK_RESERVE_BYTES = 16 * 1024 * 1024;
/** SQLite's own threshold for a checkpoint. Without a limit, the log would keep the size of its largest commit. */
const LOG_BYTES = 4 * 1024 * 1024;
/** Frames are read once or twice, and the system caches the file anyway. */
const CACHE_KIB = 2048;

export const isBusy = (error: unknown): boolean =>
  error instanceof Sqlite.SqliteError && error.code.startsWith('SQLITE_BUSY');

/** The disk took no write, and may later. A user's quota, or a full disk noticed at the sync, comes as an I/O error. */
export const isDiskTrouble = (error: unknown): boolean =>
  error instanceof Sqlite.SqliteError && /^SQLITE_(FULL|IOERR)/.test(error.code);

/** The file is no longer the database that was written: bytes have changed, or tables have gone. */
export function isDamage(error: unknown): boolean {
  if (error instanceof Sqlite.SqliteError) return /^SQLITE_(CORRUPT|NOTADB|ERROR|CONSTRAINT|MISMATCH)/.test(error.code);
  return error instanceof SyntaxError || (error instanceof InputError && isDamage(error.cause));
}

/**
 * Opens or creates a database whose commits are on disk when they return.
 * `migrations[n]` is the SQL that takes it from version n to n + 1.
 */
export function openDatabase(path: string, migrations: readonly string[], options: DatabaseOptions = {}): Database {
  mkdirSync(dirname(path), { recursive: true });
  let db: Database | undefined;
  try {
    db = new Sqlite(path, { timeout: options.exclusive ? 0 : 5000 });
    if (options.exclusive) db.pragma('locking_mode = EXCLUSIVE');
    if (options.shrinks && db.pragma('page_count', { simple: true }) === 0) db.pragma('auto_vacuum = INCREMENTAL');
    migrate(db, migrations, path);
    return db;
  } catch (error) {
    db?.close();
    if (!(error instanceof Sqlite.SqliteError) || isBusy(error)) throw error;
    throw new InputError(`${path}: ${messageOf(error)}`, { cause: error });
  }
}

/** Keeps other processes from writing meanwhile. A copy that only reads needs no lock. */
export const locking = <T>(db: Database, work: () => T): T =>
  db.readonly || db.memory ? work() : db.transaction(work).immediate();

export function migrate(db: Database, migrations: readonly string[], path: string): void {
  const version = () => Number(db.pragma('user_version', { simple: true }));
  if (version() > migrations.length) {
    throw new InputError(
      `${path} has format ${version()}, and this benchcert reads up to ${migrations.length}; upgrade benchcert`,
    );
  }
  db.pragma('journal_mode = WAL');
  db.pragma('synchronous = FULL');
  db.pragma(`journal_size_limit = ${LOG_BYTES}`);
  db.pragma(`cache_size = ${-CACHE_KIB}`);
  db.pragma('foreign_keys = ON');
  if (version() === migrations.length) return;
  // The version is read again under the lock: another process may have migrated meanwhile.
  db.transaction(() => {
    for (const sql of migrations.slice(version())) db.exec(sql);
    db.pragma(`user_version = ${migrations.length}`);
  }).immediate();
}

/** For a change that may be repeated. A power cut can undo it, along with no commit but other such ones. */
export function unsynced<T>(db: Database, work: () => T): T {
  if (db.inTransaction) return work();
  db.exec('PRAGMA synchronous = NORMAL');
  try {
    return work();
  } finally {
    db.exec('PRAGMA synchronous = FULL');
  }
}

/** The bytes of a database that hold rows, and those that deleted rows have left for new ones. */
export function sizeOf(sql: Statements): { used: number; reusable: number } {
  return sql<{ used: number; reusable: number }>(
    `SELECT (page_count - freelist_count) * page_size AS used, freelist_count * page_size AS reusable
     FROM pragma_page_count, pragma_freelist_count, pragma_page_size`,
  ).all()[0];
}

/** What is free on a database's disk. Where the system does not say, only a failed write tells. */
export function freeBytesBeside(db: Database): number {
  try {
    const { blocks, bavail, bsize } = statfsSync(dirname(db.name));
    return blocks > 0 ? bavail * bsize : Infinity;
  } catch {
    return Infinity;
  }
}

export const megabytes = (bytes: number): string => `${Number((bytes / 1e6).toPrecision(3))} MB`;

/** Prepares each statement on its first use only. */
export type Statements = <Row = unknown>(sql: string) => Sqlite.Statement<unknown[], Row>;

export function statementsOf(db: Database): Statements {
  const prepared = new Map<string, Sqlite.Statement>();
  return <Row>(sql: string) => {
    if (!prepared.has(sql)) prepared.set(sql, db.prepare(sql));
    return prepared.get(sql) as Sqlite.Statement<unknown[], Row>;
  };
}
