import type { BenchIdentity, Limits, Plan, Setup } from '../run/result.js';
import type { Text } from '../wording/language.js';

export const TEST_PLAN_VERSION = 1;

export const PART_NAMES = ['wheel', 'brake', 'tyre'] as const;
export type PartName = (typeof PART_NAMES)[number];

export interface Part {
  readonly description?: Text;
  readonly manufacturer?: string;
  readonly part_number?: string;
  readonly serial_number?: string;
  /** The state that it came in: new, worn, overhauled. */
  readonly condition?: Text;
}

/** A number of stops of one kind. What it takes from the bench file is fixed when the campaign starts. */
export interface Block {
  readonly name: Text;
  /** As `--set` takes them. */
  readonly settings: Readonly<Record<string, string>>;
  readonly stops: number;
  readonly may_fail: number;
  /** The bench file's requirements, then the plan's own. */
  readonly limits: readonly Limits[];
  readonly conditions: Plan['conditions'];
  /** What a run's set-up must hold for its stops to belong here, in SI. */
  readonly prescribed: Setup;
  /** The whole set-up that the bench proposes for these settings. */
  readonly setup: Setup;
}

/** The stops that a wheel and brake must make, and what each is held to. */
export interface TestPlan {
  readonly version: typeof TEST_PLAN_VERSION;
  readonly title: Text;
  /** Its figures come from no specification, and the report says so. */
  readonly example: boolean;
  /** The document that the counts and the sequence come from. */
  readonly source?: Text;
  readonly customer?: string;
  readonly bench: BenchIdentity;
  readonly procedure: string;
  readonly parts: Readonly<Record<PartName, Part>>;
  /** A stop made before an earlier block is finished keeps the campaign from passing. */
  readonly strict_order: boolean;
  readonly blocks: readonly Block[];
}
