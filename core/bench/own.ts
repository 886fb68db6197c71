// What a bench file defines for itself: constants, computed channels, windows and metrics.
import type { Formula } from '../formula/expression.js';
import type { Quantity, Unit } from '../units.js';
import type { Text } from '../wording/language.js';

/** A constant, or a rig's parameter that a formula may name. In SI. */
export interface Constant extends Quantity {
  /** As the bench file has it: a quantity, or a formula of other constants. */
  readonly text: string;
  /** The limit of its own error. One that is a formula has the errors of what it names. */
  readonly accuracy: number;
}

export interface ComputedSpec {
  /** The unit that it is shown in, and that InfluxDB holds. */
  readonly unit: Unit;
  readonly formula: Formula;
  readonly role?: string;
  readonly label?: Text;
  /** In SI. It scales plots and read-outs; saturation is judged on the sensors behind it. */
  readonly range?: readonly [number, number];
}

export type WindowForm =
  | { readonly while: Formula }
  | { readonly from: Formula; readonly to: Formula }
  | { readonly from: Formula; readonly lasts: number }
  | { readonly every: Formula }
  | { readonly steady: Formula; readonly within: number };

/** Times are in seconds. */
export interface WindowSpec {
  readonly form: WindowForm;
  readonly skip: number;
  readonly atLeast: number;
  readonly expect?: number;
  readonly label?: Text;
  /** Its keys as the bench file has them, for a certificate. */
  readonly text: string;
}

/** Plateaus are at different levels on purpose, so they are neither cycles nor repeats. */
export const isPlateau = (window: WindowSpec | undefined): boolean => window !== undefined && 'steady' in window.form;

/** The kind of the one event that spans the whole recording. */
export const WHOLE_RUN = 'run';

export interface MetricSpec {
  /** A window's name, a kind of event that the procedure finds, or `run`. */
  readonly window: string;
  /** The unit that it is shown in. */
  readonly unit: Unit;
  /** `1` for a share, and `ΔK` for a difference of temperatures. */
  readonly siUnit: string;
  /** Absent: it is only ever read from a table of readings. */
  readonly formula?: Formula;
  readonly label?: Text;
}

/** One metric against another, a point for each event; or one channel against another. */
export interface Curve {
  readonly x: string;
  readonly y: string;
  readonly of: 'metrics' | 'channels';
}
