// The library's types reach this file, so it imports nothing from archive/ or reports/.
import type { DocumentSettings } from '../../core/site/laboratory-schema.js';
import type { UnitSystem } from '../../core/wording/display.js';
import type { Language } from '../../core/wording/language.js';

/** What a document is about: a run has a certificate, and a campaign a report. */
export type Reported = { readonly run: string } | { readonly campaign: string };

/** Each overrides the site config's. */
export interface DocumentFormat {
  readonly lang?: Language;
  readonly units?: UnitSystem;
  readonly paper?: DocumentSettings['paper'];
}

export interface DeliveryOptions extends DocumentFormat {
  /** A file to write the PDF to. Absent: it is only in the data folder. */
  readonly out?: string;
}

export interface Drafted {
  readonly path: string;
  readonly draft: true;
  readonly number: null;
  readonly authorised_by: null;
  readonly replaces: readonly [];
}

export interface Issued {
  readonly path: string;
  readonly draft: false;
  readonly number: string;
  readonly authorised_by: string | null;
  /** The numbers of those whose place it takes. */
  readonly replaces: readonly string[];
}

/** Where a document is, and its standing. */
export type Delivered = Drafted | Issued;
