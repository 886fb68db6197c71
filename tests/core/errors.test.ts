import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { InputError, messageOf, reportOf } from '../../core/errors.js';
import { tempFolder } from '../support/temp.js';

function thrownBy(work: () => unknown): Error {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error('nothing was thrown');
}

test("SQLite's own errors are named plainly, with what to do and no stack trace", () => {
  const path = join(tempFolder(), 'a.db');
  const [db, rival] = [new Sqlite(path), new Sqlite(path, { timeout: 0 })];
  db.exec('CREATE TABLE t (a); PRAGMA max_page_count = 2');
  const reader = new Sqlite(path, { readonly: true });
  const spoilt = new Sqlite(readFileSync(path).fill(0xff, 4096));
  const report = (on: Sqlite.Database, sql: string) => reportOf(thrownBy(() => on.exec(sql)));
  expect(report(db, 'INSERT INTO t VALUES (zeroblob(99999))')).toMatch(/^the disk is full .*; free some room.*$/);
  expect(report(reader, 'DELETE FROM t')).toMatch(/^a database cannot be opened for writing .*; check.*$/);
  expect(report(spoilt, 'SELECT * FROM t')).toMatch(/^a database is damaged .*restore a backup.*$/);
  expect(report(db, 'SELECT * FROM nowhere')).toMatch(/\n +at /);
  db.exec('BEGIN IMMEDIATE');
  expect(report(rival, 'DELETE FROM t')).toMatch(/^another program has locked a database .*try again$/);
  for (const one of [db, rival, reader, spoilt]) one.close();
});

test.each([
  ['ENOSPC', 'write', 'the disk is full (raw); free'],
  ['EDQUOT', 'write', "this user's share of the disk is full"],
  ['Unknown system error -122', 'write', "this user's share of the disk is full"],
  ['SQLITE_IOERR_FSYNC', undefined, 'the disk is full, failing or disconnected'],
  ['EROFS', 'open', 'the disk is read-only'],
  ['EBUSY', 'rename', 'the file is in use'],
])('%s is explained', (code, syscall, words) => {
  const error = Object.assign(new Error('raw'), { code }, syscall && { syscall });
  expect(messageOf(error)).toContain(words);
  expect(reportOf(error)).toBe(messageOf(error));
});

test('other errors keep their words', () => {
  expect(reportOf(Object.assign(new Error('port 80'), { code: 'EACCES', syscall: 'listen' }))).toBe('port 80');
  expect(reportOf(new InputError('bad'))).toBe('bad');
});
