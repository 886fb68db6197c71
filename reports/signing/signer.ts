/** A key that signs PDFs, and what a document says of it. */
export interface Signer {
  /** `one-off`: self-signed, made for this document and kept nowhere. */
  readonly kind: 'laboratory' | 'self-signed' | 'one-off';
  /** The common name in its certificate. */
  readonly subject: string;
  /** SHA-256 of its certificate, in hex. */
  readonly fingerprint: string;
  /** When its certificate starts and ceases to be valid. */
  readonly validFrom: Date;
  readonly validTo: Date;
  /** The room that a PDF must leave for its signature, certificates included. */
  readonly signatureBytes: number;
  /** A detached CMS signature of `content`. */
  sign(content: Buffer, at: Date): Promise<Buffer>;
}
