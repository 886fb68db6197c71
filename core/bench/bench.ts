import { type Formula, inputsOf } from '../formula/expression.js';
import type { LongestRun } from '../parts/part.js';
import type { Calibration, DecisionRule, Direction, EventKind } from '../run/result.js';
import { parseUnit, type Quantity, type Unit } from '../units.js';
import type { Text } from '../wording/language.js';
import { isCommand, STANDARD_CHANNELS } from './channels.js';
import { type Conversion, conversionBehind } from './conversion.js';
import type { FileSettings } from './file-schema.js';
import type { ComputedSpec, Constant, Curve, MetricSpec, WindowSpec } from './own.js';
import type { SourceSettings } from './source-schema.js';
import type { TopicSpec } from './topic-schema.js';
import type { TriggerSpec } from './trigger-schema.js';

export const BENCH_FILE_VERSION = 1;

/** Safe as it stands in a topic, a tag and a file name. */
export const BENCH_NAME = /^[A-Za-z0-9][A-Za-z0-9_-]{0,63}$/;

/** The limit of a sensor's error: `ofReading × |value| + absolute`, in SI. */
export interface Accuracy {
  readonly ofReading: number;
  readonly absolute: number;
  /** As the bench file words it. */
  readonly text: string;
}

/** What a bench file says of one channel. Numbers are in SI. */
export interface ChannelSpec {
  /** The unit that devices send and InfluxDB holds. */
  readonly unit: Unit;
  /** The standard channel that it stands for in analysis, where its own name is another. */
  readonly role?: string;
  readonly label?: Text;
  readonly range?: readonly [number, number];
  readonly accuracy?: Accuracy;
  readonly resolution?: number;
  /** Samples a second. */
  readonly rate?: number;
  /** For a command: the level at which it is active. Absent: high. */
  readonly active?: 'high' | 'low';
  /** The time constant of a first-order lag in the sensor. */
  readonly lag?: number;
  /** From what the device sends to `unit`. */
  readonly conversion?: Conversion;
  /** The sensor's serial number or inventory tag. */
  readonly sensor?: string;
  readonly calibration?: Calibration;
  /** The last zeroing, and the tare that it found. */
  readonly zeroed?: { readonly at: string; readonly by?: string; readonly tare: number };
  /** The last calibration on the bench. Its points are as written: a reading, and the reference. */
  readonly calibrated?: {
    readonly at: string;
    readonly by?: string;
    readonly against: string;
    readonly points: readonly (readonly [string, string])[];
  };
  /** A run may go without it. Otherwise nothing that stands in for it is good enough for a pass. */
  readonly optional: boolean;
  /** Range and accuracy are this project's choice, not a real sensor's. */
  readonly projectDefault: boolean;
}

/** A limit or a prediction. Where its formula names a setting, only a test can tell its value, which is NaN here. */
export interface Amount extends Quantity {
  readonly formula?: Formula;
}

export interface RequirementSpec {
  readonly metric: string;
  /** Absent: every kind of event that has the metric. */
  readonly event?: EventKind;
  /** Absent: both ways. */
  readonly direction?: Direction;
  readonly min?: Amount;
  readonly max?: Amount;
  readonly source: Text;
  readonly projectDefault: boolean;
  /** It applies only where the set-up has these values. */
  readonly when: Readonly<Record<string, string>>;
}

export interface PredictionSpec {
  /** Absent: the rig's design model gives it. */
  readonly value?: Amount;
  readonly event?: EventKind;
  readonly direction?: Direction;
  readonly band?: number;
  readonly binding: boolean;
  /** Where the metric has a list of predictions, the rest of it. */
  readonly others?: readonly PredictionSpec[];
}

/** Fractions of the steady speed, the initial speed or the peak pressure that define the metrics. */
export interface Thresholds {
  readonly steady: number;
  readonly rise_from: number;
  readonly rise_to: number;
  readonly mfdd_from: number;
  readonly mfdd_to: number;
  readonly brake_pressure: number;
  /** Not a fraction: the speed below which the rig is at rest. Absent: what the sensor cannot tell from zero. */
  readonly standstill?: Quantity;
}

export interface ProcedureSpec {
  readonly label?: Text;
  /** The rig's kinds of event that it finds. */
  readonly kinds: readonly EventKind[];
  readonly windows: ReadonlyMap<string, WindowSpec>;
  /** Those that the bench file defines. */
  readonly metrics: ReadonlyMap<string, MetricSpec>;
  readonly curves: readonly Curve[];
  /** Defaults for `--set`. */
  readonly settings: Readonly<Record<string, string>>;
  readonly thresholds: Thresholds;
  readonly requirements: readonly RequirementSpec[];
  readonly predictions: ReadonlyMap<string, PredictionSpec>;
}

/** One of the rig's own figures that the bench file gives an accuracy. Numbers are in SI. */
export interface Figure {
  /** Where it is under `parameters`. */
  readonly path: readonly (string | number)[];
  readonly value: number;
  /** The one it is written in. */
  readonly unit: Unit;
  /** The limit of its error. */
  readonly accuracy: number;
}

/** A rig with its sensors, as a bench file describes it. */
export interface Bench {
  readonly name: string;
  readonly title: Text;
  readonly rig: string;
  /** Those that are recorded. */
  readonly channels: ReadonlyMap<string, ChannelSpec>;
  /** Those that a formula gives. No source sends them, and no run stores them. */
  readonly computed: ReadonlyMap<string, ComputedSpec>;
  /** With the rig's parameters, by their paths. */
  readonly constants: ReadonlyMap<string, Constant>;
  /** How the agent reads its devices. */
  readonly sources?: SourceSettings;
  /** Where devices with no agent already publish its channels. */
  readonly topics?: readonly TopicSpec[];
  /** How its logger's files are read, unless flags say otherwise. */
  readonly file?: FileSettings;
  readonly trigger?: TriggerSpec;
  /**
   * The rig's own section as written, units and all, but for its accuracies. It has been checked; whoever needs it reads
   * it with a schema.
   */
  readonly parameters: unknown;
  readonly figures: readonly Figure[];
  /** The first is the default. */
  readonly procedures: ReadonlyMap<string, ProcedureSpec>;
  readonly decisionRule: DecisionRule;
  /** How far a measured value may be from its prediction and still agree, as a fraction. */
  readonly predictionBand: number;
  /** A run that holds more is sealed in parts. */
  readonly longestRun: LongestRun;
  /** The file as it was read: a sealed run keeps it. */
  readonly text: string;
}

/** The bench file's unit for a channel, or for a converted channel's raw readings. */
export const declaredUnit = (bench: Bench, channel: string): Unit | undefined =>
  bench.channels.get(channel)?.unit ?? conversionBehind(bench, channel)?.rawUnit;

/** The SI units that a channel may convert to on this bench; undefined for a channel it doesn't know. */
export function allowedUnits(bench: Bench, channel: string): readonly string[] | undefined {
  const unit = declaredUnit(bench, channel);
  return unit ? [unit.symbol] : STANDARD_CHANNELS.get(channel)?.units;
}

/** The unit that a channel travels and is stored in: the bench file's, else the one it was given in. */
export function benchUnit(bench: Bench, channel: string, givenUnit: string): Unit {
  return declaredUnit(bench, channel) ?? parseUnit(isCommand(channel) ? '' : givenUnit);
}

/** The standard channel that a channel stands for, or its own name. */
export const roleOf = ({ channels, computed }: Bench, name: string): string =>
  (channels.get(name) ?? computed.get(name))?.role ?? name;

/** The recorded channels behind a computed one. A recorded one is its own. */
export function sensorsBehind(bench: Bench, name: string): string[] {
  const formula = bench.computed.get(name)?.formula;
  return formula ? inputsOf(formula.expression, 'channel') : [name];
}
