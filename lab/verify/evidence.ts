import { createPublicKey, X509Certificate } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { BUNDLE_FILES, type BundleContents, unpackBundle } from '../../archive/bundle/bundle.js';
import { type CampaignRecords, PENDING_FILE, recordsIn } from '../../archive/campaigns.js';
import { isSignedBy, keyFingerprint } from '../../archive/ledger/key.js';
import type { SignedEntry } from '../../archive/ledger/ledger.js';
import { signingKeyPath } from '../../archive/signing-key.js';
import { readingDatabase } from '../../archive/storage/database-reading.js';
import { sha256 } from '../../archive/storage/durable-files.js';
import { joined, type Pieces, piecesOf } from '../../archive/storage/pieces.js';
import { InputError } from '../../core/errors.js';
import { during } from '../../core/progress.js';
import type { Site } from '../../core/site/site.js';
import { existingSigner } from '../documents/options.js';
import type { Audit } from './audit.js';
import { type Chain, checkChain, entriesIn } from './chain.js';
import { type IndexCopy, readIndex } from './index-tables.js';
import { jsonOf } from './revision.js';

/** An archive or a bundle, whose chain has been checked. Paths are from its top, with `/`. */
export interface Evidence {
  readonly chain: Chain;
  /** Undefined where they cannot be read, which has been reported. */
  readonly campaigns: CampaignRecords | undefined;
  /** The fingerprints of the certificates with which this laboratory signs PDFs. Undefined: it names none. */
  readonly signers: ReadonlySet<string> | undefined;
  /** What is directly in a folder. */
  list(folder: string): string[];
  read(path: string): Buffer | undefined;
  pieces(path: string): Pieces | undefined;
}

export interface ArchiveEvidence extends Evidence {
  readonly index: IndexCopy | undefined;
  /** What was in `runs` and `certificates/issued` before the ledger was read, so none of it can be newer. */
  readonly stored: readonly string[];
  readonly drafts: readonly string[];
}

const NO_RECORDS: CampaignRecords = { plans: [], notes: [] };
/** What is being written, and what file managers leave behind. */
const PASSING = /^\.sealing-|\.partial$|^(\.DS_Store|Thumbs\.db|desktop\.ini)$/;

const campaign = z.string();
const recordsSchema = z.object({
  plans: z.array(z.object({ campaign, stored_at: z.string(), text: z.string(), plan: z.string() })),
  notes: z.array(z.object({ campaign, note: z.string() })),
});

export const hasArchive = (data: string): boolean => ['ledger.db', 'runs'].some((name) => existsSync(join(data, name)));

export const signersIn = ({ issues }: Chain) => issues.flatMap(({ signer }) => signer ?? []);

/** A key that cannot be read vouches for nothing. */
async function ownSigners(site: Site): Promise<string[]> {
  const stored = async () => sha256(new X509Certificate(readFileSync(signingKeyPath(site.data))).raw);
  const configured = async () => (await existingSigner(site))?.fingerprint;
  const found = await Promise.allSettled([stored(), configured()]);
  return found.flatMap((one) => (one.status === 'fulfilled' && one.value) || []);
}

/** With no pin, the public key beside the ledger is all there is to go by. */
function checkOwnKey(audit: Audit, pem: Buffer | undefined): void {
  if (!pem || audit.pins.length > 0 || audit.keys.size === 0) return;
  const own = sha256(createPublicKey(pem).export({ type: 'spki', format: 'der' }));
  if (!audit.keys.has(own))
    audit.problem('key', 'ledger', `is signed by ${[...audit.keys].join(', ')}, not by this archive's key ${own}`);
}

/** The ledger as it is stored, unchecked. */
export function readEntries(data: string): SignedEntry[] {
  const all = 'SELECT sequence, CAST(text AS TEXT) AS text, signature FROM entries ORDER BY sequence';
  const rows = readingDatabase(join(data, 'ledger.db'), (db) => db.prepare<[], SignedEntry>(all).all());
  if (!rows) throw new InputError(`${join(data, 'ledger.db')} is missing; restore it from a backup`);
  return rows.map((row) => ({ ...row, text: row.text ?? '' }));
}

function offerVouchers(audit: Audit, paths: readonly string[], read: Evidence['read']): void {
  for (const path of [...paths].reverse()) if (path.endsWith('.pdf')) audit.vouchers.push(() => read(path));
}

/** Opens nothing for writing, so it works on a read-only copy and beside a running recorder. */
export async function openArchive(audit: Audit, site: Site): Promise<ArchiveEvidence> {
  const { data } = site;
  // A path comes from the evidence, so it may be anything.
  const inside = (path: string) => !path.split(/[/\\]/).includes('..');
  const statOf = (path: string) =>
    inside(path) && existsSync(join(data, path)) ? statSync(join(data, path)) : undefined;
  const read = (path: string) => (statOf(path)?.isFile() ? readFileSync(join(data, path)) : undefined);
  const pieces = (path: string) => (statOf(path)?.isFile() ? piecesOf(join(data, path)) : undefined);
  const list = (folder: string) =>
    audit.attempt('file', folder, 'cannot be read', () =>
      statOf(folder)?.isDirectory()
        ? readdirSync(join(data, folder))
            .filter((name) => !PASSING.test(name))
            .sort()
        : [],
    ) ?? [];
  const paths = (folder: string) => list(folder).map((name) => `${folder}/${name}`);

  // Whatever is stored while this reads is entered in the ledger first, so the ledger is read last.
  const stored = [...paths('runs'), ...paths('certificates/issued')];
  const drafts = paths('certificates').filter((path) => path.endsWith('.pdf'));
  const index = readIndex(audit, data);
  const campaigns = audit.attempt('campaign', 'campaigns.db', 'cannot be read', () =>
    recordsSchema.parse(readingDatabase(join(data, 'campaigns.db'), recordsIn) ?? NO_RECORDS),
  );
  if (statOf(PENDING_FILE))
    audit.facts.add('The storing of a plan or a note is unfinished; "benchcert campaign list" finishes it.');
  const entries = audit.attempt('ledger', 'ledger.db', 'cannot be read', () => readEntries(data));
  offerVouchers(audit, [...drafts, ...stored], read);
  const chain = during('checking the ledger', () => checkChain(audit, entries ?? [], 'whole'));
  const publicKey = 'keys/ledger-public.pem';
  audit.attempt('key', publicKey, 'cannot be read', () => checkOwnKey(audit, read(publicKey)));
  const signers = new Set([...signersIn(chain), ...(await ownSigners(site))]);
  return { chain, campaigns, signers, list, read, pieces, index, stored, drafts };
}

/** Checks the bundle's signed list of files, and its stretch of the ledger. */
export function openBundle(audit: Audit, zip: string): Evidence & { readonly contents: BundleContents } {
  const { contents, files } = unpackBundle(zip);
  const pieces = (path: string) => files.get(path)?.pieces();
  const read = (path: string) => (files.has(path) ? joined(pieces(path) ?? []) : undefined);
  const problem = (name: string, message: string) => audit.problem('bundle', name, message);
  const [list, signature] = [read(BUNDLE_FILES.contents), read(BUNDLE_FILES.signature)];
  if (!isSignedBy(contents.key, list ?? '', signature?.toString('base64') ?? '')) {
    problem(BUNDLE_FILES.contents, `does not match its signature, ${BUNDLE_FILES.signature}`);
  }
  for (const [name, hash] of Object.entries(contents.sha256)) {
    const file = files.get(name);
    if (file?.sha256 !== hash) problem(name, file ? 'has changed since it was exported' : 'is missing from the bundle');
  }
  for (const name of files.keys()) {
    if (name !== BUNDLE_FILES.contents && name !== BUNDLE_FILES.signature && !Object.hasOwn(contents.sha256, name))
      problem(name, 'was added after the export');
  }

  const entries = audit.attempt('ledger', BUNDLE_FILES.ledger, 'cannot be read', () =>
    entriesIn(read(BUNDLE_FILES.ledger)),
  );
  const changes = read(BUNDLE_FILES.keyChanges);
  const earlier =
    changes && audit.attempt('ledger', BUNDLE_FILES.keyChanges, 'cannot be read', () => entriesIn(changes));
  const names = [...files.keys()];
  offerVouchers(audit, names, read);
  const chain = checkChain(audit, entries ?? [], 'stretch', 'ledger', earlier);
  // Not any key of the chain: one that was replaced may be in other hands.
  if (entries && contents.key !== chain.bodies.at(-1)?.key) {
    const exporter = keyFingerprint(contents.key);
    audit.problem('key', BUNDLE_FILES.contents, `is signed by ${exporter}, which is not the ledger's key`);
  }
  const campaigns = audit.attempt('campaign', BUNDLE_FILES.campaign, 'cannot be read', () =>
    contents.campaign === undefined
      ? NO_RECORDS
      : recordsSchema.parse(jsonOf({ names, read, pieces }, BUNDLE_FILES.campaign)),
  );
  return {
    contents,
    chain,
    campaigns,
    signers: chain.issues.length > 0 ? new Set(signersIn(chain)) : undefined,
    list: (folder) => names.flatMap((name) => (name.startsWith(`${folder}/`) ? name.slice(folder.length + 1) : [])),
    read,
    pieces,
  };
}
