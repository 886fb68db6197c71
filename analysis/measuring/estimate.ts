import type { Contribution } from '../../core/run/result.js';

/** One independent error. Estimates that hold the same object share that error, so a gain cancels in a ratio. */
export type Cause = Pick<Contribution, 'source' | 'channel'>;

/** The stretch of a channel that an estimate rests on: a flaw there is a flaw in the estimate. */
export interface Read {
  readonly channel: string;
  readonly from: number;
  readonly to: number;
}

/** A value with its error budget, propagated to first order as in the GUM. */
export interface Estimate {
  readonly value: number;
  /** How far the value moves for one standard deviation of each cause, with its sign. */
  readonly parts: ReadonlyMap<Cause, number>;
  readonly reads: readonly Read[];
  /** When a peak occurred. */
  readonly at?: number;
  /** The true value may be any amount higher. */
  readonly lowerBound?: boolean;
  /** What an extreme would be, if a reading that was left out as an outlier was real, or if it fell `between` two samples. */
  readonly ifReal?: {
    readonly value: number;
    readonly at: number;
    readonly channel: string;
    readonly between?: boolean;
  };
  /** A channel with too few samples to show it. */
  readonly undersampled?: string;
}

/** The standard deviation of an error known only to lie within ±`limit`. */
export const rectangular = (limit: number): number => limit / Math.sqrt(3);

export const exact = (value: number, ...reads: Read[]): Estimate => ({ value, parts: new Map(), reads });

export function withPart(estimate: Estimate, cause: Cause, size: number): Estimate {
  if (size === 0) return estimate;
  return { ...estimate, parts: new Map(estimate.parts).set(cause, (estimate.parts.get(cause) ?? 0) + size) };
}

export const withReads = (estimate: Estimate, ...reads: Read[]): Estimate => ({
  ...estimate,
  reads: [...estimate.reads, ...reads],
});

export const standardUncertainty = ({ parts }: Estimate): number => Math.hypot(...parts.values());

/** `value`, carrying the errors of each input times its sensitivity coefficient. */
export function propagate(value: number, ...inputs: readonly (readonly [number, Estimate])[]): Estimate {
  const parts = new Map<Cause, number>();
  const reads = new Set<Read>();
  let lowerBound = false;
  let undersampled: string | undefined;
  for (const [sensitivity, input] of inputs) {
    for (const [cause, size] of input.parts) parts.set(cause, (parts.get(cause) ?? 0) + sensitivity * size);
    for (const read of input.reads) reads.add(read);
    if (input.lowerBound && sensitivity > 0) lowerBound = true;
    if (input.undersampled) undersampled ??= input.undersampled;
  }
  return { value, parts, reads: [...reads], lowerBound, undersampled };
}

type Values<T> = { -readonly [K in keyof T]: number };

/** Applies a formula to estimates. With an input that was not measured, neither is the outcome. */
export function derive<const T extends readonly Estimate[]>(inputs: T, formula: (...v: Values<T>) => number): Estimate;
export function derive<const T extends readonly (Estimate | undefined)[]>(
  inputs: T,
  formula: (...v: Values<T>) => number,
): Estimate | undefined;
export function derive<const T extends readonly (Estimate | undefined)[]>(
  given: T,
  formula: (...v: Values<T>) => number,
) {
  const inputs: readonly (Estimate | undefined)[] = given;
  const at = (values: number[]) => formula(...(values as Values<T>));
  if (!inputs.every((input) => input !== undefined)) return undefined;
  const values = inputs.map(({ value }) => value);
  const sensitivities = inputs.map((input, i) => {
    const step = 1e-6 * (Math.abs(input.value) || 1);
    const [above, below] = [step, -step].map((shift) => at(values.with(i, input.value + shift)));
    return [(above - below) / (2 * step), input] as const;
  });
  return propagate(at(values), ...sensitivities);
}

/** The budget by source and channel, largest first. */
export function contributionsOf({ parts, value }: Estimate): Contribution[] {
  const sums: { -readonly [K in keyof Contribution]: Contribution[K] }[] = [];
  for (const [{ source, channel }, size] of parts) {
    const sum = sums.find((other) => other.source === source && other.channel === channel);
    if (sum) sum.standard = Math.hypot(size, sum.standard);
    else sums.push({ source, channel, standard: Math.abs(size) });
  }
  // What is left of an error that cancelled is rounding noise.
  return sums.filter((c) => c.standard > 1e-9 * Math.abs(value)).toSorted((a, b) => b.standard - a.standard);
}
