import { createHash } from 'node:crypto';
import { deflateSync } from 'node:zlib';
import type { Attachment } from './document.js';
import { internalsOf, pdfText, written } from './layout/internals.js';

const asName = (text: string): string =>
  text.replace(/[^\w.+-]/g, (character) => `#${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`);

/** Writes what pdfkit's file() does, without its copies and its MD5 in JavaScript: a tenth of a certificate's time. */
export function attach(doc: PDFKit.PDFDocument, attachments: readonly Attachment[], at: Date): void {
  const internals = internalsOf(doc);
  const specifications = attachments.map(({ name, mediaType, content }) => {
    const CheckSum = pdfText(createHash('md5').update(content).digest('hex'));
    const Params = { CreationDate: at, ModDate: at, CheckSum, Size: content.length };
    // Deflating gzipped samples again is slow, and gains nothing.
    const deflated = mediaType !== 'application/gzip';
    const entries = {
      Type: 'EmbeddedFile',
      Params,
      Subtype: asName(mediaType),
      ...(deflated && { Filter: 'FlateDecode' }),
    };
    doc.compress = false;
    const file = written(doc, entries, deflated ? deflateSync(content) : content);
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
