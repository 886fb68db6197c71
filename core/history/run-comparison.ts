import type { Series } from '../run/recording.js';
import type { BenchIdentity, Check, Direction, EventKind, OwnTerms, Verdict } from '../run/result.js';
import type { WholeCheck } from '../run/selection.js';

export const RUN_COMPARISON_VERSION = 1;

/** More would not fit side by side on a page, nor could their curves be told apart without colour. */
export const MAX_COMPARED_RUNS = 6;

export interface ComparedRun {
  readonly name: string;
  readonly bench: BenchIdentity;
  readonly procedure: string;
  readonly verdict: Verdict;
  readonly simulated: boolean;
  readonly started_at: string | null;
  readonly specimen: string | null;
  readonly serial_number: string | null;
  readonly operator: string | null;
  readonly method: string;
  readonly bench_sha256: string;
  readonly manifest_sha256: string;
  /** The reason. */
  readonly voided: string | null;
  readonly superseded_by: string | null;
  /** An engineer marked how its recording is read. */
  readonly marked: boolean;
  /** The verdict without the marks; null where there are none. */
  readonly automatic_verdict: Verdict | null;
}

export interface Difference {
  /** This run's value minus the first run's. */
  readonly value: number;
  /** As a fraction of the first run's; null for zero and for a temperature. */
  readonly relative: number | null;
  /** The two runs' U in quadrature; null when either is unknown. */
  readonly uncertainty: number | null;
  /** Null when the data cannot tell: U is unknown, a value is only a bound, or a run is invalid or void. */
  readonly exceeds: boolean | null;
}

/** A metric in one run: the mean over its `n` events of that kind. */
export interface ComparedValue {
  readonly value: number;
  readonly uncertainty: number | null;
  readonly n: number;
  readonly lower_bound: boolean;
  /** Null in the first run, and where the first run lacks the metric. */
  readonly difference: Difference | null;
}

export interface ComparedPrediction {
  readonly predicted: number;
  /** The mean over the run's events. */
  readonly deviation: number | null;
  /** Whether every event agrees. */
  readonly agrees: boolean | null;
}

export interface ComparedRequirement extends Pick<Check, 'min' | 'max' | 'verdict'> {
  /** The highest sample, where the run has a check of that. It may be above every event's peak. */
  readonly whole_recording?: Pick<WholeCheck, 'value' | 'uncertainty' | 'at_s'>;
}

/** `values` has one item for each run, in their order, and null where a run has none. */
export interface MetricRow<T> {
  readonly metric: string;
  /** Where events went both ways, or a limit or a prediction is for one way only. */
  readonly direction?: Direction;
  /** Of a prediction in a list of them, from 0. */
  readonly place?: number;
  readonly unit: string;
  readonly values: readonly (T | null)[];
}

/** Runs side by side, in SI and unrounded. The first is the reference. */
export interface RunComparison {
  readonly version: typeof RUN_COMPARISON_VERSION;
  readonly runs: readonly ComparedRun[];
  /** The bench files' labels and units. Where they differ, the first run's decide. */
  readonly terms?: OwnTerms;
  readonly setup: readonly {
    readonly name: string;
    readonly differs: boolean;
    readonly values: readonly (string | number | null)[];
  }[];
  /** The narrowest limits on each metric, and its worst outcome. */
  readonly requirements: readonly MetricRow<ComparedRequirement>[];
  readonly metrics: readonly (MetricRow<ComparedValue> & { readonly kind: EventKind })[];
  readonly predictions: readonly MetricRow<ComparedPrediction>[];
}

/** One quantity in several runs. Each run's time counts from the onset of its first event of this kind. */
export interface Overlay {
  readonly name: string;
  readonly unit: string;
  readonly kind: EventKind;
  readonly from_s: number;
  readonly to_s: number;
  /** `run` is an index into the runs. */
  readonly curves: readonly (Series & { readonly run: number })[];
}
