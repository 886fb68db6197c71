import { sign } from 'node:crypto';
import { join } from 'node:path';
import { InputError } from '../../core/errors.js';
import { type Database, openDatabase, type Statements, statementsOf } from '../storage/database.js';
import { sha256 } from '../storage/durable-files.js';
import { type Act, type EntryBody, LEDGER_VERSION } from './entry.js';
import { type LedgerKey, ledgerKey } from './key.js';

const MIGRATIONS = [
  `CREATE TABLE entries (sequence INTEGER PRIMARY KEY, text TEXT NOT NULL, signature TEXT NOT NULL);
   CREATE TRIGGER no_update BEFORE UPDATE ON entries BEGIN SELECT raise(ABORT, 'the ledger is append-only'); END;
   CREATE TRIGGER no_delete BEFORE DELETE ON entries BEGIN SELECT raise(ABORT, 'the ledger is append-only'); END;`,
];

/** An entry as it is stored and passed on. `signature` is Ed25519 over the UTF-8 of `text`, in base64. */
export interface SignedEntry {
  readonly sequence: number;
  /** An EntryBody in JSON. Its SHA-256 is the entry's hash. */
  readonly text: string;
  readonly signature: string;
}

export const hashOf = ({ text }: SignedEntry): string => sha256(text);

/** Undefined for text that is no entry; `verify` reports that. */
export function bodyOf({ text, sequence }: SignedEntry): EntryBody | undefined {
  let body: EntryBody | null;
  try {
    body = JSON.parse(text);
  } catch {
    return undefined;
  }
  if (typeof body?.version === 'number' && body.version > LEDGER_VERSION) {
    throw new InputError(`ledger entry ${sequence} has format ${body.version}; upgrade benchcert`);
  }
  return body?.version === LEDGER_VERSION ? body : undefined;
}

/** The signed hash chain of all that was sealed, issued, amended, voided or noted. Entries are only ever added. */
export class Ledger {
  private readonly sql: Statements;
  private key?: LedgerKey;

  static open(data: string): Ledger {
    return new Ledger(data, openDatabase(join(data, 'ledger.db'), MIGRATIONS));
  }

  private constructor(
    private readonly data: string,
    private readonly db: Database,
  ) {
    this.sql = statementsOf(db);
  }

  close(): void {
    this.db.close();
  }

  /** It is on disk when this returns. */
  append(act: Act, by: string, at: Date, given?: LedgerKey): SignedEntry {
    this.key = given ?? this.key ?? ledgerKey(this.data);
    const { secret, public: key } = this.key;
    const add = this.db.transaction(() => {
      const last = this.head();
      const sequence = (last?.sequence ?? 0) + 1;
      const previous = last ? hashOf(last) : null;
      const body: EntryBody = { version: LEDGER_VERSION, sequence, previous, at: at.toISOString(), by, ...act, key };
      const text = JSON.stringify(body);
      const signature = sign(null, Buffer.from(text), secret).toString('base64');
      this.sql('INSERT INTO entries VALUES (?, ?, ?)').run(sequence, text, signature);
      return { sequence, text, signature };
    });
    return add.immediate();
  }

  head(): SignedEntry | undefined {
    return this.sql<SignedEntry>('SELECT * FROM entries ORDER BY sequence DESC LIMIT 1').get();
  }

  get(sequence: number): SignedEntry | undefined {
    return this.sql<SignedEntry>('SELECT * FROM entries WHERE sequence = ?').get(sequence);
  }

  /** In order. 0 reads from the start. */
  after(sequence: number): SignedEntry[] {
    return this.sql<SignedEntry>('SELECT * FROM entries WHERE sequence > ? ORDER BY sequence').all(sequence);
  }
}
