import type { EntryBody } from '../../archive/ledger/entry.js';
import type { Imported } from '../../archive/runs/folder.js';
import type { Result, Verdict } from '../../core/run/result.js';
import type { RunDetails } from '../../core/run/run.js';

// What `runs` and `show` print as JSON. The library offers these types, so they name no database.

export interface RunRecord {
  /** `R00012`. With the revision, `name` is `R00012.1`. */
  readonly id: string;
  readonly revision: number;
  readonly name: string;
  readonly bench: string;
  readonly procedure: string;
  readonly verdict: Verdict;
  readonly specimen: string | null;
  readonly operator: string | null;
  readonly campaign: string | null;
  readonly simulated: boolean;
  readonly imported: boolean;
  readonly started_at: string | null;
  readonly ended_at: string | null;
  readonly sealed_at: string;
  /** The reason. */
  readonly voided: string | null;
}

export interface CertificateRecord {
  readonly number: string;
  readonly state: 'void' | 'replaced' | 'in-force';
  /** Null for the certificate of one run. */
  readonly campaign: string | null;
  readonly runs: readonly string[];
  readonly issued_at: string;
  readonly by: string;
  /** Language, units and paper: `en si A4`. */
  readonly format: string;
  /** From the data folder. */
  readonly file: string;
  readonly replaced_by: string | null;
  readonly voided: string | null;
}

export interface ListedRun extends RunRecord {
  /** Of every revision, campaigns' reports included. */
  readonly certificates: readonly Pick<CertificateRecord, 'number' | 'state' | 'campaign'>[];
}

export interface RunList {
  /** Oldest first. A run with no date stands where it was sealed. */
  readonly runs: readonly ListedRun[];
  readonly certificates: readonly CertificateRecord[];
  /** What a reader must know before taking the list as complete. */
  readonly notes: readonly string[];
}

export interface RevisionRecord {
  readonly name: string;
  readonly sealed_at: string;
  readonly by: string;
  readonly reason: string | null;
  /** Null where the revision cannot be read. */
  readonly verdict: Verdict | null;
}

/** All that the archive knows of one revision, with its Result's fields at the top. */
export interface RunDescription extends Omit<RunRecord, keyof Result>, Result {
  readonly superseded_by: string | null;
  readonly imported_from: Imported | null;
  readonly software: string;
  readonly manifest_sha256: string;
  readonly details: RunDetails;
  readonly revisions: readonly RevisionRecord[];
  readonly certificates: readonly (CertificateRecord & { readonly path: string })[];
  readonly ledger: readonly EntryBody[];
  readonly folder: string;
  readonly files: readonly string[];
}
