import { join } from 'node:path';
import type { CampaignNote, StoredPlan } from '../core/campaign.js';
import { InputError, quote } from '../core/errors.js';
import type { TestPlan } from '../core/test-plan.js';
import { type Database, openDatabase, type Statements, statementsOf } from './database.js';
import { sha256 } from './durable-files.js';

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

/** The plans and notes of a data folder's campaigns. Which runs belong to one is in the runs themselves. */
export class Campaigns {
  /** Opens them for the length of `work`. */
  static using<T>(data: string, work: (campaigns: Campaigns) => T): T {
    const db = openDatabase(join(data, 'campaigns.db'), MIGRATIONS);
    try {
      return work(new Campaigns(db));
    } finally {
      db.close();
    }
  }

  private readonly sql: Statements;

  private constructor(db: Database) {
    this.sql = statementsOf(db);
  }

  start(name: string, plan: TestPlan, text: string): void {
    const insert = this.sql('INSERT INTO plans VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING');
    if (insert.run(name, new Date().toISOString(), text, JSON.stringify(plan)).changes === 0) {
      throw new InputError(`campaign ${quote(name)} already has a plan, which never changes; choose another name`);
    }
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
    this.sql('INSERT INTO notes VALUES (NULL, ?, ?)').run(name, JSON.stringify(note));
  }

  /** Oldest first. */
  notes(name: string): CampaignNote[] {
    const rows = this.sql<string>('SELECT note FROM notes WHERE campaign = ? ORDER BY position').pluck().all(name);
    return rows.map((note) => JSON.parse(note));
  }
}
