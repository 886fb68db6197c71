import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../core/errors.js';
import type { Issuing } from '../ledger/entry.js';
import { discard, moveIntoPlace, sha256, syncFolder, writeAtomicallySync } from '../storage/durable-files.js';
import { RunFolder } from './folder.js';

const RUNS = 'runs';
const ISSUED = 'certificates/issued';
const STAGING = '.sealing-';
const UNENTERED = '.partial';
/** No sealing takes this long, so its process is dead. The samples are still in the journal. */
const ABANDONED_MS = 24 * 3600 * 1000;

/** Undefined for evidence that is missing or has changed, which `verify` reports. */
export function ifReadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/**
 * Where runs and issued PDFs lie. Each is written aside, entered in the ledger, and only then moved to its place. So
 * all that is in place has an entry, and whoever comes after a crash finishes the move.
 */
export class Shelf {
  private readonly root: string;
  /** Its own stagings are tried first, which spares listing every run. */
  private readonly staged = new Set<string>();

  constructor(
    private readonly data: string,
    private readonly writable: boolean,
  ) {
    this.root = join(data, RUNS);
  }

  /** The revisions and issued PDFs in place, by their paths from the data folder. */
  list(): string[] {
    const inside = (folder: string, name: RegExp) =>
      this.namesIn(folder).flatMap((one) => (name.test(one) ? `${folder}/${one}` : []));
    return [...inside(RUNS, /^R\d+\.\d+$/), ...inside(ISSUED, /\.pdf$/)];
  }

  /** A new folder to write a run in. */
  stage(): string {
    const staging = join(this.root, STAGING + randomUUID());
    mkdirSync(staging);
    syncFolder(this.root);
    this.staged.add(staging);
    return staging;
  }

  /** Refuses a folder whose manifest is not the one that was sealed. */
  run(name: string, manifestSha256: string | undefined): RunFolder {
    const path = join(this.root, name);
    const isIt = (folder: string) => manifestSha256 && ifReadable(() => RunFolder.open(folder, manifestSha256));
    const find = () => [...this.staged].find(isIt) ?? this.stagings().find(isIt);
    const waiting = existsSync(path) ? undefined : find();
    if (waiting) this.staged.delete(waiting);
    if (waiting && this.writable) this.place(waiting, path);
    return RunFolder.open(waiting && !this.writable ? waiting : path, manifestSha256);
  }

  stagePdf(file: string, pdf: Buffer): void {
    writeAtomicallySync(join(this.data, file + UNENTERED), pdf);
  }

  placePdf({ file, sha256: hash }: Pick<Issuing, 'file' | 'sha256'>): void {
    const [waiting, path] = [join(this.data, file + UNENTERED), join(this.data, file)];
    if (!this.writable || existsSync(path) || !existsSync(waiting)) return;
    if (sha256(readFileSync(waiting)) === hash) this.place(waiting, path);
  }

  removeAbandoned(): void {
    for (const path of this.writable ? this.stagings() : []) {
      const changedMs = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
      if (Date.now() - changedMs > ABANDONED_MS) discard(path);
    }
  }

  private place(waiting: string, path: string): void {
    try {
      moveIntoPlace(waiting, path);
    } catch (error) {
      // Another process may have been quicker.
      if (!existsSync(path)) throw error;
    }
    syncFolder(dirname(path));
  }

  private namesIn(folder: string): string[] {
    return existsSync(join(this.data, folder)) ? readdirSync(join(this.data, folder)) : [];
  }

  private stagings(): string[] {
    return this.namesIn(RUNS).flatMap((name) => (name.startsWith(STAGING) ? join(this.root, name) : []));
  }
}
