/** The first rows of a text file, split at the separator that suits them best. */
import { isEmpty, isFault, looksLikeTime, parseMeasure, parseNumber, parseSwitch } from '../../cells.js';
import { MAX_COLUMNS } from '../../table.js';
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
export const SAMPLE_ROWS = 2000;
/** The last rows of the sample speak for the table, being past any preamble. */
export const JUDGED_ROWS = 200;

/** A `measure` is a number with its unit. */
export type CellType = 'empty' | 'value' | 'measure' | 'text';

/** Most rows of a sample are only counted, so their cells are judged when first asked for. */
export class Row {
  private parts: readonly string[] | undefined;
  private judged: readonly CellType[] | undefined;

  constructor(
    readonly line: number,
    readonly nextLine: number,
    /** Its first cell, as the cursor gives it. */
    readonly lead: string,
    private readonly written: string,
    private readonly split: () => readonly string[],
  ) {}

  get cells(): readonly string[] {
    this.parts ??= this.split();
    return this.parts;
  }

  get key(): string {
    return lineKey(this.written.split(/[\r\n]/, 1)[0]);
  }

  get types(): readonly CellType[] {
    this.judged ??= this.cells.map(typeOf);
    return this.judged;
  }
}

/** Equal for a line and its repeat, whatever pads it. */
export function lineKey(line: string): string {
  let end = line.length;
  while (end > 0 && ' \t,;|'.includes(line[end - 1])) end--;
  return line.slice(0, end).trim();
}

export const isWordOrTime = (cell: string): boolean =>
  !parseNumber(cell) &&
  (looksLikeTime(cell) || parseWrittenTime(cell) !== undefined || parseSwitch(cell) !== undefined);

function typeOf(cell: string): CellType {
  if (isEmpty(cell) || isFault(cell)) return 'empty';
  return parseNumber(cell) || isWordOrTime(cell) ? 'value' : parseMeasure(cell) ? 'measure' : 'text';
}

export const count = (types: readonly CellType[], type: CellType): number => types.filter((t) => t === type).length;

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

function sampleRows(text: string, separator: string, fromLine: number): Row[] {
  const rows: Row[] = [];
  for (const cursor = new Cursor(text, separator); !cursor.done && rows.length < SAMPLE_ROWS; ) {
    const line = cursor.line;
    const start = cursor.position;
    const words = cursor.row().slice(0, MAX_COLUMNS + 1);
    if (line < fromLine || words.every((word) => word === '')) continue;
    const written = text.slice(start, cursor.position);
    const split = () => (separator === ' ' ? joinWords(words, written.slice(0, 20_000)) : words);
    rows.push(new Row(line, Math.max(cursor.line, line + 1), words[0], written, split));
  }
  return rows;
}

/** The right separator is the one that leaves the most cells readable. */
export function splitBest(text: string, only?: string, fromLine = 1): { separator: string; rows: Row[] } {
  const trials = (only ? [only] : [...SEPARATORS.keys()].filter((one) => one === '\t' || text.includes(one))).map(
    (separator) => {
      const rows = sampleRows(text, separator, fromLine);
      const spaced = ({ cells, types }: Row) =>
        count(types, 'value') > 1 && !cells.some((cell) => /[\t;|]|,$/.test(cell));
      if (separator === ' ' && !rows.slice(-3).some(spaced)) return { separator, rows, score: 0 };
      const split = rows.slice(-JUDGED_ROWS).filter(({ cells }) => cells.length > 1);
      // Split at its commas, `0,5 1,5` leaves `5 1`.
      const torn = ({ cells, types }: Row) =>
        cells.filter((cell, k) => types[k] === 'text' && /^\d+ +-?\d+$/.test(cell));
      const score = split.reduce(
        (sum, row) => sum + count(row.types, 'value') + count(row.types, 'measure') - torn(row).length / 2,
        0,
      );
      return { separator, rows, score };
    },
  );
  const [unsplit] = trials;
  const [top, ...rest] = unsplit.rows;
  const single = ({ cells, types }: Row) => cells.length === 1 && types[0] !== 'text';
  // One heading over numbers with decimal commas is one column, not two.
  if (top?.types[0] === 'text' && /^[^,]*[[(_][^,]*$/.test(top.cells[0]) && rest.every(single)) return unsplit;
  // Spaces would tear `Tue Mar 31 2026 09:05:00` into more values than its row has.
  const hasLongDate = ({ cells }: Row) =>
    cells.length > 1 && cells.some((cell) => cell.includes(' ') && parseWrittenTime(cell)?.date);
  const dated = trials.some(({ rows }) => rows.length > 1 && rows.slice(-2).every(hasLongDate));
  return trials
    .filter(({ separator }) => !dated || only || separator !== ' ')
    .reduce((best, trial) => (trial.score > best.score ? trial : best));
}
