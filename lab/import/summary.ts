import type { Verdict } from '../../core/run/result.js';

export type ImportStatus = 'imported' | 'duplicate' | 'skipped' | 'failed';

/** One file, or one stretch of history. */
export interface ImportItem {
  readonly source: string;
  /** If it was imported or is a duplicate: the run that holds it, its verdict, and why it is void. */
  readonly run?: string;
  readonly verdict?: Verdict;
  readonly voided?: string | null;
  /** Why it was not imported. */
  readonly reason?: string;
}

export interface ImportSummary {
  readonly imported: readonly ImportItem[];
  readonly duplicates: readonly ImportItem[];
  readonly skipped: readonly ImportItem[];
  readonly failed: readonly ImportItem[];
  /** It stopped before the end. The same import does the rest. */
  readonly interrupted: boolean;
}

export type ImportStep =
  | { readonly kind: 'mapping' | 'progress'; readonly text: string }
  | {
      readonly kind: 'outcome';
      readonly status: ImportStatus;
      readonly item: ImportItem;
      readonly done: number;
      readonly of: number;
    };
