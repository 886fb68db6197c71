import { heldKey, isEndorsed, keyFingerprint, succeedKey } from '../archive/ledger/key.js';
import { bodyOf, type SignedEntry } from '../archive/ledger/ledger.js';
import { InputError, messageOf } from '../core/errors.js';
import type { Site } from '../core/site/site.js';
import { checkedReason, signatoryNamed } from './documents/issuing.js';
import { existingSigner } from './documents/options.js';
import { withArchive } from './history/sealed-run.js';
import { hasArchive, readEntries } from './verify/evidence.js';

export interface KeyChangeOptions {
  readonly reason: string;
  /** Who changes it: a signatory, where the site config lists any. */
  readonly by: string;
}

export interface KeyChange extends KeyChangeOptions {
  /** Its entry in the ledger. */
  readonly sequence: number;
  readonly at: string;
  /** Fingerprints. */
  readonly from: string;
  readonly to: string;
  /** The old key signed its consent. */
  readonly endorsed: boolean;
}

export interface Keys {
  /** The key of the ledger's last entry. `problem` says why it cannot sign the next. Null: there is no entry yet. */
  readonly ledger: { readonly fingerprint: string; readonly problem: string | null } | null;
  /** The certificate that signs PDFs. Null: none has been made yet. */
  readonly pdf:
    | { readonly fingerprint: string; readonly subject: string; readonly problem: null }
    | { readonly problem: string }
    | null;
  readonly changes: readonly KeyChange[];
}

const changesIn = (entries: readonly SignedEntry[]): KeyChange[] =>
  entries.map(bodyOf).flatMap((body) => {
    if (body?.action !== 'key') return [];
    const { sequence, at, by, reason, old_key, key } = body;
    const [from, to] = [old_key, key].map(keyFingerprint);
    return { sequence, at, by, reason, from, to, endorsed: isEndorsed(body) };
  });

function problemWith(data: string, key: string): string | null {
  try {
    const held = heldKey(data, key);
    return typeof held === 'string'
      ? `keys/ledger-key.pem is ${held}; restore it from a backup, or use "benchcert keys change"`
      : null;
  } catch (error) {
    return messageOf(error);
  }
}

/** It writes nothing and checks no chain; `verify` does that. */
export async function showKeys(site: Site): Promise<Keys> {
  const entries = hasArchive(site.data) ? readEntries(site.data) : [];
  const last = entries.map(bodyOf).findLast(Boolean)?.key;
  return {
    ledger: last ? { fingerprint: keyFingerprint(last), problem: problemWith(site.data, last) } : null,
    pdf: await existingSigner(site).then(
      (signer) => (signer ? { fingerprint: signer.fingerprint, subject: signer.subject, problem: null } : null),
      (error) => ({ problem: messageOf(error) }),
    ),
    changes: changesIn(entries),
  };
}

/** Gives the ledger a new key, in an entry that says who did so and why. */
export function changeKey(site: Site, options: KeyChangeOptions): Promise<KeyChange> {
  const reason = checkedReason(options.reason);
  const by = signatoryNamed(site.documents.signatories, options.by).name;
  return withArchive(site.data, (archive) => {
    const { ledger } = archive;
    archive.checkLedger();
    const keyInUse = () => archive.history().bodies.at(-1)?.key;
    const lastKey = keyInUse();
    if (!lastKey) throw new InputError(`the ledger in ${site.data} has no entry yet, so it has no key to change`);
    const entry = succeedKey(site.data, lastKey, (change, key) =>
      ledger.locked(() => {
        if (keyInUse() !== lastKey) throw new InputError('the key has just been changed by someone else');
        return ledger.append({ ...change, reason }, by, new Date(), key);
      }),
    );
    return changesIn([entry])[0];
  });
}
