import type { Sheet } from './sheet.js';
import { BODY, COLOUR, lineHeight, SMALL, type TextStyle } from './style.js';

export type Cell = string | { readonly text: string; readonly style: TextStyle };

export interface Column<Row> {
  /** A table with no heading at all has no header row. */
  readonly heading?: string;
  /** Relative to the other columns'. */
  readonly width: number;
  readonly align?: 'left' | 'right';
  cell(row: Row): Cell;
}

export interface Table<Row> {
  readonly title?: string;
  readonly columns: readonly Column<Row>[];
  readonly rows: readonly Row[];
  /** Small print, which starts on the same page as the last row. */
  readonly notes?: readonly string[];
  /** Whether a row belongs with the one above it, with no rule between them. */
  continues?(row: Row): boolean;
  /** Closer rows, for a table all in small print. */
  readonly dense?: boolean;
  /** How many rows are printed, if not as many as the sheet has room for. */
  readonly most?: number;
}

interface Wrapped {
  readonly lines: readonly string[];
  readonly style: TextStyle;
}

const PADDING = { x: 4, y: 2.2 };
const HEADER: TextStyle = { size: SMALL.size, bold: true, colour: COLOUR.accent };
/** A row of up to this many lines is never split, and a table of up to this height neither. */
const KEEP_TOGETHER = { lines: 8, height: 130 };

const lineCount = (cells: readonly Wrapped[]) => Math.max(...cells.map(({ lines }) => lines.length));

/** Cells wrap, rows run on over pages, and the header is repeated on each. With no rows, nothing is drawn. */
export function drawTable<Row>(sheet: Sheet, table: Table<Row>): void {
  const { title, columns, continues, dense, most = sheet.room.rows } = table;
  const rows = table.rows.slice(0, most);
  const notes = [
    ...(table.rows.length > most ? [sheet.room.more(table.rows.length - most)] : []),
    ...(table.notes ?? []),
  ];
  if (rows.length === 0) return;
  const base = dense ? SMALL : BODY;
  const leading = lineHeight(base);
  const heightOf = (lines: number) => lines * leading + 2 * PADDING.y;
  const scale = sheet.width / columns.reduce((sum, { width }) => sum + width, 0);
  // Text that follows a right-aligned number stands further off, or the two would read as one.
  const indentOf = (index: number) =>
    columns[index - 1]?.align === 'right' && columns[index].align !== 'right' ? 2.5 * PADDING.x : PADDING.x;
  const wrap = (cell: Cell, index: number): Wrapped => {
    const { text, style } = typeof cell === 'string' ? { text: cell, style: BODY } : cell;
    return { lines: sheet.fit(text, columns[index].width * scale - indentOf(index) - PADDING.x, style), style };
  };
  const header = columns.some(({ heading }) => heading)
    ? columns.map(({ heading = '' }, index) => wrap({ text: heading, style: HEADER }, index))
    : undefined;
  const body = rows.map((row) => columns.map(({ cell }, index) => wrap(cell(row), index)));

  // Cell by cell, so that text copied from the PDF comes out in reading order.
  const drawRow = (cells: readonly Wrapped[], first: number, count: number) => {
    let x = sheet.left;
    for (const [index, { lines, style }] of cells.entries()) {
      const { width, align } = columns[index];
      const anchor = align === 'right' ? x + width * scale - PADDING.x : x + indentOf(index);
      // Text of any size shares the row's baseline.
      const top = sheet.y + PADDING.y + 0.8 + (base.size - style.size) * 0.93;
      for (const [i, line] of lines.slice(first, first + count).entries()) {
        sheet.write(line, anchor, top + i * leading, style, align);
      }
      x += width * scale;
    }
    sheet.y += heightOf(count);
  };
  const drawHeader = () => {
    if (header) sheet.doc.rect(sheet.left, sheet.y, sheet.width, heightOf(lineCount(header))).fill(COLOUR.wash);
    if (header || title) sheet.rule(sheet.y, COLOUR.accent, 0.6);
    if (header) drawRow(header, 0, lineCount(header));
  };

  const height = [...(header ? [header] : []), ...body].reduce((sum, cells) => sum + heightOf(lineCount(cells)), 0);
  const notesHeight = Math.min(
    KEEP_TOGETHER.height,
    notes.reduce((sum, note) => sum + sheet.heightOf(note, SMALL), 0),
  );
  const together = Math.min(height + notesHeight, KEEP_TOGETHER.height);
  if (title) sheet.heading(title, together);
  else sheet.reserve(header ? together : 0);
  drawHeader();
  for (const [index, cells] of body.entries()) {
    const lines = lineCount(cells);
    const needed = heightOf(lines <= KEEP_TOGETHER.lines ? lines : 2) + (cells === body.at(-1) ? notesHeight : 0);
    for (let first = 0; first < lines; ) {
      if (sheet.reserve(needed)) drawHeader();
      const count = Math.min(lines - first, Math.floor((sheet.bottom - sheet.y - heightOf(0)) / leading));
      drawRow(cells, first, count);
      first += count;
    }
    if (index + 1 === rows.length || !continues?.(rows[index + 1])) sheet.rule(sheet.y);
  }
  for (const note of notes) sheet.paragraph(note, SMALL);
}

export type Field = readonly [label: string, value: string];

/** The fields that have a value. */
export const stated = (fields: readonly (readonly [string, string | undefined])[]): Field[] =>
  fields.filter((field): field is Field => field[1] !== undefined);

/** Labelled values, one or two to a row, reading down each column. */
export function drawFields(
  sheet: Sheet,
  title: string | undefined,
  fields: readonly Field[],
  across: 1 | 2,
  labelWidth = 20,
): void {
  const rows = Array.from({ length: Math.ceil(fields.length / across) }, (_, row) => row);
  const columns = Array.from({ length: across }, (_, side): Column<number>[] => {
    const fieldOf = (row: number) => fields.at(side * rows.length + row) ?? ['', ''];
    return [
      { width: labelWidth, cell: (row) => ({ text: fieldOf(row)[0], style: { ...BODY, colour: COLOUR.muted } }) },
      { width: 100 / across - labelWidth, cell: (row) => fieldOf(row)[1] },
    ];
  });
  drawTable(sheet, { title, columns: columns.flat(), rows });
}
