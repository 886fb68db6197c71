import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import Sqlite from 'better-sqlite3';
import { InputError } from '../core/errors.js';

export type Database = Sqlite.Database;

export interface DatabaseOptions {
  /** Keeps every other connection out until closed, and fails at once (see `isBusy`) if one is there. */
  readonly exclusive?: boolean;
}

export const isBusy = (error: unknown): boolean =>
  error instanceof Sqlite.SqliteError && error.code.startsWith('SQLITE_BUSY');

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
    migrate(db, migrations);
    return db;
  } catch (error) {
    db?.close();
    if (!(error instanceof Sqlite.SqliteError) || isBusy(error)) throw error;
    throw new InputError(`${path}: ${error.message}; check the disk and the folder's permissions, or restore a backup`);
  }
}

function migrate(db: Database, migrations: readonly string[]): void {
  const version = () => Number(db.pragma('user_version', { simple: true }));
  if (version() > migrations.length) {
    throw new InputError(
      `${db.name} has format ${version()}, and this benchcert reads up to ${migrations.length}; upgrade benchcert`,
    );
  }
  db.pragma('journal_mode = WAL');
  db.pragma('synchronous = FULL');
  db.pragma('foreign_keys = ON');
  if (version() === migrations.length) return;
  // The version is read again under the lock: another process may have migrated meanwhile.
  db.transaction(() => {
    for (const sql of migrations.slice(version())) db.exec(sql);
    db.pragma(`user_version = ${migrations.length}`);
  }).immediate();
}

/** Prepares each statement on its first use only. */
export type Statements = <Row = unknown>(sql: string) => Sqlite.Statement<unknown[], Row>;

export function statementsOf(db: Database): Statements {
  const prepared = new Map<string, Sqlite.Statement>();
  return <Row>(sql: string) => {
    if (!prepared.has(sql)) prepared.set(sql, db.prepare(sql));
    return prepared.get(sql) as Sqlite.Statement<unknown[], Row>;
  };
}
