import { messageOf, quote } from '../../core/errors.js';
import { type Finding, finding } from '../../core/run/findings.js';
import { findUnit, type Unit } from '../../core/units.js';
import {
  type DecimalSign,
  isEmpty,
  isFault,
  looksLikeTime,
  parseMeasure,
  parseNumber,
  parseSwitch,
  type WrittenNumber,
} from './cells.js';
import { unitBelow } from './columns/headings.js';
import type { ReadOptions } from './options.js';
import { OpenQuestion } from './questions.js';
import { type Column, type ColumnRequest, errorAt } from './table.js';
import { parseWrittenTime, type WrittenTime } from './time/calendar.js';
import { Stamps } from './time/stamps.js';

/** How many rows it takes to show how a column is normally written. */
const HABIT_ROWS = 20;
const MAX_DECIMALS = 31;
/** More cells than this with `inf` or the like are no mishap, and what is left would not describe the test. */
const FEW_FAULTS = { cells: 3, share: 0.1 };
const SIGN_NAMES = { '.': 'point', ',': 'comma' } as const;

export class GrowingArray {
  private values = new Float64Array(1024);

  /** Indexes come in order, and the last may come again. */
  set(index: number, value: number): void {
    if (index === this.values.length) this.reserve(index * 2);
    this.values[index] = value;
  }

  /** Room that is never written to takes no memory. */
  reserve(length: number): void {
    if (length <= this.values.length) return;
    const larger = new Float64Array(length);
    larger.set(this.values);
    this.values = larger;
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
  private stamps: Stamps | undefined;
  private hasNumbers = false;
  /** The last cell with a date, a clock time or an exponent. */
  private lastLong = { row: -Infinity, cell: '' };
  private readonly faults = { count: 0, firstRow: 0, lastRow: -1, cell: '' };
  private readonly unit: Unit | undefined;
  private readonly unitInCells: boolean;
  /** The first thing wrong with a lenient column. */
  problem: string | undefined;

  constructor(
    readonly request: ColumnRequest,
    private readonly options: ReadOptions,
  ) {
    this.unit = request.unit ?? findUnit(unitBelow(request.heading) ?? '');
    this.unitInCells = request.heading.unitInCells ?? false;
  }

  reserve(rows: number): void {
    this.values.reserve(rows);
  }

  setNumber(row: number, value: number, sign: DecimalSign | null, decimals: number, ambiguous: boolean): void {
    this.values.set(row, value);
    this.hasNumbers = true;
    this.lastRowWithDecimals[Math.min(decimals, MAX_DECIMALS)] = row;
    if (sign === null) return;
    const { decimal } = this.options;
    if (ambiguous && decimal) {
      if (sign !== decimal) this.values.set(row, Math.round(value * 1000));
      return;
    }
    const first = ambiguous ? this.firstAmbiguous : this.firstCertain;
    if (sign === '.') {
      if (row < first.point) first.point = row;
    } else if (row < first.comma) first.comma = row;
  }

  /** Returns what is wrong with the cell, if anything. */
  setText(row: number, cell: string): string | undefined {
    const { kind } = this.request;
    const isTime = kind === 'time' || kind === 'date';
    const number = parseNumber(cell);
    if (number) {
      if (this.stamps)
        return this.reject(row, `${quote(cell)} is not a date or clock time like those above; correct it`);
      if (this.unitInCells && number.value !== 0)
        return this.reject(row, `${quote(cell)} has no unit, as the other cells do; add it`);
      this.setNumber(row, number.value, number.sign, number.decimals, number.ambiguous);
      if (cell.includes('e') || cell.includes('E')) this.lastLong = { row, cell };
      return undefined;
    }
    const stamp = isTime ? parseWrittenTime(cell) : undefined;
    if (stamp) return this.setStamp(row, stamp, cell);
    const measure = kind === 'switch' || this.stamps ? undefined : parseMeasure(cell);
    if (measure) return this.setMeasure(row, measure, cell);
    if (!isTime && isFault(cell)) return this.setFault(row, cell);
    const value = isEmpty(cell) ? Number.NaN : kind === 'switch' ? parseSwitch(cell) : undefined;
    this.values.set(row, value ?? Number.NaN);
    if (value !== undefined) return undefined;
    if (kind === 'switch') return `${quote(cell)} is not a command; write 0 or 1, true or false, on or off`;
    return isTime && looksLikeTime(cell)
      ? `${quote(cell)} is not a date or time that exists; write it like 2026-03-31T14:05:09.25Z`
      : `${quote(cell)} is not a number; correct it or leave the cell empty`;
  }

  /** Grafana changes the unit with the size: `950 mbar`, `1.2 bar`. */
  private setMeasure(
    row: number,
    { number, unit }: { number: WrittenNumber; unit: Unit },
    cell: string,
  ): string | undefined {
    const own = this.unit;
    const same = own?.symbol === unit.symbol;
    if (!own || (!same && (own.dimension !== unit.dimension || own.offset !== unit.offset))) {
      return this.reject(
        row,
        `${quote(cell)} is not a number in the column's unit; correct it or leave the cell empty`,
      );
    }
    this.setNumber(row, number.value, number.sign, number.decimals, number.ambiguous);
    this.lastLong = { row, cell };
    if (!same) this.values.set(row, (this.values.first(row + 1)[row] * unit.factor) / own.factor);
    return undefined;
  }

  private setFault(row: number, cell: string): undefined {
    this.values.set(row, Number.NaN);
    if (this.faults.count++ === 0) Object.assign(this.faults, { firstRow: row, cell });
    this.faults.lastRow = row;
    return undefined;
  }

  /** A last row that was left out takes its fault with it. */
  private faultCount(rows: number): number {
    return this.faults.count - Number(this.faults.lastRow >= rows);
  }

  findings(lines: Float64Array): Finding[] {
    const count = this.faultCount(lines.length);
    const { firstRow, cell } = this.faults;
    const details = { count, cell, line: lines[firstRow], number: this.request.heading.number };
    return count > 0 ? [finding('cells-failed', { details })] : [];
  }

  private reject(row: number, problem: string): string {
    this.values.set(row, Number.NaN);
    return problem;
  }

  private setStamp(row: number, stamp: WrittenTime, cell: string): string | undefined {
    this.stamps ??= new Stamps(stamp);
    this.values.set(row, stamp.clock);
    this.lastLong = { row, cell };
    if (this.stamps.add(row, stamp) && !this.hasNumbers) return undefined;
    return `${quote(cell)} is not written like the times above; write them all alike, time zone included`;
  }

  /** A column of dates must check every cell, so that a bare number is not taken for seconds. */
  get takesNumbers(): boolean {
    return this.stamps === undefined && !this.unitInCells;
  }

  /** Judges the file's very last `cell`, which has no line end, by the cells just above `row`. */
  ending(row: number, cell: string): 'whole' | 'doubtful' | 'cut' {
    const from = Math.max(0, row - HABIT_ROWS);
    const above = this.values.first(row).subarray(from);
    const known = row >= HABIT_ROWS;
    if (cell === '') return known && !above.some(Number.isNaN) ? 'cut' : 'whole';
    if (this.stamps) return cell.length < this.lastLong.cell.length ? 'doubtful' : 'whole';
    // Cut short, `mm/s` is `mm` or `m`.
    if (this.unitInCells)
      return parseMeasure(cell)?.unit.symbol === parseMeasure(this.lastLong.cell)?.unit.symbol ? 'whole' : 'doubtful';
    const number = parseNumber(cell);
    if (!number) return 'whole';
    const exponent = (text: string) => /e[+-]?(\d+)$/i.exec(text)?.[1].length ?? 0;
    if (this.lastLong.row >= from) return exponent(cell) < exponent(this.lastLong.cell) ? 'doubtful' : 'whole';
    const isRecent = (last: number) => last >= from;
    if (known && number.decimals < this.lastRowWithDecimals.findIndex(isRecent)) return 'cut';
    const most = this.lastRowWithDecimals.findLastIndex(isRecent);
    const digits = (value: number) => Math.abs(value).toFixed(0).length;
    const fewerDigits =
      number.sign === null && above.some((value) => !Number.isNaN(value) && digits(value) > digits(number.value));
    if (most < 0) return this.request.kind === 'switch' ? 'whole' : 'doubtful';
    return number.decimals < most || fewerDigits || /[.,]$/.test(cell) ? 'doubtful' : 'whole';
  }

  /** The decimal signs that the first `rows` cells prove. */
  provenSigns(rows: number): DecimalSign[] {
    return signsBefore(this.firstCertain, rows).map(([sign]) => sign);
  }

  finish(path: string, lines: Float64Array, fileSigns: readonly DecimalSign[] | 'any'): Column {
    const values = this.values.first(lines.length);
    const refuse = (row: number, problem: string) => errorAt(path, lines[row], this.request.heading, problem);
    try {
      const faults = this.faultCount(values.length);
      if (faults > Math.max(FEW_FAULTS.cells, FEW_FAULTS.share * values.length)) {
        const problem = `${faults} of ${values.length} cells hold ${quote(this.faults.cell)} or the like, too many to leave out; correct them or empty them`;
        throw refuse(this.faults.firstRow, problem);
      }
      if (fileSigns !== 'any') this.checkSigns(values, fileSigns, refuse);
      this.stamps?.addDates(values, this.options.dateOrder, refuse);
    } catch (error) {
      if (!this.request.lenient) throw error;
      this.problem ??= messageOf(error);
    }
    return { values, stamps: this.stamps?.form, problem: this.problem };
  }

  /** With no `--decimal`, a number like `1,250` stands only if its column, or else its file, proves that sign alone. */
  private checkSigns(
    values: Float64Array,
    fileSigns: readonly DecimalSign[],
    refuse: (row: number, problem: string) => Error,
  ): void {
    const { decimal } = this.options;
    for (const [sign, row] of signsBefore(this.firstCertain, values.length)) {
      if (!decimal || sign === decimal) continue;
      throw refuse(row, `the number has a decimal ${SIGN_NAMES[sign]}, against --decimal; correct one or the other`);
    }
    const own = this.provenSigns(values.length);
    const proven = own.length > 0 ? own : fileSigns;
    for (const [sign, row] of signsBefore(this.firstAmbiguous, values.length)) {
      if (proven.length === 1 && proven[0] === sign) continue;
      const written = values[row].toFixed(3).replace('.', sign);
      const thousands = `--decimal ${SIGN_NAMES[sign === '.' ? ',' : '.']} if it is ${written.replace(sign, '')}`;
      const fix = `give ${thousands}, or --decimal ${SIGN_NAMES[sign]} if those are decimals`;
      throw new OpenQuestion(refuse(row, `${quote(written)} is ambiguous; ${fix}`), { perhaps: { decimal: sign } });
    }
  }
}

function signsBefore(first: { point: number; comma: number }, rows: number): [DecimalSign, number][] {
  const found: [DecimalSign, number][] = [
    ['.', first.point],
    [',', first.comma],
  ];
  return found.filter(([, row]) => row < rows);
}
