import type { Bench } from '../../../../core/bench/bench.js';
import type { LineSettings } from '../../../../core/bench/source-schema.js';
import { InputError, quote } from '../../../../core/errors.js';
import { type DecimalSign, isEmpty, looksLikeTime, parseNumber } from '../../../files/cells.js';
import { looksLikeUnit } from '../../../files/columns/headings.js';
import { type Heading, MAX_COLUMNS } from '../../../files/table.js';
import type { Reading, Target } from '../live/collector.js';
import type { Problems } from '../live/problems.js';
import { BadLine, checkDecimalSigns, readTime, readValue } from './cells.js';
import { type MapEntry, type Meaning, Names } from './names.js';
import { PlainRows } from './plain-rows.js';
import { MAX_LINE_BYTES } from './splitter.js';
import { type Field, separatorOf, splitCells, splitJson, splitPairs } from './syntax.js';

/** With no header, this many lines in a row with another number of cells change how many are expected. */
const LINES_TO_RELEARN = 3;

export interface LineOptions {
  readonly bench: Bench;
  readonly map?: readonly string[];
  readonly settings?: LineSettings;
}

interface Layout {
  readonly headings: readonly Heading[];
  readonly meanings: readonly (Meaning | undefined)[];
  /** Absent: each line's own. */
  readonly separator?: string;
  /** How many cells a whole line has. Absent: as many as the lines turn out to have. */
  readonly width?: number;
}

const headingsOf = (names: readonly string[], units: readonly string[] = []): Heading[] =>
  names.map((header, i) => ({ number: i + 1, header, unit: units[i] || undefined, numeric: true }));

const used = (layout: Layout | undefined): number => layout?.meanings.filter(Boolean).length ?? 0;
const isValue = (cell: string): boolean => parseNumber(cell) !== undefined || looksLikeTime(cell);
const columnNumbers = (map: readonly MapEntry[]) =>
  map.map(({ column }) => Number(column)).filter((n) => n <= MAX_COLUMNS);

/** Refuses, before the first sample, what could never be read. */
export function checkLineOptions({ bench, map = [], settings }: LineOptions): void {
  const names = new Names(bench, map);
  for (const heading of headingsOf(settings?.columns ?? [])) {
    if (names.resolve(heading) || heading.header === '-' || map.length > 0) continue;
    const fix = 'add it under channels, or write "-" for a column to skip';
    throw new InputError(
      `the column ${quote(heading.header)} under sources is no channel of bench ${bench.name}; ${fix}`,
    );
  }
}

/** Reads delimited values, name=value pairs and JSON objects, one reading to a line. */
export class LineParser {
  private names: Names;
  private readonly byName = new Map<string, Meaning | undefined>();
  private layout?: Layout;
  /** The line before, if it was a header: a row of units may follow. */
  private header?: { cells: string[]; separator: string };
  /** A header is resolved at the first row, when any row of units has been seen. */
  private pending?: { headings: Heading[]; separator: string; named: number };
  /** The columns that `--map` gives by number, for when no header comes. */
  private numbered?: Heading[];
  private learnt = { width: 0, other: 0, times: 0 };
  private readonly signs = new Set<DecimalSign>();
  /** How the line before was laid out, if it was a row that fitted a layout of known width. */
  private usual?: PlainRows;
  /** Those of the reading before. The next shares the list for as long as it agrees. */
  private targets: readonly Target[] = [];
  private timed = false;
  private number = 0;

  constructor(
    private options: LineOptions,
    private readonly problems: Problems,
  ) {
    const { bench, map = [], settings } = options;
    this.names = new Names(bench, map);
    const last = Math.max(0, ...columnNumbers(this.names.map));
    const columns = settings?.columns ?? Array.from({ length: last }, () => '');
    // A header may yet give the units that numbered columns lack, so those are resolved when first needed.
    if (settings?.columns) this.layout = this.layoutOf(headingsOf(columns), columns.length);
    else if (last > 0) this.numbered = headingsOf(columns);
  }

  /** Reads the same columns by an edited bench file, since a running device sends no header again. */
  use(bench: Bench, edited: LineSettings | undefined): void {
    const columns = edited?.columns;
    const options = { ...this.options, bench, settings: { ...this.options.settings, columns } };
    checkLineOptions(options);
    [this.options, this.names, this.usual] = [options, new Names(bench, options.map ?? []), undefined];
    this.byName.clear();
    if (columns) [this.layout, this.pending] = [this.layoutOf(headingsOf(columns), columns.length), undefined];
    else if (this.layout) this.layout = { ...this.layout, meanings: this.meaningsOf(this.layout.headings) };
  }

  /** Undefined for a line with no sample. `suspect`: its start may be missing. Null stands for an overlong line. */
  parse(text: string | null, suspect = false): Reading | undefined {
    this.number++;
    try {
      if (text === null) throw new BadLine(`it is longer than the limit of ${MAX_LINE_BYTES} bytes`);
      const reading = this.read(text);
      if (reading && suspect && !text.trimStart().startsWith('{'))
        throw new BadLine('the port opened in the middle of it');
      this.timed ||= reading?.time !== undefined;
      return reading;
    } catch (error) {
      if (!(error instanceof BadLine)) throw error;
      this.problems.add('bad lines', `line ${this.number}${text === null ? '' : `, ${quote(text)}`}: ${error.message}`);
      return undefined;
    }
  }

  /** Takes the whole lines at `from` that are plain rows, with no text made of them. Gives the index of the rest. */
  parsePlain(bytes: Buffer, from: number, readings: Reading[]): number {
    const before = readings.length;
    const rest = this.usual?.readBytes(bytes, from, readings) ?? from;
    this.number += readings.length - before;
    return rest;
  }

  private read(text: string): Reading | undefined {
    const plain = this.usual?.readLine(text);
    if (plain) return plain;
    this.usual = undefined;
    const line = text.trim();
    if (line === '') return undefined;
    const { header } = this;
    this.header = undefined;
    if (line.startsWith('{')) return this.readFields(splitJson(line));
    const isComment = /^#(?!N\/[AD])/i.test(line);
    const pairs = isComment || /^[\d+.-]/.test(line) ? undefined : splitPairs(line);
    if (pairs) return this.readFields(pairs);

    const body = isComment ? line.replace(/^#+\s*/, '') : text;
    const own = separatorOf(body);
    const cells = splitCells(body, own).slice(0, MAX_COLUMNS);
    if (!cells.some(isValue) && !cells.every(isEmpty)) {
      const isUnits = header?.separator === own && cells.length === header.cells.length && cells.every(looksLikeUnit);
      if (isUnits) this.adopt(header.cells, own, cells);
      else if (this.adopt(cells, own)) this.header = { cells, separator: own };
      else if (!isComment && !this.fitsSwitches(cells)) throw new BadLine('it is neither values nor a header');
      else if (!isComment) return this.readRow(cells);
      return undefined;
    }
    if (isComment) return undefined;
    const separator = (this.pending ?? this.layout)?.separator ?? own;
    const reading = this.readRow(separator === own ? cells : splitCells(body, separator));
    const { meanings = [], width } = this.layout ?? {};
    if (reading && width === meanings.length) {
      const [ticks, timed] = [this.options.settings?.ticks, reading.time !== undefined];
      const points = this.signs.has('.') ? 'any' : this.signs.size === 0 ? 'doubtful' : 'none';
      this.usual = new PlainRows({ meanings, separator, ticks, timed, points });
    }
    return reading;
  }

  private fitsSwitches(cells: readonly string[]): boolean {
    return cells.length === this.layout?.width && this.layout.meanings.every((meaning) => meaning?.kind === 'switch');
  }

  /** A boot message may name a channel too, so a header must name as many as the one it replaces. */
  private adopt(names: string[], separator: string, units?: string[]): boolean {
    const headings = headingsOf(names, units);
    const named = headings.filter((heading) => this.mentions(heading)).length;
    const needed = Math.max(1, used(this.layout), this.pending?.named ?? 0, columnNumbers(this.names.map).length);
    if (named < needed || (separator === ' ' && named * 2 <= names.length)) return false;
    if (!this.options.settings?.columns) this.pending = { headings, separator, named };
    return true;
  }

  private mentions(heading: Heading): boolean {
    try {
      return this.names.resolve(heading) !== undefined;
    } catch {
      return true;
    }
  }

  private layoutOf(headings: readonly Heading[], width?: number): Layout {
    return { headings, meanings: this.meaningsOf(headings), width };
  }

  private meaningsOf(headings: readonly Heading[]): (Meaning | undefined)[] {
    const meanings = headings.map((heading) => this.meaningOf(heading));
    const keyOf = (meaning?: Meaning) => meaning && (meaning.kind === 'time' ? 'time' : meaning.target.channel);
    const isRaw = (meaning?: Meaning) => meaning && meaning.kind !== 'time' && meaning.target.raw;
    return meanings.map((meaning, i) => {
      const rivals = meanings.filter((other) => keyOf(other) === keyOf(meaning));
      if (!meaning || meaning === (rivals.findLast(isRaw) ?? rivals[0])) return meaning;
      this.ignore(headings[i], `another column is ${keyOf(meaning)}; choose with --map`);
      return undefined;
    });
  }

  private meaningOf(heading: Heading): Meaning | undefined {
    try {
      const meaning = this.names.resolve(heading);
      if (!meaning && !isEmpty(heading.header))
        this.ignore(heading, 'it is no channel of the bench; --map can make it one');
      return meaning;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.ignore(heading, error.message);
      return undefined;
    }
  }

  private ignore({ header, number }: Heading, why: string): void {
    const name = header === '' ? `column ${number}` : quote(header);
    this.problems.once(`ignored ${name}`, `WARNING: ${name} is not recorded: ${why}`);
  }

  private readRow(row: string[]): Reading | undefined {
    if (this.pending) {
      const { headings, separator } = this.pending;
      const width = headings.findLastIndex(({ header }) => header !== '') + 1;
      this.layout = { ...this.layoutOf(headings, width), separator };
      this.pending = undefined;
    }
    if (!this.layout && this.numbered) this.layout = this.layoutOf(this.numbered);
    if (!this.layout) {
      throw new BadLine('nothing names its columns; send a header line, list them in the bench file, or use --map');
    }
    const { meanings, width = this.learnWidth(row.length, meanings.length) } = this.layout;
    if (row.length < width || row.slice(width).some((cell) => cell !== '')) {
      throw new BadLine(`it has ${row.length} cells where ${width} are expected`);
    }
    return this.readCells(meanings, row);
  }

  private learnWidth(width: number, least: number): number {
    const { learnt } = this;
    if (width < least) return learnt.width || least;
    learnt.times = width === learnt.other ? learnt.times + 1 : 1;
    learnt.other = width;
    if (learnt.width === 0 || learnt.times >= LINES_TO_RELEARN) learnt.width = width;
    return learnt.width;
  }

  private readFields(fields: Field[] | undefined): Reading | undefined {
    if (!fields) throw new BadLine('it is not a whole JSON object');
    const headings = fields.map(([header]) => ({ number: 0, header, numeric: true }));
    if (!headings.some((heading) => this.byName.get(heading.header) ?? this.mentions(heading))) {
      throw new BadLine('it names no channel of the bench; --map can give its names');
    }
    if (this.byName.size > MAX_COLUMNS) this.byName.clear();
    for (const heading of headings) {
      if (!this.byName.has(heading.header)) this.byName.set(heading.header, this.meaningOf(heading));
    }
    const meanings = headings.map(({ header }) => this.byName.get(header));
    const keys = meanings.flatMap((meaning) =>
      meaning ? [meaning.kind === 'time' ? 'time' : meaning.target.channel] : [],
    );
    if (new Set(keys).size < keys.length) throw new BadLine('it gives a channel twice');
    return this.readCells(
      meanings,
      fields.map(([, cell]) => cell),
    );
  }

  private readCells(meanings: Layout['meanings'], row: readonly string[]): Reading | undefined {
    if (row.every(isEmpty)) return undefined;
    checkDecimalSigns(
      row.filter((_, i) => meanings[i]),
      this.signs,
    );
    const values: number[] = [];
    let { targets } = this;
    let time: Reading['time'];
    for (let i = 0; i < meanings.length; i++) {
      const meaning = meanings[i];
      const cell = row[i];
      if (meaning?.kind === 'time') {
        time = readTime(cell, meaning.unit, this.options.settings?.ticks);
        const fix = 'name it like "time [ms]", or give ticks in the bench file, or --map time=COLUMN:UNIT';
        if (!time) this.problems.once('time', `WARNING: the time has no unit and is not used; ${fix}`);
      } else if (meaning) {
        const value = meaning.scale(readValue(cell, meaning.kind === 'switch'));
        if (Math.abs(value) === Infinity) throw new BadLine(`${quote(cell)} is too large`);
        if (Number.isNaN(value)) continue;
        if (targets[values.length] !== meaning.target) targets = [...targets.slice(0, values.length), meaning.target];
        values.push(value);
      }
    }
    if (this.timed && !time) throw new BadLine('it has no time, unlike the lines before it');
    this.targets = targets.length > values.length ? targets.slice(0, values.length) : targets;
    return { time, targets: this.targets, values };
  }
}
