import { isDeepStrictEqual } from 'node:util';
import { inTurn } from '../../core/progress.js';
import type { Recording } from '../../core/run/recording.js';
import type { History, Seal } from '../ledger/history.js';
import { isDamage } from '../storage/database.js';
import { removeDatabase } from '../storage/durable-files.js';
import type { RunFolder } from './folder.js';
import { RunIndex } from './run-index.js';
import { ifReadable } from './shelf.js';

const INDEXED = 'ledger';

/** What an index is made from. */
export interface Sources {
  /** As of now. */
  history(): History;
  folderOf(seal: Seal): RunFolder;
}

/** Keeps runs.db what it is, a cache: it follows the ledger, and is made anew when it is damaged or says otherwise. */
export class IndexKeeper {
  private index: RunIndex | undefined;

  /** Where it may not write, it works on a copy in memory. */
  constructor(
    private readonly path: string,
    private readonly writable: boolean,
    private readonly sources: Sources,
  ) {}

  close(): void {
    this.index?.close();
  }

  /** `work` is repeated on a new index if this one proves damaged. */
  use<T>(work: (index: RunIndex) => T): T {
    try {
      this.index ??= this.writable ? RunIndex.open(this.path) : RunIndex.copyOf(this.path);
      return work(this.index);
    } catch (error) {
      if (!isDamage(error)) throw error;
      this.index?.close();
      this.index = RunIndex.open(this.writable && this.removeFiles() ? this.path : ':memory:');
      this.follow(this.index);
      return work(this.index);
    }
  }

  /** The last ledger entry that it has taken in. */
  through(): number {
    return this.use((index) => index.cursor(INDEXED));
  }

  /** `atHand` is the samples of a run just sealed, which spares reading them. */
  catchUp(atHand?: { readonly name: string; readonly recording?: Recording }): void {
    this.use((index) => this.follow(index, atHand));
  }

  /** Catches up, and starts again if that leaves it at odds with the ledger. One that is ahead is kept, as a witness. */
  reconcile(): void {
    this.use((index) => {
      this.follow(index);
      const differs = () => index.cursor(INDEXED) === this.end() && !this.agrees(index);
      if (!differs()) return;
      index.locked(() => {
        if (!differs()) return;
        index.empty();
        index.setCursor(INDEXED, 0);
        this.follow(index);
      });
    });
  }

  private end(): number {
    return this.sources.history().bodies.at(-1)?.sequence ?? 0;
  }

  private readable(seal: Seal): RunFolder | undefined {
    return ifReadable(() => {
      const folder = this.sources.folderOf(seal);
      folder.result();
      folder.details();
      return folder;
    });
  }

  private follow(index: RunIndex, atHand?: { readonly name: string; readonly recording?: Recording }): void {
    if (index.cursor(INDEXED) >= this.end()) return;
    index.locked(() => {
      const from = index.cursor(INDEXED);
      const { bodies } = this.sources.history();
      const unseen = bodies.slice(bodies.findLastIndex(({ sequence }) => sequence <= from) + 1);
      for (const body of inTurn(unseen, () => 'indexing the archive')) {
        index.addEntry(body);
        const folder = body.action === 'seal' && this.readable(body);
        if (folder) index.addRun(body.sequence, folder, atHand?.name === body.run ? atHand.recording : undefined);
        index.setCursor(INDEXED, body.sequence);
      }
    });
  }

  /** In all that the ledger itself says, and in having every run that can be read. */
  private agrees(index: RunIndex): boolean {
    const history = this.sources.history();
    const rows = new Map(index.runs('true').map((row) => [row.name, row]));
    const seals = [...history.revisions.values()].flat();
    const isRight = (seal: Seal) => {
      const row = rows.get(seal.run);
      if (!row) return !this.readable(seal);
      const { campaign = row.campaign, verdict = row.verdict } = seal;
      return (
        row.manifestSha256 === seal.manifest_sha256 &&
        row.campaign === campaign &&
        row.verdict === verdict &&
        row.supersededBy === (history.successorOf(seal.run)?.run ?? null) &&
        row.voided === (history.voidOf(seal.run)?.reason ?? null)
      );
    };
    return (
      seals.every(isRight) &&
      [...rows.keys()].every((name) => history.seal(name)) &&
      isDeepStrictEqual(index.certificates('true'), history.certificates())
    );
  }

  /** False where another process holds it, as on Windows. */
  private removeFiles(): boolean {
    try {
      removeDatabase(this.path);
      return true;
    } catch {
      return false;
    }
  }
}
