import { join } from 'node:path';
import type { CampaignNote, StoredPlan } from '../core/campaign.js';
import { InputError, quote } from '../core/errors.js';
import type { TestPlan } from '../core/test-plan.js';
import { type Database, openDatabase, type Statements, statementsOf } from './database.js';
import { sha256 } from './durable-files.js';
import { bodyOf, Ledger, type Noting } from './ledger.js';
import { computerUser } from './runs.js';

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

/** Whether an issued campaign report is outdated because the plan or a note came after it. */
export function plannedOrNotedSince(
  ledger: Pick<Ledger, 'after'>,
  { campaign, sequence }: { readonly campaign?: string; readonly sequence: number },
): boolean {
  if (campaign === undefined) return false;
  const later = ledger.after(sequence).map(bodyOf);
  return later.some((body) => (body?.action === 'plan' || body?.action === 'note') && body.campaign === campaign);
}

/** The plans and notes of a data folder's campaigns. Which runs belong to one is in the runs themselves. */
export class Campaigns {
  /** Opens them for the length of `work`. */
  static using<T>(data: string, work: (campaigns: Campaigns) => T): T {
    const db = openDatabase(join(data, 'campaigns.db'), MIGRATIONS);
    try {
      return work(new Campaigns(data, db));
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

  start(name: string, plan: TestPlan, text: string): void {
    const insert = this.sql('INSERT INTO plans VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING');
    const [at, parsed] = [new Date(), JSON.stringify(plan)];
    const act = { action: 'plan', campaign: name, sha256: sha256(text), parsed_sha256: sha256(parsed) } as const;
    this.enter(act, computerUser(), at, () => {
      if (insert.run(name, at.toISOString(), text, parsed).changes === 0) {
        throw new InputError(`campaign ${quote(name)} already has a plan, which never changes; choose another name`);
      }
    });
  }

  plan(name: string): StoredPlan | null {
    const row = this.sql<{ stored_at: string; text: string; plan: string }>(
      'SELECT stored_at, text, plan FROM plans WHERE campaign = ?',
    ).get(name);
    return row ? { ...row, plan: JSON.parse(row.plan), sha256: sha256(row.text) } : null;
  }

  /** Of the campaigns that have a plan, oldest first. */
  names(): string[] {
    return this.sql<string>('SELECT campaign FROM plans ORDER BY rowid').pluck().all();
  }

  addNote(name: string, note: CampaignNote): void {
    const text = JSON.stringify(note);
    const act = { action: 'note', campaign: name, sha256: sha256(text) } as const;
    this.enter(act, note.operator ?? computerUser(), new Date(), () => {
      this.sql('INSERT INTO notes VALUES (NULL, ?, ?)').run(name, text);
    });
  }

  /** Oldest first. */
  notes(name: string): CampaignNote[] {
    const rows = this.sql<string>('SELECT note FROM notes WHERE campaign = ? ORDER BY position').pluck().all(name);
    return rows.map((note) => JSON.parse(note));
  }

  records(): CampaignRecords {
    return recordsIn(this.db);
  }

  /** What the ledger does not take is not stored either. */
  private enter(act: Noting, by: string, at: Date, store: () => void): void {
    const ledger = Ledger.open(this.data);
    try {
      const both = this.db.transaction(() => {
        store();
        ledger.append(act, by, at);
      });
      both.immediate();
    } finally {
      ledger.close();
    }
  }
}
