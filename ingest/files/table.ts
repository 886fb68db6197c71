import { InputError, quote } from '../../core/errors.js';
import type { Finding } from '../../core/run/findings.js';
import type { Unit } from '../../core/units.js';
import type { ReadOptions } from './options.js';
import type { WrittenTime } from './time/calendar.js';

export const MAX_FILE_BYTES = 2e9;
export const MAX_COLUMNS = 1000;
export const MAX_ROW_LENGTH = 1e6;
/** Rows times columns read: each takes 8 bytes of memory. */
export const MAX_VALUES = 200e6;

/** What a file says of a column, as it is written there. */
export interface Heading {
  /** From 1. */
  readonly number: number;
  /** Empty where the file has none. */
  readonly header: string;
  /** From a row of units, where the file has one. */
  readonly unit?: string;
  /** `unit` is the one written in its first cell, and every cell has its own. */
  readonly unitInCells?: boolean;
  /** The first rows show numbers here, rather than text or nothing. */
  readonly numeric: boolean;
  /** Its first cell. */
  readonly sample?: string;
  /** What tells it from other columns with the same header. */
  readonly series?: string;
  /** The format itself says that this is the time, whatever other columns are called. */
  readonly ownTime?: boolean;
}

/** Besides numbers, a `switch` may hold true/false or on/off, and a `time` or a `date` dates and clock times. */
export type CellKind = 'number' | 'switch' | 'time' | 'date';

export interface ColumnRequest {
  readonly heading: Heading;
  readonly kind: CellKind;
  /** What a cell that has a unit of its own is converted to. Absent: the heading's. */
  readonly unit?: Unit;
  /** A bad cell is left empty and noted as the column's `problem`. */
  readonly lenient?: boolean;
  /** Among lenient columns, of which several may hold dates, it times the rows. */
  readonly isTime?: boolean;
}

export interface StampForm extends Pick<WrittenTime, 'shape' | 'zoned'> {
  readonly dated: boolean;
}

export interface Column {
  /** One for each row, in the file's own unit. NaN stands for an empty cell. */
  readonly values: Float64Array;
  /** Where the cells were dates or clock times: `values` are microseconds since 1970, or since midnight. */
  readonly stamps?: StampForm;
  readonly problem?: string;
}

export interface Table {
  /** In the order asked for. */
  readonly columns: readonly Column[];
  /** The line of the file that each row came from. */
  readonly lines: Float64Array;
  readonly findings: readonly Finding[];
}

/** A file whose headings are known. Only the columns asked for are read, so the others may hold anything. */
export interface TableFile {
  readonly path: string;
  /** For people. */
  readonly format: string;
  /** The date and time of time zero, as the file's header writes them. */
  readonly start?: string;
  /** The instant of time zero, in microseconds since 1970, where the file knows it in UTC. */
  readonly startUs?: number;
  /** Rows per second, where the file's header states it. */
  readonly rate?: number;
  /** The file says that a simulator made it. */
  readonly simulated?: boolean;
  readonly headings: readonly Heading[];
  /** What a person should know of how the table was found. */
  readonly notes?: readonly string[];
  /** Null where there is no header. */
  readonly headerLine: number | null;
  /** Where channels have times of their own: the sets that can be read as one table, each with the time's requests. */
  split?(requests: readonly ColumnRequest[]): ColumnRequest[][];
  read(requests: readonly ColumnRequest[]): Promise<Table>;
}

/** A format knows how cells are stored, and nothing of channels, benches or SI. */
export interface FileFormat {
  /** `head` is the start of the file. */
  recognises(head: Buffer): boolean;
  open(path: string, head: Buffer, options: ReadOptions): TableFile | Promise<TableFile>;
}

export function describeColumn({ number, header, series }: Heading): string {
  return header === ''
    ? `column ${number}`
    : `column ${number} (${quote(header)}${series ? ` of ${quote(series)}` : ''})`;
}

/** An error that starts with as much of file, line and column as is known. */
export function errorAt(path: string, line: number | null, heading: Heading | null, problem: string): InputError {
  const place = [path, line !== null && `line ${line}`, heading && describeColumn(heading)];
  return new InputError(`${place.filter(Boolean).join(', ')}: ${problem}`);
}
