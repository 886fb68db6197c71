import { createRequire } from 'node:module';
import type forge from 'node-forge';

// The rest of forge is large, and needed only to open a PKCS #12 file.
const asn1: typeof forge.asn1 = createRequire(import.meta.url)('node-forge/lib/asn1.js');
const { Class, Type } = asn1;

export type Node = forge.asn1.Asn1;

export const OID = {
  data: '1.2.840.113549.1.7.1',
  signedData: '1.2.840.113549.1.7.2',
  contentType: '1.2.840.113549.1.9.3',
  messageDigest: '1.2.840.113549.1.9.4',
  signingTime: '1.2.840.113549.1.9.5',
  sha256: '2.16.840.1.101.3.4.2.1',
  sha256WithRsa: '1.2.840.113549.1.1.11',
  sha256WithEcdsa: '1.2.840.10045.4.3.2',
  commonName: '2.5.4.3',
  keyUsage: '2.5.29.15',
} as const;

const primitive = (type: forge.asn1.Type, bytes: string): Node => asn1.create(Class.UNIVERSAL, type, false, bytes);

export const sequence = (...items: Node[]): Node => asn1.create(Class.UNIVERSAL, Type.SEQUENCE, true, items);
export const set = (...items: Node[]): Node => asn1.create(Class.UNIVERSAL, Type.SET, true, items);
export const tagged = (tag: number, ...items: Node[]): Node => asn1.create(Class.CONTEXT_SPECIFIC, tag, true, items);
export const oid = (id: string): Node => primitive(Type.OID, asn1.oidToDer(id).getBytes());
export const integer = (...bytes: number[]): Node => primitive(Type.INTEGER, String.fromCharCode(...bytes));
export const octets = (bytes: Buffer): Node => primitive(Type.OCTETSTRING, bytes.toString('latin1'));
export const utf8 = (text: string): Node => primitive(Type.UTF8, Buffer.from(text).toString('latin1'));
export const bits = (bytes: Buffer, unused = 0): Node =>
  primitive(Type.BITSTRING, String.fromCharCode(unused) + bytes.toString('latin1'));

/** RFC 5280 keeps the two-digit year until 2049. */
export const time = (date: Date): Node =>
  date.getUTCFullYear() < 2050
    ? primitive(Type.UTCTIME, asn1.dateToUtcTime(date))
    : primitive(Type.GENERALIZEDTIME, asn1.dateToGeneralizedTime(date));

export const signatureAlgorithm = (keyType: string | undefined): Node =>
  keyType === 'ec' ? sequence(oid(OID.sha256WithEcdsa)) : sequence(oid(OID.sha256WithRsa), primitive(Type.NULL, ''));

export const encode = (node: Node): Buffer => Buffer.from(asn1.toDer(node).getBytes(), 'latin1');

/** Bytes after the first value are ignored: a PDF pads its signature with zeros. */
export function decode(der: Buffer): Node {
  // The published types know only the older, boolean form of these options.
  const options = { parseAllBytes: false, decodeBitStrings: false } as unknown as boolean;
  return asn1.fromDer(der.toString('latin1'), options);
}

export const itemsOf = (node: Node | undefined): Node[] => (Array.isArray(node?.value) ? node.value : []);
export const bytesOf = (node: Node | undefined): Buffer =>
  Buffer.from(typeof node?.value === 'string' ? node.value : '', 'latin1');
export const hasTag = (node: Node, tag: number): boolean =>
  node.tagClass === Class.CONTEXT_SPECIFIC && node.type === tag;
export const isOid = (node: Node | undefined, id: string): boolean => bytesOf(node).equals(bytesOf(oid(id)));
