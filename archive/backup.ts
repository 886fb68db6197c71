import { randomUUID } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { InputError } from '../core/errors.js';
import { Campaigns } from './campaigns.js';
import { bodyOf, hashOf, Ledger } from './ledger/ledger.js';
import { RunFolder } from './runs/folder.js';
import { Archive } from './runs/runs.js';
import { snapshotDatabase } from './storage/database-reading.js';
import { copySynced, sha256, syncFolder, writeAtomicallySync } from './storage/durable-files.js';

const BACKUP_VERSION = 1;
const LABEL = 'backup.json';

export interface BackupLabel {
  readonly version: typeof BACKUP_VERSION;
  readonly made_at: string;
  /** The ledger's last entry; null for an empty one. */
  readonly head: { readonly sequence: number; readonly hash: string } | null;
}

export interface Copied {
  readonly revisions: number;
  readonly certificates: number;
  /** What the ledger names but was missing or altered in the source. The rest was copied. */
  readonly damaged: readonly string[];
}

function copyTree(from: string, to: string): void {
  if (!existsSync(from)) return;
  if (statSync(from).isFile()) {
    copySynced(from, to);
    return;
  }
  mkdirSync(to, { recursive: true });
  for (const name of readdirSync(from)) if (!name.endsWith('.partial')) copyTree(join(from, name), join(to, name));
  syncFolder(to);
}

/** Builds a folder beside its place, so that it appears whole or not at all. It holds keys, so it is private. */
function buildFolder<T>(place: string, build: (folder: string) => T): T {
  if (existsSync(place) && !(statSync(place).isDirectory() && readdirSync(place).length === 0)) {
    throw new InputError(`${place} exists and is not empty; name a new folder, since nothing is ever overwritten`);
  }
  const partial = `${resolve(place)}.${randomUUID()}.partial`;
  mkdirSync(partial, { recursive: true });
  try {
    chmodSync(partial, 0o700);
    const built = build(partial);
    syncFolder(partial);
    renameSync(partial, place);
    syncFolder(dirname(resolve(place)));
    return built;
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
}

function isSound(check: () => unknown): boolean {
  try {
    return check() !== false;
  } catch (error) {
    if (error instanceof InputError || (error as NodeJS.ErrnoException).code === 'ENOENT') return false;
    throw error;
  }
}

/** Copies what the ledger in `to` names, and checks each copy against it. */
function copyEvidence(from: string, to: string): Copied & Pick<BackupLabel, 'head'> {
  const ledger = Ledger.open(to);
  const entries = ledger.after(0);
  ledger.close();
  const copied = { revisions: 0, certificates: 0, damaged: [] as string[] };
  mkdirSync(join(to, 'runs'));
  for (const body of entries.map(bodyOf)) {
    if (body?.action === 'seal') {
      const path = join('runs', basename(body.run));
      copyTree(join(from, path), join(to, path));
      copyTree(
        join(from, 'certificates', `${basename(body.run)}.pdf`),
        join(to, 'certificates', `${basename(body.run)}.pdf`),
      );
      if (isSound(() => RunFolder.open(join(to, path), body.manifest_sha256).files())) copied.revisions++;
      else copied.damaged.push(path);
    } else if (body?.action === 'issue' || body?.action === 'amend') {
      const path = join('certificates', 'issued', basename(body.file));
      copyTree(join(from, path), join(to, path));
      if (isSound(() => sha256(readFileSync(join(to, path))) === body.sha256)) copied.certificates++;
      else copied.damaged.push(path);
    }
  }
  syncFolder(join(to, 'runs'));
  copyTree(join(from, 'keys'), join(to, 'keys'));
  const last = entries.at(-1);
  return { ...copied, head: last ? { sequence: last.sequence, hash: hashOf(last) } : null };
}

/** The journal goes first: a run that it calls finished is then always in the ledger that follows. */
const DATABASES = ['journal.db', 'ledger.db', 'campaigns.db'];

function snapshotDatabases(from: string, to: string, names = DATABASES): void {
  for (const name of names) {
    rmSync(join(to, name), { force: true });
    if (existsSync(join(from, name))) snapshotDatabase(join(from, name), join(to, name));
  }
}

/** Copies an archive as it is at one ledger entry, while a recorder goes on writing to it. */
export function backUp(archive: Archive, place: string): Copied {
  // On Windows, the way to another drive is an absolute path.
  const way = relative(archive.data, resolve(place));
  if (way.split(sep)[0] !== '..' && !isAbsolute(way)) {
    throw new InputError(`${place} is inside the data folder; keep a backup somewhere else, best on another disk`);
  }
  return buildFolder(place, (folder) => {
    snapshotDatabases(archive.data, folder, DATABASES.slice(0, 1));
    const snapshot = () => archive.locked(() => snapshotDatabases(archive.data, folder, DATABASES.slice(1)));
    Campaigns.using(archive.data, (campaigns) => campaigns.locked(snapshot));
    const { head, ...copied } = copyEvidence(archive.data, folder);
    const label: BackupLabel = { version: BACKUP_VERSION, made_at: new Date().toISOString(), head };
    writeAtomicallySync(join(folder, LABEL), `${JSON.stringify(label, null, 2)}\n`);
    return copied;
  });
}

function readLabel(backup: string): BackupLabel {
  let label: BackupLabel | null;
  try {
    label = JSON.parse(readFileSync(join(backup, LABEL), 'utf8'));
  } catch {
    throw new InputError(`${backup} is not a backup: it has no readable ${LABEL}`);
  }
  if (label?.version === BACKUP_VERSION) return label;
  throw new InputError(
    `${backup} has format ${label?.version}, and this benchcert reads ${BACKUP_VERSION}; upgrade benchcert`,
  );
}

/** Makes a new data folder from a backup. */
export function restore(backup: string, data: string): Copied & Pick<BackupLabel, 'made_at'> {
  const label = readLabel(backup);
  return buildFolder(data, (folder) => {
    snapshotDatabases(backup, folder);
    const { head, ...copied } = copyEvidence(backup, folder);
    if (head?.hash !== label.head?.hash) {
      throw new InputError(
        `the ledger in ${backup} no longer ends as it did when the backup was made; use another backup`,
      );
    }
    Archive.open(folder).close();
    return { ...copied, made_at: label.made_at };
  });
}
