import type { Finding } from '../run/findings.js';
import type { Check, Direction, Event, EventKind, Result, Verdict } from '../run/result.js';
import type { Tally } from '../run/selection.js';

/** The layout of a LongTest. Fields may be added without raising it. */
export const LONG_TEST_VERSION = 1;

export interface ListedPart {
  readonly number: number;
  /** Its latest revision. */
  readonly run: string;
  readonly manifest_sha256: string;
  readonly voided: string | null;
  /** Of its own events alone. It and all that follows are null where the part cannot be read. */
  readonly outcome: Verdict | null;
  /** From when its events count, in seconds from the test's start. */
  readonly from_s: number | null;
  readonly cycles: number | null;
}

/** Its times are those of its part. */
export interface PlacedEvent extends Event {
  readonly part: number;
  /** Among all the test's events of its kind, from 1. */
  readonly number: number;
}

/** `part` is null for what concerns the whole test. */
export type PlacedFinding = Finding & { readonly part: number | null };
export type PlacedCheck = Check & { readonly part: number | null };

/** Consecutive events, of which `first` is the number of the first. */
export interface Block {
  readonly first: number;
  readonly count: number;
  readonly mean: number;
  readonly min: number;
  readonly max: number;
  /** The mean of their expanded uncertainties. */
  readonly uncertainty: number | null;
  /** One of them did not pass on this metric. */
  readonly unmet: boolean;
}

export interface MetricTrend {
  /** Its key in the summary. */
  readonly key: string;
  readonly metric: string;
  readonly kind: EventKind;
  readonly direction?: Direction;
  readonly unit: string;
  readonly blocks: readonly Block[];
}

/**
 * The whole test as a Result. Its verdict, cycles and summary are of every event. It lists only the telling ones: the
 * worst of each requirement, the extremes of each metric, and the first of each sort of finding.
 */
export interface Digest extends Result {
  readonly events: readonly PlacedEvent[];
  readonly checks: readonly PlacedCheck[];
  readonly findings: readonly PlacedFinding[];
}

/** What all the parts of a long test add up to. */
export interface LongTest {
  readonly version: typeof LONG_TEST_VERSION;
  readonly id: string;
  readonly verdict: Verdict;
  /** Its last part is sealed. */
  readonly finished: boolean;
  /** Why a part of it is void. */
  readonly voided: string | null;
  readonly duration_s: number;
  readonly cycles: number;
  /** How many events of each kind. */
  readonly counts: Readonly<Record<string, number>>;
  /** For each requirement, the worst check of each outcome short of a pass, or else the one nearest its limit. */
  readonly requirements: readonly Tally<PlacedCheck>[];
  readonly findings: readonly Tally<PlacedFinding>[];
  readonly trends: readonly MetricTrend[];
  readonly parts: readonly ListedPart[];
  readonly result: Digest;
}
