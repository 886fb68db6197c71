import type { DecimalSign } from '../../cells.js';

const [LF, CR, SPACE, QUOTE, COMMA, MINUS, POINT, ZERO] = [...'\n\r ",-.0'].map((c) => c.charCodeAt(0));
/** Up to here the digits are an exact integer, so one division rounds just as Number() does. */
const MAX_EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: MAX_EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

/**
 * Steps through the cells of CSV text, working out plain numbers as it goes and making no string for them.
 * Hand-written for speed: merely turning 1,000,000 rows of 9 columns (76 MB) into numbers took csv-parse 3.4 s,
 * papaparse 1.2 s and a loop like this 0.55 s, on one core with Node.js 20.
 */
export class Cursor {
  position = 0;
  /** The line that `position` is on. */
  line: number;
  /** What ended the last cell. `quote` means that the text ran out inside quotes. */
  endedBy: 'separator' | 'line' | 'text' | 'quote' = 'line';

  /** The last cell was a plain number, described by the fields that follow. */
  isNumber = false;
  value = Number.NaN;
  sign: DecimalSign | null = null;
  decimals = 0;
  ambiguous = false;

  private start = 0;
  private end = 0;
  private quoted = '';
  private readonly separator: number;

  constructor(
    private readonly text: string,
    separator: string,
    line = 1,
  ) {
    this.separator = separator.charCodeAt(0);
    this.line = line;
  }

  get done(): boolean {
    return this.position >= this.text.length;
  }

  /** The last cell, unquoted and trimmed. */
  get cell(): string {
    return (this.quoted + this.text.slice(this.start, this.end)).trim();
  }

  /** Reads one cell, and says whether its row has more. */
  next(): boolean {
    const { text, separator } = this;
    const length = text.length;
    let at = this.position;
    while (at < length && text.charCodeAt(at) === SPACE) at++;
    this.quoted = '';
    at = at < length && text.charCodeAt(at) === QUOTE ? this.scanQuoted(at + 1) : this.scan(at, separator);
    if (at < 0) return false;

    const code = at < length ? text.charCodeAt(at) : 0;
    this.position = at + 1;
    if (at >= length) this.endedBy = 'text';
    else if (code === separator) {
      this.endedBy = 'separator';
      return true;
    } else {
      if (code === CR && at + 1 < length && text.charCodeAt(at + 1) === LF) this.position++;
      this.line++;
      this.endedBy = 'line';
    }
    return false;
  }

  /** The text from `start` to the end of its line. */
  lineFrom(start: number): string {
    let end = start;
    while (end < this.text.length && this.text.charCodeAt(end) !== LF && this.text.charCodeAt(end) !== CR) end++;
    return this.text.slice(start, end);
  }

  /** Reads the cells up to the end of the row. */
  row(): string[] {
    const cells: string[] = [];
    for (let more = true; more; cells.push(this.cell)) more = this.next();
    return cells;
  }

  /** Reads up to `stop` or the line's end, and returns where that is. */
  private scan(start: number, stop: number): number {
    const { text } = this;
    const length = text.length;
    const negative = start < length && text.charCodeAt(start) === MINUS;
    let at = negative ? start + 1 : start;
    let whole = 0;
    let digits = 0;
    let digitsBeforeSign = 0;
    let sign: DecimalSign | null = null;
    let plain = true;
    for (; at < length; at++) {
      const code = text.charCodeAt(at);
      const digit = code - ZERO;
      if (digit >= 0 && digit <= 9) {
        whole = whole * 10 + digit;
        digits++;
      } else if (code === stop || code === LF || code === CR) break;
      else if (sign === null && (code === POINT || code === COMMA)) {
        sign = code === POINT ? '.' : ',';
        digitsBeforeSign = digits;
      } else plain = false;
    }
    this.start = start;
    this.end = at;
    this.isNumber = plain && digits > 0 && digits <= MAX_EXACT_DIGITS;
    if (this.isNumber) {
      const decimals = sign === null ? 0 : digits - digitsBeforeSign;
      this.value = (negative ? -whole : whole) / POWERS_OF_TEN[decimals];
      this.sign = sign;
      this.decimals = decimals;
      this.ambiguous = decimals === 3 && digits <= 6 && digits > 3 && whole >= POWERS_OF_TEN[digits - 1];
    }
    return at;
  }

  /** `from` is just inside the opening quote. Returns where the cell ends, or -1 if the quote is never closed. */
  private scanQuoted(from: number): number {
    const { text, separator } = this;
    const stop = this.scan(from, QUOTE);
    const after = text.charCodeAt(stop + 1);
    if (text.charCodeAt(stop) === QUOTE && (after === separator || after === LF || after === CR)) return stop + 1;

    let close = text.indexOf('"', from);
    while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
    if (close < 0) {
      this.start = this.end = this.position = text.length;
      this.isNumber = false;
      this.endedBy = 'quote';
      return -1;
    }
    this.quoted = text.slice(from, close).replaceAll('""', '"');
    this.line += this.quoted.match(/\r\n?|\n/g)?.length ?? 0;
    const end = this.scan(close + 1, separator);
    this.isNumber = false;
    return end;
  }
}
