import { createPublicKey, X509Certificate } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { sha256 } from '../../archive/storage/durable-files.js';
import { InputError, quote } from '../../core/errors.js';
import { FINGERPRINT, type Site } from '../../core/site/site.js';

const MAX_PEM_BYTES = 64 * 1024;

function pemAt(path: string): string {
  const stats = statSync(path);
  return stats.isFile() && stats.size <= MAX_PEM_BYTES ? readFileSync(path, 'utf8') : '';
}

function fingerprintOf(origin: string, key: string): string {
  if (FINGERPRINT.test(key)) return key.replace(/[: ]/g, '').toLowerCase();
  const inline = key.includes('-----BEGIN');
  try {
    const pem = inline ? key : pemAt(key);
    if (pem.includes('BEGIN CERTIFICATE')) return sha256(new X509Certificate(pem).raw);
    return sha256(createPublicKey(pem).export({ type: 'spki', format: 'der' }));
  } catch {
    throw new InputError(
      `${origin}: ${inline ? 'the text' : quote(key)} is neither a fingerprint of 64 hexadecimal digits nor a public key or certificate in PEM`,
    );
  }
}

/** The fingerprints to trust. Flags override the environment, which overrides the site config. */
export function pinsOf(flags: readonly string[] | undefined, site: Site, env = process.env): string[] {
  const [origin, keys] = flags
    ? ['--key', flags]
    : env.BENCHCERT_VERIFY_KEYS
      ? ['BENCHCERT_VERIFY_KEYS', env.BENCHCERT_VERIFY_KEYS.split(',')]
      : ['verify.keys', site.pinnedKeys ?? []];
  return keys.map((key) => fingerprintOf(origin, key.trim()));
}
