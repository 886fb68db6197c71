import { createHash, type KeyObject, sign, verify, X509Certificate } from 'node:crypto';
import * as der from './der.js';
import type { Signer } from './signer.js';

const { OID, itemsOf, oid, sequence, set, tagged } = der;

export type Identity = Pick<Signer, 'subject' | 'fingerprint'>;

export function identityOf(certificate: X509Certificate): Identity {
  const names = certificate.toLegacyObject().subject as { CN?: string | string[] } | undefined;
  return {
    subject: [names?.CN ?? []].flat().at(-1) ?? (certificate.subject ?? '').replaceAll('\n', ', '),
    fingerprint: createHash('sha256').update(certificate.raw).digest('hex'),
  };
}

function issuerAndSerial(certificate: der.Node): der.Node {
  const [serial, , issuer] = itemsOf(itemsOf(certificate)[0]).filter((field) => !der.hasTag(field, 0));
  return sequence(issuer, serial);
}

/** RFC 5652 SignedData, with no content of its own. The signer's certificate comes first in `chain`. */
function signedData(digest: Buffer, at: Date, key: KeyObject, chain: der.Node[]): Buffer {
  // In DER's order, which here is by length.
  const attributes = [
    sequence(oid(OID.contentType), set(oid(OID.data))),
    sequence(oid(OID.signingTime), set(der.time(at))),
    sequence(oid(OID.messageDigest), set(der.octets(digest))),
  ];
  const sha256 = sequence(oid(OID.sha256));
  const signerInfo = sequence(
    der.integer(1),
    issuerAndSerial(chain[0]),
    sha256,
    tagged(0, ...attributes),
    der.signatureAlgorithm(key.asymmetricKeyType),
    der.octets(sign('sha256', der.encode(set(...attributes)), key)),
  );
  const body = sequence(der.integer(1), set(sha256), sequence(oid(OID.data)), tagged(0, ...chain), set(signerInfo));
  return der.encode(sequence(oid(OID.signedData), tagged(0, body)));
}

export function signerOf(kind: Signer['kind'], key: KeyObject, chain: readonly X509Certificate[]): Signer {
  const certificates = chain.map(({ raw }) => der.decode(raw));
  const lengths = chain.map(({ raw }) => raw.length);
  return {
    kind,
    ...identityOf(chain[0]),
    validFrom: new Date(chain[0].validFrom),
    validTo: new Date(chain[0].validTo),
    // The issuer's name and the signature are together shorter than the signer's own certificate.
    signatureBytes: lengths.reduce((sum, length) => sum + length, lengths[0] + 512),
    sign: async (content, at) => signedData(createHash('sha256').update(content).digest(), at, key, certificates),
  };
}

/** Whether `cms` is a SHA-256 signature of `content`, and whose. Throws if it is not a CMS signature at all. */
export function checkSignedData(cms: Buffer, content: readonly Buffer[]): Identity & { valid: boolean } {
  const body = itemsOf(itemsOf(itemsOf(der.decode(cms))[1])[0]);
  const [, signerId, , attributes, , signature] = itemsOf(itemsOf(body.at(-1))[0]);
  const wanted = der.encode(signerId);
  const own = itemsOf(body.find((field) => der.hasTag(field, 0))).find((candidate) =>
    der.encode(issuerAndSerial(candidate)).equals(wanted),
  );
  if (!own) throw new Error("the signer's certificate is missing");
  const certificate = new X509Certificate(der.encode(own));

  const hash = createHash('sha256');
  for (const part of content) hash.update(part);
  const [, claimed] = itemsOf(itemsOf(attributes).find((each) => der.isOid(itemsOf(each)[0], OID.messageDigest)));
  const valid =
    hash.digest().equals(der.bytesOf(itemsOf(claimed)[0])) &&
    verify('sha256', der.encode(set(...itemsOf(attributes))), certificate.publicKey, der.bytesOf(signature));
  return { valid, ...identityOf(certificate) };
}
