import { messageOf } from '../../core/errors.js';
import type { CitedFile } from '../../core/run/cited-file.js';

export const VERIFICATION_VERSION = 1;

export type Area =
  'ledger' | 'key' | 'file' | 'result' | 'pdf' | 'index' | 'campaign' | 'bundle' | 'influx' | 'standing';

/** A bundle knows only how things stood at its export, and a PDF by itself knows nothing. */
export type Standing = 'in-force' | 'in-force-at-export' | 'withdrawn' | 'draft' | 'unknown';

export interface Remark {
  /** An entry, a revision, a file's path or a certificate's number. */
  readonly subject: string;
  readonly message: string;
  /** Each single difference. A long list is cut short, and its last line says by how much. */
  readonly details: readonly string[];
}

export interface Problem extends Remark {
  readonly area: Area;
}

export interface Verification {
  readonly version: typeof VERIFICATION_VERSION;
  /** There is no problem. */
  readonly verified: boolean;
  readonly kind: 'archive' | 'run' | 'pdf' | 'bundle';
  readonly target: string;
  /** The fingerprints of the keys that signed the ledger entries, in order of first use. */
  readonly keys: readonly string[];
  /** Each of them is pinned, or a pinned key vouches for it. */
  readonly pinned: boolean;
  /** The last entry of the ledger or the bundle. */
  readonly head: { readonly sequence: number; readonly hash: string } | null;
  readonly checked: Readonly<Audit['checked']>;
  readonly problems: readonly Problem[];
  /** Results that today's method makes differently from the one they were sealed under. They are no fault. */
  readonly method_differences: readonly Remark[];
  /** Why the document or run, genuine or not, no longer stands. */
  readonly withdrawn: readonly string[];
  /** `unknown` also for what is not sound, and for a whole archive. */
  readonly standing: Standing;
  /** For a PDF: a pinned key vouches for its pages, not only for its data. */
  readonly pages_pinned: boolean;
  /** Only for a certificate that cites files too large to attach. `checked`: that very file was at hand. */
  readonly cited_files?: readonly (CitedFile & { readonly checked: boolean })[];
  readonly facts: readonly string[];
  readonly not_proved: readonly string[];
}

const MOST_DETAILS = 200;

const NOT_IN_FORCE: Partial<Record<Standing, string>> = {
  withdrawn: 'no longer stands',
  draft: 'was never issued, so it is not in force',
  unknown: 'cannot tell by itself whether it still stands; check it against the archive, or with --bundle',
};

const shortened = (details: readonly string[]): readonly string[] =>
  details.length > MOST_DETAILS
    ? [...details.slice(0, MOST_DETAILS), `and ${details.length - MOST_DETAILS} more`]
    : details;

/** Gathers what the checks find. */
export class Audit {
  readonly checked = { entries: 0, revisions: 0, files: 0, recomputed: 0, documents: 0, influx_samples: 0 };
  readonly problems: Problem[] = [];
  readonly methodDifferences: Remark[] = [];
  readonly withdrawn = new Set<string>();
  readonly facts = new Set<string>();
  readonly notProved = new Set<string>();
  readonly citedFiles: (CitedFile & { checked: boolean })[] = [];
  readonly keys = new Set<string>();
  /** Those of `keys` that no pin leads to. */
  readonly untrusted = new Set<string>();
  /** PDFs at hand, the likeliest first. One that a pinned certificate signed vouches for the ledger that it cites. */
  readonly vouchers: (() => Buffer | undefined)[] = [];
  /** The ledger keys that they have vouched for. */
  readonly vouched = new Set<string>();
  head: Verification['head'] = null;
  /** What holds if the evidence is sound and nothing was withdrawn. */
  standing: Standing = 'unknown';
  pagesPinned = false;

  /** `pins` are the fingerprints that are trusted. */
  constructor(readonly pins: readonly string[]) {}

  get pinned(): boolean {
    return this.keys.size > 0 && this.untrusted.size === 0;
  }

  problem(area: Area, subject: string, message: string, details: readonly string[] = []): void {
    this.problems.push({ area, subject, message, details: shortened(details) });
  }

  methodDifference(subject: string, message: string, details: readonly string[]): void {
    this.methodDifferences.push({ subject, message, details: shortened(details) });
  }

  /** Damage can make any reader throw. That is a finding, and the other checks go on. */
  attempt<T>(area: Area, subject: string, failure: string, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      const cause =
        error instanceof Error && error.name === 'ZodError' ? 'it has not the expected form' : messageOf(error);
      this.problem(area, subject, `${failure}: ${cause}`);
      return undefined;
    }
  }

  /** With `inForce`, sound evidence that is not known to stand is a problem. */
  conclude(kind: Verification['kind'], target: string, inForce = false): Verification {
    const sound = this.problems.length === 0;
    const standing = this.withdrawn.size > 0 ? 'withdrawn' : sound ? this.standing : 'unknown';
    const lack = NOT_IN_FORCE[standing];
    if (inForce && sound && lack) this.problem('standing', target, lack);
    return {
      version: VERIFICATION_VERSION,
      verified: this.problems.length === 0,
      kind,
      target,
      keys: [...this.keys],
      pinned: this.pinned,
      head: this.head,
      checked: this.checked,
      problems: this.problems,
      method_differences: this.methodDifferences,
      withdrawn: [...this.withdrawn],
      standing,
      pages_pinned: sound && this.pagesPinned,
      ...(this.citedFiles.length > 0 && { cited_files: this.citedFiles }),
      facts: [...this.facts],
      not_proved: [...this.notProved],
    };
  }
}
