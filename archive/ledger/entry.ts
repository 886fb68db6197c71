import type { PhotoType } from '../../core/run/remarks.js';
import type { Verdict } from '../../core/run/result.js';

export const LEDGER_VERSION = 1;

/** A revision of a run, such as `R00001.2`, is fixed by the hash of its manifest. */
export interface Sealing {
  readonly action: 'seal';
  readonly run: string;
  readonly manifest_sha256: string;
  /** Null: it belongs to none. Entries of release 0.2.0 lack this and the verdict, and only the folder tells. */
  readonly campaign?: string | null;
  readonly verdict?: Verdict;
  /** For a part of a long test: the test's id, the part's number, and whether it ends the test. */
  readonly part?: { readonly test: string; readonly number: number; readonly last: boolean };
  /** The entries of the photographs and remarks that were added while the run was open. */
  readonly remarks?: readonly number[];
  /** For a later revision: the one before it, and why. */
  readonly replaces?: string;
  readonly reason?: string;
}

/** A person authorises a certificate or a report. It is an amendment where it replaces others. */
export interface Issuing {
  readonly action: 'issue' | 'amend';
  readonly certificate: string;
  /** Counts from 1 over all that the archive has issued. */
  readonly serial: number;
  /** From the data folder. */
  readonly file: string;
  readonly sha256: string;
  /** The revisions that it reports. */
  readonly runs: readonly string[];
  /** With neither of these, it is the certificate of one run. */
  readonly campaign?: string;
  /** The id of the long test whose parts it reports. */
  readonly test?: string;
  /** Language, units and paper: `en si A4`. */
  readonly format: string;
  /** The fingerprint of the certificate that signed the PDF. */
  readonly signer?: string;
  readonly replaces: readonly string[];
  readonly reason?: string;
}

/** A run (by id, so every revision) or one certificate is withdrawn. It stays in the archive. */
export interface Voiding {
  readonly action: 'void';
  readonly run?: string;
  readonly certificate?: string;
  readonly reason: string;
}

/** A campaign gets its plan, or a note. Their text is in campaigns.db. */
export interface Noting {
  readonly action: 'plan' | 'note';
  readonly campaign: string;
  /** Of the plan file's text, or of the note in JSON. */
  readonly sha256: string;
  /** Of the plan as it was understood, in JSON: that is what the campaign is judged by. */
  readonly parsed_sha256?: string;
}

/** A photograph or a remark is added to a run or a campaign. Its files are in `remarks/`. */
export interface Remarking {
  readonly action: 'remark';
  /** One of these three: a sealed run's id, the key of a run whose seal will name this entry, or a campaign. */
  readonly run?: string;
  readonly run_key?: string;
  readonly campaign?: string;
  /** The text is no part of the entry, which other customers' bundles carry too. */
  readonly text_sha256?: string;
  readonly photo?: { readonly sha256: string; readonly type: PhotoType };
}

/** A run was opened, and given up before it could be sealed. Nobody knows its verdict. */
export interface Abandoning {
  readonly action: 'abandon';
  readonly bench: string;
  readonly campaign: string | null;
  /** When the run was opened, in ISO 8601. */
  readonly opened_at: string;
  readonly reason: string;
}

/** The ledger gets a new key, which signs this entry and those after it. */
export interface Rekeying {
  readonly action: 'key';
  /** The public key of the entry before. */
  readonly old_key: string;
  /** The old key's signature that it is succeeded by the new, in base64. Null: it was lost. */
  readonly endorsement: string | null;
  readonly reason: string;
}

export type Act = Sealing | Issuing | Voiding | Noting | Remarking | Abandoning | Rekeying;

export type EntryBody = Act & {
  readonly version: typeof LEDGER_VERSION;
  readonly sequence: number;
  /** The hash of the entry before; null for the first. */
  readonly previous: string | null;
  readonly at: string;
  readonly by: string;
  /** The public key that signed it. */
  readonly key: string;
};
