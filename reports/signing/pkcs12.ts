import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import forge from 'node-forge';
import { InputError, messageOf, quote } from '../../core/errors.js';
import { identityOf, signerOf } from './cms.js';
import { decode, encode, itemsOf, sequence } from './der.js';
import type { Signer } from './signer.js';

const { pki, pkcs12 } = forge;
const MIN_RSA_BITS = 2048;

const isWrongPassword = (error: unknown): boolean => /password\?|decrypt/i.test(messageOf(error));

function open(file: Buffer, password: string): forge.pkcs12.Pkcs12Pfx {
  try {
    return pkcs12.pkcs12FromAsn1(decode(file), password);
  } catch (error) {
    const inUtf8 = forge.util.encodeUtf8(password);
    if (inUtf8 === password || /MAC/.test(messageOf(error))) throw error;
    // The integrity check takes a password such as "contraseña" in UTF-16 and AES takes it in UTF-8, but forge
    // gives both the same one. The check has just passed, so open the file again without it.
    return pkcs12.pkcs12FromAsn1(sequence(...itemsOf(decode(file)).slice(0, 2)), inUtf8);
  }
}

/** forge decodes what is RSA, and leaves the rest as ASN.1. */
function contentsOf(file: Buffer, password: string): { keys: KeyObject[]; certificates: X509Certificate[] } {
  try {
    const bags = open(file, password).safeContents.flatMap(({ safeBags }) => safeBags);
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

function checkDates(certificate: X509Certificate, now: Date): void {
  const [from, to] = [new Date(certificate.validFrom), new Date(certificate.validTo)];
  const whose = `the certificate of ${quote(identityOf(certificate).subject)}`;
  const day = (date: Date) => date.toISOString().slice(0, 10);
  if (now > to) throw new InputError(`${whose} expired on ${day(to)}; renew it and export the file again`);
  if (now < from) throw new InputError(`${whose} is not valid until ${day(from)}; check this computer's clock`);
}

/** The laboratory's key, with every certificate that the file holds. */
export function pkcs12Signer(file: Buffer, password: string, now = new Date()): Signer {
  const { keys, certificates } = contentsOf(file, password);
  if (keys.length !== 1) {
    throw new InputError(`holds ${keys.length} private keys; export it with the one key that signs`);
  }
  const [key] = keys;
  // A renewed certificate may sit beside the old one for the same key.
  const [own] = certificates
    .filter((certificate) => certificate.checkPrivateKey(key))
    .sort((a, b) => Date.parse(b.validTo) - Date.parse(a.validTo));
  if (!own) throw new InputError('holds no certificate for its private key; export it with both');
  const strongRsa = key.asymmetricKeyType === 'rsa' && (key.asymmetricKeyDetails?.modulusLength ?? 0) >= MIN_RSA_BITS;
  if (!strongRsa && key.asymmetricKeyType !== 'ec') {
    throw new InputError(`its key cannot sign PDFs; use RSA of at least ${MIN_RSA_BITS} bits, or ECDSA`);
  }
  checkDates(own, now);
  return signerOf('laboratory', key, [own, ...certificates.filter((certificate) => certificate !== own)]);
}
