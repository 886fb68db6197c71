import { existsSync, mkdirSync } from 'node:fs';
import { userInfo } from 'node:os';
import { basename, join } from 'node:path';
import { InputError } from '../../core/errors.js';
import { enteredPart } from '../../core/parts/part.js';
import { during } from '../../core/progress.js';
import type { Abandoning, Act, Issuing, Voiding } from '../ledger/entry.js';
import { History, type IssuedCertificate, type Seal } from '../ledger/history.js';
import { LEDGER_FILE, Ledger } from '../ledger/ledger.js';
import { isWritable } from '../storage/database-reading.js';
import { discard, sha256, syncFolder } from '../storage/durable-files.js';
import { refuseUnfinished } from '../storage/whole-folder.js';
import type { RunFilter } from './filter.js';
import { formatFor, type RunContent, type RunFolder, writeContent, writeManifest } from './folder.js';
import { IndexKeeper } from './index-keeper.js';
import { factsOf, runId, type SealedRun } from './run-index.js';
import { RunSearch } from './search.js';
import { ifReadable, Shelf } from './shelf.js';

export type { IssuedCertificate, RunFilter, SealedRun };

export type NewRun = RunContent & {
  /** Sealing the same key again gives the same run, so a recorder can repeat the step after a crash. */
  readonly key: string;
  readonly software: string;
  /** Absent: the run's operator, else this computer's user. */
  readonly by?: string;
  /** Makes it the next revision of a run. */
  readonly revises?: { readonly run: SealedRun; readonly reason: string };
};

export function computerUser(): string {
  try {
    return userInfo().username;
  } catch {
    return 'unknown';
  }
}

const RESTORE_LEDGER = 'restore its latest copy, or restore a whole backup into a new folder';

/**
 * The sealed runs and issued certificates of a data folder. The ledger says what there is and how it stands, and the
 * folders and files are the evidence. The index only serves searches. Something has happened once it has its entry.
 */
export class Archive {
  readonly search: RunSearch;
  private readonly index: IndexKeeper;
  private isLatest = false;
  private readonly known = new History((seal) => ifReadable(() => this.folderAt(seal).details().campaign ?? null));

  /** A folder that may not be written is opened to read. */
  static open(data: string): Archive {
    refuseUnfinished(data);
    const writable = isWritable(join(data, LEDGER_FILE));
    const shelf = new Shelf(data, writable);
    if (!existsSync(join(data, LEDGER_FILE)) && shelf.list().length > 0) {
      throw new InputError(`${join(data, LEDGER_FILE)} is missing, though there are runs; ${RESTORE_LEDGER}`);
    }
    if (writable) {
      mkdirSync(join(data, 'runs'), { recursive: true });
      syncFolder(data);
    }
    const archive = new Archive(data, Ledger.open(data), shelf, writable);
    try {
      during('opening the archive', () => archive.index.reconcile());
      archive.placeLastPdf();
      shelf.removeAbandoned();
      return archive;
    } catch (error) {
      archive.close();
      throw error;
    }
  }

  private constructor(
    readonly data: string,
    readonly ledger: Ledger,
    private readonly shelf: Shelf,
    readonly writable: boolean,
  ) {
    const sources = { history: () => this.history(), folderOf: (seal: Seal) => this.folderAt(seal) };
    this.index = new IndexKeeper(join(data, 'runs.db'), writable, sources);
    this.search = new RunSearch((ask) => this.index.use(ask));
  }

  close(): void {
    this.index.close();
    this.ledger.close();
  }

  /** As of now. */
  history(): History {
    for (const body of this.ledger.readOn()) this.known.add(body);
    return this.known;
  }

  /** Refuses a ledger that cannot be trusted to say how things stand: one that has changed, or is not the latest. */
  checkLedger(): void {
    // Both follow the ledger, so they are looked at first. An open ledger cannot get older, so once is enough.
    const [stored, indexed] = this.isLatest ? [[], 0] : [this.shelf.list(), this.index.through()];
    const history = this.history();
    const refusal = (problem: string) =>
      new InputError(`${join(this.data, LEDGER_FILE)} ${problem}; ${RESTORE_LEDGER}`);
    const damaged = this.ledger.damagedAt();
    if (damaged !== undefined) throw refusal(`has changed or lost something at entry ${damaged}`);
    if (this.isLatest) return;
    const files = new Set([...history.issues.values()].map(({ file }) => file));
    const unknown = stored.find((path) => !files.has(path) && !history.seal(basename(path)));
    if (unknown) throw refusal(`is older than the runs: ${unknown} is not in it`);
    const last = history.bodies.at(-1)?.sequence ?? 0;
    if (indexed > last) {
      throw refusal(`is older than the runs: it ends at entry ${last}, and runs.db has seen entry ${indexed}`);
    }
    this.isLatest = true;
  }

  /** Refuses, before anything is written, an archive that cannot take another entry. */
  checkWritable(): void {
    if (!this.writable) throw new InputError(`${this.data} is read-only, so nothing can be added to it`);
    this.checkLedger();
    this.ledger.checkKey();
  }

  /** The run is on disk, whole, and in the ledger when this resolves. */
  async seal({ key, software, by, revises, ...content }: NewRun): Promise<SealedRun> {
    const earlier = this.withKey(key);
    if (earlier) return earlier;
    this.checkWritable();
    const staging = this.shelf.stage();
    let name: string | undefined;
    try {
      const summary = await during('sealing', () => writeContent(staging, content));
      name = this.locked(() => {
        if (this.withKey(key)) return undefined;
        const history = this.history();
        const [id, revision] = revises
          ? [revises.run.id, revises.run.revision + 1]
          : [runId(history.lastRunNumber + 1), 1];
        const run = `${id}.${revision}`;
        if (history.seal(run)) throw new InputError(`${id} already has a revision ${revision}; start from the latest`);
        if (history.voidOf(id)) throw new InputError(`${id} is void, so it cannot be changed`);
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
        const { campaign = null, operator, part } = content.details;
        const sealing = {
          run,
          manifest_sha256,
          campaign,
          verdict: content.result.verdict,
          ...(part && { part: enteredPart(part, run) }),
          ...revised,
        };
        const remarks = history.remarks.flatMap(({ run_key, sequence }) => (run_key === key ? sequence : []));
        this.ledger.append(
          { action: 'seal', ...sealing, ...(remarks.length > 0 && { remarks }) },
          by ?? operator ?? computerUser(),
          at,
        );
        return run;
      });
    } finally {
      if (!name) discard(staging);
    }
    if (!name) return this.withKey(key) as SealedRun;
    this.index.catchUp({ name, recording: 'recording' in content ? content.recording : undefined });
    return this.runAt(this.history().seal(name) as Seal);
  }

  /**
   * Stores a PDF and enters it. False, with nothing stored, if another document has taken its serial meanwhile.
   * `confirm` is called while nobody else can write, and throws if what the PDF says no longer holds.
   */
  issue(
    pdf: Buffer,
    issuing: Omit<Issuing, 'sha256'>,
    { by, at, confirm }: { by: string; at: Date; confirm: () => void },
  ): boolean {
    this.checkWritable();
    const entered = this.locked(() => {
      confirm();
      if (issuing.serial !== this.nextSerial()) return false;
      const isNamesake = ({ certificate, file }: Issuing) =>
        certificate === issuing.certificate || file.toLowerCase() === issuing.file.toLowerCase();
      if (this.history().certificates(isNamesake).length > 0) {
        throw new InputError(`the number ${issuing.certificate} is taken; change the laboratory's numbering`);
      }
      this.placeLastPdf();
      this.shelf.stagePdf(issuing.file, pdf);
      this.ledger.append({ ...issuing, sha256: sha256(pdf) }, by, at);
      return true;
    });
    if (entered) this.shelf.placePdf({ file: issuing.file, sha256: sha256(pdf) });
    this.index.catchUp();
    return entered;
  }

  void(voiding: Omit<Voiding, 'action'>, by: string): void {
    this.enter({ action: 'void', ...voiding }, by);
  }

  abandon(abandoning: Omit<Abandoning, 'action'>, by: string): void {
    this.enter({ action: 'abandon', ...abandoning }, by);
  }

  /** A revision, from its entry and its folder. It refuses a folder that is lost or has changed. */
  runAt(seal: Seal): SealedRun {
    const history = this.history();
    return {
      ...factsOf(seal.sequence, this.folderAt(seal)),
      supersededBy: history.successorOf(seal.run)?.run ?? null,
      voided: history.voidOf(seal.run)?.reason ?? null,
    };
  }

  /** By its id, the latest revision; by its name, that revision. Undefined also for one that cannot be read. */
  get(idOrName: string): SealedRun | undefined {
    const seal = this.history().seal(idOrName);
    return seal && ifReadable(() => this.runAt(seal));
  }

  withKey(key: string): SealedRun | undefined {
    this.index.catchUp();
    const [indexed] = this.index.use((index) => index.runs('key = ?', key));
    const run = indexed && (this.get(indexed.name) ?? indexed);
    return run?.key === key ? run : undefined;
  }

  /** The latest revision of each run, oldest run first. */
  find(filter: RunFilter = {}): SealedRun[] {
    return this.search.runs(filter);
  }

  /** Up to `limit` revisions in sealing order. 0 reads from the start. */
  after(position: number, limit: number): SealedRun[] {
    return this.index.use((index) => index.runs('position > ? ORDER BY position LIMIT ?', position, limit));
  }

  lastPosition(): number {
    return this.history().bodies.findLast(({ action }) => action === 'seal')?.sequence ?? 0;
  }

  /** Refuses a folder whose manifest is not the one that was sealed. */
  folderOf({ name, manifestSha256 }: Pick<SealedRun, 'name'> & Partial<SealedRun>): RunFolder {
    return this.shelf.run(name, manifestSha256);
  }

  folderAt({ run, manifest_sha256 }: Seal): RunFolder {
    return this.shelf.run(run, manifest_sha256);
  }

  certificate(number: string): IssuedCertificate | undefined {
    return this.history().certificate(number);
  }

  /** All that were ever issued for a run's id, a campaign or a long test, oldest first. */
  certificatesOf(
    subject: { readonly id: string } | { readonly campaign: string } | { readonly test: string },
  ): IssuedCertificate[] {
    return this.history().certificates(({ campaign, test, runs }) => {
      // First, as a run has a campaign too.
      if ('id' in subject) return (campaign ?? test) === undefined && runs[0].startsWith(`${subject.id}.`);
      return 'test' in subject ? test === subject.test : campaign === subject.campaign;
    });
  }

  nextSerial(): number {
    return [...this.history().issues.values()].reduce((last, { serial }) => Math.max(last, serial), 0) + 1;
  }

  /** How far a named reader has got; 0 if it has never said. */
  cursor(name: string): number {
    return this.index.use((index) => index.cursor(name));
  }

  setCursor(name: string, position: number): void {
    this.index.use((index) => index.setCursor(name, position));
  }

  /** Keeps other processes from changing the archive meanwhile. */
  locked<T>(work: () => T): T {
    return this.ledger.locked(work);
  }

  private enter(act: Act, by: string): void {
    this.checkWritable();
    this.ledger.append(act, by, new Date());
    this.index.catchUp();
  }

  private placeLastPdf(): void {
    const last = [...this.history().issues.values()].at(-1);
    if (last) this.shelf.placePdf(last);
  }
}
