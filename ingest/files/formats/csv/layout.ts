import { parseMeasure } from '../../cells.js';
import { namesTime } from '../../columns/channel-names.js';
import { looksLikeUnit } from '../../columns/headings.js';
import type { ReadOptions } from '../../options.js';
import { errorAt, type Heading, MAX_COLUMNS } from '../../table.js';
import {
  type CellType,
  count,
  isComment,
  isWordOrTime,
  JUDGED_ROWS,
  type Row,
  SAMPLE_ROWS,
  splitBest,
} from './sample.js';

export interface Layout {
  readonly separator: string;
  readonly headings: readonly Heading[];
  readonly headerLine: number | null;
  /** Every row from this line on is data. */
  readonly dataLine: number;
  /** A row may stop after this many cells, since some writers leave out an empty comment at its end. */
  readonly shortestRow: number;
  /** The format never groups thousands, so `1,250` is not ambiguous. */
  readonly ungrouped?: boolean;
  /** The rows above the data, which a logger may write again among them. */
  readonly repeats?: readonly Pick<Row, 'key' | 'lead'>[];
  readonly notes?: readonly string[];
}

/** Labels of header rows that hold numbers. A gain or an offset is not among them: it may be still to apply. */
const ABOUT_CHANNELS =
  /^((sampl(e|ing) )?(rate|freq(uency)?|interval|period)|(channel|sensor|serial)( (id|no|number))?|id|range|decimals|samples|count|min(imum)?|max(imum)?|canal|frecuencia|rango)\b/i;

/** What the rows of the table are like, judged by the later ones. */
class Shape {
  /** The indexes of the columns that hold values. */
  readonly numeric: number[];
  /** Those of them with a unit in each cell. */
  readonly measured: number[];
  /** How many values make a row data, or how many names a header. */
  readonly enough: number;
  private readonly widths: readonly [number, number];

  constructor(rows: readonly Row[]) {
    const withValues = rows
      .slice(-2 * JUDGED_ROWS)
      .filter(({ cells, types }) => (types.includes('value') || types.includes('measure')) && !isComment(cells[0]));
    const later = withValues.slice(Math.floor((withValues.length - 1) / 2));
    // The very last row may be cut short.
    const widths = (later.length > 1 ? later.slice(0, -1) : later).map(({ cells }) => cells.length);
    this.widths = [Math.min(...widths), Math.max(0, ...later.map(({ cells }) => cells.length))];
    const columns = Array.from({ length: this.widths[1] }, (_, index) => index);
    const tally = (index: number, type: CellType) => later.filter((row) => row.types[index] === type).length;
    this.numeric = columns.filter((index) => tally(index, 'value') + tally(index, 'measure') > tally(index, 'text'));
    this.measured = this.numeric.filter((index) => tally(index, 'measure') > tally(index, 'value'));
    this.enough = Math.min(2, this.numeric.length);
  }

  /** In the numeric columns. Above plain numbers, `100 Hz` is a remark. */
  typesOf(row: Row): CellType[] {
    return this.numeric.map((index) => {
      const type = row.types[index];
      return type !== 'measure' ? type : this.measured.includes(index) ? 'value' : 'text';
    });
  }

  isData(row: Row, least = Math.max(1, this.enough)): boolean {
    const types = this.typesOf(row);
    const values = count(types, 'value');
    return !isComment(row.cells[0]) && values >= least && values > count(types, 'text');
  }

  /** It is data, and nothing sets it apart from the later rows. */
  isTypical(row: Row): boolean {
    const fits =
      row.cells.length >= this.widths[0] && row.types.findLastIndex((type) => type !== 'empty') < this.widths[1];
    return fits && this.isData(row) && this.typesOf(row)[0] !== 'text';
  }

  couldHead(row: Row): boolean {
    const types = this.typesOf(row);
    return types[0] !== 'value' && count(types, 'text') >= Math.max(this.enough, this.numeric.length / 2);
  }
}

function isUnitsRow({ cells, types }: Row): boolean {
  const written = cells.filter((_, index) => types[index] !== 'empty');
  // A lone t heads a time column far more often than it means tonnes.
  const units = written.filter((cell) => cell.toLowerCase() !== 't' && looksLikeUnit(cell));
  return types.includes('text') && units.length * 2 >= written.length;
}

const headsTime = ({ cells }: Row): boolean => cells.some(namesTime);

/** Among the rows above the data. */
function findHeader(above: readonly Row[], shape: Shape): Row | undefined {
  const candidates = above.filter((row) => shape.couldHead(row));
  const named = candidates.filter((row) => !isUnitsRow(row));
  const plain = named.filter(({ cells }) => !isComment(cells[0]));
  const full = plain.filter((row) => shape.typesOf(row).every((type) => type === 'text'));
  const overUnits = (row: Row) => above.slice(above.indexOf(row) + 1, above.indexOf(row) + 2).some(isUnitsRow);
  return (
    full.findLast(headsTime) ??
    plain.findLast(overUnits) ??
    full.at(-1) ??
    plain.at(-1) ??
    named.at(-1) ??
    candidates[0]
  );
}

/** The index of the first row that is surely data. */
function findData(rows: readonly Row[], shape: Shape, { readings }: ReadOptions): number {
  const tests = [
    (row: Row) => !readings && shape.isTypical(row),
    (row: Row) => shape.isData(row),
    // Where channels take turns, no row may have two values.
    (row: Row) => shape.typesOf(row).includes('value'),
  ];
  const first = tests.reduce((found, test) => (found >= 0 ? found : rows.findIndex(test)), -1);
  if (first < 0 || readings) return first;
  const header = findHeader(rows.slice(0, first), shape);
  if (header && headsTime(header) && !shape.typesOf(header).some((type) => type !== 'text')) return first;
  // Numbers above the first header that names the time are settings or a calibration, however like the data they look.
  const later = rows.findIndex((row, k) => k > first && headsTime(row) && shape.couldHead(row));
  if (later < 0 || rows[later].key === header?.key) return first;
  const next = rows.findIndex((row, k) => k > later && shape.isData(row, 1));
  return next < 0 ? first : next;
}

/** The rows under the names that still belong to the header. A damaged first row of data must not pass for one. */
function furtherRows(below: readonly Row[], shape: Shape, { readings, dataRow }: ReadOptions): readonly Row[] {
  if (dataRow) return below;
  if (readings) return below.slice(0, 1).filter(isUnitsRow);
  const end = below.findIndex((row) => {
    const types = shape.typesOf(row);
    if (isComment(row.cells[0]) || isUnitsRow(row)) return false;
    if (types.includes('value')) return types[0] !== 'text' || !ABOUT_CHANNELS.test(row.cells[0]);
    return !types.includes('text');
  });
  return end < 0 ? below : below.slice(0, end);
}

function checkRows(path: string, { headerRow, dataRow }: ReadOptions): void {
  if ([headerRow, dataRow].some((row) => row !== undefined && !(Number.isInteger(row) && row >= 1))) {
    throw errorAt(path, null, null, '--header-row and --data-row are line numbers, counted from 1');
  }
  if (headerRow && dataRow && dataRow <= headerRow)
    throw errorAt(path, null, null, '--data-row must come after --header-row');
}

/** Finds the separator, the header and the first row of data in the start of a file. */
export function findLayout(path: string, text: string, only?: string, options: ReadOptions = {}): Layout {
  checkRows(path, options);
  const { headerRow, dataRow } = options;
  const { separator, rows } = splitBest(text, only, headerRow ?? Math.max(1, (dataRow ?? 0) - JUDGED_ROWS));
  if (headerRow && rows[0]?.line !== headerRow) {
    throw errorAt(path, headerRow, null, 'is empty, or is not in the first 1 MB of the file; check --header-row');
  }
  if (rows.length === 0 && !dataRow) throw errorAt(path, null, null, 'is empty; check that the recording was saved');
  const body = rows.filter(({ line }) => line >= (dataRow ?? (headerRow ?? 0) + 1));
  const shape = new Shape(body);
  const found = dataRow
    ? shape.numeric.length > 0
      ? 0
      : -1
    : findData(body, shape, { readings: options.readings || Boolean(headerRow) });
  if (found < 0) {
    const where = dataRow ? `from line ${dataRow} on` : `in its first ${SAMPLE_ROWS} rows`;
    const fix =
      'it needs rows of numbers, separated by commas, semicolons, tabs or spaces; --data-row says where they begin';
    throw errorAt(path, null, null, `has no data ${where}; ${fix}`);
  }
  const first = body[found];
  const above = rows.slice(0, rows.indexOf(first));
  const header = headerRow ? rows[0] : findHeader(above, shape);
  const further = header ? furtherRows(above.slice(above.indexOf(header) + 1), shape, options) : [];
  const hasUnit = ({ cells, types }: Row) =>
    cells.some((cell, k) => types[k] === 'text' && cell.length > 1 && looksLikeUnit(cell));
  const units =
    further.find((row) => isUnitsRow(row) && hasUnit(row)) ?? further.find(isUnitsRow) ?? further.find(hasUnit);

  // Between spaces, names that don't match the columns one for one cannot be assigned to them.
  const spaced = separator === ' ';
  const fitting = (row?: Row) => (spaced && row?.cells.length !== first.cells.length ? undefined : row);
  const width = (fitting(header) ?? first).cells.length;
  if (width > MAX_COLUMNS) {
    throw errorAt(path, null, null, `has more than the limit of ${MAX_COLUMNS} columns; export only those needed`);
  }
  const headings = Array.from({ length: width }, (_, index): Heading => {
    const measure = shape.measured.includes(index)
      ? body.slice(found).find(({ types }) => types[index] === 'measure')
      : undefined;
    const inCells = measure && parseMeasure(measure.cells[index])?.unit.symbol;
    return {
      number: index + 1,
      header: fitting(header)?.cells[index].replace(/^#\s*/, '').replace(/\s+/g, ' ') ?? '',
      unit: inCells ?? (fitting(units)?.cells[index] || undefined),
      ...(inCells && { unitInCells: true }),
      numeric: shape.numeric.includes(index) && !isWordOrTime(first.cells[index] ?? ''),
      sample: first.cells[index],
    };
  });
  // With no header, a damaged first row must not pass for a title.
  const start =
    above.find((row) => shape.isData(row) || (row.cells.length === width && shape.typesOf(row)[0] === 'value')) ??
    first;
  const dataLine = dataRow ?? (further.at(-1) ?? header)?.nextLine ?? start.line;
  const skipped = above.filter(({ line }) => line < dataLine);
  const doubtful = skipped.some(
    (row) =>
      row !== header && row !== units && (further.includes(row) || shape.isData(row)) && !isComment(row.cells[0]),
  );
  return {
    separator,
    headings,
    headerLine: header?.line ?? null,
    dataLine,
    shortestRow: spaced
      ? width
      : Math.min(width, first.types.findLastIndex((type) => type === 'value' || type === 'measure') + 1),
    repeats: skipped.filter((row) => !shape.isData(row) || further.includes(row)),
    notes:
      doubtful && !dataRow
        ? [`the data begin on line ${dataLine}; if they don't, give --header-row and --data-row`]
        : [],
  };
}
