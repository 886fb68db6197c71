import { sign } from 'node:crypto';
import { join } from 'node:path';
import { InputError } from '../../core/errors.js';
import { type Database, openDatabase, type Statements, statementsOf } from '../storage/database.js';
import { sha256 } from '../storage/durable-files.js';
import { type LedgerKey, ledgerKey } from './key.js';

export const LEDGER_VERSION = 1;

const MIGRATIONS = [
  `CREATE TABLE entries (sequence INTEGER PRIMARY KEY, text TEXT NOT NULL, signature TEXT NOT NULL);
   CREATE TRIGGER no_update BEFORE UPDATE ON entries BEGIN SELECT raise(ABORT, 'the ledger is append-only'); END;
   CREATE TRIGGER no_delete BEFORE DELETE ON entries BEGIN SELECT raise(ABORT, 'the ledger is append-only'); END;`,
];

/** A revision of a run, such as `R00001.2`, is fixed by the hash of its manifest. */
export interface Sealing {
  readonly action: 'seal';
  readonly run: string;
  readonly manifest_sha256: string;
  /** For a later revision: the one before it, and why. */
  readonly replaces?: string;
  readonly reason?: string;
}

/** A person authorises a certificate or a report. It is an amendment where it replaces others. */
export interface Issuing {
  readonly action: 'issue' | 'amend';
  readonly certificate: string;
  /** Counts from 1 over all that the archive has issued. */
  readonly serial: number;
  /** From the data folder. */
  readonly file: string;
  readonly sha256: string;
  /** The revisions that it reports. */
  readonly runs: readonly string[];
  /** Absent: it is the certificate of one run. */
  readonly campaign?: string;
  /** Language, units and paper: `en si A4`. */
  readonly format: string;
  /** The fingerprint of the certificate that signed the PDF. */
  readonly signer?: string;
  readonly replaces: readonly string[];
  readonly reason?: string;
}

/** A run (by id, so every revision) or one certificate is withdrawn. It stays in the archive. */
export interface Voiding {
  readonly action: 'void';
  readonly run?: string;
  readonly certificate?: string;
  readonly reason: string;
}

/** A campaign gets its plan, or a note. Their text is in campaigns.db. */
export interface Noting {
  readonly action: 'plan' | 'note';
  readonly campaign: string;
  /** Of the plan file's text, or of the note in JSON. */
  readonly sha256: string;
  /** Of the plan as it was understood, in JSON: that is what the campaign is judged by. */
  readonly parsed_sha256?: string;
}

export type Act = Sealing | Issuing | Voiding | Noting;

export type EntryBody = Act & {
  readonly version: typeof LEDGER_VERSION;
  readonly sequence: number;
  /** The hash of the entry before; null for the first. */
  readonly previous: string | null;
  readonly at: string;
  readonly by: string;
  /** The public key that signed it. */
  readonly key: string;
};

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
  append(act: Act, by: string, at: Date): SignedEntry {
    this.key ??= ledgerKey(this.data);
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
