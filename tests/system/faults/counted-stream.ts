import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect } from 'vitest';
import { decodeFrame } from '../../../ingest/protocol/frame.js';
import type { TestInflux } from '../../support/servers.js';
import { tempFolder } from '../../support/temp.js';
import { copyDatabase } from './small-disk.js';

// The oracle. Row k of the stream has a time and two values that follow from k alone, so no counter of the product's
// is believed.

export const BENCH = 'counted';
export const BENCH_FILE = `version: 1
name: ${BENCH}
title: Counted stream
rig: generic
channels:
  speed: { unit: rpm }
  position: { unit: mm }
`;
export const HEADER = 'time [s],speed [rpm],position [mm]\n';
export const PERIOD_US = 1000;

const positionOf = (k: number) => ((k * 7919) % 100_003) / 8;
export const rowsFrom = (first: number, count: number): string =>
  Array.from({ length: count }, (_, i) => first + i)
    .map((k) => `${((k * PERIOD_US) / 1e6).toFixed(3)},${k},${positionOf(k)}\n`)
    .join('');

export interface Row {
  time: number;
  speed: number;
  position: number;
}

export function readDatabase<T>(path: string, read: (db: Sqlite.Database) => T): T {
  const db = new Sqlite(path, { fileMustExist: true });
  try {
    return read(db);
  } finally {
    db.close();
  }
}

function rowsIn(payload: Buffer): Row[] {
  return decodeFrame(payload).blocks.flatMap(({ timesUs, columns }) => {
    const [speed, position] = ['speed', 'position'].map((name) => columns.find((column) => column.name === name));
    return [...timesUs].map((time, i) => ({ time, speed: speed?.values[i], position: position?.values[i] }));
  });
}

/** How many frames wait in the one spool of a live agent. Throws if it was copied in mid-write. */
export function spooledFrames(data: string): number {
  const folder = join(data, 'spool', BENCH);
  const [file] = readdirSync(folder).filter((name) => name.endsWith('.sqlite'));
  const copy = copyDatabase(join(folder, file), join(tempFolder(), file));
  return readDatabase(copy, (db) => db.prepare('SELECT count(*) FROM frames').pluck().get());
}

/** The time up to which a dead agent had spooled; 0 for nothing. It reads a copy, so recovery stays the product's job. */
export function spooledUntil(data: string, source: string): number {
  const folder = join(data, 'spool', BENCH);
  const files = existsSync(folder) ? readdirSync(folder).filter((file) => file.endsWith('.sqlite')) : [];
  const copy = tempFolder();
  for (const file of files) {
    const stream = readDatabase(copyDatabase(join(folder, file), join(copy, file)), (db) => {
      expect(db.pragma('integrity_check', { simple: true })).toBe('ok');
      const made = db.pragma('user_version', { simple: true }) !== 0;
      return made ? db.prepare('SELECT source, untilUs FROM stream').get() : undefined;
    });
    if (stream?.source === source) return stream.untilUs;
  }
  return 0;
}

/** Every row of a source in the journal, by time, repeats included. */
export function journalRows(path: string, source: string): Row[] {
  const select = 'SELECT payload FROM frames JOIN streams ON streams.id = stream WHERE source = ?';
  const payloads = readDatabase(path, (db) => db.prepare(select).pluck().all(source));
  return payloads.flatMap(rowsIn).sort((a, b) => a.time - b.time);
}

export async function influxRows(influx: TestInflux, source: string): Promise<Row[]> {
  const rows = await influx.query(`SELECT speed_rpm, position_mm FROM samples WHERE source = '${source}'`);
  return rows.map((row) => ({ time: row.time, speed: row.speed_rpm, position: row.position_mm }));
}

/** `rows` are rows 0 to `count` - 1, each once, with the first at `startUs`. */
export function expectCounted(rows: Row[], { count, startUs }: { count: number; startUs: number }, where: string) {
  const rowAt = (k: number) => ({ time: startUs + k * PERIOD_US, speed: k, position: positionOf(k) });
  const wrong = rows.findIndex((row, k) => Object.entries(rowAt(k)).some(([name, value]) => row[name] !== value));
  if (wrong >= 0) expect(rows[wrong], `${where}, row ${wrong}`).toEqual(rowAt(wrong));
  expect(rows.length, `${where}, number of rows`).toBe(count);
}

/** Linux only. */
export const residentMegabytes = (pid: number): number =>
  Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1000;
