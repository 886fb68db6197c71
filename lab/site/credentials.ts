import { X509Certificate } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { InputError } from '../../core/errors.js';
import type { Server, Tls } from '../../core/site/server.js';
import type { BrokerAccess, SiteFile } from '../../core/site/site.js';
import { decodeText } from '../../ingest/files/text.js';

const MAX_BYTES = 1024 * 1024;

type Locate = (relative: string) => string;
type Keys = Partial<Record<'user' | 'password_file' | 'token_file' | 'ca_file' | 'cert_file' | 'key_file', string>>;

/** Errors name the key and never the path, in case the secret itself was written in its place. */
export function readNamed(key: string, path: string): Buffer {
  try {
    const stats = statSync(path);
    if (stats.isFile() && stats.size <= MAX_BYTES) return readFileSync(path);
  } catch (error) {
    const denied = (error as NodeJS.ErrnoException).code === 'EACCES';
    const cause = denied ? 'this user may not read that file' : 'no such file; a path is relative to the site config';
    throw new InputError(`${key}: ${cause}`);
  }
  throw new InputError(`${key}: must name a file of at most 1 MiB`);
}

function oneLine(origin: string, text: string): string {
  const secret = text.replace(/[\r\n]+$/, '');
  if (/^\P{Cc}{1,4096}$/u.test(secret)) return secret;
  throw new InputError(`${origin}: must hold the password or token alone, on one line`);
}

export const readSecret = (key: string, path: string): string => oneLine(key, decodeText(readNamed(key, path)));

function readCertificates(key: string, path: string): string {
  const bytes = readNamed(key, path);
  try {
    const first = new X509Certificate(bytes);
    // Windows exports a certificate as DER. A PEM file may hold a whole chain.
    return bytes.includes('-----BEGIN') ? bytes.toString() : first.toString();
  } catch {
    throw new InputError(`${key}: holds no certificate in PEM or DER`);
  }
}

function tlsOf(section: string, { ca_file, cert_file, key_file }: Keys, locate: Locate): Tls | undefined {
  if (!cert_file !== !key_file) throw new InputError(`${section}: cert_file and key_file go together; give both`);
  if (!ca_file && !cert_file) return undefined;
  const tls = {
    ca: ca_file && readCertificates(`${section}.ca_file`, locate(ca_file)),
    cert: cert_file && readCertificates(`${section}.cert_file`, locate(cert_file)),
    key: key_file && readNamed(`${section}.key_file`, locate(key_file)).toString(),
  };
  // Loaded here, since every command reads the site config and few sites name a certificate.
  const { createSecureContext }: typeof import('node:tls') = createRequire(import.meta.url)('node:tls');
  try {
    createSecureContext(tls);
  } catch {
    throw new InputError(`${section}.key_file: must be the key of cert_file, in PEM and without a passphrase`);
  }
  return tls;
}

/** The environment overrides the file, and then the file that it replaces is not read. */
export function loginOf(
  section: 'broker' | 'influx',
  keys: Keys,
  env: NodeJS.ProcessEnv,
  locate: Locate,
): Omit<Server, 'url'> {
  const prefix = `BENCHCERT_${section.toUpperCase()}`;
  const variable = [`${prefix}_TOKEN`, `${prefix}_PASSWORD`].find((name) => env[name]);
  const key = keys.token_file ? 'token_file' : 'password_file';
  const file = keys[key];
  return {
    user: env[`${prefix}_USER`] || keys.user,
    password: variable ? oneLine(variable, env[variable] ?? '') : file && readSecret(`${section}.${key}`, locate(file)),
    tls: tlsOf(section, keys, locate),
  };
}

export function embeddedAccessOf(keys: SiteFile['broker'], locate: Locate): BrokerAccess {
  return {
    host: keys.embedded_host,
    tls: tlsOf('broker.embedded_tls', keys.embedded_tls ?? {}, locate),
    users: Object.entries(keys.embedded_users).map(([name, { password_file, benches, topics }]) => ({
      name,
      password: readSecret(`broker.embedded_users.${name}.password_file`, locate(password_file)),
      benches,
      topics,
    })),
  };
}
