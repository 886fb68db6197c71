import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { InputError, quote } from '../core/errors.js';
import type { CampaignNote, StoredPlan } from '../core/history/campaign.js';
import type { TestPlan } from '../core/history/test-plan.js';
import type { EntryBody, Noting } from './ledger/entry.js';
import { bodyOf, Ledger } from './ledger/ledger.js';
import { computerUser } from './runs/runs.js';
import { type Database, type Statements, statementsOf } from './storage/database.js';
import { openOrCopy } from './storage/database-reading.js';
import { remove, sha256, writeAtomicallySync } from './storage/durable-files.js';

const appendOnly = (table: string) =>
  ['UPDATE', 'DELETE']
    .map(
      (change) => `CREATE TRIGGER ${table}_no_${change} BEFORE ${change} ON ${table}
                   BEGIN SELECT RAISE(ABORT, '${table} are append-only'); END;`,
    )
    .join('\n');

const MIGRATIONS = [
  `CREATE TABLE plans (campaign TEXT NOT NULL UNIQUE, stored_at TEXT NOT NULL, text TEXT NOT NULL, plan TEXT NOT NULL);
   CREATE TABLE notes (position INTEGER PRIMARY KEY AUTOINCREMENT, campaign TEXT NOT NULL, note TEXT NOT NULL);
   CREATE INDEX notes_by_campaign ON notes (campaign);
   ${appendOnly('plans')}
   ${appendOnly('notes')}`,
];

/** Plans and notes as they are stored, which is what the ledger's hashes are of. */
export interface CampaignRecords {
  readonly plans: readonly { campaign: string; stored_at: string; text: string; plan: string }[];
  readonly notes: readonly { campaign: string; note: string }[];
}

export const recordsIn = (db: Database): CampaignRecords => ({
  plans: db.prepare<[], CampaignRecords['plans'][number]>('SELECT * FROM plans ORDER BY rowid').all(),
  notes: db.prepare<[], CampaignRecords['notes'][number]>('SELECT campaign, note FROM notes ORDER BY position').all(),
});

export const CAMPAIGNS_FILE = 'campaigns.db';
/** Holds a plan or a note from just before its ledger entry until campaigns.db has it for good. */
export const PENDING_FILE = 'campaigns.pending';
const PENDING_VERSION = 1;

type Row = CampaignRecords['plans'][number] | (CampaignRecords['notes'][number] & { readonly position: number });

const actOf = (row: Row): Noting =>
  'note' in row
    ? { action: 'note', campaign: row.campaign, sha256: sha256(row.note) }
    : { action: 'plan', campaign: row.campaign, sha256: sha256(row.text), parsed_sha256: sha256(row.plan) };

export const isPlanOf = (entry: Noting, { text, plan }: CampaignRecords['plans'][number]): boolean =>
  sha256(text) === entry.sha256 && sha256(plan) === entry.parsed_sha256;

/** The pending row, if the ledger has its entry. One that has none never happened. */
function enteredRow(text: string, ledger: Ledger): Row | undefined {
  let pending: { readonly version: number; readonly after: number; readonly row: Row; readonly act: Noting };
  try {
    const { version, after, row } = JSON.parse(text);
    pending = { version, after, row, act: actOf(row) };
  } catch {
    return undefined;
  }
  if (pending.version > PENDING_VERSION) {
    throw new InputError(`${PENDING_FILE} has format ${pending.version}; upgrade benchcert`);
  }
  const isItsEntry = (body: object | undefined) => isDeepStrictEqual({ ...body, ...pending.act }, body);
  return ledger.after(pending.after).map(bodyOf).some(isItsEntry) ? pending.row : undefined;
}

/** The text of a data folder's plans and notes. Which there are, and which runs belong to a campaign, the ledger says. */
export class Campaigns {
  /** Opens them for the length of `work`. */
  static using<T>(data: string, work: (campaigns: Campaigns) => T): T {
    const db = openOrCopy(join(data, CAMPAIGNS_FILE), MIGRATIONS);
    try {
      const campaigns = new Campaigns(data, db);
      if (existsSync(join(data, PENDING_FILE))) campaigns.locked(() => {});
      return work(campaigns);
    } finally {
      db.close();
    }
  }

  private readonly sql: Statements;

  private constructor(
    private readonly data: string,
    private readonly db: Database,
  ) {
    this.sql = statementsOf(db);
  }

  /** `entered` is the plan's entry, if the ledger has one. Then only that very plan is taken, to replace a lost copy. */
  start(name: string, plan: TestPlan, text: string, entered?: EntryBody & Noting): void {
    const at = new Date();
    const row = { campaign: name, stored_at: entered?.at ?? at.toISOString(), text, plan: JSON.stringify(plan) };
    const refuse = (): never => {
      throw new InputError(`campaign ${quote(name)} already has a plan, which never changes; choose another name`);
    };
    if (!entered) this.enter(computerUser(), at, () => (this.planRow(name) ? refuse() : row));
    else if (!isPlanOf(entered, row) || !this.insert(row)) refuse();
  }

  /** The plan of a ledger entry, or of none. It refuses a copy that is lost, has changed, or was never entered. */
  plan(name: string, entered: (EntryBody & Noting) | undefined): StoredPlan | null {
    const row = this.planRow(name);
    if (!row && !entered) return null;
    if (row && entered && isPlanOf(entered, row)) {
      return { stored_at: entered.at, text: row.text, plan: JSON.parse(row.plan), sha256: entered.sha256 };
    }
    const [path, whose] = [join(this.data, CAMPAIGNS_FILE), `the plan of campaign ${quote(name)}`];
    if (!entered) throw new InputError(`${whose} is not in the ledger; restore the latest ledger.db`);
    throw new InputError(
      `${whose}, stored on ${entered.at.slice(0, 10)}, ${row ? 'has changed in' : 'is missing from'} ${path}; restore ` +
        `that file from a backup${row ? '' : ', or give "campaign start" the same plan and bench file again'}`,
    );
  }

  /** Of the campaigns that have a plan, oldest first. */
  names(): string[] {
    return this.sql<string>('SELECT campaign FROM plans ORDER BY rowid').pluck().all();
  }

  addNote(name: string, note: CampaignNote): void {
    this.enter(note.operator ?? computerUser(), new Date(), () => {
      const last = this.sql<number>('SELECT coalesce(max(position), 0) FROM notes').pluck().get() ?? 0;
      return { position: last + 1, campaign: name, note: JSON.stringify(note) };
    });
  }

  /** The note of each ledger entry, or undefined where it is lost or has changed. */
  notes(name: string, entered: readonly Noting[]): (CampaignNote | undefined)[] {
    const rows = this.sql<string>('SELECT note FROM notes WHERE campaign = ?').pluck().all(name);
    const byHash = new Map(rows.map((note) => [sha256(note), note]));
    return entered.map(({ sha256: hash }) => (byHash.has(hash) ? JSON.parse(byHash.get(hash) ?? '') : undefined));
  }

  records(): CampaignRecords {
    return recordsIn(this.db);
  }

  /** Keeps other processes from adding anything meanwhile. All that the ledger has is stored before `work` begins. */
  locked<T>(work: () => T): T {
    if (this.db.memory) return work();
    for (;;) {
      // The pending file may go only once its row is committed, which takes a transaction of its own.
      const done = this.db.transaction(() => (this.storePending() ? undefined : [work()])).immediate();
      if (done) return done[0];
    }
  }

  /** It has happened once it is in the ledger. After a crash, the next process to come stores it from the pending file. */
  private enter(by: string, at: Date, rowOf: () => Row): void {
    try {
      this.locked(() =>
        this.withLedger((ledger) => {
          const pending = { version: PENDING_VERSION, after: ledger.head()?.sequence ?? 0, row: rowOf() };
          writeAtomicallySync(join(this.data, PENDING_FILE), JSON.stringify(pending), 0o644);
          this.insert(pending.row);
          ledger.append(actOf(pending.row), by, at);
        }),
      );
    } finally {
      this.locked(() => {});
    }
  }

  private planRow(name: string): CampaignRecords['plans'][number] | undefined {
    return this.sql<CampaignRecords['plans'][number]>('SELECT * FROM plans WHERE campaign = ?').get(name);
  }

  /** False if there was nothing left to store. */
  private storePending(): boolean {
    const path = join(this.data, PENDING_FILE);
    if (!existsSync(path)) return false;
    const row = this.withLedger((ledger) => enteredRow(readFileSync(path, 'utf8'), ledger));
    if (row && this.insert(row)) return true;
    remove(path);
    return false;
  }

  /** False if it is there already. */
  private insert(row: Row): boolean {
    const into =
      'note' in row
        ? 'notes VALUES (@position, @campaign, @note)'
        : 'plans VALUES (@campaign, @stored_at, @text, @plan)';
    return this.sql(`INSERT INTO ${into} ON CONFLICT DO NOTHING`).run(row).changes > 0;
  }

  private withLedger<T>(work: (ledger: Ledger) => T): T {
    const ledger = Ledger.open(this.data);
    try {
      return work(ledger);
    } finally {
      ledger.close();
    }
  }
}
