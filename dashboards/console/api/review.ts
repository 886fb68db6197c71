import type { Marks } from '../../../core/run/marks.js';
import type { Reading } from '../../../core/run/plot.js';
import type { Result, Verdict } from '../../../core/run/result.js';
import type { OpeningDetails } from '../../../core/run/run.js';
import type { DocumentQuery, ThinnedCurve } from '../api.js';

export interface ReviewChannel {
  readonly name: string;
  /** The standard channel that it stands for, or else its own name. A mark may give either. */
  readonly role: string;
  readonly unit: string;
  /** False: it is worked out from others, so it has no samples of its own to leave out. */
  readonly recorded: boolean;
  readonly command: boolean;
  /** It is logged only when it changes, and its curve is drawn in steps. */
  readonly held: boolean;
}

/** GET /api/runs/:run/channels, with a WindowQuery: the whole recording, whatever its marks. */
export interface ChannelsReply {
  readonly from_s: number;
  readonly to_s: number;
  /** The kinds of event that a mark can place in this procedure. */
  readonly markable: readonly NonNullable<Marks['events']>[number]['kind'][];
  readonly curves: readonly (ReviewChannel & ThinnedCurve)[];
}

/** GET /api/runs/:run/cursors, in the recording's seconds. */
export interface CursorsQuery {
  readonly a: number;
  readonly b: number;
}
export interface CursorsReply {
  readonly channels: readonly (ReviewChannel & {
    /** The nearest sample to each cursor; null in a gap, and beyond the channel's ends. */
    readonly a: { readonly at_s: number; readonly value: number } | null;
    readonly b: { readonly at_s: number; readonly value: number } | null;
    /** Of the samples from one cursor to the other; null where there is none. */
    readonly between: { readonly n: number; readonly min: number; readonly max: number; readonly mean: number } | null;
  })[];
}

export type DetailName = Exclude<keyof OpeningDetails, 'procedure' | 'settings'>;

/** What is absent stays as it is. `marks` and `settings` replace all the run's own, and null removes a detail. */
export type Correction = {
  readonly marks?: Marks;
  readonly procedure?: string;
  readonly settings?: Readonly<Record<string, string>>;
} & { readonly [Name in DetailName]?: string | null };

/** POST /api/runs/:run/preview. Nothing is stored. `lang` and `units` are for the text of `changes`. */
export type PreviewRequest = Correction & DocumentQuery;
export interface PreviewReply {
  readonly result: Result;
  /** False: the correction leaves the run as it is. */
  readonly changed: boolean;
  readonly changes: readonly {
    readonly what: string;
    readonly label?: string;
    readonly from: string | null;
    readonly to: string | null;
  }[];
  /** Null with no motion, and for a result of an older method. */
  readonly reading: Pick<Reading, 'phases' | 'commands'> | null;
}

/** POST /api/runs/:run/void. A revision that is superseded, or a run that is void, is a 409. */
export interface VoidRequest {
  readonly reason: string;
  readonly by: string;
}
export interface VoidReply extends VoidRequest {
  readonly voided: string;
  /** The numbers of the documents that were in force and report the run. */
  readonly affected: readonly string[];
}

/** POST /api/runs/:run/amend, with the same 409s. */
export type AmendRequest = Correction & VoidRequest;
export interface AmendReply {
  /** The new revision. */
  readonly run: string;
  readonly verdict: Verdict;
  /** Of the certificate that replaces the one in force, if there was one. */
  readonly number: string | null;
  /** The revision is sealed, but its document could not be made. */
  readonly problem: string | null;
}
