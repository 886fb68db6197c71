import type { Check, Condition, Result, Verdict } from '../run/result.js';
import type { Quantity } from '../units.js';
import type { TestPlan } from './test-plan.js';

/** The layout of Progress. Fields may be added without raising it. */
export const PROGRESS_VERSION = 1;

/** A campaign's plan, as it was stored. It never changes. */
export interface StoredPlan {
  readonly plan: TestPlan;
  /** The plan file as it was written, and that text's SHA-256. */
  readonly text: string;
  readonly sha256: string;
  /** ISO 8601. */
  readonly stored_at: string;
}

export interface Wear extends Quantity {
  /** Where it was measured: `Lining`, `Wear pin 2`. */
  readonly what: string;
}

export interface CampaignNote {
  /** ISO 8601. */
  readonly at: string;
  readonly operator: string | null;
  /** The id of the campaign's latest run at that time. */
  readonly after_run: string | null;
  readonly text: string | null;
  readonly wear: readonly Wear[];
}

/** Who did something to a run, when (ISO 8601) and why. */
export interface Deed {
  readonly by: string;
  readonly at: string;
  readonly reason: string;
}

/** What the ledger has for a campaign, and the log cannot show. */
export interface Absence extends Deed {
  /** `lost-run`: it cannot be read, and was voided or moved. `lost-note` has no reason. */
  readonly kind: 'lost-run' | 'abandoned-run' | 'lost-note';
  readonly run: string | null;
  /** As the ledger has it, if it does. */
  readonly verdict: Verdict | null;
}

/** A run's latest revision that names the campaign. */
export interface CampaignRun {
  /** For a long test: the ids of its parts. The revision and the hash are then those of the last. */
  readonly parts?: readonly string[];
  readonly id: string;
  readonly revision: number;
  readonly manifest_sha256: string;
  /** When it began or, if its data doesn't say, when it was sealed. ISO 8601. */
  readonly at: string;
  /** The reason. */
  readonly voided: string | null;
  /** The amendment that took it to another campaign, or to none. */
  readonly moved?: Deed & { readonly to: string | null };
  /** The amendment that superseded a revision which had failed. */
  readonly failedBefore?: Deed;
  readonly result: Result;
}

/**
 * How a stop stands to the plan. `counted`: it fills a place in its block. `extra`: its block was full, so it can
 * count against the block but never for it. `unplanned`: it matches no block. `invalid`, `voided` and `moved`
 * count for nothing.
 */
export type Standing = 'counted' | 'extra' | 'unplanned' | 'invalid' | 'voided' | 'moved';

/** A row of the log. A whole run, or one with no stop in it, has one row, whose `event` is null. */
export interface LoggedStop {
  /** From 1, in the order of the log. */
  readonly number: number;
  readonly run: string;
  readonly event: number | null;
  /** An index into the plan's blocks. */
  readonly block: number | null;
  readonly standing: Standing;
  /** By its run's requirements and its block's limits, whatever its standing. */
  readonly verdict: Verdict;
  /** An earlier block had not been finished by then. */
  readonly out_of_order: boolean;
  readonly checks: readonly Check[];
  readonly conditions: readonly Condition[];
  /** It stands for a whole run, in a campaign that counts runs. */
  readonly whole?: true;
  /** The channels, windows and metrics that kept it out of a block, as its bench file defines them otherwise. */
  readonly redefined?: readonly string[];
  readonly moved?: CampaignRun['moved'];
  /** It does not fail now, and an earlier revision of its run did. */
  readonly failed_before?: Deed;
}

/** `incomplete`: stops are still to be made. `none`: there is no plan to conform to. */
export type CampaignVerdict = 'pass' | 'fail' | 'inconclusive' | 'incomplete' | 'none';

export interface BlockProgress {
  readonly planned: number;
  readonly may_fail: number;
  /** Places filled; never more than `planned`. */
  readonly done: number;
  readonly extra: number;
  /** These three are of the counted and the extra stops together. */
  readonly passed: number;
  readonly failed: number;
  readonly inconclusive: number;
  /** Invalid or voided. */
  readonly not_counted: number;
  /** The number of the stop with the gravest verdict and, among those, the least margin to a limit. */
  readonly worst: number | null;
  readonly verdict: Exclude<CampaignVerdict, 'none'>;
}

/** Where a campaign stands. The command line and the report show this and decide nothing themselves. */
export interface Progress {
  readonly version: typeof PROGRESS_VERSION;
  readonly name: string;
  readonly verdict: CampaignVerdict;
  /** Any of its runs is. */
  readonly simulated: boolean;
  readonly plan: TestPlan | null;
  /** `stops` where it is a brake test and nothing else. The keys that speak of stops serve for both. */
  readonly counts: 'stops' | 'runs';
  readonly planned: number;
  readonly done: number;
  /** One for each of the plan's blocks. */
  readonly blocks: readonly BlockProgress[];
  readonly stops: readonly LoggedStop[];
  readonly absences: readonly Absence[];
  /** As a block's `worst`, among the stops that belong to none. */
  readonly worst_unplanned: number | null;
  /** The first unfilled place: an index into the blocks, and which of its stops, from 1. */
  readonly next: { readonly block: number; readonly stop: number } | null;
}

/** False for a run in which the stop that was meant was not found. */
export const wasMade = ({ event, whole }: LoggedStop): boolean => event !== null || whole === true;

/** Whether a stop bears on its block's verdict. */
export const weighs = ({ standing }: LoggedStop): boolean => standing === 'counted' || standing === 'extra';
