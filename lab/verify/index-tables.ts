import { join } from 'node:path';
import { RunFolder } from '../../archive/runs/folder.js';
import { RunIndex } from '../../archive/runs/run-index.js';
import { type Statements, statementsOf } from '../../archive/storage/database.js';
import { readingDatabase } from '../../archive/storage/database-reading.js';
import type { Audit } from './audit.js';
import type { Chain } from './chain.js';

export interface IndexCopy {
  readonly format: unknown;
  /** The last ledger entry that it has taken in. */
  readonly through: number;
  /** Each row, under its table's name and its key. */
  readonly rows: ReadonlyMap<string, Record<string, unknown>>;
}

export const INDEX_FILE = 'runs.db';
const REBUILD = 'delete it while benchcert is stopped, and it is rebuilt';

function copyOf(sql: Statements): IndexCopy {
  const rows = new Map<string, Record<string, unknown>>();
  const tables =
    "SELECT name FROM sqlite_schema WHERE type = 'table' AND name != 'cursors' AND name NOT LIKE 'sqlite%'";
  for (const table of sql<string>(tables).pluck().all()) {
    const keys = sql<string>('SELECT name FROM pragma_table_info(?) WHERE pk > 0').pluck().all(table);
    for (const row of sql<Record<string, unknown>>(`SELECT * FROM "${table.replaceAll('"', '""')}"`).all()) {
      const key = keys.length > 0 ? keys.map((column) => row[column]) : Object.values(row);
      rows.set(`${table} ${key.join(' ')}${row.name && !key.includes(row.name) ? ` (${row.name})` : ''}`, row);
    }
  }
  const through = sql<number>("SELECT position FROM cursors WHERE name = 'ledger'").pluck().get() ?? 0;
  return { format: sql('PRAGMA user_version').pluck().get(), through, rows };
}

export const readIndex = (audit: Audit, data: string): IndexCopy | undefined =>
  audit.attempt('index', INDEX_FILE, `cannot be read (${REBUILD})`, () =>
    readingDatabase(join(data, INDEX_FILE), (db) => copyOf(statementsOf(db))),
  );

/** Undefined if the evidence is too damaged to make an index from. */
function rebuilt(data: string, { bodies }: Chain, through: number): IndexCopy | undefined {
  const index = RunIndex.open(':memory:');
  try {
    for (const body of bodies.filter(({ sequence }) => sequence <= through)) {
      index.addEntry(body);
      if (body.action === 'seal')
        index.addRun(body.sequence, RunFolder.open(join(data, 'runs', body.run), body.manifest_sha256));
    }
    return copyOf(index.sql);
  } catch {
    return undefined;
  } finally {
    index.close();
  }
}

/** The index is what `runs`, `show` and `report` go by. It may lag behind the ledger, but not differ from it. */
export function checkIndex(audit: Audit, data: string, chain: Chain, found: IndexCopy): void {
  if (found.through > chain.last) {
    audit.problem(
      'ledger',
      'ledger',
      `ends at entry ${chain.last}, but the index has seen entry ${found.through}: its tail was cut off`,
    );
    return;
  }
  const expected = rebuilt(data, chain, found.through);
  if (!expected || expected.format !== found.format) {
    audit.notProved.add(
      `That the index agrees with the evidence: ${expected ? 'it is of another release' : 'a run cannot be read'}.`,
    );
    return;
  }
  const differences = [...new Set([...expected.rows.keys(), ...found.rows.keys()])].flatMap((key) => {
    const [row, due] = [found.rows.get(key), expected.rows.get(key)];
    if (!row || !due) return `${key}: ${row ? 'is not in the evidence' : 'is missing'}`;
    return Object.keys(due)
      .filter((column) => row[column] !== due[column])
      .map((column) => `${key}: ${column} is ${row[column]}, and should be ${due[column]}`);
  });
  if (differences.length > 0)
    audit.problem('index', INDEX_FILE, `does not agree with the evidence; ${REBUILD}`, differences);
}
