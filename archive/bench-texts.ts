import { join } from 'node:path';
import { type Database, openDatabase, type Statements, statementsOf } from './storage/database.js';

const MIGRATIONS = [
  `CREATE TABLE in_force (bench TEXT PRIMARY KEY, text TEXT NOT NULL);
   CREATE TABLE earlier (run TEXT PRIMARY KEY, bench TEXT NOT NULL, text TEXT NOT NULL);`,
];

/** The bench file that each unfinished run was opened under. A sealed run holds its own. */
export class BenchTexts {
  private readonly db: Database;
  private readonly sql: Statements;

  constructor(data: string) {
    this.db = openDatabase(join(data, 'benches.db'), MIGRATIONS);
    this.sql = statementsOf(this.db);
  }

  close(): void {
    this.db.close();
  }

  inForce(bench: string): string | undefined {
    return this.sql<{ text: string }>('SELECT text FROM in_force WHERE bench = ?').get(bench)?.text;
  }

  /** Undefined for a run that was opened under the one in force. */
  earlierOf(run: string): string | undefined {
    return this.sql<{ text: string }>('SELECT text FROM earlier WHERE run = ?').get(run)?.text;
  }

  /** `unfinished` are the keys of the bench's runs, which keep the text that they have. */
  putInForce(bench: string, text: string, unfinished: readonly string[]): void {
    const keys = JSON.stringify(unfinished);
    this.db.transaction(() => {
      this.sql('DELETE FROM earlier WHERE bench = ? AND run NOT IN (SELECT value FROM json_each(?))').run(bench, keys);
      this.sql(
        'INSERT OR IGNORE INTO earlier SELECT value, bench, text FROM json_each(?), in_force WHERE bench = ?',
      ).run(keys, bench);
      this.sql('REPLACE INTO in_force VALUES (?, ?)').run(bench, text);
    })();
  }
}
