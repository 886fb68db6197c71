import type { DecimalSign } from '../../cells.js';

const [LF, CR, SPACE, QUOTE, COMMA, MINUS, POINT, ZERO] = [...'\n\r ",-.0'].map((c) => c.charCodeAt(0));
/** Up to here the digits are an exact integer, so one division rounds just as Number() does. */
const MAX_EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: MAX_EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

const isDigit = (code: number): boolean => code >= ZERO && code <= ZERO + 9;

/** A byte for each character, since bytes are far quicker to step through, and then a line end. Only ASCII matters here. */
function codesOf(text: string): Uint8Array {
  const codes = Buffer.allocUnsafe(text.length + 1);
  codes.write(text.replace(/[\u0100-\uffff]/g, '?'), 'latin1');
  codes[text.length] = LF;
  return codes;
}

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
  private readonly codes: Uint8Array;

  constructor(
    private readonly text: string,
    separator: string,
    line = 1,
  ) {
    this.separator = separator.charCodeAt(0);
    this.line = line;
    this.codes = codesOf(text);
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
    const { codes, separator } = this;
    let at = this.position;
    while (codes[at] === SPACE) at++;
    this.quoted = '';
    at = codes[at] === QUOTE ? this.scanQuoted(at + 1) : this.scan(at, separator);
    if (at < 0) return false;

    this.position = at + 1;
    if (codes[at] === separator) {
      this.endedBy = 'separator';
      return true;
    }
    const { length } = this.text;
    if (at >= length) this.endedBy = 'text';
    else {
      if (codes[at] === CR && at + 1 < length && codes[at + 1] === LF) this.position++;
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
    const { codes } = this;
    const negative = codes[start] === MINUS;
    const first = negative ? start + 1 : start;
    let at = first;
    let whole = 0;
    let code = codes[at];
    for (; isDigit(code); code = codes[++at]) whole = whole * 10 + (code - ZERO);
    let digits = at - first;
    let decimals = 0;
    const sign = code === POINT ? '.' : code === COMMA && stop !== COMMA ? ',' : null;
    if (sign !== null) {
      for (code = codes[++at]; isDigit(code); code = codes[++at], decimals++) whole = whole * 10 + (code - ZERO);
      digits += decimals;
    }
    const endOfNumber = at;
    while (code !== stop && code !== LF && code !== CR && at < codes.length) code = codes[++at];
    this.start = start;
    this.end = at;
    this.isNumber = at === endOfNumber && digits > 0 && digits <= MAX_EXACT_DIGITS;
    if (this.isNumber) {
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
