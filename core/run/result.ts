import type { Curve } from '../bench/own.js';
import type { Quantity } from '../units.js';
import type { Text } from '../wording/language.js';
import type { Direction, OwnTerms } from '../wording/term.js';
import type { Finding } from './findings.js';
import type { Marks } from './marks.js';

export type { Direction, OwnTerm, OwnTerms } from '../wording/term.js';

/** The layout of a Result. Fields may be added without raising it. */
export const RESULT_VERSION = 1;

/** `none`: there was nothing to judge. */
export type Verdict = 'pass' | 'fail' | 'inconclusive' | 'invalid' | 'none';
export type DecisionRule = 'guard-band' | 'simple-acceptance';
/** One of the rigs' own, `run`, or the name of a window in the bench file. */
export type EventKind = 'start' | 'stop' | 'snub' | 'coast' | 'cycle' | 'revolution' | 'hold' | (string & {});
export type OnsetRule =
  'drive_command' | 'brake_command' | 'brake_pressure' | 'motion' | 'recording' | 'reading' | 'mark' | 'window';

export interface Contribution {
  readonly source: 'accuracy' | 'resolution' | 'noise' | 'timing' | 'gap' | 'method';
  readonly channel: string;
  /** A standard uncertainty (k = 1), in the metric's unit. */
  readonly standard: number;
}

/** In coherent SI, unrounded. */
export interface Metric extends Quantity {
  /** Expanded (k = 2); null when a sensor's accuracy is unknown. */
  readonly uncertainty: number | null;
  readonly contributions: readonly Contribution[];
  /** The channels it was computed from. */
  readonly channels: readonly string[];
  /** When a peak occurred. */
  readonly at_s?: number;
  /** What an extreme reached, if a lone reading that was left out was real, or if it fell between two samples. */
  readonly if_real?: number;
  /** The true value is at least this: a sensor saturated, or the peak was not seen to its end. */
  readonly lower_bound?: true;
}

export interface Event {
  readonly kind: EventKind;
  /** Null for a row of a readings table. */
  readonly start_s: number | null;
  readonly end_s: number | null;
  readonly onset_rule: OnsetRule;
  /** Absent for a row of readings, an event with no motion, and results of method 2. */
  readonly direction?: Direction;
  readonly metrics: Readonly<Record<string, Metric>>;
}

/** What the automatic reading made of a recording that an engineer has marked. */
export interface Unmarked {
  readonly verdict: Verdict;
  readonly events: readonly Event[];
  /** Their `event` is an index into the `events` here. */
  readonly checks: readonly Check[];
}

export interface Statistics {
  readonly mean: number;
  /** The sample standard deviation; null for a single event. */
  readonly sd: number | null;
  /** 2.8 sd (ISO 5725-6): two events differ by less, 19 times in 20. */
  readonly repeatability: number | null;
  readonly n: number;
  readonly unit: string;
  /** Where the events went both ways, which of them these are. */
  readonly direction?: Direction;
}

export interface Limits {
  readonly metric: string;
  readonly unit: string;
  readonly min: number | null;
  readonly max: number | null;
  readonly source: Text;
  /** The limit is this project's choice, not a published one. */
  readonly project_default: boolean;
  /** It holds only for events that go this way. */
  readonly direction?: Direction;
}

/** One requirement, held against one event or against the highest sample of the whole recording. */
export interface Check extends Limits {
  /** An index into `events`; null in a check of the whole recording, and when no event had the metric. */
  readonly event: number | null;
  readonly value: number | null;
  readonly uncertainty: number | null;
  /** When the highest sample of the whole recording came, in a check of that. Such a check has a value and no event. */
  readonly at_s?: number;
  readonly rule: DecisionRule;
  readonly verdict: Exclude<Verdict, 'none'>;
}

/** Whether the test was the one prescribed. Compared plainly, with no guard band. */
export interface Condition extends Limits {
  readonly event: number;
  readonly prescribed: number;
  readonly value: number | null;
  readonly met: boolean;
}

/** One prediction, beside one event's measured value. */
export interface Comparison {
  readonly metric: string;
  readonly unit: string;
  readonly event: number | null;
  /** It is only for events that go this way. */
  readonly direction?: Direction;
  /** Where a metric has a list of predictions, its place in that, from 0. */
  readonly place?: number;
  readonly predicted: number;
  readonly measured: number | null;
  readonly uncertainty: number | null;
  /** (measured − predicted) / predicted. */
  readonly deviation: number | null;
  /** The largest deviation that still agrees, as a fraction. */
  readonly band: number;
  readonly agrees: boolean | null;
  /** A binding prediction is also among the checks. */
  readonly binding: boolean;
}

export interface Calibration {
  readonly certificate: string;
  /** YYYY-MM-DD. */
  readonly date: string;
  readonly due: string;
}

/** When a sensor was last zeroed, and last calibrated on its bench, and by whom. */
export interface Adjustments {
  readonly zeroed?: { readonly at: string; readonly by: string | null; readonly tare: number };
  readonly calibrated?: {
    readonly at: string;
    readonly by: string | null;
    readonly against: string;
    readonly points: number;
  };
}

/** A channel that was recorded, and what the bench file says of its sensor. */
export interface Instrument extends Adjustments {
  readonly channel: string;
  readonly unit: string;
  readonly sensor: string | null;
  readonly range: readonly [number, number] | null;
  /** As the bench file words it: `0.25 % of span`. */
  readonly accuracy: string | null;
  readonly project_default: boolean;
  readonly calibration: Calibration | null;
  readonly samples: number;
  readonly rate_hz: number | null;
}

/** How the rig is arranged for a test. Numbers are in SI; `findTerm` gives each item's unit and label. */
export type Setup = Readonly<Record<string, string | number>>;

export interface BenchIdentity {
  readonly name: string;
  readonly title: Text;
  readonly rig: string;
}

/** One of the bench file's formulas, so that a reader can repeat it by hand. */
export interface Working {
  readonly of: 'channel' | 'window' | 'metric' | 'prediction' | 'min' | 'max';
  /** The channel, the window or the metric. */
  readonly name: string;
  readonly direction?: Direction;
  readonly formula: string;
  /** What a prediction or a limit comes to. */
  readonly value?: Quantity;
  /** The constants, parameters and settings that it names, and those that they name. `text` is as it was written. */
  readonly inputs: readonly (Quantity & { readonly name: string; readonly text: string; readonly accuracy?: number })[];
}

/** Each is present only where the bench file defines any. */
export interface OwnDefinitions {
  readonly terms?: OwnTerms;
  readonly workings?: readonly Working[];
  readonly curves?: readonly Curve[];
}

/** What `predict` gives: all that is known before the test. */
export interface Plan extends OwnDefinitions {
  readonly version: typeof RESULT_VERSION;
  readonly bench: BenchIdentity;
  readonly procedure: string;
  readonly setup: Setup;
  /** Other set-ups that would also do. */
  readonly alternatives: readonly Setup[];
  /** By metric. The later ones of a list are keyed like `reverse.steady_speed`, or `2.steady_speed`. */
  readonly predictions: Readonly<Record<string, Quantity & { readonly direction?: Direction }>>;
  readonly requirements: readonly Limits[];
  readonly conditions: readonly (Limits & { readonly prescribed: number })[];
}

export interface Extent {
  readonly start_s: number;
  readonly end_s: number;
}

/** What a part of a long test leaves for the whole to decide. */
export interface PartShare {
  readonly number: number;
  /** How many of a window the whole test must have. */
  readonly expected: Readonly<Record<string, number>>;
  /** What never came in this part, and the requirements that met no event in it. They count if that holds for all. */
  readonly absent: readonly Finding[];
  readonly unheld: readonly Check[];
  /** The channels that it was judged on. */
  readonly channels: readonly string[];
  /** By kind, the nearest whole event that it saw and left to the part before, and to the part after. */
  readonly before: Readonly<Record<string, Extent>>;
  readonly after: Readonly<Record<string, Extent>>;
}

/** What analysis makes of a run. Everything that shows a run renders this and computes nothing itself. */
export interface Result extends OwnDefinitions {
  readonly version: typeof RESULT_VERSION;
  /** The version of the method: it changes whenever the same samples could give other numbers. */
  readonly method: string;
  readonly verdict: Verdict;
  readonly decision_rule: DecisionRule;
  readonly simulated: boolean;
  readonly input: 'recording' | 'readings';
  /** When time zero was, in ISO 8601; null when the data doesn't say. */
  readonly started_at: string | null;
  readonly bench: BenchIdentity;
  readonly procedure: string;
  /** The procedure's parameters as they were given, the bench file's defaults included. */
  readonly settings: Readonly<Record<string, string>>;
  readonly setup: Setup;
  readonly events: readonly Event[];
  /** How many times the rig went through its events, where that is more than once. */
  readonly cycles?: number;
  readonly summary: Readonly<Record<string, Statistics>>;
  readonly checks: readonly Check[];
  readonly conditions: readonly Condition[];
  readonly comparisons: readonly Comparison[];
  readonly findings: readonly Finding[];
  readonly instruments: readonly Instrument[];
  /** Both are present only where an engineer marked the recording. */
  readonly marks?: Marks;
  readonly unmarked?: Unmarked;
  /** Present only in a part of a long test. */
  readonly part?: PartShare;
}

const BY_SEVERITY: readonly Verdict[] = ['invalid', 'fail', 'inconclusive', 'pass'];

export const worstVerdict = (verdicts: readonly Verdict[]): Verdict =>
  BY_SEVERITY.find((verdict) => verdicts.includes(verdict)) ?? 'none';
