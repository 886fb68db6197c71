import type { Finding } from './findings.js';

/** One metric of a table of readings. */
export interface ReadingsColumn {
  /** The SI unit of `values`. */
  readonly unit: string;
  readonly givenUnit: string;
  /** One for each row; null where nothing was written down. */
  readonly values: readonly (number | null)[];
}

/** What a laboratory with a gauge and a stopwatch has: one row for each event, one column for each metric. */
export interface Readings {
  /** When the test began, in microseconds since 1970; null when unknown. */
  readonly startUs: number | null;
  readonly columns: ReadonlyMap<string, ReadingsColumn>;
  readonly findings: readonly Finding[];
}
