import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError, messageOf } from '../core/errors.js';
import { during, inTurn } from '../core/progress.js';
import {
  checkCampaigns,
  checkFile,
  checkLedgerKey,
  checkPdfKey,
  checkRun,
  OLDER_BACKUP,
  PDF_KEY,
  type Problem,
} from './backup-checks.js';
import { Campaigns } from './campaigns.js';
import type { EntryBody } from './ledger/entry.js';
import { bodyOf, hashOf, Ledger } from './ledger/ledger.js';
import { filesOfRemark, REMARKS } from './remark-files.js';
import { Archive } from './runs/runs.js';
import { snapshotDatabase } from './storage/database-reading.js';
import { copySynced, remove, syncFolder, writeAtomicallySync } from './storage/durable-files.js';
import { partsWithin } from './storage/paths.js';
import { buildFolder, refuseUnfinished } from './storage/whole-folder.js';

const BACKUP_VERSION = 1;
const LABEL = 'backup.json';
const [JOURNAL, LEDGER, CAMPAIGNS] = ['journal.db', 'ledger.db', 'campaigns.db'];
const ISSUED = 'certificates/issued';
/** A folder is taken for an archive by its `runs`, and for a backup by its label. */
const BENCHES = 'benches.db';
const LAST = ['runs', LABEL];

export interface BackupLabel {
  readonly version: typeof BACKUP_VERSION;
  readonly made_at: string;
  /** The ledger's last entry; null for an empty one. */
  readonly head: { readonly sequence: number; readonly hash: string } | null;
  /** The files that belong in it, but that the ledger does not name. Release 0.2.0 did not list them. */
  readonly expected?: readonly string[];
}

export interface Copied {
  readonly revisions: number;
  readonly certificates: number;
  /** What the copy should hold, but was missing or altered in the source. The rest was copied. */
  readonly damaged: readonly string[];
  /** What is wrong with each of those, and anything else worth knowing. */
  readonly problems: readonly Problem[];
}

export interface Keys {
  /** The laboratory has no certificate of its own, so PDFs are signed with a key in the data folder. */
  readonly selfSigned: boolean;
}

const namesIn = (folder: string): string[] =>
  existsSync(folder) ? readdirSync(folder).filter((name) => !name.endsWith('.partial')) : [];

function copyTree(from: string, to: string): void {
  if (!existsSync(from)) return;
  if (statSync(from).isFile()) {
    copySynced(from, to);
    return;
  }
  mkdirSync(to, { recursive: true });
  for (const name of namesIn(from)) copyTree(join(from, name), join(to, name));
  syncFolder(to);
}

const evidenceIn = (data: string): string[] =>
  ['runs', ISSUED].flatMap((folder) =>
    namesIn(join(data, folder)).flatMap((name) => (name.startsWith('.') ? [] : `${folder}/${name}`)),
  );

/** Damage to the file itself, and not trouble with the disk. It comes wrapped, so only SQLite's words tell. */
const isCorrupt = (error: unknown): boolean => /malformed|not a database/.test(messageOf(error));

/** A damaged database is left out, so that the rest is still saved. */
function copyDatabase(from: string, to: string, name: string): void {
  try {
    if (existsSync(join(from, name)))
      during(`copying ${name}`, () => snapshotDatabase(join(from, name), join(to, name)));
  } catch (error) {
    if (!isCorrupt(error) || name === LEDGER) throw error;
    remove(join(to, name));
  }
}

function readLedger(folder: string): { bodies: EntryBody[]; head: BackupLabel['head']; broken: number[] } {
  const ledger = Ledger.open(folder);
  try {
    const entries = ledger.after(0);
    const last = entries.at(-1);
    const bodies = entries.map(bodyOf);
    const isBroken = (at: number) => bodies[at]?.previous !== (at === 0 ? null : hashOf(entries[at - 1]));
    return {
      bodies: bodies.filter((body) => body !== undefined),
      head: last ? { sequence: last.sequence, hash: hashOf(last) } : null,
      broken: entries.filter((_, at) => isBroken(at)).map(({ sequence }) => sequence),
    };
  } finally {
    ledger.close();
  }
}

interface Contents {
  readonly ledger: ReturnType<typeof readLedger>;
  /** The runs and issued PDFs that the source held when its ledger was copied. */
  readonly found: readonly string[];
  readonly expected: readonly string[];
}

/** Copies runs, PDFs and keys to the databases in `to`, and checks the whole copy against its ledger. */
function copyEvidence(from: string, to: string, { ledger, found, expected }: Contents): Copied {
  const copy = (path: string) => copyTree(join(from, path), join(to, path));
  const unentered = new Set(found);
  const counts = { revisions: 0, certificates: 0 };
  const problems: Problem[] = [];
  const take = (path: string, kind: keyof typeof counts, check: (path: string) => Problem[]) => {
    unentered.delete(path);
    copy(path);
    const wrong = check(path);
    if (wrong.length === 0) counts[kind]++;
    problems.push(...wrong);
  };
  mkdirSync(join(to, 'runs'));
  for (const body of inTurn(ledger.bodies, () => 'copying and checking')) {
    if (body.action === 'seal') {
      take(`runs/${basename(body.run)}`, 'revisions', (path) => checkRun(to, path, body.manifest_sha256));
      copy(`certificates/${basename(body.run)}.pdf`);
    } else if (body.action === 'issue' || body.action === 'amend') {
      take(`${ISSUED}/${basename(body.file)}`, 'certificates', (path) =>
        checkFile(to, path, body.sha256, 'an issued document'),
      );
    } else if (body.action === 'remark') {
      for (const { path, sha256 } of filesOfRemark(body)) {
        // Two remarks may have the same words or the same photograph.
        if (existsSync(join(to, path))) continue;
        mkdirSync(join(to, REMARKS), { recursive: true });
        copy(path);
        problems.push(...checkFile(to, path, sha256, 'a photograph or a remark'));
      }
    }
  }
  const strays = [...unentered].filter((path) => /^runs\/R\d+\.\d+$|\.pdf$/.test(path));
  for (const path of [...strays, 'keys']) copy(path);
  for (const folder of ['runs', ISSUED, 'certificates', REMARKS])
    if (existsSync(join(to, folder))) syncFolder(join(to, folder));

  const ofLedger = [
    ...ledger.broken.slice(0, 1).map((sequence) => `is broken at entry ${sequence}; ${OLDER_BACKUP}`),
    ...strays
      .filter((path) => path.startsWith('runs/'))
      .map((path) => `has no entry for ${path}, which was copied all the same; look for a later ledger`),
  ];
  problems.push(
    ...ofLedger.map((problem) => ({ path: LEDGER, problem })),
    ...checkCampaigns(to, ledger.bodies),
    ...checkLedgerKey(to, ledger.bodies),
    ...(expected.includes(PDF_KEY) ? checkPdfKey(to) : []),
  );
  for (const path of expected) {
    if (existsSync(join(to, path)) || problems.some((one) => one.path === path)) continue;
    const state = existsSync(join(from, path)) ? 'is damaged, and was left out' : 'is missing';
    const loss = path === JOURNAL ? ': it holds the samples of any run that is not yet sealed' : '';
    problems.push({ path, problem: `${state}${loss}; ${OLDER_BACKUP}` });
  }
  // A crash between storing a PDF and entering it leaves one behind, so this alone is no damage.
  const unissued = strays
    .filter((path) => path.startsWith(ISSUED))
    .map((path) => ({ path, problem: 'is not in the ledger; if it was ever sent out, look for a later ledger' }));
  return { ...counts, damaged: [...new Set(problems.map(({ path }) => path))], problems: [...problems, ...unissued] };
}

const pdfKeyFor = (bodies: readonly EntryBody[], { selfSigned }: Keys): string[] =>
  selfSigned && bodies.some((body) => 'signer' in body && body.signer) ? [PDF_KEY] : [];

/** Keeps the campaigns still, where there are any to keep. */
function withCampaignsLocked<T>(data: string, work: () => T): T {
  if (!existsSync(join(data, CAMPAIGNS))) return work();
  let begun = false;
  try {
    return Campaigns.using(data, (campaigns) =>
      campaigns.locked(() => {
        begun = true;
        return work();
      }),
    );
  } catch (error) {
    if (begun || !isCorrupt(error)) throw error;
    return work();
  }
}

/** Copies an archive as it is at one ledger entry, while a recorder goes on writing to it. */
export function backUp(archive: Archive, place: string, keys: Keys = { selfSigned: true }): Copied {
  const { data } = archive;
  if (partsWithin(data, place)) {
    throw new InputError(`${place} is inside the data folder; keep a backup somewhere else, best on another disk`);
  }
  const has = (name: string) => existsSync(join(data, name));
  return buildFolder(place, LAST, (folder) => {
    const present = [
      ...(has(JOURNAL) || has('recorder.lock') ? [JOURNAL] : []),
      ...[CAMPAIGNS].filter(has),
      ...namesIn(join(data, 'keys')).map((name) => `keys/${name}`),
    ];
    // The journal goes first: a run that it calls finished is then always in the ledger that follows.
    for (const name of [JOURNAL, BENCHES]) copyDatabase(data, folder, name);
    const found = withCampaignsLocked(data, () =>
      archive.locked(() => {
        for (const name of [LEDGER, CAMPAIGNS]) copyDatabase(data, folder, name);
        return evidenceIn(data);
      }),
    );
    const ledger = readLedger(folder);
    const expected = [...new Set([...present, ...pdfKeyFor(ledger.bodies, keys)])];
    const copied = copyEvidence(data, folder, { ledger, found, expected });
    const label: BackupLabel = {
      version: BACKUP_VERSION,
      made_at: new Date().toISOString(),
      head: ledger.head,
      expected,
    };
    writeAtomicallySync(join(folder, LABEL), `${JSON.stringify(label, null, 2)}\n`);
    return copied;
  });
}

function readLabel(backup: string): BackupLabel {
  refuseUnfinished(backup);
  let label: BackupLabel | null;
  try {
    label = JSON.parse(readFileSync(join(backup, LABEL), 'utf8'));
  } catch (error) {
    throw new InputError(`${backup} is not a backup: it has no readable ${LABEL} (${messageOf(error)})`);
  }
  if (label?.version !== BACKUP_VERSION) {
    throw new InputError(
      `${backup} has format ${label?.version}, and this benchcert reads ${BACKUP_VERSION}; upgrade benchcert`,
    );
  }
  const { expected = [] } = label;
  if (Array.isArray(expected) && expected.every((path) => typeof path === 'string')) return label;
  throw new InputError(`${join(backup, LABEL)} is damaged; use another backup`);
}

/** As plain files: SQLite cannot open a database that has a write-ahead log on a read-only disk. */
function restoreLedger(backup: string, folder: string, { head }: BackupLabel): Contents['ledger'] {
  const unusable = (why: string) => new InputError(`${join(backup, LEDGER)} ${why}; use another backup`);
  if (!existsSync(join(backup, LEDGER))) throw unusable('is missing, and nothing can be checked without it');
  for (const name of [LEDGER, `${LEDGER}-wal`].filter((name) => existsSync(join(backup, name)))) {
    copySynced(join(backup, name), join(folder, name));
    chmodSync(join(folder, name), 0o644);
  }
  try {
    const ledger = readLedger(folder);
    if (ledger.head?.hash === head?.hash) return ledger;
  } catch (error) {
    throw isCorrupt(error) ? unusable('is damaged') : error;
  }
  throw unusable('no longer ends as it did when the backup was made');
}

/** Fills a new or empty data folder from a backup. */
export function restore(
  backup: string,
  data: string,
  keys: Keys = { selfSigned: true },
): Copied & Pick<BackupLabel, 'made_at'> {
  const label = readLabel(backup);
  return buildFolder(data, LAST, (folder) => {
    const ledger = restoreLedger(backup, folder, label);
    for (const name of [JOURNAL, BENCHES, CAMPAIGNS]) copyDatabase(backup, folder, name);
    const present = [JOURNAL, CAMPAIGNS].filter((name) => existsSync(join(backup, name)));
    const expected = label.expected ?? [...present, ...pdfKeyFor(ledger.bodies, keys)];
    const copied = copyEvidence(backup, folder, { ledger, found: evidenceIn(backup), expected });
    // This builds the index.
    if (!copied.damaged.includes(LEDGER)) Archive.open(folder).close();
    // Release 0.2.0 counted a backup without its keys as whole. They are named all the same.
    const damaged = copied.damaged.filter((path) => label.expected || !path.startsWith('keys/'));
    return { ...copied, damaged, made_at: label.made_at };
  });
}
