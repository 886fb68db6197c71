import { createHash, sign } from 'node:crypto';
import { statSync } from 'node:fs';
import { Zip, ZipDeflate, ZipPassThrough } from 'fflate';
import { z } from 'zod';
import { InputError, messageOf, quote } from '../../core/errors.js';
import { inTurn } from '../../core/progress.js';
import type { LedgerKey } from '../ledger/key.js';
import { bodyOf, type SignedEntry } from '../ledger/ledger.js';
import { digestOf, joined, type Pieces } from '../storage/pieces.js';
import { entriesOf, type ZipEntry } from './zip.js';

export const BUNDLE_VERSION = 1;
/** Packed or unpacked. A bundle is read where it lies, and never extracted. */
export const MAX_BUNDLE_BYTES = 2 ** 30;
export const MAX_BUNDLE_FILES = 20_000;
export const BUNDLE_LIMITS = 'the limit of 1 GiB and 20,000 files';

export const BUNDLE_FILES = {
  contents: 'bundle.json',
  signature: 'bundle.sig',
  ledger: 'ledger.json',
  /** The changes of key from before that stretch of the ledger, so that an older pin still leads to it. */
  keyChanges: 'key-changes.json',
  campaign: 'campaign/records.json',
} as const;

const contentsSchema = z.object({
  version: z.literal(BUNDLE_VERSION),
  exported_at: z.string(),
  software: z.string(),
  /** Ids: every revision of each is in the bundle. */
  runs: z.array(z.string()),
  campaign: z.string().optional(),
  /** The ledger's public key, which signs this list. */
  key: z.string(),
  /** Of every other file but the signature. */
  sha256: z.record(z.string(), z.string()),
});

export type BundleContents = z.infer<typeof contentsSchema>;

/** What a bundle holds of the ledger. It is unbroken from `first` on, or it could not show that nothing voids a run. */
export function ledgerFiles(all: readonly SignedEntry[], first: number): (readonly [string, Uint8Array])[] {
  const file = (name: string, entries: readonly SignedEntry[]) =>
    entries.length > 0 ? [[name, Buffer.from(`${JSON.stringify({ version: 1, entries }, null, 2)}\n`)] as const] : [];
  const stretch = all.filter(({ sequence }) => sequence >= first);
  const changes = all.filter((entry) => entry.sequence < first && bodyOf(entry)?.action === 'key');
  return [...file(BUNDLE_FILES.ledger, stretch), ...file(BUNDLE_FILES.keyChanges, changes)];
}

/** The zip, in pieces. The list is signed, or anyone could alter the CSV files, or drop a last entry that voids the run. */
export function* packBundle(
  files: Iterable<readonly [string, Uint8Array | Pieces]>,
  about: Pick<BundleContents, 'exported_at' | 'software' | 'runs' | 'campaign'>,
  key: LedgerKey,
): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, piece) => {
    if (error) throw error;
    ready.push(piece);
  });
  let [count, bytes] = [0, 0];
  const tooLarge = () => new InputError(`the bundle would be over ${BUNDLE_LIMITS}; export fewer runs at a time`);
  function* add(name: string, content: Uint8Array | Pieces) {
    if (++count > MAX_BUNDLE_FILES) throw tooLarge();
    const file = /\.(gz|pdf|jpg|png)$/.test(name) ? new ZipPassThrough(name) : new ZipDeflate(name, { level: 3 });
    const hash = createHash('sha256');
    zip.add(file);
    for (const piece of content instanceof Uint8Array ? [content] : content) {
      bytes += piece.length;
      if (bytes > MAX_BUNDLE_BYTES) throw tooLarge();
      hash.update(piece);
      file.push(piece);
      yield* ready.splice(0);
    }
    file.push(new Uint8Array(), true);
    return hash.digest('hex');
  }
  const hashes: Record<string, string> = {};
  for (const [name, content] of files) hashes[name] = yield* add(name, content);
  const contents: BundleContents = { version: BUNDLE_VERSION, ...about, key: key.public, sha256: hashes };
  const list = Buffer.from(`${JSON.stringify(contents, null, 2)}\n`);
  yield* add(BUNDLE_FILES.contents, list);
  yield* add(BUNDLE_FILES.signature, sign(null, list, key.secret));
  zip.end();
  yield* ready;
}

export interface BundleFile {
  readonly sha256: string;
  pieces(): Pieces;
}

function unzip(path: string): Map<string, BundleFile> {
  const entries = new Map<string, ZipEntry>();
  const { size } = statSync(path);
  let [count, packed, unpacked] = [0, 0, 0];
  // The sizes are all checked before anything is unpacked, and no file gets more room than it declares.
  for (const entry of entriesOf(path)) {
    const { name, packedBytes, bytes } = entry;
    packed += packedBytes;
    unpacked += Math.max(packedBytes, bytes);
    if (++count > 2 * MAX_BUNDLE_FILES || entries.size >= MAX_BUNDLE_FILES || unpacked > MAX_BUNDLE_BYTES) {
      throw new InputError(`it unpacks to more than ${BUNDLE_LIMITS}`);
    }
    if (packed > size) throw new InputError('its files overlap');
    if (entries.has(name)) throw new InputError(`it holds ${quote(name)} twice`);
    if (!name.endsWith('/')) entries.set(name, entry);
  }
  const files = new Map<string, BundleFile>();
  for (const { name, pieces } of inTurn([...entries.values()], () => 'reading the bundle'))
    files.set(name, { sha256: digestOf(pieces()).sha256, pieces });
  return files;
}

/** The names are only ever keys of the map. Nothing in it has been verified yet. */
export function unpackBundle(path: string): { contents: BundleContents; files: Map<string, BundleFile> } {
  try {
    const files = unzip(path);
    const list = files.get(BUNDLE_FILES.contents);
    if (!list) throw new InputError(`it has no ${BUNDLE_FILES.contents}, so it is not an evidence bundle`);
    const given = JSON.parse(joined(list.pieces()).toString());
    if (given?.version > BUNDLE_VERSION) {
      throw new InputError(
        `it has format ${given.version}, and this benchcert reads ${BUNDLE_VERSION}; upgrade benchcert`,
      );
    }
    const { data: contents } = contentsSchema.safeParse(given);
    if (!contents) throw new InputError(`its ${BUNDLE_FILES.contents} is damaged`);
    return { contents, files };
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`it is damaged or cut short (${messageOf(error)})`);
  }
}
