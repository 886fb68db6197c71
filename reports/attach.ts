import { createHash } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { createDeflate, deflateSync } from 'node:zlib';
import type { Attachment, TextAttachment } from './document.js';
import { internalsOf, pdfText, written } from './layout/internals.js';

const asName = (text: string): string =>
  text.replace(/[^\w.+-]/g, (character) => `#${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`);

/** Large enough that a piece is deflated in one go, on another thread, while the next is made. */
const DEFLATED_CHUNK = 1 << 18;

/** The bytes to store, and the MD5 and size of the file that they stand for. */
async function packed(attachment: Attachment | TextAttachment) {
  const hash = createHash('md5');
  if ('content' in attachment) {
    const { content, mediaType } = attachment;
    // Deflating gzipped samples again is slow, and gains nothing.
    const deflated = mediaType !== 'application/gzip';
    return {
      stored: deflated ? deflateSync(content) : content,
      deflated,
      md5: hash.update(content).digest('hex'),
      size: content.length,
    };
  }
  let size = 0;
  function* bytesOf(pieces: Iterable<string>) {
    for (const piece of pieces) {
      const bytes = Buffer.from(piece);
      hash.update(bytes);
      size += bytes.length;
      yield bytes;
    }
  }
  const stored = await pipeline(bytesOf(attachment.pieces()), createDeflate({ chunkSize: DEFLATED_CHUNK }), buffer);
  return { stored, deflated: true, md5: hash.digest('hex'), size };
}

/** Writes what pdfkit's file() does, without its copies and its MD5 in JavaScript: a tenth of a certificate's time. */
export async function attach(
  doc: PDFKit.PDFDocument,
  attachments: readonly (Attachment | TextAttachment)[],
  at: Date,
): Promise<void> {
  const internals = internalsOf(doc);
  const contents = await Promise.all(attachments.map(packed));
  const specifications = attachments.map(({ name, mediaType }, index) => {
    const { stored, deflated, md5, size } = contents[index];
    const Params = { CreationDate: at, ModDate: at, CheckSum: pdfText(md5), Size: size };
    const entries = {
      Type: 'EmbeddedFile',
      Params,
      Subtype: asName(mediaType),
      ...(deflated && { Filter: 'FlateDecode' }),
    };
    doc.compress = false;
    const file = written(doc, entries, stored);
    doc.compress = true;
    const specification = written(doc, {
      Type: 'Filespec',
      AFRelationship: 'Unspecified',
      F: pdfText(name),
      EF: { F: file },
      UF: pdfText(name),
    });
    internals.addNamedEmbeddedFile(name, specification);
    return specification;
  });
  if (specifications.length > 0) internals._root.data.AF = specifications;
}
