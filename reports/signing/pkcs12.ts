import { createHash, createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import forge from 'node-forge';
import { InputError, messageOf } from '../../core/errors.js';
import { signerOf } from './cms.js';
import { decode, encode } from './der.js';
import { withNativeDerivation } from './derivation.js';
import { whyUnfit } from './fitness.js';
import type { Signer } from './signer.js';

const { pki, pkcs12 } = forge;
const MIN_RSA_BITS = 2048;

const isWrongPassword = (error: unknown): boolean => /password\?|decrypt/i.test(messageOf(error));

interface Contents {
  readonly keys: readonly KeyObject[];
  readonly certificates: readonly X509Certificate[];
}

/** forge decodes what is RSA, and leaves the rest as ASN.1. */
function contentsOf(file: Buffer, password: string): Contents {
  try {
    const { safeContents } = withNativeDerivation(() => pkcs12.pkcs12FromAsn1(decode(file), password));
    const bags = safeContents.flatMap(({ safeBags }) => safeBags);
    return {
      keys: bags
        .filter(({ type }) => type !== pki.oids.certBag)
        .map(({ key, asn1 }) => (key ? pki.wrapRsaPrivateKey(pki.privateKeyToAsn1(key)) : asn1))
        .map((info) => createPrivateKey({ key: encode(info), format: 'der', type: 'pkcs8' })),
      certificates: bags
        .filter(({ type }) => type === pki.oids.certBag)
        .map(({ cert, asn1 }) => new X509Certificate(encode(cert ? pki.certificateToAsn1(cert) : asn1))),
    };
  } catch (error) {
    throw new InputError(
      isWrongPassword(error)
        ? `${password ? 'the password is wrong' : 'it needs a password'}; give it in password_file or BENCHCERT_SIGNING_PASSWORD`
        : 'is not a PKCS #12 file (.p12 or .pfx) that can be read; make one with "openssl pkcs12 -export"',
    );
  }
}

let lastOpened: { readonly digest: string; readonly contents: Contents } | undefined;

/** Opening is slow by design, so it is done again only for other bytes or another password. */
function opened(file: Buffer, password: string): Contents {
  const digest = createHash('sha256').update(`${file.length} `).update(file).update(password).digest('hex');
  if (lastOpened?.digest !== digest) lastOpened = { digest, contents: contentsOf(file, password) };
  return lastOpened.contents;
}

/** The laboratory's key, with every certificate that the file holds. */
export function pkcs12Signer(file: Buffer, password: string, now = new Date()): Signer {
  const { keys, certificates } = opened(file, password);
  if (keys.length !== 1) {
    throw new InputError(`holds ${keys.length} private keys; export it with the one key that signs`);
  }
  const [key] = keys;
  // A renewed certificate may sit beside the old one for the same key.
  const candidates = certificates
    .filter((certificate) => certificate.checkPrivateKey(key))
    .sort((a, b) => Date.parse(b.validTo) - Date.parse(a.validTo));
  const own = candidates.find((certificate) => !whyUnfit(certificate, now)) ?? candidates.at(0);
  if (!own) throw new InputError('holds no certificate for its private key; export it with both');
  const strongRsa = key.asymmetricKeyType === 'rsa' && (key.asymmetricKeyDetails?.modulusLength ?? 0) >= MIN_RSA_BITS;
  if (!strongRsa && key.asymmetricKeyType !== 'ec') {
    throw new InputError(`its key cannot sign PDFs; use RSA of at least ${MIN_RSA_BITS} bits, or ECDSA`);
  }
  const unfit = whyUnfit(own, now);
  if (unfit) throw new InputError(unfit);
  return signerOf('laboratory', key, [own, ...certificates.filter((certificate) => certificate !== own)]);
}
