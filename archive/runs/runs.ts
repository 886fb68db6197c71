import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../core/errors.js';
import type { Recording } from '../../core/run/recording.js';
import type { Abandoning, Act, Issuing, Sealing, Voiding } from '../ledger/entry.js';
import { bodyOf, Ledger } from '../ledger/ledger.js';
import { sha256, syncFolder, writeAtomicallySync } from '../storage/durable-files.js';
import type { RunFilter } from './filter.js';
import { formatFor, type RunContent, RunFolder, writeContent, writeManifest } from './folder.js';
import { type IssuedCertificate, RunIndex, type SealedRun } from './run-index.js';
import { RunSearch } from './search.js';

export type { IssuedCertificate, RunFilter, SealedRun };

const STAGING = '.sealing-';
/** No sealing takes this long, so its process is dead. The samples are still in the journal. */
const ABANDONED_MS = 24 * 3600 * 1000;
const INDEXED = 'ledger';

export type NewRun = RunContent & {
  /** Sealing the same key again gives the same run, so a recorder can repeat the step after a crash. */
  readonly key: string;
  readonly software: string;
  /** Absent: the run's operator, else this computer's user. */
  readonly by?: string;
  /** Makes it the next revision of a run. */
  readonly revises?: { readonly run: SealedRun; readonly reason: string };
};

/** What this process has just written and entered. */
interface Staged {
  readonly name: string;
  readonly path: string;
  readonly recording?: Recording;
}

export function computerUser(): string {
  try {
    return userInfo().username;
  } catch {
    return 'unknown';
  }
}

/**
 * The sealed runs and issued certificates of a data folder. The ledger says what there is, the folders and files are
 * the evidence, and the index follows from both. Something has happened once its entry is in the ledger.
 */
export class Archive {
  readonly search: RunSearch;
  private readonly root: string;

  static open(data: string): Archive {
    mkdirSync(join(data, 'runs'), { recursive: true });
    syncFolder(data);
    const ledger = Ledger.open(data);
    let index: RunIndex | undefined;
    try {
      index = RunIndex.open(join(data, 'runs.db'));
      const archive = new Archive(data, ledger, index);
      if ((ledger.head()?.sequence ?? 0) > index.cursor(INDEXED)) archive.locked(() => {});
      archive.removeAbandoned();
      return archive;
    } catch (error) {
      index?.close();
      ledger.close();
      throw error;
    }
  }

  private constructor(
    readonly data: string,
    readonly ledger: Ledger,
    private readonly index: RunIndex,
  ) {
    this.root = join(data, 'runs');
    this.search = new RunSearch(index);
  }

  close(): void {
    this.index.close();
    this.ledger.close();
  }

  /** The run is on disk, whole, and in the ledger when this resolves. */
  async seal({ key, software, by, revises, ...content }: NewRun): Promise<SealedRun> {
    const earlier = this.withKey(key);
    if (earlier) return earlier;
    const staging = join(this.root, STAGING + randomUUID());
    mkdirSync(staging);
    let entered = false;
    try {
      const summary = await writeContent(staging, content);
      return this.locked(() => {
        const meanwhile = this.withKey(key);
        if (meanwhile) return meanwhile;
        const [id, revision] = revises ? [revises.run.id, revises.run.revision + 1] : [this.index.nextRunId(), 1];
        const run = `${id}.${revision}`;
        if (this.index.hasName(run))
          throw new InputError(`${id} already has a revision ${revision}; start from the latest`);
        if (existsSync(join(this.root, run))) {
          throw new InputError(`${join(this.root, run)} is not in the ledger; restore ledger.db from a backup`);
        }
        const at = new Date();
        const revised = revises && { replaces: revises.run.name, reason: revises.reason };
        const manifest_sha256 = writeManifest(staging, {
          version: formatFor(content.details),
          id,
          revision,
          key,
          sealed_at: at.toISOString(),
          software,
          ...revised,
          ...summary,
        });
        syncFolder(this.root);
        this.ledger.append(
          { action: 'seal', run, manifest_sha256, ...revised },
          by ?? content.details.operator ?? computerUser(),
          at,
        );
        entered = true;
        this.catchUp({ name: run, path: staging, recording: 'recording' in content ? content.recording : undefined });
        return this.withKey(key) as SealedRun;
      });
    } finally {
      if (!entered) rmSync(staging, { recursive: true, force: true });
    }
  }

  /** Stores a PDF and enters it. False, with nothing stored, if the ledger has moved past `head` since it was printed. */
  issue(
    pdf: Buffer,
    issuing: Omit<Issuing, 'sha256'>,
    { by, at, head }: { by: string; at: Date; head: number },
  ): boolean {
    return this.locked(() => {
      // Runs sealed meanwhile change nothing in it; other acts may.
      const harmless = this.ledger
        .after(head)
        .map(bodyOf)
        .every((body) => body?.action === 'seal' && !body.replaces);
      if (!harmless) return false;
      if (
        this.certificate(issuing.certificate) ||
        this.index.certificates("entry ->> 'file' = ? COLLATE NOCASE", issuing.file)[0]
      ) {
        throw new InputError(`the number ${issuing.certificate} is taken; change the laboratory's numbering`);
      }
      writeAtomicallySync(join(this.data, issuing.file), pdf);
      this.enter({ ...issuing, sha256: sha256(pdf) }, by, at);
      return true;
    });
  }

  void(voiding: Omit<Voiding, 'action'>, by: string): void {
    this.locked(() => this.enter({ action: 'void', ...voiding }, by, new Date()));
  }

  abandon(abandoning: Omit<Abandoning, 'action'>, by: string): void {
    this.locked(() => this.enter({ action: 'abandon', ...abandoning }, by, new Date()));
  }

  /** By its id, the latest revision; by its name, that revision. */
  get(idOrName: string): SealedRun | undefined {
    return this.index.runs('id = ? OR name = ? ORDER BY revision DESC LIMIT 1', idOrName, idOrName)[0];
  }

  withKey(key: string): SealedRun | undefined {
    return this.index.runs('key = ?', key)[0];
  }

  /** The latest revision of each run, oldest run first. */
  find(filter: RunFilter = {}): SealedRun[] {
    return this.search.runs(filter);
  }

  /** Up to `limit` revisions in sealing order. 0 reads from the start. */
  after(position: number, limit: number): SealedRun[] {
    return this.index.runs('position > ? ORDER BY position LIMIT ?', position, limit);
  }

  lastPosition(): number {
    return this.index.runs('true ORDER BY position DESC LIMIT 1')[0]?.position ?? 0;
  }

  /** Refuses a folder whose manifest is not the one that was sealed. */
  folderOf({ name, manifestSha256 }: Pick<SealedRun, 'name'> & Partial<SealedRun>): RunFolder {
    return RunFolder.open(join(this.root, name), manifestSha256);
  }

  certificate(number: string): IssuedCertificate | undefined {
    return this.index.certificates('number = ?', number)[0];
  }

  /** All that were ever issued for a run's id or for a campaign, oldest first. */
  certificatesOf(subject: { readonly id: string } | { readonly campaign: string }): IssuedCertificate[] {
    return 'id' in subject
      ? this.index.certificates('run_id = ?', subject.id)
      : this.index.certificates('campaign = ?', subject.campaign);
  }

  nextSerial(): number {
    return this.locked(() => this.index.nextSerial());
  }

  /** How far a named reader has got; 0 if it has never said. */
  cursor(name: string): number {
    return this.index.cursor(name);
  }

  setCursor(name: string, position: number): void {
    this.index.setCursor(name, position);
  }

  /** Keeps other processes from changing the archive meanwhile. */
  locked<T>(work: () => T): T {
    return this.index.locked(() => {
      this.catchUp();
      return work();
    });
  }

  private enter(act: Act, by: string, at: Date): void {
    this.ledger.append(act, by, at);
    this.catchUp();
  }

  /** Brings folders and index up to the ledger, whether it is one entry ahead or the index was lost. */
  private catchUp(staged?: Staged): void {
    for (const entry of this.ledger.after(this.index.cursor(INDEXED))) {
      const body = bodyOf(entry);
      if (body) this.index.addEntry(body);
      if (body?.action === 'seal') this.takeIn(entry.sequence, body, staged?.name === body.run ? staged : undefined);
      this.index.setCursor(INDEXED, entry.sequence);
    }
  }

  private takeIn(position: number, { run, manifest_sha256 }: Sealing, staged: Staged | undefined): void {
    const path = join(this.root, run);
    const openIfSealed = (folder: string) => {
      try {
        const opened = RunFolder.open(folder, manifest_sha256);
        // Read now, so that a damaged run is passed over here and left for `verify` to report.
        opened.result();
        opened.details();
        return opened;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return undefined;
      }
    };
    const waiting = existsSync(path) ? undefined : (staged ? [staged.path] : this.stagings()).find(openIfSealed);
    if (waiting) {
      renameSync(waiting, path);
      syncFolder(this.root);
    }
    const folder = openIfSealed(path);
    if (folder) this.index.addRun(position, folder, staged?.recording);
  }

  private stagings(): string[] {
    return readdirSync(this.root).flatMap((name) => (name.startsWith(STAGING) ? join(this.root, name) : []));
  }

  private removeAbandoned(): void {
    for (const path of this.stagings()) {
      const changedMs = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
      if (Date.now() - changedMs > ABANDONED_MS) rmSync(path, { recursive: true, force: true });
    }
  }
}
