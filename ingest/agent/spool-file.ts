import { existsSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { crc32 } from 'node:zlib';
import { ifReadable, openAsFound, replaceDamaged } from '../../archive/journal/damage.js';
import { type Database, isBusy, openDatabase, type Statements, statementsOf } from '../../archive/storage/database.js';
import { moveIntoPlace, removeDatabase } from '../../archive/storage/durable-files.js';
import { InputError } from '../../core/errors.js';
import { intactFrame, UNREADABLE_SPOOL } from '../protocol/frame.js';
import type { Log } from '../protocol/link.js';

const MIGRATIONS = [
  `CREATE TABLE stream (
     source TEXT NOT NULL, boot TEXT NOT NULL, simulated INTEGER NOT NULL, inRun INTEGER NOT NULL,
     sequence INTEGER NOT NULL, untilUs INTEGER NOT NULL, ended INTEGER NOT NULL);
   CREATE TABLE frames (sequence INTEGER PRIMARY KEY, payload BLOB NOT NULL);`,
  'CREATE TABLE loss (id INTEGER PRIMARY KEY, samples INTEGER NOT NULL, fromUs INTEGER NOT NULL, toUs INTEGER NOT NULL);',
  `ALTER TABLE stream ADD receipted INTEGER NOT NULL DEFAULT 0;
   ALTER TABLE stream ADD checksum INTEGER;
   UPDATE stream SET receipted = coalesce((SELECT min(sequence) - 1 FROM frames), sequence);`,
];

/** A spool owes the recorder every frame after `receipted`, up to `sequence`. So one that vanishes is missed. */
export interface SpoolState {
  readonly source: string;
  readonly boot: string;
  readonly simulated: number;
  readonly inRun: number;
  readonly sequence: number;
  readonly untilUs: number;
  readonly ended: number;
  readonly receipted: number;
}

const FIELDS = ['source', 'boot', 'simulated', 'inRun', 'sequence', 'untilUs', 'ended', 'receipted'] as const;
const valuesOf = (state: SpoolState) => FIELDS.map((field) => state[field]);
const checksumOf = (state: SpoolState): number => crc32(valuesOf(state).join());

export const openSpoolFile = (path: string): Database =>
  openDatabase(path, MIGRATIONS, { exclusive: true, shrinks: true });

export function saveState(sql: Statements, state: SpoolState): void {
  const save = sql(`REPLACE INTO stream (rowid, ${FIELDS}, checksum) VALUES (1, ${FIELDS.map(() => '?')}, ?)`);
  save.run(valuesOf(state), checksumOf(state));
}

/** Undefined if the frame's page is damaged, or its row is gone. */
export const payloadIn = (sql: Statements, sequence: number): Buffer | undefined =>
  ifReadable(() => sql<Buffer>('SELECT payload FROM frames WHERE sequence = ?').pluck().get(sequence));

/** Replaces a damaged file, which it closes, by one with the frames that can still be read. Returns where it is kept. */
export function rebuildSpoolFile(path: string, state: SpoolState, damaged?: Database): string {
  const fresh = `${path}.rebuilt`;
  removeDatabase(fresh);
  const db = openSpoolFile(fresh);
  try {
    const [from, to] = [damaged && statementsOf(damaged), statementsOf(db)];
    db.transaction(() => {
      saveState(to, state);
      for (let sequence = state.receipted + 1; from && sequence <= state.sequence; sequence++) {
        const payload = payloadIn(from, sequence);
        if (payload) to('INSERT INTO frames VALUES (?, ?)').run(sequence, payload);
      }
    })();
  } finally {
    db.close();
  }
  damaged?.close();
  return replaceDamaged(path, fresh);
}

/** Its own row if that is sound, and else what its first and last frames tell. Null: it never got as far as a row. */
function stateIn(db: Database): SpoolState | null | undefined {
  const rows = ifReadable(() => db.prepare<[], SpoolState & { checksum: number | null }>('SELECT * FROM stream').all());
  const row = rows?.at(0);
  if (row && (row.checksum === null || row.checksum === checksumOf(row))) return row;
  const [first, last] = ['ASC', 'DESC'].map((order) =>
    ifReadable(() => db.prepare<[], Buffer>(`SELECT payload FROM frames ORDER BY sequence ${order}`).pluck().get()),
  );
  if (rows?.length === 0 && !first) return null;
  const [oldest, newest] = [intactFrame(first), intactFrame(last)];
  if (!oldest || !newest) return undefined;
  const [simulated, inRun, ended] = [newest.simulated, newest.inRun, newest.last].map(Number);
  const { source, boot, sequence, untilUs } = newest;
  return { source, boot, simulated, inRun, sequence, untilUs, ended, receipted: oldest.sequence - 1 };
}

/** Undefined if it is no database. */
function openIfReadable(path: string): Database | undefined {
  if (statSync(path).size === 0) return undefined;
  try {
    return openSpoolFile(path);
  } catch (error) {
    if (isBusy(error)) throw error;
    const found = openAsFound(path);
    if (!found) return undefined;
    found.close();
    throw error;
  }
}

/** Opens what an agent left. In place of a file that cannot be read, it makes one that tells the recorder so. */
export function takeOverSpoolFile(path: string, log: Log): { db: Database; state: SpoolState } | undefined {
  // A rebuilding was cut short between its two renames.
  if (!existsSync(path) && existsSync(`${path}.rebuilt`)) moveIntoPlace(`${path}.rebuilt`, path);
  if (!existsSync(path)) return undefined;
  const writtenMs = Math.max(
    ...['', '-wal'].map((end) => statSync(path + end, { throwIfNoEntry: false })?.mtimeMs ?? 0),
  );
  const db = openIfReadable(path);
  const state = db && stateIn(db);
  if (db && state) return { db, state };
  db?.close();
  if (state === null) return undefined;
  const boot = basename(path, '.sqlite');
  if (!/^[0-9a-f]{16}$/.test(boot)) throw new InputError(`${path} is no spool; move it out of that folder`);
  const flags = { simulated: 0, inRun: 0, ended: 1 };
  const notice = {
    source: UNREADABLE_SPOOL,
    boot,
    ...flags,
    sequence: 1,
    receipted: 0,
    untilUs: Math.ceil(writtenMs * 1000),
  };
  log(`a spool cannot be read, and is kept as ${rebuildSpoolFile(path, notice)}`);
  return { db: openSpoolFile(path), state: notice };
}
