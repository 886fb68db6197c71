/** What pdfkit has, though its types don't say so. */
interface Internals {
  _root: { data: Record<string, unknown> };
  _acroform: { fonts: object; defaultFont: string };
  addNamedEmbeddedFile(name: string, specification: object): void;
  openImage(file: Buffer): { width: number; height: number };
}

export const internalsOf = (doc: PDFKit.PDFDocument): Internals => doc as unknown as Internals;

/** pdfkit writes a primitive string as a name, and a String object as text. */
export const pdfText = (text: string): object => Object(text);

/** Writes an object at once, and gives the reference to it. */
export function written(doc: PDFKit.PDFDocument, data: object, stream?: Uint8Array): PDFKit.PDFKitReference {
  const reference = doc.ref(data);
  reference.end(stream);
  return reference;
}
