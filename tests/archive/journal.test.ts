import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Journal } from '../../archive/journal/journal.js';
import { openDatabase } from '../../archive/storage/database.js';
import { InputError } from '../../core/errors.js';
import { tempJournal } from '../support/stream.js';
import { tempFolder } from '../support/temp.js';

/** Frame n covers 10 n to 10 n + 9 µs. */
const frame = (n: number, more = {}) => ({
  bench: 'a',
  source: 's',
  boot: 'b',
  sequence: n,
  firstUs: 10 * n,
  untilUs: 10 * n + 9,
  payload: Buffer.from([n]),
  ...more,
});
const sequences = (journal: Journal) => journal.after(0, 100).map(({ sequence }) => sequence);
const everything = { throughId: 1000, olderThanMs: 0 };

test('a database is durable, migrates in steps, and refuses a newer format or another kind of file', () => {
  const path = join(tempFolder(), 'deep', 'a.sqlite');
  const steps = ['CREATE TABLE t (a); INSERT INTO t VALUES (1)', 'ALTER TABLE t ADD b DEFAULT 2'];
  openDatabase(path, steps.slice(0, 1)).close();
  const db = openDatabase(path, steps);
  expect(db.prepare('SELECT * FROM t').all()).toEqual([{ a: 1, b: 2 }]);
  expect(['journal_mode', 'synchronous'].map((name) => db.pragma(name, { simple: true }))).toEqual(['wal', 2]);
  db.close();
  expect(() => openDatabase(path, steps.slice(0, 1))).toThrow(/has format 2.*upgrade/);
  writeFileSync(path, 'not a database, only some text');
  expect(() => openDatabase(path, steps)).toThrow(InputError);
});

test('in any order and with any repeats, each frame is kept once and the holes are known', () => {
  const property = fc.property(fc.array(fc.integer({ min: 1, max: 15 }), { minLength: 1, maxLength: 40 }), (sent) => {
    const journal = Journal.open(':memory:');
    const [{ stream }] = journal.append(sent.map((n) => frame(n)));
    const have = new Set(sent);
    expect(sequences(journal)).toEqual([...have]);
    const sorted = [...have].sort((a, b) => a - b);
    const lasts = sorted.filter((n) => !have.has(n + 1));
    const spans = sorted
      .filter((n) => !have.has(n - 1))
      .map((first, i) => ({ first, last: lasts[i], fromUs: 10 * first, untilUs: 10 * lasts[i] + 9 }));
    expect(journal.streams.get(stream).spans).toEqual(spans);
    journal.close();
  });
  fc.assert(property, { seed: 2 });
});

test('after pruning and a restart, a frame is still a repeat, ids go on, and cursors hold', () => {
  const path = join(tempFolder(), 'journal.sqlite');
  const first = Journal.open(path);
  first.append([frame(1), frame(2)]);
  first.setCursor('influx', 2);
  expect(first.prune(everything)).toBe(2);
  first.close();
  const journal = tempJournal(path);
  expect(journal.append([frame(2), frame(3)]).map(({ status }) => status)).toEqual(['repeat', 'new']);
  expect(journal.after(journal.cursor('influx'), 10)).toMatchObject([{ id: 3, bench: 'a', sequence: 3 }]);
  expect([journal.cursor('other'), journal.lastId()]).toEqual([0, 3]);
});

test('pruning spares what is young, not yet forwarded, or in a run', () => {
  const journal = tempJournal();
  journal.append([frame(1), frame(2), frame(3), frame(4, { inRun: true }), frame(5), frame(6), frame(7)]);
  const window = { bench: 'a', ownStream: null, leftOut: [], details: { settings: {} } };
  journal.windows.open({ ...window, key: 'closed', startUs: 29 });
  journal.windows.close('closed', 30);
  journal.windows.open({ ...window, key: 'open', startUs: 70 });
  journal.windows.open({ ...window, key: 'elsewhere', bench: 'b', startUs: 0 });
  expect(journal.prune({ throughId: 7, olderThanMs: 3_600_000 })).toBe(0);
  journal.prune({ throughId: 5, olderThanMs: 0 });
  expect(sequences(journal)).toEqual([2, 3, 4, 6, 7]);
  journal.prune(everything);
  expect(sequences(journal)).toEqual([2, 3, 4, 7]);
});

test('listeners hear of new frames only once they are committed', async () => {
  const journal = tempJournal();
  const heard = vi.fn();
  journal.onCommit(heard);
  const failing = () => {
    journal.append([frame(1)]);
    throw new Error('disk full');
  };
  expect(() => journal.commit(failing)).toThrow('disk full');
  expect(journal.append([frame(1)])[0].status).toBe('new');
  expect(journal.append([frame(1, { payload: Buffer.from('other') })])[0].status).toBe('conflict');
  await Promise.resolve();
  expect(heard).toHaveBeenCalledTimes(1);
});

test('pruning goes a part at a time, stops at young frames, and is not held up by one from the future', () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const journal = tempJournal();
  const HOUR_MS = 3_600_000;
  for (const [i, hour] of [1, 2, 9000, 3, 4, 8, 9].entries()) {
    vi.setSystemTime(hour * HOUR_MS);
    journal.append([frame(i + 1)]);
  }
  const prune = () => journal.prune({ throughId: 7, olderThanMs: 3 * HOUR_MS, limit: 3 });
  expect([prune(), prune(), prune()]).toEqual([2, 2, 0]);
  vi.setSystemTime(11 * HOUR_MS);
  expect(prune()).toBe(1);
  expect(sequences(journal)).toEqual([3, 7]);
});

test('only frames that are wholly in a sealed run, forwarded and wanted by no other run are freed', () => {
  const journal = tempJournal();
  journal.append([1, 2, 3, 4, 6, 7, 8, 9].map((n) => frame(n)));
  const run = (key: string, startUs: number, endUs: number, id?: string) => {
    journal.windows.open({ key, bench: 'a', ownStream: null, leftOut: [], details: { settings: {} }, startUs });
    journal.windows.close(key, endUs);
    const spare = { throughId: journal.lastId(), untilUs: endUs };
    if (id !== undefined) journal.windows.finish(key, { id, verdict: 'fail', certificate: null }, spare);
  };
  run('sealed', 15, 79, 'R00001');
  run('waiting', 70, 79);
  run('never sealed', 80, 99, '');
  // It came too late for the sealed run.
  journal.append([frame(5)]);
  const free = (throughId: number, limit = 99, olderThanMs = 3_600_000) =>
    journal.freeSealed({ throughId, limit, olderThanMs });
  expect([free(0), journal.windows.get('sealed').freed]).toEqual([0, false]);
  expect([free(3), journal.windows.get('sealed').freed]).toEqual([2, true]);
  expect([free(99, 1), free(99)]).toEqual([1, 1]);
  expect(sequences(journal)).toEqual([1, 7, 8, 9, 5]);
  // What the archive lacks goes only when it is as old as pruning asks.
  free(99, 99, 0);
  expect(sequences(journal)).toEqual([7]);
});
