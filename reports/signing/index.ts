import { internalsOf, pdfText, written } from '../layout/internals.js';
import type { Signer } from './signer.js';

export type { Signer } from './signer.js';

export interface Signing {
  readonly signer: Signer;
  readonly at: Date;
  /** Who signs. Absent: the key's subject. */
  readonly name?: string;
  readonly reason?: string;
}

/** Room for an offset in the file, which is known only once it is finished. */
const BLANK = '**********';
const PRINTED_AND_LOCKED = 4 | 128;
const SIGNED_AND_APPEND_ONLY = 1 | 2;

/** The document's date where the certificate was valid then. A draft of an older run is signed with today's. */
export function signingTime({ validFrom, validTo }: Signer, dated: Date, now = new Date()): Date {
  if (dated >= validFrom && dated <= validTo) return dated;
  return now < validFrom ? validFrom : now;
}

/** Adds an invisible signature field to the current page. Call it once, before `doc.end()`. */
export function addSignaturePlaceholder(doc: PDFKit.PDFDocument, { signer, at, name, reason }: Signing): void {
  const signature = written(doc, {
    Type: 'Sig',
    Filter: 'Adobe.PPKLite',
    SubFilter: 'adbe.pkcs7.detached',
    ByteRange: [0, BLANK, BLANK, BLANK],
    Contents: Buffer.alloc(signer.signatureBytes),
    M: at,
    Name: pdfText(name ?? signer.subject),
    Reason: reason ? pdfText(reason) : undefined,
  });
  const field = written(doc, {
    Type: 'Annot',
    Subtype: 'Widget',
    FT: 'Sig',
    T: pdfText('Signature'),
    V: signature,
    Rect: [0, 0, 0, 0],
    F: PRINTED_AND_LOCKED,
    P: doc.page.dictionary,
  });
  doc.page.annotations.push(field);
  // pdfkit's own initForm() would ask readers to redraw the field, which counts as a change.
  const internals = internalsOf(doc);
  internals._acroform = { fonts: {}, defaultFont: 'none' };
  internals._root.data.AcroForm = doc.ref({ Fields: [field], SigFlags: SIGNED_AND_APPEND_ONLY, DR: { Font: {} } });
}

/**
 * Fills in the placeholder of a finished PDF, in place.
 * Hand-written for memory: @signpdf/signpdf copies the file three times, 7 MB for a 30 s stop.
 */
export async function signPdf(pdf: Buffer, signer: Signer, at: Date): Promise<Buffer> {
  const [blank, contents] = [`/ByteRange [0 /${BLANK} /${BLANK} /${BLANK}]`, '\n/Contents '];
  // Attachments come before it, and users' text after it has its line ends escaped: neither can be taken for it.
  const range = pdf.lastIndexOf(`${blank}${contents}<`);
  if (range < 0) throw new Error('the PDF has no place for a signature');
  const gapStart = range + blank.length + contents.length;
  const gapEnd = pdf.indexOf('>', gapStart) + 1;
  const gap = gapEnd - gapStart;
  pdf.write(`/ByteRange [0 ${gapStart} ${gapEnd} ${pdf.length - gapEnd}]`.padEnd(blank.length), range);

  // What is signed is the file with the gap closed.
  pdf.copyWithin(gapStart, gapEnd);
  const signature = (await signer.sign(pdf.subarray(0, pdf.length - gap), at)).toString('hex');
  if (signature.length > gap - 2) throw new Error('the signature is longer than the room left for it');
  pdf.copyWithin(gapEnd, gapStart, pdf.length - gap);
  pdf.write(`<${signature.padEnd(gap - 2, '0')}>`, gapStart);
  return pdf;
}
