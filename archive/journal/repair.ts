import { existsSync, statSync, writeFileSync } from 'node:fs';
import { InputError, messageOf } from '../../core/errors.js';
import { finding } from '../../core/run/findings.js';
import { type Database, isDiskTrouble, openDatabase, statementsOf } from '../storage/database.js';
import { moveIntoPlace, remove, removeDatabase } from '../storage/durable-files.js';
import { ifReadable, isDamage, openAsFound, replaceDamaged } from './damage.js';
import { JOURNAL_MIGRATIONS } from './schema.js';
import { Windows } from './windows.js';

/** A larger journal's frames take too long to check at each start. They are checked once a reader has met damage. */
const CHECKED_BYTES = 128 * 1024 * 1024;

export const RESTART_TO_REPAIR = 'restart "benchcert serve", which rebuilds a damaged journal';

/** An error of the journal, with what to do if it is damage. */
export const journalTrouble = (error: unknown): string =>
  isDamage(error) ? `${messageOf(error)}; ${RESTART_TO_REPAIR}` : messageOf(error);

const flagOf = (path: string): string => `${path}.check`;

/** Has the whole journal checked at the next start. */
export function flagDamage(path: string): void {
  try {
    writeFileSync(flagOf(path), '');
  } catch {
    // The reader must go on all the same, and the next one to meet the damage tries again.
  }
}

type Row = Record<string, unknown>;

const tablesOf = (db: Database): string[] =>
  db
    .prepare<[], string>("SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite%'")
    .pluck()
    .all();

function isSound(db: Database): boolean {
  const whole = existsSync(flagOf(db.name)) || statSync(db.name).size <= CHECKED_BYTES;
  const scopes = whole ? ['(1)'] : tablesOf(db).flatMap((table) => (table === 'frames' ? [] : `('${table}')`));
  return scopes.every((scope) => ifReadable(() => db.pragma(`integrity_check${scope}`, { simple: true })) === 'ok');
}

function inserter(db: Database, table: string): (row: Row) => void {
  const sql = statementsOf(db);
  return (row) => {
    const names = Object.keys(row);
    sql(`INSERT OR IGNORE INTO ${table} (${names}) VALUES (${names.map(() => '?')})`).run(Object.values(row));
  };
}

/** Gives each row up to the first damage. False if there was some. */
const eachRow = (db: Database, query: string, take: (row: Row) => void): boolean =>
  ifReadable(() => {
    for (const row of db.prepare<[], Row>(query).iterate()) take(row);
    return true;
  }) ?? false;

/** Reads from both ends, so one damaged page costs only its own rows. */
function copyTable(from: Database, to: Database, table: string): boolean {
  const insert = inserter(to, table);
  if (eachRow(from, `SELECT * FROM ${table} NOT INDEXED`, insert)) return true;
  const keys = to.prepare<[string], string>('SELECT name FROM pragma_table_info(?) WHERE pk ORDER BY pk').pluck();
  const order = table === 'windows' ? ['rowid'] : keys.all(table);
  eachRow(from, `SELECT * FROM ${table} ORDER BY ${order.map((key) => `${key} DESC`)}`, insert);
  return false;
}

/** A frame that only the indexes still know is kept with no bytes, so that exactly the runs it was in report it. */
function copyFrames(from: Database, to: Database): { lost: number; accounted: boolean } {
  const insert = inserter(to, 'frames');
  if (eachRow(from, 'SELECT * FROM frames NOT INDEXED', insert)) return { lost: 0, accounted: true };
  const sql = statementsOf(from);
  const copied = to.prepare('SELECT 1 FROM frames WHERE id = ?');
  const unread = new Map<unknown, Row>();
  const times = 'SELECT id, stream, first_us, until_us FROM frames INDEXED BY frames_by_time';
  const timed = eachRow(from, times, (known) => {
    if (copied.get(known.id)) return;
    const row = ifReadable(() => sql<Row>('SELECT * FROM frames WHERE id = ?').get(known.id));
    if (row) insert(row);
    else unread.set(known.id, known);
  });
  if (!timed) eachRow(from, 'SELECT * FROM frames ORDER BY id DESC', insert);
  const lost = unread.size;
  eachRow(from, 'SELECT id, sequence FROM frames ORDER BY stream, sequence', ({ id, sequence }) => {
    const known = unread.get(id);
    if (known) insert({ ...known, sequence, committed_ms: Date.now(), in_run: 0, payload: Buffer.alloc(0) });
    unread.delete(id);
  });
  return { lost, accounted: timed && unread.size === 0 };
}

/** Drops what refers to a row that was lost. An agent that still sends starts its stream anew. */
function dropOrphans(db: Database): void {
  db.exec(`
    DELETE FROM streams WHERE id NOT IN (SELECT stream FROM spans);
    UPDATE windows SET own_stream = NULL, end_us = coalesce(end_us, start_us), forced = 1
      WHERE own_stream NOT IN (SELECT id FROM streams);
    DELETE FROM stop_requests WHERE key NOT IN (SELECT key FROM windows);
    DELETE FROM triggers;`);
  for (const table of ['spans', 'frames', 'laps', 'clocks', 'tallies']) {
    db.exec(`DELETE FROM ${table} WHERE stream NOT IN (SELECT id FROM streams)`);
  }
}

/** Returns what was lost, in words. */
function salvage(from: Database, to: Database): string {
  const tables = tablesOf(to).filter((table) => table !== 'frames' && tablesOf(from).includes(table));
  const cut = tables.filter((table) => !copyTable(from, to, table));
  const { lost, accounted } = copyFrames(from, to);
  // Ids are never reused, or a reader's cursor would pass over new frames.
  const lastId = to.prepare('SELECT max(id) FROM (SELECT max(id) AS id FROM frames UNION SELECT id FROM cursors)');
  to.exec("DELETE FROM sqlite_sequence WHERE name = 'frames'");
  to.prepare("INSERT INTO sqlite_sequence VALUES ('frames', ?)").run(lastId.pluck().get() ?? 0);
  if (cut.includes('streams') || cut.includes('spans') || cut.includes('windows')) dropOrphans(to);
  const unsure = !accounted || cut.some((table) => ['streams', 'spans', 'clocks'].includes(table));
  if (unsure) new Windows(statementsOf(to)).noteOnUnfinished(finding('journal-damaged', { effect: 'inconclusive' }));
  const losses = [
    lost > 0 && `${lost} frames are LOST, and the runs that held them will say so`,
    unsure && 'samples may be LOST, so the unfinished runs are inconclusive at best',
    cut.includes('windows') && 'runs that were not yet sealed may be LOST; compare "benchcert runs" with your notes',
    cut.includes('armings') && 'check the trigger with "run status"',
  ];
  return losses.filter(Boolean).join('; ') || 'no sample was lost';
}

function rebuild(from: Database | undefined, fresh: string): string {
  removeDatabase(fresh);
  const to = openDatabase(fresh, JOURNAL_MIGRATIONS);
  try {
    to.pragma('foreign_keys = OFF');
    if (from) return to.transaction(() => salvage(from, to))();
    return 'nothing in it could be read, so its samples and any run not yet sealed are LOST. Sealed runs are not affected. Arm the trigger again, if you use one';
  } finally {
    to.close();
  }
}

/** Rebuilds a damaged journal from what can be read of it, and says so. Nothing else may have it open. */
export function repairJournal(path: string, log: (message: string) => void): void {
  const fresh = `${path}.rebuilt`;
  // The last repair was cut short between its two renames.
  if (!existsSync(path) && existsSync(fresh)) moveIntoPlace(fresh, path);
  if (!existsSync(path)) return;
  let from: Database | undefined;
  try {
    from = openAsFound(path);
    const newer = from && Number(from.pragma('user_version', { simple: true })) > JOURNAL_MIGRATIONS.length;
    if (!from || !(newer || isSound(from))) {
      const losses = rebuild(from, fresh);
      from?.close();
      const kept = replaceDamaged(path, fresh);
      log(`the journal was damaged, and has been rebuilt: ${losses}. Check the disk. The damaged file is ${kept}`);
    }
    remove(flagOf(path));
  } catch (error) {
    if (existsSync(path)) removeDatabase(fresh);
    const advice = isDiskTrouble(error) ? 'make room for a copy of it' : "check the disk and the folder's permissions";
    throw new InputError(`${path} cannot be checked or rebuilt: ${messageOf(error)}; ${advice}`);
  } finally {
    from?.close();
  }
}
