import type { CitedFile } from '../core/run/cited-file.js';
import type { Laboratory, Signatory } from '../core/site/laboratory.js';
import type { DisplayOptions } from '../core/wording/display.js';
import type { Paper } from './layout/sheet.js';
import type { PrintedRemark } from './photographs.js';
import type { Signer } from './signing/signer.js';

export interface Attachment {
  readonly name: string;
  readonly mediaType: string;
  readonly content: Uint8Array;
}

/** A long text, which is deflated as it is made and so is never in memory whole. */
export interface TextAttachment extends Omit<Attachment, 'content'> {
  pieces(): Iterable<string>;
}

/** One thing that an amendment changed. `what` is a field of RunDetails, a term or `verdict`. */
export interface Change {
  readonly what: string;
  readonly label?: string;
  readonly from: string | null;
  readonly to: string | null;
}

export interface LedgerMark {
  readonly sequence: number;
  readonly hash: string;
}

/** For data that benchcert did not record: where from, when (ISO 8601), and the hash of the original file. */
export interface Imported {
  readonly from: string;
  readonly at: string;
  readonly sha256?: string;
}

export interface Provenance {
  /** Its name and version. */
  readonly software?: string;
  /** Where the raw data is: a file's name, or a sealed run's. */
  readonly data?: string;
  /** Of that file, or of the run's manifest, which holds the hash of each of its files. */
  readonly sha256?: string;
  readonly imported?: Imported;
  /** Files of the run that `data` names. */
  readonly cited?: readonly CitedFile[];
  /** In a document on several runs: those that were imported, by the name of the revision, such as `R00012.1`. */
  readonly importedRuns?: ReadonlyMap<string, Imported>;
  /** Present for sealed data. `entry` sealed the run; `head` was the ledger's last entry when this was issued. */
  readonly ledger?: { readonly entry?: LedgerMark; readonly head: LedgerMark; readonly keyFingerprint: string };
}

/** What every kind of document has, whatever it reports. The same options give the same content. */
export interface DocumentOptions {
  readonly laboratory?: Laboratory;
  /** With no laboratory, a document of simulated data gets a simulated one. */
  readonly demo?: boolean;
  readonly display?: DisplayOptions;
  readonly paper?: Paper;
  /** The laboratory's number once issued; for a draft, what it is a draft of, such as a run's name. */
  readonly number?: string;
  /** The document's date. Absent: now. */
  readonly issuedAt?: Date;
  /** Software authorises nothing: without a person here, every page says DRAFT. */
  readonly authorisedBy?: Signatory;
  readonly amends?: { readonly number: string; readonly reason: string; readonly changes: readonly Change[] };
  /** Marked on every page: the revision or the certificate that took its place. */
  readonly supersededBy?: string;
  /** Marked on every page, with the reason on the first. */
  readonly voided?: string;
  readonly provenance?: Provenance;
  readonly remarks?: readonly PrintedRemark[];
  readonly attachments?: readonly (Attachment | TextAttachment)[];
  /** Absent: the PDF has no digital signature, and says so. */
  readonly signer?: Signer;
}

export interface Rendered {
  readonly pdf: Buffer;
  /** Each names a character that the font could not print. */
  readonly warnings: string[];
}
