import type { Match } from './match-columns.js';
import { type Column, errorAt } from './table.js';

/** From 2001 to 2128, in seconds since 1970. No test runs for that long, so such a time is an epoch. */
export const EPOCH_RANGE = [1e9, 5e9] as const;
export const EPOCH_UNITS = [
  ['s', 1],
  ['ms', 1e-3],
  ['µs', 1e-6],
  ['ns', 1e-9],
] as const;

export interface TimeBase {
  /** For each row, never decreasing; NaN where the cell is empty. */
  readonly seconds: Float64Array;
  readonly startUs: number | null;
  /** How the column was read, for the mapping. */
  readonly unit: string;
}

function toSeconds(path: string, { values, clock }: Column, { unit, heading }: Match, line: number | null): TimeBase {
  if (clock) {
    const words = clock.startUs === null ? 'clock time with no time zone, taken as elapsed time' : 'ISO 8601';
    return { seconds: values, startUs: clock.startUs, unit: words };
  }
  const first = values.find((value) => !Number.isNaN(value)) ?? 0;
  const possible = unit.symbol === '' ? EPOCH_UNITS : [[unit.symbol, unit.factor] as const];
  const epoch = possible.find(([, factor]) => first * factor >= EPOCH_RANGE[0] && first * factor < EPOCH_RANGE[1]);
  if (epoch) {
    const microseconds = epoch[1] * 1e6;
    for (let row = 0; row < values.length; row++) values[row] = Math.round((values[row] - first) * microseconds) / 1e6;
    return { seconds: values, startUs: Math.round(first * microseconds), unit: `${epoch[0]} since 1970` };
  }
  if (unit.symbol === '') {
    const fix = `write it in the header, like "time [s]", or use --map time=${heading.number}:UNIT`;
    throw errorAt(path, line, heading, `time has no unit; ${fix}`);
  }
  // Dividing makes 9 ms the very number that 0.009 s is; multiplying by 0.001 does not.
  const [times, over] = unit.factor < 1 ? [1, Math.round(1 / unit.factor)] : [unit.factor, 1];
  for (let row = 0; row < values.length; row++) values[row] = (values[row] * times) / over;
  return { seconds: values, startUs: null, unit: unit.symbol };
}

/** Turns the time column into seconds, in place. Elapsed time keeps the file's own zero. */
export function readTimeBase(
  { path, headerLine }: { path: string; headerLine: number | null },
  lines: Float64Array,
  column: Column,
  match: Match,
): TimeBase {
  const base = toSeconds(path, column, match, headerLine);
  const { seconds } = base;
  for (let row = 0, before = -1; row < seconds.length; row++) {
    if (Number.isNaN(seconds[row])) continue;
    if (before >= 0 && seconds[row] < seconds[before]) {
      const step = Number((seconds[before] - seconds[row]).toPrecision(6));
      const fix = 'correct the row, sort the rows by time, or split the file if it holds two recordings';
      throw errorAt(path, lines[row], match.heading, `time goes back by ${step} s from line ${lines[before]}; ${fix}`);
    }
    before = row;
  }
  return base;
}
