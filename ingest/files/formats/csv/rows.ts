import { type InputError, quote } from '../../../../core/errors.js';
import { finding } from '../../../../core/run/findings.js';
import type { DecimalSign } from '../../cells.js';
import { ColumnBuilder, GrowingArray } from '../../column-builder.js';
import type { ReadOptions } from '../../options.js';
import { type ColumnRequest, errorAt, MAX_ROW_LENGTH, MAX_VALUES, type Table } from '../../table.js';
import { Cursor } from './cursor.js';
import type { Layout } from './layout.js';
import { isComment, lineKey } from './sample.js';

const SUMMARY =
  /^((grand |sub)?total(es|s)?|suma?|mean|average|avg|media|promedio|std\.? ?dev|sd|desviaci[oó]n( \p{L}+)?|m[aá]x(imum|imo)?|m[ií]n(imum|imo)?)[.:]?$/iu;

/** So many rows show how long a row is. Room is then made for a little more than the whole file should hold. */
const ROWS_TO_FORECAST = 1000;
const SPARE_ROOM = 1.1;

/** Takes a file's text in pieces of any size, and fills the columns asked for. */
export class RowReader {
  private readonly builders: ColumnBuilder[];
  private readonly byIndex: (ColumnBuilder | undefined)[];
  private readonly shortestRow: number;
  /** With no time to give it away, a row of totals would pass for one more reading. */
  private readonly untimed: boolean;
  /** A person ends the last line or not, as it comes; a logger that doesn't was cut off. */
  private readonly typed: boolean;
  private readonly repeats: { leads: ReadonlySet<string>; keys: ReadonlySet<string> };
  private readonly lines = new GrowingArray();
  private rows = 0;
  private line = 1;
  private unread = '';
  private written = 0;
  /** A row that stops early is forgiven only if no other follows it. */
  private cut: { line: number; error: InputError; doubtful?: boolean } | undefined;

  constructor(
    private readonly path: string,
    private readonly layout: Layout,
    requests: readonly ColumnRequest[],
    options: ReadOptions = {},
    /** About how many characters will come, where that is known. It saves copying the columns as they grow. */
    private readonly size = 0,
  ) {
    this.builders = requests.map((request) => new ColumnBuilder(request, layout.ungrouped ? {} : options));
    this.byIndex = layout.headings.map((heading) => this.builders.find(({ request }) => request.heading === heading));
    this.typed = options.readings ?? false;
    const { repeats = [] } = layout;
    this.repeats = { leads: new Set(repeats.map(({ lead }) => lead)), keys: new Set(repeats.map(({ key }) => key)) };
    this.untimed = requests.every(({ kind, lenient }) => kind !== 'time' && !lenient);
    this.shortestRow = Math.max(
      layout.shortestRow,
      ...requests.map(({ heading, lenient }) => (lenient ? 0 : heading.number)),
    );
  }

  write(piece: string): void {
    const before = this.rows;
    const text = this.unread + piece;
    // A CR at the very end may be half of a CRLF.
    const end = text.lastIndexOf('\n') + 1 || text.slice(0, -1).lastIndexOf('\r') + 1;
    this.unread = text.slice(this.readRows(text.slice(0, end), false));
    if (this.unread.length > MAX_ROW_LENGTH) {
      const problem = `the row is over the limit of ${MAX_ROW_LENGTH} characters; look for a quote that is never closed`;
      throw errorAt(this.path, this.line, null, problem);
    }
    this.written += piece.length;
    if (before < ROWS_TO_FORECAST && this.rows >= ROWS_TO_FORECAST) this.makeRoom();
  }

  private makeRoom(): void {
    const expected = (SPARE_ROOM * this.rows * this.size) / this.written;
    const rows = Math.ceil(Math.min(expected, MAX_VALUES / Math.max(1, this.builders.length)));
    for (const column of [this.lines, ...this.builders]) column.reserve(rows);
  }

  end(): Table {
    // Old loggers end a file with Ctrl-Z, and a power cut can leave zeros.
    let end = this.unread.length;
    while (end > 0 && '\0\x1a'.includes(this.unread[end - 1])) end--;
    this.readRows(this.unread.slice(0, end), true);
    if (this.rows === 0)
      throw this.cut?.error ?? errorAt(this.path, null, null, 'has no rows of data; check the export');
    const lines = this.lines.first(this.rows);
    const proven = new Set(this.builders.flatMap((builder) => builder.provenSigns(this.rows)));
    const signs: DecimalSign[] = proven.size === 0 && this.layout.separator === ',' ? ['.'] : [...proven];
    return {
      columns: this.builders.map((builder) => builder.finish(this.path, lines, this.layout.ungrouped ? 'any' : signs)),
      lines,
      findings: [
        ...this.builders.flatMap((builder) => builder.findings(lines)),
        ...(this.cut
          ? [finding(this.cut.doubtful ? 'last-line-unended' : 'last-line-cut', { details: { line: this.cut.line } })]
          : []),
      ],
    };
  }

  /** Returns how much of `text` it used: a row whose quotes are still open waits for more. */
  private readRows(text: string, last: boolean): number {
    const cursor = new Cursor(text, this.layout.separator, this.line);
    while (!cursor.done) {
      const start = cursor.position;
      if (cursor.line < this.layout.dataLine) cursor.row();
      else this.readRow(cursor, last, last && !this.typed && !/["\s]$/.test(text.slice(-1)));
      if (cursor.endedBy === 'quote') {
        if (last && /[\r\n]\s*\S/.test(text.slice(start))) {
          throw errorAt(this.path, this.line, null, 'a quote is never closed; close or remove it');
        }
        return start;
      }
      this.line = cursor.line;
    }
    return text.length;
  }

  /** `unended`: nothing marks the end of the text's last cell. */
  private readRow(cursor: Cursor, last: boolean, unended: boolean): void {
    const { byIndex, rows, line, path } = this;
    const start = cursor.position;
    let error: InputError | undefined;
    let cells = 0;
    let filled = 0;
    let ending = 'whole';
    for (let more = true; more; cells++) {
      more = cursor.next();
      const builder = cells < byIndex.length ? byIndex[cells] : undefined;
      if (unended && cursor.endedBy === 'text' && builder) ending = builder.ending(rows, cursor.cell);
      if (cursor.isNumber) {
        filled = cells + 1;
        if (!builder) continue;
        if (builder.takesNumbers) {
          builder.setNumber(rows, cursor.value, cursor.sign, cursor.decimals, cursor.ambiguous);
          continue;
        }
      }
      const cell = cursor.cell;
      if (
        cells === 0 &&
        this.repeats.leads.has(cell) &&
        !isComment(cell) &&
        this.repeats.keys.has(lineKey(cursor.lineFrom(start)))
      ) {
        if (more) cursor.row();
        return;
      }
      if (cells === 0 && isComment(cell)) {
        if (this.untimed && more && /^#\s*\d+$/.test(cell)) {
          const fix = 'remove the # if it is a reading, or else the row';
          throw errorAt(path, line, null, `${quote(cell)} could number a reading or begin a comment; ${fix}`);
        }
        if (more) cursor.row();
        return;
      }
      if (this.untimed && filled === 0 && SUMMARY.test(cell)) {
        throw errorAt(
          path,
          line,
          null,
          `${quote(cell)} looks like a summary; remove the row, or relabel it if it is a reading`,
        );
      }
      if (cell !== '') filled = cells + 1;
      const problem = builder?.setText(rows, cell);
      if (builder?.request.lenient && problem) {
        builder.problem ??= errorAt(path, line, builder.request.heading, problem).message;
      } else if (builder && problem) {
        if (cursor.endedBy === 'text' && !this.typed) ending = 'cut';
        const hint = rows === 0 ? '; if the data begin further down, give --data-row' : '';
        error ??= errorAt(path, line, builder.request.heading, problem + hint);
      }
    }
    const open = cursor.endedBy === 'quote';
    if (open ? !last : filled === 0) return;
    if (this.cut) throw this.cut.error;
    if (filled > byIndex.length) {
      const fix = 'remove the extra ones, and put quotes round any cell that holds the separator';
      throw errorAt(
        path,
        line,
        null,
        `the row has ${filled} cells but the table has ${byIndex.length} columns; ${fix}`,
      );
    }
    if (open || ending === 'cut' || cells < this.shortestRow) {
      const problem = `the row stops after ${cells} of ${byIndex.length} cells; complete it or remove it`;
      this.cut = { line, error: errorAt(path, line, this.layout.headings[cells] ?? null, problem) };
      return;
    }
    if (error) throw error;
    if (ending === 'doubtful') {
      const problem = 'the line has no line end, so its last number may be cut short; if it is whole, end the line';
      this.cut = { line, error: errorAt(path, line, null, problem), doubtful: true };
      return;
    }
    for (let index = cells; index < byIndex.length; index++) byIndex[index]?.setText(rows, '');
    if ((rows + 1) * this.builders.length > MAX_VALUES) {
      throw errorAt(path, line, null, `the file is over the limit of ${MAX_VALUES / 1e6} million values; split it`);
    }
    this.lines.set(this.rows++, line);
  }
}
