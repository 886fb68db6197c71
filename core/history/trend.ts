import type { BenchIdentity, Direction, EventKind, OwnTerms, Setup, Verdict } from '../run/result.js';

export const TREND_VERSION = 1;

/** How often a steady series may be flagged. */
export const DRIFT_SIGNIFICANCE = 0.01;
export const MIN_DRIFT_RUNS = 5;

/** A metric in one event, with the limits that it was held against. In SI. */
export interface TrendMeasurement {
  readonly kind: EventKind;
  readonly direction?: Direction | null;
  readonly unit: string;
  readonly value: number;
  readonly uncertainty: number | null;
  readonly lower_bound: boolean;
  readonly min: number | null;
  readonly max: number | null;
}

/** One run: the mean of its events. */
export interface TrendPoint {
  /** The revision's name. */
  readonly run: string;
  /** Null when the data doesn't say. Such a point, like a lower bound, is listed but not tested. */
  readonly started_at: string | null;
  readonly specimen: string | null;
  readonly verdict: Verdict;
  readonly value: number;
  /** Expanded, with the scatter of the run's events. */
  readonly uncertainty: number | null;
  readonly n: number;
  readonly lower_bound: boolean;
}

export interface Change {
  readonly shape: 'drift' | 'step';
  /** From the first run to the last along the line, or between the two levels. */
  readonly size: number;
  /** Expanded, of a difference between two measurements; null when a sensor's accuracy is unknown. */
  readonly uncertainty: number | null;
  /** The chance that scatter alone gives one as clear, allowing for every shape and place tried. */
  readonly p: number;
  /** Of a drift. */
  readonly per_day: number | null;
  /** Of a step: the first run at the new level. */
  readonly first_run: string | null;
  /** The limit that it heads for, as the latest run had it. */
  readonly limit: number | null;
  /** The line, or the new level, is at or past that limit by the last run. */
  readonly limit_passed: boolean;
  /** When a drift's line meets the limit, if within a century. */
  readonly limit_at: string | null;
}

export interface Drift {
  /** `within-uncertainty`: clear of the scatter, but no larger than the sensors could cause. */
  readonly status: 'too-few' | 'none' | 'within-uncertainty' | 'flagged';
  readonly tested: number;
  readonly change: Change | null;
}

/** Runs that are alike in all but their date and specimen. */
export interface TrendGroup {
  readonly bench: BenchIdentity['name'];
  readonly procedure: string;
  readonly setup: Setup;
  readonly kind: EventKind;
  /** Where such events went both ways, which of them these are. */
  readonly direction?: Direction;
  /** Its latest run's labels and units, where the bench file declares any. */
  readonly terms?: OwnTerms;
  readonly unit: string;
  readonly simulated: boolean;
  /** Of the latest run. */
  readonly min: number | null;
  readonly max: number | null;
  /** Oldest first, then the undated. */
  readonly points: readonly TrendPoint[];
  readonly drift: Drift;
}

export interface Trend {
  readonly version: typeof TREND_VERSION;
  readonly metric: string;
  /** The test for drift, in words. */
  readonly test: string;
  /** Those of all its groups. Where they differ, the first decides. */
  readonly terms?: OwnTerms;
  readonly groups: readonly TrendGroup[];
  readonly left_out: readonly { readonly run: string; readonly reason: 'void' | 'invalid' }[];
}
