import { createPrivateKey, createPublicKey } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, InputError, quote } from '../core/errors.js';
import { type CampaignRecords, recordsIn } from './campaigns.js';
import type { EntryBody } from './ledger/entry.js';
import { RunFolder } from './runs/folder.js';
import { readingDatabase } from './storage/database-reading.js';
import { sha256 } from './storage/durable-files.js';

// What the ledger says that a copy of the archive must hold.

export interface Problem {
  /** From the data folder, with `/` on every system. */
  readonly path: string;
  /** Reads on from the path: "is missing; …". */
  readonly problem: string;
}

export const LEDGER_KEY = 'keys/ledger-key.pem';
export const PDF_KEY = 'keys/pdf-signing.pem';
export const OLDER_BACKUP = 'look for it in an earlier backup';

function isSound(check: () => unknown): boolean {
  try {
    return check() !== false;
  } catch (error) {
    if (error instanceof InputError || codeOf(error) === 'ENOENT') return false;
    throw error;
  }
}

function unless(sound: boolean, folder: string, path: string, meaning: string): Problem[] {
  if (sound) return [];
  const state = existsSync(join(folder, path)) ? 'is damaged or altered' : 'is missing';
  return [{ path, problem: `${state}: ${meaning}; ${OLDER_BACKUP}` }];
}

export function checkRun(folder: string, path: string, manifestSha256: string): Problem[] {
  const sound = isSound(() => {
    const run = RunFolder.open(join(folder, path), manifestSha256);
    for (const name of run.names) run.check(name);
  });
  return unless(sound, folder, path, 'the ledger has it as a sealed run');
}

export function checkFile(folder: string, path: string, hash: string, kind: string): Problem[] {
  const sound = isSound(() => sha256(readFileSync(join(folder, path))) === hash);
  return unless(sound, folder, path, `the ledger has it as ${kind}`);
}

export function checkCampaigns(folder: string, bodies: readonly EntryBody[]): Problem[] {
  const noted = bodies.flatMap((body) => (body.action === 'plan' || body.action === 'note' ? [body] : []));
  if (noted.length === 0) return [];
  let records: CampaignRecords | undefined;
  try {
    records = readingDatabase(join(folder, 'campaigns.db'), recordsIn);
  } catch (error) {
    // It lacks its tables.
    if (codeOf(error) !== 'SQLITE_ERROR') throw error;
  }
  const held = new Set([
    ...(records?.plans ?? []).flatMap(({ campaign, text, plan }) =>
      [text, plan].map((one) => `${sha256(one)} ${campaign}`),
    ),
    ...(records?.notes ?? []).map(({ campaign, note }) => `${sha256(note)} ${campaign}`),
  ]);
  const lost = noted.filter(({ campaign, sha256, parsed_sha256 = sha256 }) =>
    [sha256, parsed_sha256].some((hash) => !held.has(`${hash} ${campaign}`)),
  );
  const what = new Set(
    lost.map(({ action, campaign }) => `${action === 'plan' ? 'the plan' : 'notes'} of ${quote(campaign)}`),
  );
  return unless(lost.length === 0, folder, 'campaigns.db', `it should hold ${[...what].join(', ')}`);
}

/** In the ledger's form. Undefined where the file is missing, or is no private key. */
function publicHalf(path: string): string | undefined {
  if (!existsSync(path)) return undefined;
  const pem = readFileSync(path);
  try {
    return createPublicKey(createPrivateKey(pem)).export({ type: 'spki', format: 'der' }).toString('base64');
  } catch {
    return undefined;
  }
}

export function checkLedgerKey(folder: string, bodies: readonly EntryBody[]): Problem[] {
  const last = bodies.at(-1);
  const sound = !last || publicHalf(join(folder, LEDGER_KEY)) === last.key;
  return unless(sound, folder, LEDGER_KEY, "the ledger's last entry was signed with it, and the next must be");
}

export function checkPdfKey(folder: string): Problem[] {
  const sound = publicHalf(join(folder, PDF_KEY)) !== undefined;
  return unless(sound, folder, PDF_KEY, 'without it, new PDFs get another fingerprint than the issued ones');
}
