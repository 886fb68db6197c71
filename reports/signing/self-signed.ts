import { createPrivateKey, generateKeyPair, randomBytes, sign, X509Certificate } from 'node:crypto';
import { promisify } from 'node:util';
import { InputError } from '../../core/errors.js';
import { signerOf } from './cms.js';
import * as der from './der.js';
import type { Signer } from './signer.js';

const { OID, oid, sequence } = der;
const generate = promisify(generateKeyPair);

const DAY_MS = 86_400_000;
const VALID_DAYS = 30 * 365;
const MAX_COMMON_NAME = 64;
const SIGNATURE_AND_NON_REPUDIATION = der.bits(Buffer.of(0b1100_0000), 6);

type Kind = Exclude<Signer['kind'], 'laboratory'>;

const makeRsaPair = () => generate('rsa', { modulusLength: 2048 });
const sparePairs: ReturnType<typeof makeRsaPair>[] = [];

/** Starts on the key that the next self-signed certificate will have, in memory only. */
export function prepareKeyPair(): void {
  sparePairs.push(makeRsaPair());
}

/** A new private key and its certificate, in PEM. */
export async function makeSelfSigned(kind: Kind, owner = 'benchcert'): Promise<string> {
  // Every reader knows RSA, but making such a key takes tenths of a second: too long to spend on each draft.
  const { privateKey, publicKey } = await (kind === 'one-off'
    ? generate('ec', { namedCurve: 'P-256' })
    : (sparePairs.pop() ?? makeRsaPair()));
  const suffix = ` (${kind})`;
  const commonName = [...owner].slice(0, MAX_COMMON_NAME - suffix.length).join('') + suffix;
  const name = sequence(der.set(sequence(oid(OID.commonName), der.utf8(commonName))));
  const algorithm = der.signatureAlgorithm(privateKey.asymmetricKeyType);
  const inDays = (days: number) => der.time(new Date(Date.now() + days * DAY_MS));
  const body = sequence(
    der.tagged(0, der.integer(2)),
    der.integer(1, ...randomBytes(15)),
    algorithm,
    name,
    // From yesterday, for a reader whose clock is behind.
    sequence(inDays(-1), inDays(VALID_DAYS)),
    name,
    der.decode(publicKey.export({ type: 'spki', format: 'der' })),
    der.tagged(3, sequence(sequence(oid(OID.keyUsage), der.octets(der.encode(SIGNATURE_AND_NON_REPUDIATION))))),
  );
  const certificate = der.encode(sequence(body, algorithm, der.bits(sign('sha256', der.encode(body), privateKey))));
  return `${privateKey.export({ type: 'pkcs8', format: 'pem' })}${new X509Certificate(certificate)}`;
}

/** `origin` says where `pem` came from, should it be damaged. */
export function selfSignedSigner(pem: string, origin: string, kind: Kind = 'self-signed'): Signer {
  try {
    const [key, certificate] = [createPrivateKey(pem), new X509Certificate(pem)];
    if (certificate.checkPrivateKey(key)) return signerOf(kind, key, [certificate]);
  } catch {
    // Reported below, like a key that is not the certificate's.
  }
  throw new InputError(`${origin} is damaged; restore it from a backup, or move it away and a new key will be made`);
}

export const oneOffSigner = async (): Promise<Signer> =>
  selfSignedSigner(await makeSelfSigned('one-off'), 'the one-off key', 'one-off');
