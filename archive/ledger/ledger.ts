import { sign } from 'node:crypto';
import { join } from 'node:path';
import { InputError } from '../../core/errors.js';
import { type Database, locking, type Statements, statementsOf } from '../storage/database.js';
import { openOrCopy } from '../storage/database-reading.js';
import { sha256 } from '../storage/durable-files.js';
import { type Act, type EntryBody, LEDGER_VERSION } from './entry.js';
import { isSignedBy, keyToContinue, type LedgerKey } from './key.js';

export const LEDGER_FILE = 'ledger.db';
/** Two computers that share an archive differ by less. */
const CLOCK_SLACK_MS = 2000;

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

/** Enough for a damaged entry to be read on; `verify` checks every field. */
function isWellFormed(body: EntryBody): boolean {
  if (body.action === 'seal') return typeof body.run === 'string';
  return (body.action !== 'issue' && body.action !== 'amend') || [body.runs, body.replaces].every(Array.isArray);
}

/** The signed hash chain of all that was sealed, issued, amended, voided or noted. Entries are only ever added. */
export class Ledger {
  private readonly sql: Statements;
  /** The last entry that `readOn` has given. */
  private read?: SignedEntry;
  private brokenLink?: number;

  static open(data: string): Ledger {
    return new Ledger(data, openOrCopy(join(data, LEDGER_FILE), MIGRATIONS));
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

  /** Keeps other processes from adding anything meanwhile. What `work` appends is on disk when this returns. */
  locked<T>(work: () => T): T {
    return locking(this.db, work);
  }

  /** It is on disk when this returns. `given` signs it instead of the ledger's own key. */
  append(act: Act, by: string, at: Date, given?: LedgerKey): SignedEntry {
    return this.locked(() => {
      const { secret, public: key } = given ?? this.checkKey();
      const last = this.head();
      const sequence = (last?.sequence ?? 0) + 1;
      const previous = last ? hashOf(last) : null;
      const body: EntryBody = { version: LEDGER_VERSION, sequence, previous, at: at.toISOString(), by, ...act, key };
      const text = JSON.stringify(body);
      const signature = sign(null, Buffer.from(text), secret).toString('base64');
      this.sql('INSERT INTO entries VALUES (?, ?, ?)').run(sequence, text, signature);
      return { sequence, text, signature };
    });
  }

  /** The key that signed the last entry, which must still be there. An empty ledger gets a new one. */
  checkKey(): LedgerKey {
    const last = this.head();
    return keyToContinue(this.data, last && (bodyOf(last)?.key ?? ''));
  }

  /** What to say when this computer's clock is behind the last entry. */
  clockWarning(now = new Date()): string | undefined {
    const last = this.head();
    const at = last && bodyOf(last)?.at;
    if (!at || Date.parse(at) <= now.getTime() + CLOCK_SLACK_MS) return undefined;
    return (
      `warning: this computer's clock says ${now.toISOString()}, which is before the ledger's last entry, of ${at}; ` +
      'set the clock, since new entries and certificates take their dates from it'
    );
  }

  /** The entries added since the last call. One that cannot be read is left out, and `damagedAt` tells of it. */
  readOn(): EntryBody[] {
    return this.after(this.read?.sequence ?? 0).flatMap((entry) => {
      const body = bodyOf(entry);
      const follows = body?.sequence === entry.sequence && body.previous === (this.read ? hashOf(this.read) : null);
      if (!follows) this.brokenLink ??= entry.sequence;
      this.read = entry;
      return body && isWellFormed(body) ? { ...body, sequence: entry.sequence } : [];
    });
  }

  /** Where the entries read so far stop being one signed chain. The last signature stands for all, through the links. */
  damagedAt(): number | undefined {
    const { read } = this;
    const signed = !read || isSignedBy(bodyOf(read)?.key ?? '', read.text, read.signature);
    return this.brokenLink ?? (signed ? undefined : read.sequence);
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
