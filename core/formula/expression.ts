/** A formula whose names are known and whose dimensions agree. Numbers are in SI. */
export type Expression =
  | { readonly number: number }
  /** A recorded channel. Computed ones have been replaced by their own formulas. */
  | { readonly channel: string }
  /** A constant, a setting or a rig's parameter: one number for the whole test. */
  | { readonly figure: string }
  | { readonly metric: string }
  | Call;

export interface Call {
  readonly call: string;
  readonly args: readonly Expression[];
}

export interface Formula {
  /** As the bench file has it. */
  readonly text: string;
  readonly expression: Expression;
}

/** Each gives one number for a window. All but `duration` take a formula that varies in it. */
export const STATISTICS = [
  'mean',
  'min',
  'max',
  'rms',
  'sd',
  'slope',
  'integral',
  'first',
  'last',
  'duration',
] as const;
export type Statistic = (typeof STATISTICS)[number];

/** `min` and `max` of two or more are plain functions. */
export const isStatistic = (part: Expression): part is Call & { readonly call: Statistic } =>
  'call' in part && part.args.length < 2 && (STATISTICS as readonly string[]).includes(part.call);

export const partsOf = (expression: Expression): Expression[] => [
  expression,
  ...('call' in expression ? expression.args.flatMap(partsOf) : []),
];

/** The channels, figures or metrics that it uses, once each. */
export const inputsOf = (expression: Expression, kind: 'channel' | 'figure' | 'metric'): string[] => [
  ...new Set(partsOf(expression).flatMap((part) => (part as Partial<Record<typeof kind, string>>)[kind] ?? [])),
];
