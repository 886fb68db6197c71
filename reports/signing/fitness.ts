import type { X509Certificate } from 'node:crypto';
import { quote } from '../../core/errors.js';
import { identityOf } from './cms.js';
import { bytesOf, decode, hasTag, isOid, itemsOf, OID } from './der.js';

/** RFC 5280, 4.2.1.3: digitalSignature and nonRepudiation are the first two bits. Either allows a document. */
const SIGNING_BITS = 0b1100_0000;
/** RFC 5280, 4.2.1.12: a TLS server, time stamps and OCSP replies. A certificate with only these is for nothing else. */
const OTHER_PURPOSES = ['1.3.6.1.5.5.7.3.1', '1.3.6.1.5.5.7.3.8', '1.3.6.1.5.5.7.3.9'];

function usageAllowsSigning(certificate: X509Certificate): boolean {
  const fields = itemsOf(itemsOf(decode(certificate.raw))[0]);
  const extensions = itemsOf(itemsOf(fields.find((field) => hasTag(field, 3)))[0]).map(itemsOf);
  const usage = extensions.find(([id]) => isOid(id, OID.keyUsage))?.at(-1);
  // The first byte of a bit string counts its unused bits.
  if (usage && !(bytesOf(decode(bytesOf(usage)))[1] & SIGNING_BITS)) return false;
  // Node's `keyUsage` is the extended one.
  return certificate.keyUsage?.some((purpose) => !OTHER_PURPOSES.includes(purpose)) ?? true;
}

/** Why a certificate may not sign a document now, and what to do. Undefined if it may. */
export function whyUnfit(certificate: X509Certificate, now: Date): string | undefined {
  const [from, to] = [new Date(certificate.validFrom), new Date(certificate.validTo)];
  const whose = `the certificate of ${quote(identityOf(certificate).subject)}`;
  const day = (date: Date) => date.toISOString().slice(0, 10);
  if (!usageAllowsSigning(certificate))
    return `${whose} has a key usage that forbids signing documents; ask its issuer for one with digitalSignature or nonRepudiation, meant for documents`;
  if (now > to) return `${whose} expired on ${day(to)}; renew it and export the file again`;
  if (now < from) return `${whose} is not valid until ${day(from)}; check this computer's clock`;
  return undefined;
}
