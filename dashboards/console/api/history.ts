import type { Overlay, RunComparison } from '../../../core/history/run-comparison.js';
import type { Trend } from '../../../core/history/trend.js';
import type { Plot } from '../../../core/run/plot.js';
import type { Result, Verdict } from '../../../core/run/result.js';
import type { RunDetails } from '../../../core/run/run.js';
import type { UnitSystem } from '../../../core/wording/display.js';
import type { Language } from '../../../core/wording/language.js';
import type { Curve } from './curve.js';

// Past runs, their documents, and files analysed in the console.

export interface RunRecord {
  readonly imported: boolean;
  /** `R00012`. With the revision, `name` is `R00012.1`. Either will do for `:run`. */
  readonly id: string;
  readonly revision: number;
  readonly name: string;
  readonly procedure: string;
  readonly verdict: Verdict;
  readonly specimen: string | null;
  readonly operator: string | null;
  readonly campaign: string | null;
  readonly simulated: boolean;
  readonly started_at: string | null;
  readonly ended_at: string | null;
  readonly sealed_at: string;
  /** The reason. */
  readonly voided: string | null;
}

export interface CertificateState {
  readonly number: string;
  readonly state: 'in-force' | 'replaced' | 'void';
  /** Of a campaign's report. */
  readonly campaign: string | null;
}

/** GET /api/runs, with a RunQuery. Newest first; `limit` is 200 unless given. */
export interface RunsReply {
  readonly runs: readonly (RunRecord & {
    readonly bench: string;
    readonly certificates: readonly CertificateState[];
  })[];
  readonly notes: readonly string[];
}

/** GET /api/runs/:run. It is also a Result. */
export type RunReply = RunRecord &
  Result & {
    readonly superseded_by: string | null;
    readonly details: RunDetails;
    readonly revisions: readonly {
      readonly name: string;
      readonly sealed_at: string;
      readonly by: string;
      readonly reason: string | null;
      readonly verdict: Verdict | null;
    }[];
    readonly certificates: readonly (CertificateState & { readonly issued_at: string; readonly by: string })[];
  };

/** Seconds on the plots' own axis, and the columns to thin to (1000 unless given). Each column keeps its extremes. */
export interface WindowQuery {
  readonly from?: number;
  readonly to?: number;
  readonly width?: number;
}

/** `raw`: every sample in the window is here. One beyond each edge is included, so that lines reach the edges. */
export type ThinnedCurve = Curve & { readonly raw: boolean };

/** `from_s` and `to_s` are those of the whole plot, whatever the window. */
export type PlotData = Omit<Plot, 'curves'> & {
  readonly curves: readonly (ThinnedCurve & { readonly name: string; readonly role: 'measured' | 'predicted' })[];
};

/** GET /api/runs/:run/plots, with a WindowQuery. */
export interface PlotsReply {
  readonly plots: readonly PlotData[];
}

export type OverlayData = Omit<Overlay, 'curves'> & {
  readonly curves: readonly (ThinnedCurve & { readonly run: number })[];
};

/** GET /api/overlay?runs=R00001,R00002, with a WindowQuery. */
export interface OverlayReply {
  readonly comparison: RunComparison;
  readonly overlays: readonly OverlayData[];
}

/** GET /api/trends gives the metrics that any run has. */
export interface MetricsReply {
  readonly metrics: readonly string[];
}

/** GET /api/trends/:metric, with a RunQuery. */
export type TrendReply = Trend & { readonly notes: readonly string[] };

export interface Remark {
  readonly subject: string;
  readonly message: string;
  readonly details: readonly string[];
}

/** GET /api/runs/:run/verify: what `verify --json` prints. Its sentences are in English. */
export interface VerifyReply {
  readonly verified: boolean;
  readonly target: string;
  readonly keys: readonly string[];
  readonly pinned: boolean;
  readonly checked: Readonly<Record<string, number>>;
  readonly problems: readonly Remark[];
  readonly method_differences: readonly Remark[];
  readonly withdrawn: readonly string[];
  readonly facts: readonly string[];
  readonly not_proved: readonly string[];
}

/**
 * GET /api/runs/:run/certificate: the issued PDF if there is one in that language and those units, else a draft.
 * GET /api/runs/:run/bundle is the evidence as a zip, and GET /api/runs/:run/csv the samples.
 * GET /api/runs/:run/xlsx is a workbook of its metrics and samples, and GET /api/campaigns/:name/xlsx one of metrics.
 */
export interface DocumentQuery {
  readonly lang?: Language;
  readonly units?: UnitSystem;
}

/** POST /api/runs/:run/issue; POST /api/campaigns/:name/issue */
export interface IssueRequest extends DocumentQuery {
  readonly by: string;
  /** Why it replaces one that was issued before. */
  readonly reason?: string;
}
export interface IssueReply {
  readonly number: string;
}

/** POST /api/analyse, with the file as the body (`application/octet-stream`) and these in the query. Nothing is stored. */
export interface AnalyseQuery extends DocumentQuery, WindowQuery {
  /** The file's name, with its extension. */
  readonly name: string;
  readonly bench: string;
  readonly procedure?: string;
  /** Repeated: `set=load=3500N`, `map=speed=3:km/h`. */
  readonly set?: readonly string[];
  readonly map?: readonly string[];
  readonly readings?: boolean;
  readonly sheet?: string;
  readonly rate?: string;
  readonly decimal?: 'point' | 'comma';
  readonly header_row?: string;
  readonly data_row?: string;
  readonly date_order?: string;
  readonly timezone?: string;
  readonly date?: string;
  readonly specimen?: string;
  readonly operator?: string;
  /** The reply is the PDF. */
  readonly pdf?: boolean;
}
export interface AnalyseReply {
  readonly result: Result;
  readonly plots: readonly PlotData[];
  /** How the file's columns were understood, as the command line prints it. */
  readonly mapping: string;
}
