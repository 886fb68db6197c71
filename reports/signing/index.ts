import { Signer as PdfSigner, SignPdf } from '@signpdf/signpdf';
import { DEFAULT_BYTE_RANGE_PLACEHOLDER } from '@signpdf/utils';
import type { Signer } from './signer.js';

export type { Signer } from './signer.js';

export interface Signing {
  readonly signer: Signer;
  readonly at: Date;
  /** Who signs. Absent: the key's subject. */
  readonly name?: string;
  readonly reason?: string;
}

/** What pdfkit keeps to itself. Its own initForm() would ask readers to redraw the field, which counts as a change. */
interface Internals {
  _root: { data: Record<string, unknown> };
  _acroform: { fonts: object; defaultFont: string };
}

const PRINTED_AND_LOCKED = 4 | 128;
const SIGNED_AND_APPEND_ONLY = 1 | 2;

/** pdfkit writes a primitive string as a name, and a String object as text. */
const pdfText = (text: string): object => Object(text);

/** Adds an invisible signature field to the current page. Call it once, before `doc.end()`. */
export function addSignaturePlaceholder(doc: PDFKit.PDFDocument, { signer, at, name, reason }: Signing): void {
  const written = (data: object) => {
    const reference = doc.ref(data);
    reference.end(undefined);
    return reference;
  };
  const signature = written({
    Type: 'Sig',
    Filter: 'Adobe.PPKLite',
    SubFilter: 'adbe.pkcs7.detached',
    ByteRange: [0, ...Array(3).fill(DEFAULT_BYTE_RANGE_PLACEHOLDER)],
    Contents: Buffer.alloc(signer.signatureBytes),
    M: at,
    Name: pdfText(name ?? signer.subject),
    Reason: reason ? pdfText(reason) : undefined,
  });
  const field = written({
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
  const internals = doc as unknown as Internals;
  internals._acroform = { fonts: {}, defaultFont: 'none' };
  internals._root.data.AcroForm = doc.ref({ Fields: [field], SigFlags: SIGNED_AND_APPEND_ONLY, DR: { Font: {} } });
}

/** Fills in the placeholder of a finished PDF. */
export function signPdf(pdf: Buffer, signer: Signer, at: Date): Promise<Buffer> {
  const adapter = Object.assign(new PdfSigner(), { sign: (content: Buffer) => signer.sign(content, at) });
  return new SignPdf().sign(pdf, adapter, at);
}
