import type { Plot } from '../core/plot.js';
import type { Result } from '../core/result.js';

const FIRST_METHOD_WITH_PHASES = 3;

export const readsPhases = ({ method }: Result): boolean => Number(method) >= FIRST_METHOD_WITH_PHASES;

/**
 * Plots are made by today's analysis. Beside a result of an older method, its phases and the readings that it leaves
 * out would pass for the grounds of numbers that were found without them.
 */
export const plotsTrueTo = (result: Result, plots: readonly Plot[]): readonly Plot[] =>
  readsPhases(result) ? plots : plots.map(({ reading: _, leftOut: __, ...plot }) => plot);
