import { createPrivateKey, createPublicKey, generateKeyPairSync, type KeyObject, verify } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../core/errors.js';
import { createOnce, sha256 } from '../storage/durable-files.js';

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

export const ledgerKeyPath = (data: string): string => join(data, 'keys', 'ledger-key.pem');

/** The key that signs this data folder's ledger. It is made on first use. */
export function ledgerKey(data: string): LedgerKey {
  const path = ledgerKeyPath(data);
  if (!existsSync(path)) {
    createOnce(path, generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'pem' }), 0o600);
  }
  const pem = readFileSync(path);
  let secret: KeyObject;
  try {
    secret = createPrivateKey(pem);
  } catch {
    throw new InputError(`${path} is not a private key; restore it from a backup`);
  }
  const key = createPublicKey(secret);
  const shown = join(data, 'keys', 'ledger-public.pem');
  if (!existsSync(shown)) createOnce(shown, key.export({ type: 'spki', format: 'pem' }), 0o444);
  return { secret, public: key.export({ type: 'spki', format: 'der' }).toString('base64') };
}
