import { inflateSync } from 'node:zlib';
import { InputError } from '../../core/errors.js';
import type { Attachment } from '../document.js';
import { checkSignedData } from './cms.js';
import { entry, objectsOf, type PdfObject, pairsOf, type Value } from './pdf-objects.js';

const MAX_PDF_BYTES = 256 * 1024 * 1024;
const MAX_UNPACKED_BYTES = 512 * 1024 * 1024;
const MAX_SIGNATURE_BYTES = 2 * 1024 * 1024;
const MAX_ATTACHMENTS = 10_000;

export interface Signature {
  /** The signed bytes are as they were signed. It says nothing of whether the key deserves trust. */
  readonly valid: boolean;
  /** False when something was added after signing, which may change what the pages show. Demand both. */
  readonly coversWholeFile: boolean;
  /** Empty, like `fingerprint`, when the signature is too damaged to tell. */
  readonly subject: string;
  /** SHA-256 of the signer's certificate, in hex. */
  readonly fingerprint: string;
}

function bufferOf(pdf: Uint8Array): Buffer {
  if (pdf.length > MAX_PDF_BYTES) throw new InputError('the PDF is larger than the limit of 256 MiB');
  return Buffer.from(pdf.buffer, pdf.byteOffset, pdf.length);
}

function check(pdf: Buffer, range: Value | undefined, cms: Value | undefined): Signature {
  const unreadable = { valid: false, coversWholeFile: false, subject: '', fingerprint: '' };
  if (!Array.isArray(range) || !Buffer.isBuffer(cms) || cms.length > MAX_SIGNATURE_BYTES) return unreadable;
  try {
    const [start, gapStart, gapEnd, rest] = range.map(Number);
    const end = gapEnd + rest;
    // Only the signature itself may lie between the two signed parts.
    const sound =
      start === 0 &&
      end <= pdf.length &&
      pdf.toString('latin1', gapStart, gapEnd).toLowerCase() === `<${cms.toString('hex')}>`;
    const { valid, ...identity } = checkSignedData(cms, [pdf.subarray(0, gapStart), pdf.subarray(gapEnd, end)]);
    return { valid: valid && sound, coversWholeFile: sound && end === pdf.length, ...identity };
  } catch {
    return unreadable;
  }
}

/** The first signature in the file, which is ours if the PDF is: one added later cannot stand in for it. */
export function readSignature(pdf: Uint8Array): Signature | undefined {
  const bytes = bufferOf(pdf);
  for (const { value } of objectsOf(bytes)) {
    const range = entry(value, 'ByteRange');
    if (range !== undefined || entry(value, 'Type') === 'Sig') return check(bytes, range, entry(value, 'Contents'));
  }
  return undefined;
}

const textOf = (text: Buffer): string =>
  text[0] === 0xfe && text[1] === 0xff ? new TextDecoder('utf-16be').decode(text) : text.toString('latin1');

/** The number under which a PDF says that it was issued. A draft has none. */
export function readIssuedNumber(pdf: Uint8Array): string | undefined {
  const values = new Map([...objectsOf(bufferOf(pdf))].map(({ id, value }) => [id, value]));
  const given = [...values.values()].map((value) => entry(value, 'IssuedAs')).find(Boolean);
  const number = typeof given === 'object' && 'to' in given ? values.get(given.to) : given;
  return Buffer.isBuffer(number) ? textOf(number) : undefined;
}

function unpack({ value, stream = Buffer.alloc(0) }: PdfObject, room: number): Buffer | 'damaged' {
  const filter = entry(value, 'Filter');
  if (filter === undefined) return stream;
  try {
    return filter === 'FlateDecode' ? inflateSync(stream, { maxOutputLength: Math.max(1, room) }) : 'damaged';
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_BUFFER_TOO_LARGE') return 'damaged';
    throw new InputError("the PDF's attachments unpack to more than the limit of 512 MiB");
  }
}

/** The files attached to a PDF that we wrote. One that is damaged is left out. */
export function readAttachments(pdf: Uint8Array): Attachment[] {
  // As in any reader, an object that was appended later replaces the earlier one.
  const objects = new Map<number, PdfObject>();
  let catalog: Value | undefined;
  for (const object of objectsOf(bufferOf(pdf))) {
    objects.set(object.id, object);
    if (entry(object.value, 'Type') === 'Catalog') catalog = object.value;
  }
  const target = (value?: Value) => (typeof value === 'object' && 'to' in value ? objects.get(value.to) : undefined);
  const resolve = (value?: Value) => target(value)?.value ?? value;
  const follow = (from: Value | undefined, ...keys: string[]) =>
    keys.reduce((value, key) => resolve(entry(value, key)), resolve(from));

  const listed = follow(catalog, 'Names', 'EmbeddedFiles', 'Names');
  const attachments: Attachment[] = [];
  let room = MAX_UNPACKED_BYTES;
  for (const [key, specification] of pairsOf(Array.isArray(listed) ? listed : []).slice(0, MAX_ATTACHMENTS)) {
    const name = follow(specification, 'UF') ?? key;
    const file = target(entry(follow(specification, 'EF'), 'F'));
    if (!file || !Buffer.isBuffer(name)) continue;
    const content = unpack(file, room);
    // It may have unpacked to 1032 times its size before failing, and that work counts too.
    room -= content === 'damaged' ? Math.min(room / 2, 1032 * (file.stream?.length ?? 0)) >>> 0 : content.length;
    if (content === 'damaged') continue;
    const type = entry(file.value, 'Subtype');
    attachments.push({
      name: textOf(name),
      mediaType: typeof type === 'string' ? type : 'application/octet-stream',
      content,
    });
  }
  return attachments;
}
