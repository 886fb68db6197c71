import { InputError } from '../../core/errors.js';
import { type Recording, spanOf } from '../../core/run/recording.js';
import type { Result, Verdict } from '../../core/run/result.js';
import { cyclesIn } from '../../core/run/selection.js';
import type { EntryBody } from '../ledger/entry.js';
import { type IssuedCertificate, idOf } from '../ledger/history.js';
import { type Database, openDatabase, type Statements, statementsOf } from '../storage/database.js';
import { copyInMemory } from '../storage/database-reading.js';
import type { RunFolder } from './folder.js';

const MIGRATIONS = [
  `CREATE TABLE names (name TEXT PRIMARY KEY, number INTEGER NOT NULL) WITHOUT ROWID;
   CREATE INDEX names_by_number ON names (number);
   CREATE TABLE runs (
     position INTEGER PRIMARY KEY,
     name TEXT NOT NULL UNIQUE, id TEXT NOT NULL, revision INTEGER NOT NULL, key TEXT NOT NULL UNIQUE,
     bench TEXT NOT NULL, procedure TEXT NOT NULL, verdict TEXT NOT NULL, simulated INTEGER NOT NULL,
     specimen TEXT, operator TEXT, campaign TEXT,
     start_us INTEGER, end_us INTEGER, sealed_at TEXT NOT NULL, manifest_sha256 TEXT NOT NULL,
     imported INTEGER NOT NULL, specimen_key TEXT, operator_key TEXT, cycles INTEGER NOT NULL, duration_s REAL,
     superseded_by TEXT);
   CREATE INDEX runs_by_id ON runs (id, revision);
   CREATE INDEX runs_by_campaign ON runs (campaign);
   CREATE TABLE setups (position INTEGER PRIMARY KEY, setup TEXT NOT NULL);
   CREATE TABLE metrics (
     metric TEXT, position INTEGER, event INTEGER, kind TEXT NOT NULL, unit TEXT NOT NULL,
     value REAL NOT NULL, uncertainty REAL, lower_bound INTEGER NOT NULL, min REAL, max REAL,
     PRIMARY KEY (metric, position, event)) WITHOUT ROWID;
   CREATE TABLE sensors (
     run_id TEXT NOT NULL, used_us INTEGER, sensor TEXT NOT NULL, identity TEXT NOT NULL,
     sensor_key TEXT, channel_key TEXT NOT NULL, certificate_key TEXT, certificate TEXT, calibrated TEXT, due TEXT);
   CREATE INDEX sensors_by_serial ON sensors (sensor_key);
   CREATE INDEX sensors_by_channel ON sensors (channel_key);
   CREATE INDEX sensors_by_certificate ON sensors (certificate_key);
   CREATE TABLE mentions (run_id TEXT, sequence INTEGER, PRIMARY KEY (run_id, sequence)) WITHOUT ROWID;
   CREATE TABLE reported (run_id TEXT, number TEXT, PRIMARY KEY (run_id, number)) WITHOUT ROWID;
   CREATE TABLE certificates (
     number TEXT PRIMARY KEY, serial INTEGER NOT NULL, run_id TEXT, campaign TEXT, entry TEXT NOT NULL, replaced_by TEXT);
   CREATE INDEX certificates_by_run ON certificates (run_id);
   CREATE TABLE voids (kind TEXT, subject TEXT, reason TEXT NOT NULL, PRIMARY KEY (kind, subject)) WITHOUT ROWID;
   CREATE TABLE cursors (name TEXT PRIMARY KEY, position INTEGER NOT NULL) WITHOUT ROWID;`,
  // With no runs it is at odds with the ledger, and so is made anew. Its cursor stays, as a witness to a cut ledger.
  `ALTER TABLE metrics ADD COLUMN direction TEXT;
   ALTER TABLE setups ADD COLUMN terms TEXT;
   DELETE FROM runs; DELETE FROM setups; DELETE FROM metrics;`,
];

/** One revision of a run. */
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
  /** It was recorded by something else, and brought in later. */
  readonly imported: boolean;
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

export const runId = (number: number): string => `R${String(number).padStart(5, '0')}`;

/** `R00012`, `r12` or `12`, with or without a revision such as `.1`. */
export function parseRunName(text: string): { id: string; name: string } | undefined {
  const [, number, revision = ''] = /^R?(\d{1,9})(\.\d+)?$/i.exec(text.trim()) ?? [];
  if (!number) return undefined;
  const id = runId(Number(number));
  return { id, name: id + revision };
}

/** What a revision's own folder says of it. */
export function factsOf(
  position: number,
  folder: RunFolder,
  result = folder.result(),
): Omit<SealedRun, 'supersededBy' | 'voided'> {
  const { id, revision, key, start_us, end_us, sealed_at, imported } = folder.manifest;
  const { bench, procedure, verdict, simulated } = result;
  const { specimen = null, operator = null, campaign = null } = folder.details();
  return {
    ...{ position, name: `${id}.${revision}`, id, revision, key, bench: bench.name, procedure, verdict, simulated },
    ...{ specimen, operator, campaign, startUs: start_us, endUs: end_us, sealedAt: sealed_at },
    ...{ manifestSha256: folder.manifestSha256, imported: Boolean(imported) },
  };
}

/** Text as it is searched for: `Muñoz ` and `MUNOZ` are the same. */
export const folded = (text: string | null | undefined): string | null =>
  text?.normalize('NFKD').replace(/\p{M}/gu, '').replace(/\s+/g, ' ').trim().toLowerCase() ?? null;

/** In seconds. Null for readings, and for damaged samples, which `verify` reports. */
function durationOf(folder: RunFolder, { input }: Result, recording?: Recording): number | null {
  if (input === 'readings') return null;
  const { start_us, end_us } = folder.manifest;
  if (start_us !== null && end_us !== null) return (end_us - start_us) / 1e6;
  try {
    const { start, end } = spanOf(recording ?? folder.recording());
    return end - start;
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}

/** Tables for finding things. All but the cursors follow from the ledger and the runs' folders. */
export class RunIndex {
  readonly sql: Statements;

  static open(path: string): RunIndex {
    return new RunIndex(openDatabase(path, MIGRATIONS));
  }

  /** For an archive that may not be written. */
  static copyOf(path: string): RunIndex {
    return new RunIndex(copyInMemory(path, MIGRATIONS));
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

  /** Of all but the cursors. */
  empty(): void {
    const tables = "SELECT name FROM sqlite_schema WHERE type = 'table' AND name != 'cursors'";
    for (const table of this.sql<string>(tables).pluck().all()) this.db.exec(`DELETE FROM "${table}"`);
  }

  /** How far a named reader has got; 0 if it has never said. */
  cursor(name: string): number {
    return this.sql<number>('SELECT position FROM cursors WHERE name = ?').pluck().get(name) ?? 0;
  }

  setCursor(name: string, position: number): void {
    this.sql('REPLACE INTO cursors VALUES (?, ?)').run(name, position);
  }

  runs(where: string, ...parameters: unknown[]): SealedRun[] {
    return this.sql<Omit<SealedRun, 'simulated' | 'imported'> & { simulated: number; imported: number }>(
      `SELECT position, name, id, revision, key, bench, procedure, verdict, simulated, specimen, operator, campaign,
       start_us AS startUs, end_us AS endUs, sealed_at AS sealedAt, manifest_sha256 AS manifestSha256,
       imported, superseded_by AS supersededBy, reason AS voided
       FROM runs LEFT JOIN voids ON kind = 'run' AND subject = id WHERE ${where}`,
    )
      .all(...parameters)
      .map((row) => Object.assign(row, { simulated: row.simulated === 1, imported: row.imported === 1 }));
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

  /** Takes in a ledger entry. What a sealed run holds is added by `addRun`. */
  addEntry(entry: EntryBody): void {
    for (const id of this.runsConcerned(entry)) this.sql('REPLACE INTO mentions VALUES (?, ?)').run(id, entry.sequence);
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
        for (const run of runs) this.sql('REPLACE INTO reported VALUES (?, ?)').run(idOf(run), certificate);
        for (const old of replaces)
          this.sql('UPDATE certificates SET replaced_by = ? WHERE number = ?').run(certificate, old);
        return;
      }
      case 'plan':
      case 'remark':
      case 'note':
      case 'abandon':
      case 'key':
        return;
      case 'void':
        this.sql('REPLACE INTO voids VALUES (?, ?, ?)').run(
          entry.run ? 'run' : 'certificate',
          entry.run ?? entry.certificate,
          entry.reason,
        );
    }
  }

  /** `recording` is the folder's own, where it is at hand: that spares reading an undated run's samples. */
  addRun(position: number, folder: RunFolder, recording?: Recording): void {
    const result = folder.result();
    const run = factsOf(position, folder, result);
    const { specimen, operator } = run;
    this.sql('REPLACE INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, NULL)').run(
      [position, run.name, run.id, run.revision, run.key, run.bench, run.procedure, run.verdict, Number(run.simulated)],
      [specimen, operator, run.campaign, run.startUs, run.endUs, run.sealedAt, run.manifestSha256],
      [Number(run.imported), folded(specimen), folded(operator)],
      [result.cycles ?? cyclesIn(result.events), durationOf(folder, result, recording)],
    );
    this.sql('REPLACE INTO setups VALUES (?, ?, ?)').run(
      position,
      JSON.stringify({ ...result.settings, ...result.setup }),
      result.terms ? JSON.stringify(result.terms) : null,
    );
    this.addMetrics(position, result);
    this.addSensors(run.id, run.endUs, result);
  }

  private runsConcerned(entry: EntryBody): string[] {
    if (entry.action === 'seal') return [idOf(entry.run)];
    if (entry.action !== 'void') return 'runs' in entry ? entry.runs.map(idOf) : [];
    if (entry.run) return [entry.run];
    return this.sql<string>('SELECT run_id FROM reported WHERE number = ?').pluck().all(entry.certificate);
  }

  private addMetrics(position: number, { events, checks }: Result): void {
    const limits = new Map<string, { min: number | null; max: number | null }>();
    for (const { event, metric, min, max } of checks) {
      const other = limits.get(`${event} ${metric}`);
      limits.set(`${event} ${metric}`, {
        min: min === null ? (other?.min ?? null) : Math.max(min, other?.min ?? min),
        max: max === null ? (other?.max ?? null) : Math.min(max, other?.max ?? max),
      });
    }
    for (const [event, { kind, direction = null, metrics }] of events.entries()) {
      for (const [metric, { unit, value, uncertainty, lower_bound }] of Object.entries(metrics)) {
        if (!Number.isFinite(value)) continue;
        const { min = null, max = null } = limits.get(`${event} ${metric}`) ?? {};
        const row = [metric, position, event, kind, unit, value, uncertainty, lower_bound ? 1 : 0, min, max, direction];
        this.sql('REPLACE INTO metrics VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)').run(row);
      }
    }
  }

  private addSensors(id: string, usedUs: number | null, { bench, instruments }: Result): void {
    for (const { channel, sensor, calibration } of instruments) {
      // With no serial number, a sensor is known only by its place.
      const name = sensor ?? `${channel} on ${bench.name}`;
      const { certificate = null, date = null, due = null } = calibration ?? {};
      this.sql('INSERT INTO sensors VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)').run(
        [id, usedUs, name, folded(name), folded(sensor), folded(channel), folded(certificate)],
        [certificate, date, due],
      );
    }
  }
}
