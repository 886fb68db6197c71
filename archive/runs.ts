import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Verdict } from '../core/result.js';
import { type Database, openDatabase, type Statements, statementsOf } from './database.js';
import { syncFolder } from './durable-files.js';
import { type RunContent, RunFolder, writeContent, writeManifest } from './runs-folder.js';

const MIGRATIONS = [
  `CREATE TABLE runs (
     position INTEGER PRIMARY KEY AUTOINCREMENT,
     name TEXT NOT NULL UNIQUE, id TEXT NOT NULL, revision INTEGER NOT NULL, key TEXT NOT NULL UNIQUE,
     bench TEXT NOT NULL, procedure TEXT NOT NULL, verdict TEXT NOT NULL, simulated INTEGER NOT NULL,
     specimen TEXT, operator TEXT, campaign TEXT,
     start_us INTEGER, end_us INTEGER, sealed_at TEXT NOT NULL, manifest_sha256 TEXT NOT NULL);
   CREATE INDEX runs_by_id ON runs (id, revision);
   CREATE TABLE cursors (name TEXT PRIMARY KEY, position INTEGER NOT NULL) WITHOUT ROWID;`,
];

const FOLDER_NAME = /^R\d+\.\d+$/;
const STAGING = '.sealing-';
/** No sealing takes this long, so its process is dead. The samples are still in the journal. */
const ABANDONED_MS = 24 * 3600 * 1000;

/** One revision of a run, as the index knows it. */
export interface SealedRun {
  /** Rises in sealing order. */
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
}

export interface NewRun extends RunContent {
  /** Sealing the same key again gives the same run, so a recorder can repeat the step after a crash. */
  readonly key: string;
  readonly software: string;
}

/** The sealed runs of a data folder. Their folders are the evidence; the index can be rebuilt from them. */
export class Archive {
  private readonly sql: Statements;

  static open(data: string): Archive {
    const root = join(data, 'runs');
    mkdirSync(root, { recursive: true });
    syncFolder(data);
    const archive = new Archive(root, openDatabase(join(data, 'runs.db'), MIGRATIONS));
    try {
      archive.removeAbandoned();
      if (archive.unindexed().length > 0) archive.locked(() => archive.indexFolders());
    } catch (error) {
      archive.close();
      throw error;
    }
    return archive;
  }

  private constructor(
    private readonly root: string,
    private readonly db: Database,
  ) {
    this.sql = statementsOf(db);
  }

  close(): void {
    this.db.close();
  }

  /** The run is on disk, whole, when this resolves. */
  async seal({ key, software, ...content }: NewRun): Promise<SealedRun> {
    const earlier = this.withKey(key);
    if (earlier) return earlier;
    const staging = join(this.root, STAGING + randomUUID());
    mkdirSync(staging);
    try {
      const summary = await writeContent(staging, content);
      return this.locked(() => {
        this.indexFolders();
        const meanwhile = this.withKey(key);
        if (meanwhile) return meanwhile;
        const last = this.sql<number>('SELECT coalesce(max(CAST(substr(id, 2) AS INTEGER)), 0) FROM runs')
          .pluck()
          .get();
        const id = `R${String(Number(last) + 1).padStart(5, '0')}`;
        writeManifest(staging, { id, revision: 1, key, sealed_at: new Date().toISOString(), software, ...summary });
        renameSync(staging, join(this.root, `${id}.1`));
        syncFolder(this.root);
        this.index(`${id}.1`);
        return this.withKey(key) as SealedRun;
      });
    } finally {
      rmSync(staging, { recursive: true, force: true });
    }
  }

  /** The latest revision. */
  get(id: string): SealedRun | undefined {
    return this.select('id = ? ORDER BY revision DESC LIMIT 1', id)[0];
  }

  withKey(key: string): SealedRun | undefined {
    return this.select('key = ?', key)[0];
  }

  /** Up to `limit` revisions in sealing order. 0 reads from the start. */
  after(position: number, limit: number): SealedRun[] {
    return this.select('position > ? ORDER BY position LIMIT ?', position, limit);
  }

  lastPosition(): number {
    return this.sql<number>('SELECT coalesce(max(position), 0) FROM runs').pluck().get() ?? 0;
  }

  folderOf({ name }: Pick<SealedRun, 'name'>): RunFolder {
    return RunFolder.open(join(this.root, name));
  }

  /** How far a named reader has got; 0 if it has never said. */
  cursor(name: string): number {
    return this.sql<number>('SELECT position FROM cursors WHERE name = ?').pluck().get(name) ?? 0;
  }

  setCursor(name: string, position: number): void {
    this.sql('REPLACE INTO cursors VALUES (?, ?)').run(name, position);
  }

  private select(where: string, ...parameters: unknown[]): SealedRun[] {
    return this.sql<Omit<SealedRun, 'simulated'> & { simulated: number }>(
      `SELECT position, name, id, revision, key, bench, procedure, verdict, simulated, specimen, operator, campaign,
       start_us AS startUs, end_us AS endUs, sealed_at AS sealedAt, manifest_sha256 AS manifestSha256
       FROM runs WHERE ${where}`,
    )
      .all(...parameters)
      .map((row) => ({ ...row, simulated: row.simulated === 1 }));
  }

  /** Keeps other processes from sealing meanwhile. */
  private locked<T>(work: () => T): T {
    return this.db.transaction(work).immediate();
  }

  /** Left by a crash between renaming a folder and indexing it, or by the loss of the index. */
  private unindexed(): string[] {
    const known = new Set(this.sql<string>('SELECT name FROM runs').pluck().all());
    return readdirSync(this.root).filter((name) => FOLDER_NAME.test(name) && !known.has(name));
  }

  private indexFolders(): void {
    for (const name of this.unindexed().sort((a, b) => a.length - b.length || (a < b ? -1 : 1))) this.index(name);
  }

  private index(name: string): void {
    const folder = this.folderOf({ name });
    const { id, revision, key, start_us, end_us, sealed_at } = folder.manifest;
    const { bench, procedure, verdict, simulated } = folder.result();
    const { specimen = null, operator = null, campaign = null } = folder.details();
    this.sql('INSERT INTO runs VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)').run(
      [name, id, revision, key, bench.name, procedure, verdict, Number(simulated)],
      [specimen, operator, campaign, start_us, end_us, sealed_at, folder.manifestSha256],
    );
  }

  private removeAbandoned(): void {
    for (const name of readdirSync(this.root).filter((entry) => entry.startsWith(STAGING))) {
      const path = join(this.root, name);
      const changedMs = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
      if (Date.now() - changedMs > ABANDONED_MS) rmSync(path, { recursive: true, force: true });
    }
  }
}
