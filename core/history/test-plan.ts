import type { BenchIdentity, EventKind, Limits, OwnTerms, Plan, Setup, Working } from '../run/result.js';
import type { Text } from '../wording/language.js';

export const TEST_PLAN_VERSION = 1;

/** The one test whose events a campaign counts one by one. Of any other it counts whole runs. */
export const isBrakeStop = ({ rig }: BenchIdentity, procedure: string): boolean =>
  rig === 'brake-dynamometer' && procedure === 'stop';

export interface Part {
  /** Absent: its key in the plan. */
  readonly name?: Text;
  readonly description?: Text;
  readonly manufacturer?: string;
  readonly part_number?: string;
  readonly serial_number?: string;
  /** The state that it came in: new, worn, overhauled. */
  readonly condition?: Text;
}

/** A stop's limit on a standard metric has none of these keys: it is held against the stop, or else its snubs. */
export interface BlockLimits extends Limits {
  /** The kinds of event that it is held against. */
  readonly kinds?: readonly EventKind[];
  /** As a limit on a peak, it also holds between the events. */
  readonly throughout?: boolean;
  /** The windows that its metric rests on. */
  readonly windows?: readonly string[];
}

/** What the bench file meant by the metrics that a block's limits are on. */
export interface Definitions {
  /** Every formula behind them, with its constants but not its settings. */
  readonly workings: readonly Working[];
  /** The window of each metric among them. */
  readonly windows: Readonly<Record<string, string>>;
}

/** A number of stops, or of whole runs, of one kind. What it takes from the bench file is fixed when the campaign starts. */
export interface Block {
  readonly name: Text;
  /** Absent: the plan's. */
  readonly procedure?: string;
  /** As `--set` takes them. A block of whole runs has the bench file's defaults among them. */
  readonly settings: Readonly<Record<string, string>>;
  /** How many places it has, for stops or for runs. */
  readonly stops: number;
  readonly may_fail: number;
  /** The bench file's requirements, then the plan's own. */
  readonly limits: readonly BlockLimits[];
  readonly conditions: Plan['conditions'];
  /** What a run's set-up must hold for its stops to belong here, in SI. */
  readonly prescribed: Setup;
  /** The whole set-up that the bench proposes for these settings. */
  readonly setup: Setup;
  readonly definitions?: Definitions;
  readonly terms?: OwnTerms;
}

/** The stops or the runs that an item must make, and what each is held to. */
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
  readonly parts: Readonly<Record<string, Part>>;
  /** A stop made before an earlier block is finished keeps the campaign from passing. */
  readonly strict_order: boolean;
  readonly blocks: readonly Block[];
}

export const procedureIn = (plan: TestPlan, block: Block): string => block.procedure ?? plan.procedure;

export const countsStops = (plan: TestPlan, block: Block): boolean => isBrakeStop(plan.bench, procedureIn(plan, block));
