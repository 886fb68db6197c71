import { createPrivateKey, createPublicKey, generateKeyPairSync, type KeyObject, sign, verify } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../core/errors.js';
import { createOnce, moveIntoPlace, remove, sha256, syncFolder } from '../storage/durable-files.js';
import type { Rekeying } from './entry.js';

export interface LedgerKey {
  readonly secret: KeyObject;
  /** Ed25519, as SubjectPublicKeyInfo in base64. */
  readonly public: string;
}

/** What `openssl pkey -pubin -outform DER | sha256sum` gives for the key. */
export const keyFingerprint = (publicKey: string): string => sha256(Buffer.from(publicKey, 'base64'));

/** The key and the signature are in base64. False also where either is too damaged to use. */
export function isSignedBy(publicKey: string, content: string | Uint8Array, signature: string): boolean {
  try {
    const key = createPublicKey({ key: Buffer.from(publicKey, 'base64'), format: 'der', type: 'spki' });
    return verify(null, Buffer.from(content), key, Buffer.from(signature, 'base64'));
  } catch {
    return false;
  }
}

/** What the old key signs. It is not JSON, so it cannot pass for an entry or for a bundle's list. */
const handover = (from: string, to: string) => `benchcert ledger key ${from} is succeeded by ${to}`;

export const isEndorsed = ({ old_key, endorsement, key }: Rekeying & { readonly key: string }): boolean =>
  endorsement !== null && isSignedBy(old_key, handover(old_key, key), endorsement);

export const ledgerKeyPath = (data: string): string => join(data, 'keys', 'ledger-key.pem');
const publicPath = (data: string) => join(data, 'keys', 'ledger-public.pem');
/** Where a new key waits until the ledger has the entry that names it. */
const waitingPath = (data: string, key: string) =>
  join(data, 'keys', `ledger-key-${keyFingerprint(key).slice(0, 16)}.next.pem`);

const isAbsent = (error: unknown) => (error as NodeJS.ErrnoException).code === 'ENOENT';
const pemOf = ({ secret }: LedgerKey) => secret.export({ type: 'pkcs8', format: 'pem' });
const newKey = () => withPublic(generateKeyPairSync('ed25519').privateKey);

function withPublic(secret: KeyObject): LedgerKey {
  return { secret, public: createPublicKey(secret).export({ type: 'spki', format: 'der' }).toString('base64') };
}

function readKey(path: string): LedgerKey | 'missing' | 'damaged' {
  let pem: Buffer;
  try {
    pem = readFileSync(path);
  } catch (error) {
    if (isAbsent(error)) return 'missing';
    throw new InputError(
      `${path} cannot be read (${(error as NodeJS.ErrnoException).code}); run as the user who owns it`,
    );
  }
  try {
    const secret = createPrivateKey(pem);
    return secret.asymmetricKeyType === 'ed25519' ? withPublic(secret) : 'damaged';
  } catch {
    return 'damaged';
  }
}

/** The private half of `lastKey`, or what is wrong with the file that should hold it. It writes nothing. */
export function heldKey(data: string, lastKey: string): LedgerKey | 'missing' | 'damaged' | 'another key' {
  const waiting = readKey(waitingPath(data, lastKey));
  const key = typeof waiting === 'string' ? readKey(ledgerKeyPath(data)) : waiting;
  return typeof key === 'string' || key.public === lastKey ? key : 'another key';
}

/** Puts a key that the ledger has named in its place. Any process may do so, and any number of times. */
function install(data: string, key: LedgerKey): LedgerKey {
  const waiting = waitingPath(data, key.public);
  if (existsSync(waiting)) {
    remove(publicPath(data));
    try {
      moveIntoPlace(waiting, ledgerKeyPath(data));
    } catch (error) {
      if (!isAbsent(error)) throw error;
    }
    syncFolder(join(data, 'keys'));
  }
  if (!existsSync(publicPath(data)))
    createOnce(publicPath(data), createPublicKey(key.secret).export({ type: 'spki', format: 'pem' }), 0o444);
  return key;
}

function firstKey(data: string): LedgerKey {
  const path = ledgerKeyPath(data);
  if (!existsSync(path)) {
    remove(publicPath(data));
    createOnce(path, pemOf(newKey()), 0o600);
  }
  const key = readKey(path);
  if (typeof key !== 'string') return key;
  throw new InputError(`${path} is ${key}; restore it from a backup, or move it away, as it has signed nothing here`);
}

/** The key for the next entry. `lastKey` signed the last one, and only a ledger that has none gets a new key. */
export function keyToContinue(data: string, lastKey: string | undefined): LedgerKey {
  if (lastKey === undefined) return install(data, firstKey(data));
  const key = heldKey(data, lastKey);
  if (typeof key !== 'string') return install(data, key);
  throw new InputError(
    `the ledger is signed with the key ${keyFingerprint(lastKey)}, but ${ledgerKeyPath(data)} is ${key}; ` +
      'restore that file from a backup or, if it is lost, change the key on the record with "benchcert keys change --reason TEXT --by NAME"',
  );
}

/**
 * Makes a key to follow `lastKey`, which endorses it if it is still there. `enter` puts the change in the ledger, and
 * that decides: after a crash before it the old key goes on, and after one behind it the next entry installs the new.
 */
export function succeedKey<T>(
  data: string,
  lastKey: string,
  enter: (change: Omit<Rekeying, 'reason'>, key: LedgerKey) => T,
): T {
  const [old, key, path] = [heldKey(data, lastKey), newKey(), ledgerKeyPath(data)];
  if (typeof old !== 'string') install(data, old);
  // Whatever is there is kept: it may be the only copy of another archive's key.
  if (existsSync(path)) {
    const bytes = readFileSync(path);
    createOnce(join(data, 'keys', `ledger-key-${sha256(bytes).slice(0, 16)}.retired.pem`), bytes, 0o600);
  }
  createOnce(waitingPath(data, key.public), pemOf(key), 0o600);
  const endorsement =
    typeof old === 'string'
      ? null
      : sign(null, Buffer.from(handover(lastKey, key.public)), old.secret).toString('base64');
  const entered = enter({ action: 'key', old_key: lastKey, endorsement }, key);
  install(data, key);
  return entered;
}
