import type { z } from 'zod';
import type { ProcedureVocabulary } from '../../core/bench/procedure-names.js';
import { InputError, quote } from '../../core/errors.js';
import type { Series } from '../../core/run/recording.js';
import type { Event, EventKind, Plan, Setup } from '../../core/run/result.js';
import type { FoundEvent, Metrics } from '../events/event.js';
import type { Survey } from '../survey.js';

/** A procedure made ready for one test: the rig's parameters and the test's settings are both known. */
export interface Design {
  /** Items that are undefined are left out. */
  readonly setup: Partial<Setup>;
  /** Settings that follow from others and have another name in the set-up. A requirement's `when` sees them. */
  readonly implied?: Partial<Setup>;
  readonly alternatives?: readonly Partial<Setup>[];
  /** By metric, in SI. */
  readonly predictions: Readonly<Record<string, number>>;
  readonly conditions?: readonly Omit<Plan['conditions'][number], 'unit'>[];
  /** Makes the motion that of a point at this radius, where the sensor is angular. */
  readonly radius?: number;
  /** Finds the events and measures them. */
  observe(survey: Survey): FoundEvent[];
  /** Metrics that follow from others, whether those came from a recording or from a table of readings. */
  derive?(metrics: Metrics, kind: EventKind): Metrics;
  /** The predicted course of an event, by the name of the plot that it belongs on. */
  predictedCurves?(event: Event): Readonly<Record<string, Series>>;
}

export interface Procedure<Parameters = unknown> extends ProcedureVocabulary {
  /** The channels that it cannot do without: one of each list. */
  readonly needs: readonly (readonly string[])[];
  /** The plot that a metric's peak, limits and prediction are drawn on, beyond the standard ones. */
  readonly plotted?: Readonly<Record<string, string>>;
  design(parameters: Parameters, settings: unknown): Design;
}

/** A kind of machine, with its design model. Every number that it needs comes from the bench file. */
export interface Rig<Parameters = unknown> {
  readonly parameters: z.ZodType<Parameters>;
  /** Whether the motion metrics are angles; undefined where the sensors decide. */
  readonly rotary?: boolean;
  readonly procedures: Readonly<Record<string, Procedure<Parameters>>>;
  /** For a rig with no model: the procedure whose events one of a bench file's own may refer to. */
  readonly basis?: string;
  /** Every name that each setting of a word can take, in any test. */
  choices?(parameters: Parameters): Readonly<Record<string, readonly string[]>>;
}

export const MOTION = ['speed', 'position'] as const;

export const STANDARD_PLOTS: Readonly<Record<string, string>> = {
  steady_speed: 'speed',
  peak_delta_p: 'delta_p',
  steady_delta_p: 'delta_p',
};

/** The channel, or `delta_p`, that a metric is a level or a peak of. */
export const plottedOn = ({ plotted }: Procedure, metric: string): string | undefined =>
  plotted?.[metric] ?? STANDARD_PLOTS[metric];

/** Ties the type of `design`'s settings to their schema. */
export function defineProcedure<Parameters, Settings extends z.ZodObject>(
  procedure: Omit<Procedure<Parameters>, 'settings' | 'design'> & {
    readonly settings: Settings;
    design(parameters: Parameters, settings: z.output<Settings>): Design;
  },
): Procedure<Parameters> {
  return procedure;
}

/** A setting names none of the `choices` that the bench has for it. */
export class ChoiceError extends InputError {
  constructor(
    message: string,
    readonly setting: string,
    readonly choices: readonly string[],
  ) {
    super(message);
  }
}

/** The entry of a bench file's table that a setting names, whatever its case. */
export function choose<T>(table: Readonly<Record<string, T>>, setting: string, name: string | undefined): [string, T] {
  const entry = Object.entries(table).find(([key]) => key.toLowerCase() === name?.toLowerCase());
  if (entry) return entry;
  const problem = name === undefined ? `${setting} is not set` : `unknown ${setting} ${quote(name)}`;
  const choices = Object.keys(table);
  throw new ChoiceError(`${problem}; use --set ${setting}=NAME with one of ${choices.join(', ')}`, setting, choices);
}
