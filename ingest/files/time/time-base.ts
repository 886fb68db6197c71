import { type Finding, finding } from '../../../core/run/findings.js';
import { findUnit } from '../../../core/units.js';
import type { Match } from '../columns/match-columns.js';
import type { ReadOptions } from '../options.js';
import { OpenQuestion } from '../questions.js';
import { type Column, errorAt, type Table, type TableFile } from '../table.js';
import { DAY_US } from './calendar.js';
import { type CalendarTime, fromStamps, startFromHeader } from './clock-time.js';
import { decodeTimes, TIME_CODES, type TimeCode } from './time-codes.js';

/** From 2001 to 2128, in seconds since 1970. No test runs for that long, so such a time is an epoch. */
export const EPOCH_RANGE = [1e9, 5e9] as const;
export const EPOCH_UNITS = [
  ['s', 1],
  ['ms', 1e-3],
  ['µs', 1e-6],
  ['ns', 1e-9],
] as const;

export interface TimeBase extends CalendarTime {
  /** For each row, never decreasing; NaN where the cell is empty. */
  readonly seconds: Float64Array;
  /** How the column was read, for the mapping. */
  readonly unit: string;
  /** The times come from `--rate`. */
  readonly counted?: boolean;
}

/** A day's grace covers a wrong time zone. */
const isFuture = (us: number): boolean => us > Date.now() * 1000 + DAY_US;
const dayText = (us: number): string => new Date(us / 1000).toJSON()?.slice(0, 10) ?? '?';

export const futureFindings = ({ startUs }: CalendarTime): Finding[] =>
  startUs !== null && isFuture(startUs) ? [finding('dated-in-future', { details: { date: dayText(startUs) } })] : [];

/** An empty row might be a lost sample, which would shift every time after it. */
function fromRows({ path, rate: own }: TableFile, lines: Float64Array, given = Number.NaN): TimeBase {
  const rate = own ?? given;
  const odd = lines.findIndex((line, row) => row > 1 && line - lines[row - 1] !== lines[1] - lines[0]);
  if (odd >= 0) {
    const problem = 'a line with no data breaks the count of samples; remove it, or write NaN if a sample is missing';
    throw errorAt(path, lines[odd - 1] + 1, null, problem);
  }
  return {
    seconds: lines.map((_, row) => row / rate),
    startUs: null,
    unit: `rows at ${rate} Hz`,
    counted: own === undefined,
  };
}

function fromNumbers(file: TableFile, { values }: Column, { unit, heading }: Match, rate?: number): TimeBase {
  const first = values.find((value) => !Number.isNaN(value)) ?? 0;
  const isTime = unit.dimension === findUnit('s')?.dimension;
  const possible = isTime ? [[unit.symbol, unit.factor] as const] : unit.symbol === '' ? EPOCH_UNITS : [];
  const epoch = possible.find(([, factor]) => first * factor >= EPOCH_RANGE[0] && first * factor < EPOCH_RANGE[1]);
  if (epoch) {
    const microseconds = epoch[1] * 1e6;
    const code: TimeCode = unit.factor === DAY_US / 1e6 ? 'excel' : 'labview';
    const other = TIME_CODES[code].read(first);
    if (isFuture(first * microseconds) && other !== undefined && !isFuture(other)) {
      const flag = `time=${heading.number}:${code}`;
      const problem = `counted from 1970, the file starts in the future, on ${dayText(first * microseconds)}; if the time is ${TIME_CODES[code].words}, it starts on ${dayText(other)}: give --map ${flag}`;
      throw new OpenQuestion(errorAt(file.path, file.headerLine, heading, problem), { perhaps: { map: [flag] } });
    }
    for (let row = 0; row < values.length; row++) values[row] = Math.round((values[row] - first) * microseconds) / 1e6;
    return { seconds: values, startUs: Math.round(first * microseconds), unit: `${epoch[0]} since 1970` };
  }
  if (!isTime) {
    const whole = values.every((value) => Number.isInteger(value) || Number.isNaN(value));
    if (whole && rate) {
      return {
        seconds: values.map((index) => index / rate),
        startUs: null,
        unit: `samples at ${rate} Hz`,
        counted: true,
      };
    }
    const fix = `write it in the header, like "time [s]", or use --map time=${heading.number}:UNIT, where UNIT may also be hhmmss, excel or labview`;
    const index = whole ? '; if it counts samples, give --rate' : '';
    const error = errorAt(file.path, file.headerLine, heading, `time has no unit; ${fix}${index}`);
    throw new OpenQuestion(error, { channels: ['time'], among: [heading] });
  }
  // Dividing makes 9 ms the very number that 0.009 s is; multiplying by 0.001 does not.
  const [times, over] = unit.factor < 1 ? [1, Math.round(1 / unit.factor)] : [unit.factor, 1];
  for (let row = 0; row < values.length; row++) values[row] = (values[row] * times) / over;
  return { seconds: values, startUs: null, unit: unit.symbol };
}

/** Turns the time column into seconds, in place. Elapsed time keeps the file's own zero. `matches` go with the columns. */
export function readTimeBase(
  file: TableFile,
  { lines, columns }: Table,
  matches: readonly Match[],
  options: ReadOptions,
): TimeBase {
  const [time, date] = ['time', 'date'].map((kind) => matches.findIndex((match) => match.kind === kind));
  const dated = (base: TimeBase) => (base.startUs === null ? { ...base, ...startFromHeader(file, options) } : base);
  if (time < 0) return dated(fromRows(file, lines, options.rate));
  const { heading, code } = matches[time];
  const column =
    code && !columns[time].stamps
      ? decodeTimes(columns[time], code, (row, problem) => errorAt(file.path, lines[row], heading, problem))
      : columns[time];
  const base: TimeBase = column.stamps
    ? fromStamps({ path: file.path, lines, heading }, column, columns[date], options)
    : dated(fromNumbers(file, columns[time], matches[time], options.rate));
  const { seconds } = base;
  for (let row = 0, before = -1; row < seconds.length; row++) {
    if (Number.isNaN(seconds[row])) continue;
    if (before >= 0 && seconds[row] < seconds[before]) {
      const step = Number((seconds[before] - seconds[row]).toPrecision(6));
      const fix =
        base.localStart && step > 3000 && step <= 3600
          ? 'if the clocks were put back, give --timezone'
          : 'correct the row, sort the rows by time, or split the file if it holds two recordings';
      throw errorAt(file.path, lines[row], heading, `time goes back by ${step} s from line ${lines[before]}; ${fix}`);
    }
    before = row;
  }
  return base;
}

/** What a person should know of the time, beyond its column. */
export function timeNotes({ startUs, localStart, counted }: TimeBase, { rate, timezone }: ReadOptions): string[] {
  return [
    localStart && `the file starts at ${localStart} in an unknown time zone; give --timezone to date the test`,
    rate && !counted && '--rate is not used: the file has its own time',
    timezone && startUs === null && '--timezone is not used: the file has no date',
  ].filter((note) => typeof note === 'string');
}
