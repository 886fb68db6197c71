import { isEmpty, looksLikeTime, parseNumber, parseSwitch } from '../../cells.js';
import { looksLikeUnit } from '../../columns/headings.js';
import { errorAt, type Heading, MAX_COLUMNS } from '../../table.js';
import { parseWrittenTime } from '../../time/calendar.js';
import { Cursor } from './cursor.js';

/** In order of preference: a comma may be a decimal sign, and a space may be anywhere. */
export const SEPARATORS: ReadonlyMap<string, string> = new Map([
  ['\t', 'tabs'],
  [';', 'semicolons'],
  ['|', 'bars'],
  [',', 'commas'],
  [' ', 'spaces'],
]);
const SAMPLE_ROWS = 400;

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
}

type CellType = 'empty' | 'value' | 'text';

interface Row {
  readonly line: number;
  readonly nextLine: number;
  readonly cells: readonly string[];
  readonly types: readonly CellType[];
}

const isWordOrTime = (cell: string): boolean =>
  !parseNumber(cell) &&
  (looksLikeTime(cell) || parseWrittenTime(cell) !== undefined || parseSwitch(cell) !== undefined);

function typeOf(cell: string): CellType {
  if (isEmpty(cell)) return 'empty';
  return parseNumber(cell) || isWordOrTime(cell) ? 'value' : 'text';
}

const count = (types: readonly CellType[], type: CellType): number => types.filter((t) => t === type).length;

/** A spreadsheet's `#N/A`, `#REF!` or `####` is a cell, not a comment. A table pasted from a chat has a fence. */
export const isComment = (firstCell: string): boolean =>
  firstCell.startsWith('```') ||
  (firstCell.startsWith('#') && !isEmpty(firstCell) && !/^#(\S+[!?]|#+)$/.test(firstCell));

/** Between spaces, a `#` is no cell and a unit in brackets belongs to the name before it. */
function joinWords(words: readonly string[], line: string): string[] {
  const cells = words.filter((word) => word !== '');
  if (cells.some((cell) => parseNumber(cell)) || line.includes('"')) return cells;
  const text = line.trim();
  const [mark] = /^#\s*/.exec(text) ?? [''];
  const rest = text.slice(mark.length);
  const onlyUnits = /^[[(]/.test(rest);
  const names = rest.split(onlyUnits ? / +/ : / +(?![ [(])(?![^[(]*[\])])/);
  return [mark + names[0], ...names.slice(1)];
}

function sampleRows(text: string, separator: string): Row[] {
  const rows: Row[] = [];
  for (const cursor = new Cursor(text, separator); !cursor.done && rows.length < SAMPLE_ROWS; ) {
    const line = cursor.line;
    const start = cursor.position;
    const words = cursor.row().slice(0, MAX_COLUMNS + 1);
    const cells =
      separator === ' ' ? joinWords(words, text.slice(start, Math.min(cursor.position, start + 20_000))) : words;
    if (cells.every((cell) => cell === '')) continue;
    rows.push({ line, nextLine: Math.max(cursor.line, line + 1), cells, types: cells.map(typeOf) });
  }
  return rows;
}

/** The right separator is the one that leaves the most cells readable. */
function splitBest(text: string, only?: string): { separator: string; rows: Row[] } {
  const trials = (only ? [only] : [...SEPARATORS.keys()]).map((separator) => {
    const rows = sampleRows(text, separator);
    const spaced = ({ cells, types }: Row) =>
      count(types, 'value') > 1 && !cells.some((cell) => /[\t;|]|,$/.test(cell));
    if (separator === ' ' && !rows.slice(-3).some(spaced)) return { separator, rows, score: 0 };
    const split = rows.filter(({ cells }) => cells.length > 1);
    // Split at its commas, `0,5 1,5` leaves `5 1`.
    const torn = ({ cells, types }: Row) => cells.filter((cell, k) => types[k] === 'text' && /^\d+ +-?\d+$/.test(cell));
    const score = split.reduce((sum, row) => sum + count(row.types, 'value') - torn(row).length / 2, 0);
    return { separator, rows, score };
  });
  const [unsplit] = trials;
  const [top, ...rest] = unsplit.rows;
  const single = ({ cells, types }: Row) => cells.length === 1 && types[0] !== 'text';
  // One heading over numbers with decimal commas is one column, not two.
  if (top?.types[0] === 'text' && /^[^,]*[[(_][^,]*$/.test(top.cells[0]) && rest.every(single)) return unsplit;
  return trials.reduce((best, trial) => (trial.score > best.score ? trial : best));
}

/** Judged by the later rows, which are past any title. */
function numericColumns(rows: readonly Row[]): number[] {
  const withValues = rows.filter(({ cells, types }) => types.includes('value') && !isComment(cells[0]));
  const later = withValues.slice(Math.floor((withValues.length - 1) / 2));
  const width = Math.max(0, ...later.map(({ cells }) => cells.length));
  return Array.from({ length: width }, (_, index) => index).filter((index) => {
    const types = later.map((row) => row.types[index]);
    return count(types, 'value') > count(types, 'text');
  });
}

function isUnitsRow({ cells, types }: Row): boolean {
  const written = cells.filter((_, index) => types[index] !== 'empty');
  // A lone t heads a time column far more often than it means tonnes.
  const units = written.filter((cell) => cell.toLowerCase() !== 't' && looksLikeUnit(cell));
  return types.includes('text') && units.length * 2 >= written.length;
}

/** Finds the separator, the header and the first row of data in the start of a file. */
export function findLayout(path: string, text: string, only?: string): Layout {
  const { separator, rows } = splitBest(text, only);
  if (rows.length === 0) throw errorAt(path, null, null, 'is empty; check that the recording was saved');
  const numeric = numericColumns(rows);
  const enough = Math.min(2, numeric.length);
  const typesOf = (row: Row) => numeric.map((index) => row.types[index]);
  const first = rows.findIndex((row) => {
    const types = typesOf(row);
    const values = count(types, 'value');
    return !isComment(row.cells[0]) && values >= Math.max(1, enough) && values > count(types, 'text');
  });
  // Where channels take turns, no row may have two values.
  const firstData = first >= 0 ? first : rows.findIndex((row) => typesOf(row).includes('value'));
  if (firstData < 0) {
    const fix = 'it needs rows of numbers, separated by commas, semicolons, tabs or spaces';
    throw errorAt(path, null, null, `has no data in its first ${SAMPLE_ROWS} rows; ${fix}`);
  }

  const above = rows.slice(0, firstData);
  const candidates = above.filter((row) => {
    const types = typesOf(row);
    return types[0] !== 'value' && count(types, 'text') >= Math.max(enough, numeric.length / 2);
  });
  const named = candidates.filter((row) => !isUnitsRow(row));
  const header = named.findLast(({ cells }) => !isComment(cells[0])) ?? named.at(-1) ?? candidates[0];
  const below = header && above[above.indexOf(header) + 1];
  const units = below && isUnitsRow(below) ? below : undefined;

  // Between spaces, names that don't match the columns one for one cannot be assigned to them.
  const spaced = separator === ' ';
  const fitting = (row?: Row) => (spaced && row?.cells.length !== rows[firstData].cells.length ? undefined : row);
  const width = (fitting(header) ?? rows[firstData]).cells.length;
  if (width > MAX_COLUMNS) {
    throw errorAt(path, null, null, `has more than the limit of ${MAX_COLUMNS} columns; export only those needed`);
  }
  const firstCells = rows[firstData].cells;
  const headings = Array.from({ length: width }, (_, index) => ({
    number: index + 1,
    header: fitting(header)?.cells[index].replace(/^#\s*/, '').replace(/\s+/g, ' ') ?? '',
    unit: fitting(units)?.cells[index] || undefined,
    numeric: numeric.includes(index) && !isWordOrTime(firstCells[index] ?? ''),
    sample: firstCells[index],
  }));
  // With no header, a damaged first row must not pass for a title.
  const start = above.find((row) => row.cells.length === width && typesOf(row)[0] === 'value') ?? rows[firstData];
  return {
    separator,
    headings,
    headerLine: header?.line ?? null,
    dataLine: (units ?? header)?.nextLine ?? start.line,
    shortestRow: spaced ? width : Math.min(width, rows[firstData].types.lastIndexOf('value') + 1),
  };
}
