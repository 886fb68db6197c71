import type { Verdict } from '../core/result.js';
import { type Database, openDatabase, type Statements, statementsOf } from './database.js';
import type { EntryBody, Issuing } from './ledger.js';
import type { RunFolder } from './runs-folder.js';

const MIGRATIONS = [
  `CREATE TABLE names (name TEXT PRIMARY KEY, number INTEGER NOT NULL) WITHOUT ROWID;
   CREATE INDEX names_by_number ON names (number);
   CREATE TABLE runs (
     position INTEGER PRIMARY KEY,
     name TEXT NOT NULL UNIQUE, id TEXT NOT NULL, revision INTEGER NOT NULL, key TEXT NOT NULL UNIQUE,
     bench TEXT NOT NULL, procedure TEXT NOT NULL, verdict TEXT NOT NULL, simulated INTEGER NOT NULL,
     specimen TEXT, operator TEXT, campaign TEXT,
     start_us INTEGER, end_us INTEGER, sealed_at TEXT NOT NULL, manifest_sha256 TEXT NOT NULL,
     superseded_by TEXT);
   CREATE INDEX runs_by_id ON runs (id, revision);
   CREATE INDEX runs_by_campaign ON runs (campaign);
   CREATE TABLE certificates (
     number TEXT PRIMARY KEY, serial INTEGER NOT NULL, run_id TEXT, campaign TEXT, entry TEXT NOT NULL, replaced_by TEXT);
   CREATE INDEX certificates_by_run ON certificates (run_id);
   CREATE TABLE voids (kind TEXT, subject TEXT, reason TEXT NOT NULL, PRIMARY KEY (kind, subject)) WITHOUT ROWID;
   CREATE TABLE cursors (name TEXT PRIMARY KEY, position INTEGER NOT NULL) WITHOUT ROWID;`,
];

/** One revision of a run, as the index knows it. */
export interface SealedRun {
  /** The sequence number of the ledger entry that sealed it. */
  readonly position: number;
  /** Of its folder: the id, a dot and the revision. */
  readonly name: string;
  /** `R00001`, `R00002` and so on. */
  readonly id: string;
  readonly revision: number;
  readonly key: string;
  readonly bench: string;
  readonly procedure: string;
  readonly verdict: Verdict;
  readonly simulated: boolean;
  readonly specimen: string | null;
  readonly operator: string | null;
  readonly campaign: string | null;
  readonly startUs: number | null;
  readonly endUs: number | null;
  readonly sealedAt: string;
  readonly manifestSha256: string;
  /** The name of the next revision. */
  readonly supersededBy: string | null;
  /** Why the run was withdrawn. */
  readonly voided: string | null;
}

export type IssuedCertificate = Issuing &
  Pick<EntryBody, 'sequence' | 'at' | 'by'> & { readonly replacedBy: string | null; readonly voided: string | null };

export const idOf = (name: string): string => name.split('.')[0];

/** Tables for finding things. All but the cursors follow from the ledger and the runs' folders. */
export class RunIndex {
  readonly sql: Statements;

  static open(path: string): RunIndex {
    return new RunIndex(openDatabase(path, MIGRATIONS));
  }

  private constructor(private readonly db: Database) {
    this.sql = statementsOf(db);
  }

  close(): void {
    this.db.close();
  }

  /** Keeps other processes from changing the archive meanwhile. */
  locked<T>(work: () => T): T {
    return this.db.transaction(work).immediate();
  }

  /** How far a named reader has got; 0 if it has never said. */
  cursor(name: string): number {
    return this.sql<number>('SELECT position FROM cursors WHERE name = ?').pluck().get(name) ?? 0;
  }

  setCursor(name: string, position: number): void {
    this.sql('REPLACE INTO cursors VALUES (?, ?)').run(name, position);
  }

  runs(where: string, ...parameters: unknown[]): SealedRun[] {
    return this.sql<Omit<SealedRun, 'simulated'> & { simulated: number }>(
      `SELECT position, name, id, revision, key, bench, procedure, verdict, simulated, specimen, operator, campaign,
       start_us AS startUs, end_us AS endUs, sealed_at AS sealedAt, manifest_sha256 AS manifestSha256,
       superseded_by AS supersededBy, reason AS voided
       FROM runs LEFT JOIN voids ON kind = 'run' AND subject = id WHERE ${where}`,
    )
      .all(...parameters)
      .map((row) => ({ ...row, simulated: row.simulated === 1 }));
  }

  certificates(where: string, ...parameters: unknown[]): IssuedCertificate[] {
    return this.sql<{ entry: string; replacedBy: string | null; voided: string | null }>(
      `SELECT entry, replaced_by AS replacedBy, (SELECT reason FROM voids
         WHERE (kind = 'certificate' AND subject = number) OR (kind = 'run' AND subject = run_id)) AS voided
       FROM certificates WHERE ${where} ORDER BY serial`,
    )
      .all(...parameters)
      .map(({ entry, ...state }) => ({ ...JSON.parse(entry), ...state }));
  }

  /** Taken from the ledger, so that the id of a run whose folder is lost is not given again. */
  nextRunId(): string {
    const last = this.sql<number>('SELECT coalesce(max(number), 0) FROM names').pluck().get() ?? 0;
    return `R${String(last + 1).padStart(5, '0')}`;
  }

  hasName(name: string): boolean {
    return this.sql('SELECT 1 FROM names WHERE name = ?').get(name) !== undefined;
  }

  nextSerial(): number {
    return (this.sql<number>('SELECT coalesce(max(serial), 0) FROM certificates').pluck().get() ?? 0) + 1;
  }

  /** Takes in a ledger entry. What a sealed run holds is added by `addRun`. */
  addEntry(entry: EntryBody): void {
    switch (entry.action) {
      case 'seal':
        this.sql('REPLACE INTO names VALUES (?, ?)').run(entry.run, Number(idOf(entry.run).slice(1)));
        this.sql('UPDATE runs SET superseded_by = ? WHERE name = ?').run(entry.run, entry.replaces ?? null);
        return;
      case 'issue':
      case 'amend': {
        const { certificate, serial, campaign = null, runs, replaces } = entry;
        const row = [certificate, serial, campaign === null ? idOf(runs[0]) : null, campaign, JSON.stringify(entry)];
        this.sql('REPLACE INTO certificates VALUES (?, ?, ?, ?, ?, NULL)').run(row);
        for (const old of replaces)
          this.sql('UPDATE certificates SET replaced_by = ? WHERE number = ?').run(certificate, old);
        return;
      }
      case 'void':
        this.sql('REPLACE INTO voids VALUES (?, ?, ?)').run(
          entry.run ? 'run' : 'certificate',
          entry.run ?? entry.certificate,
          entry.reason,
        );
    }
  }

  addRun(position: number, folder: RunFolder): void {
    const { id, revision, key, start_us, end_us, sealed_at } = folder.manifest;
    const { bench, procedure, verdict, simulated } = folder.result();
    const { specimen = null, operator = null, campaign = null } = folder.details();
    this.sql('REPLACE INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, NULL)').run(
      [position, `${id}.${revision}`, id, revision, key, bench.name, procedure, verdict, Number(simulated)],
      [specimen, operator, campaign, start_us, end_us, sealed_at, folder.manifestSha256],
    );
  }
}
