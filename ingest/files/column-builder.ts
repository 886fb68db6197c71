import { quote } from '../../core/errors.js';
import { type DecimalSign, isEmpty, looksLikeTime, parseNumber, parseStamp, parseSwitch, type Stamp } from './cells.js';
import { type Column, type ColumnRequest, errorAt } from './table.js';

/** How many rows it takes to show how a column is normally written. */
const HABIT_ROWS = 20;
const MAX_DECIMALS = 31;

export class GrowingArray {
  private values = new Float64Array(1024);

  /** Indexes come in order, and the last may come again. */
  set(index: number, value: number): void {
    if (index === this.values.length) {
      const larger = new Float64Array(index * 2);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[index] = value;
  }

  first(length: number): Float64Array {
    return this.values.subarray(0, length);
  }
}

/** Collects one column's cells, and what they show of how its numbers are written. */
export class ColumnBuilder {
  private readonly values = new GrowingArray();
  /** For each decimal sign, the first row where it can be nothing else, and the first where it could. */
  private readonly firstCertain = { point: Infinity, comma: Infinity };
  private readonly firstAmbiguous = { point: Infinity, comma: Infinity };
  private readonly lastRowWithDecimals = new Int32Array(MAX_DECIMALS + 1).fill(-1);
  private firstStamp: Stamp | undefined;
  private hasNumbers = false;

  constructor(readonly request: ColumnRequest) {}

  setNumber(row: number, value: number, sign: DecimalSign | null, decimals: number, ambiguous: boolean): void {
    this.values.set(row, value);
    this.hasNumbers = true;
    this.lastRowWithDecimals[Math.min(decimals, MAX_DECIMALS)] = row;
    if (sign === null) return;
    const first = ambiguous ? this.firstAmbiguous : this.firstCertain;
    if (sign === '.') {
      if (row < first.point) first.point = row;
    } else if (row < first.comma) first.comma = row;
  }

  /** Returns what is wrong with the cell, if anything. */
  setText(row: number, cell: string): string | undefined {
    const { kind } = this.request;
    const stamp = kind === 'time' ? parseStamp(cell) : undefined;
    if (stamp) return this.setStamp(row, stamp, cell);
    const number = parseNumber(cell);
    if (number) {
      if (this.firstStamp) return `${quote(cell)} is not a date or clock time like those above; correct it`;
      this.setNumber(row, number.value, number.sign, number.decimals, number.ambiguous);
      return undefined;
    }
    const value = isEmpty(cell) ? Number.NaN : kind === 'switch' ? parseSwitch(cell) : undefined;
    this.values.set(row, value ?? Number.NaN);
    if (value !== undefined) return undefined;
    if (kind === 'switch') return `${quote(cell)} is not a command; write 0 or 1, true or false, on or off`;
    return kind === 'time' && looksLikeTime(cell)
      ? `${quote(cell)} is not a time that can be read only one way; write it year first, like 2026-03-31T14:05:09.25Z`
      : `${quote(cell)} is not a number; correct it or leave the cell empty`;
  }

  private setStamp(row: number, stamp: Stamp, cell: string): string | undefined {
    this.firstStamp ??= stamp;
    this.values.set(row, (stamp.microseconds - this.firstStamp.microseconds) / 1e6);
    if (stamp.form === this.firstStamp.form && !this.hasNumbers) return undefined;
    return `${quote(cell)} is not written like the times above; write them all alike, time zone included`;
  }

  /** A column of dates must check every cell, so that a bare number is not taken for seconds. */
  get takesNumbers(): boolean {
    return this.firstStamp === undefined;
  }

  /** Whether `cell`, about to go in `row`, stops short of every one of the cells just before it. */
  looksCut(row: number, cell: string): boolean {
    if (row < HABIT_ROWS) return false;
    if (cell === '') return !this.values.first(row).subarray(-HABIT_ROWS).some(Number.isNaN);
    const number = parseNumber(cell);
    if (!number) return false;
    const fewest = this.lastRowWithDecimals.findIndex((last) => last >= row - HABIT_ROWS);
    return number.decimals < fewest;
  }

  /** The decimal signs that the first `rows` cells prove. */
  provenSigns(rows: number): DecimalSign[] {
    return signsBefore(this.firstCertain, rows).map(([sign]) => sign);
  }

  /** A number like `1,250` stands only if its column, or else its file, proves that sign and no other. */
  finish(path: string, lines: Float64Array, fileSigns: readonly DecimalSign[]): Column {
    const values = this.values.first(lines.length);
    const own = this.provenSigns(lines.length);
    const proven = own.length > 0 ? own : fileSigns;
    for (const [sign, row] of signsBefore(this.firstAmbiguous, lines.length)) {
      if (proven.length === 1 && proven[0] === sign) continue;
      const written = values[row].toFixed(3).replace('.', sign);
      const fix = `write ${written.replace(sign, '')} if it is thousands, or ${written}0 if it is decimals`;
      throw errorAt(path, lines[row], this.request.heading, `${quote(written)} is ambiguous; ${fix}`);
    }
    const stamp = this.firstStamp;
    return { values, clock: stamp && { startUs: stamp.form === 'zoned' ? stamp.microseconds : null } };
  }
}

function signsBefore(first: { point: number; comma: number }, rows: number): [DecimalSign, number][] {
  const found: [DecimalSign, number][] = [
    ['.', first.point],
    [',', first.comma],
  ];
  return found.filter(([, row]) => row < rows);
}
