import { once } from 'node:events';
import PDFDocument from 'pdfkit';
import type { Language } from '../../core/wording/language.js';
import { type Fonts, loadFonts } from './fonts.js';
import { type Align, BODY, COLOUR, lineHeight, type TextStyle } from './style.js';

export type Paper = 'A4' | 'Letter';

export interface SheetOptions {
  readonly title: string;
  readonly author?: string;
  readonly paper: Paper;
  readonly language: Language;
  /** Also fixes the file's identifier, so that the same input gives the same bytes. */
  readonly createdAt: Date;
}

/** How much of any one thing a document prints. */
export interface Room {
  /** Of a table. */
  readonly rows: number;
  /** Of a cell or a heading. A paragraph has twice as many. */
  readonly lines: number;
  /** The note under a table that had more rows. */
  more(count: number): string;
}

export const UNLIMITED: Room = { rows: Infinity, lines: Infinity, more: () => '' };

const MARGIN = { side: 54, top: 76, bottom: 60 };
const HEADING: TextStyle = { size: 10, bold: true, colour: COLOUR.accent };
const REPLACEMENT = '\ufffd';
/** Of the words and cells measured so far, at size 1000. Most come again in the next document. */
const WIDTHS = { regular: new Map<string, number>(), bold: new Map<string, number>() };
const KEPT_WIDTHS = { count: 5000, length: 80 };

/** Text that wraps as one word, such as a value with its unit. */
export const unbroken = (text: string): string => text.replaceAll(' ', '\u00a0');

const weightOf = ({ bold }: TextStyle) => (bold ? 'bold' : 'regular');

/** Pages that fill from top to bottom. All text goes through here, so none overflows and no character is lost unseen. */
export class Sheet {
  readonly left = MARGIN.side;
  readonly top = MARGIN.top;
  /** Where the next piece goes. */
  y = MARGIN.top;
  room = UNLIMITED;
  /** In full, each text that had more lines than there is room for. */
  readonly shortened = new Set<string>();
  private readonly missing = new Set<string>();

  private constructor(
    readonly doc: PDFKit.PDFDocument,
    private readonly fonts: Fonts,
  ) {}

  static open({ title, author, paper, language, createdAt }: SheetOptions): Sheet {
    const doc = new PDFDocument({
      size: paper.toUpperCase(),
      margin: 0,
      // Or else Helvetica is loaded, which is never used.
      font: '',
      bufferPages: true,
      pdfVersion: '1.7',
      lang: language,
      displayTitle: true,
      info: { Title: title, ...(author && { Author: author }), Creator: 'benchcert', CreationDate: createdAt },
    });
    const fonts = loadFonts();
    // pdfkit takes a parsed font, though its types know only files.
    for (const [weight, font] of Object.entries(fonts)) doc.registerFont(weight, font as unknown as Buffer);
    return new Sheet(doc, fonts);
  }

  get width(): number {
    return this.doc.page.width - 2 * MARGIN.side;
  }

  get pages(): number {
    return this.doc.bufferedPageRange().count;
  }

  get right(): number {
    return this.left + this.width;
  }

  get bottom(): number {
    return this.doc.page.height - MARGIN.bottom;
  }

  /** Turns the page unless `height` still fits on it, and says whether it did. */
  reserve(height: number): boolean {
    if (this.y + height <= this.bottom || this.y === this.top) return false;
    this.doc.addPage();
    this.y = this.top;
    return true;
  }

  widthOf(line: string, style: TextStyle): number {
    const known = WIDTHS[weightOf(style)];
    let width = known.get(line);
    if (width === undefined) {
      width = this.use({ ...style, size: 1000 }).widthOfString(this.printable(line, style));
      if (known.size >= KEPT_WIDTHS.count) known.clear();
      if (line.length <= KEPT_WIDTHS.length) known.set(line, width);
    }
    return (width * style.size) / 1000;
  }

  /** Breaks at spaces, and inside a word only when it is wider than the line. */
  wrap(text: string, width: number, style: TextStyle): string[] {
    const lines: string[] = [];
    for (const paragraph of text.split(/\r\n|[\r\n\u2028\u2029]/)) {
      let line = '';
      // With the space after it. Nothing is kerned across a space, so the widths of words add up.
      let used = 0;
      for (const word of paragraph.normalize().split(/[ \t]+/)) {
        const needed = this.widthOf(word, style);
        if (line !== '' && used + needed > width) {
          lines.push(line);
          [line, used] = ['', 0];
        }
        const pieces = needed <= width ? [word] : this.split(word, width, style);
        const last = pieces.pop() as string;
        lines.push(...pieces);
        line = line === '' ? last : `${line} ${last}`;
        if (line !== '') used += this.widthOf(`${last} `, style);
      }
      lines.push(line);
    }
    return lines;
  }

  /** At most `count` lines, ending in an ellipsis when there were more. For text that is given in full elsewhere. */
  abridge(text: string, width: number, style: TextStyle, count = 1): string[] {
    const whole = this.wrap(text, width, style);
    if (whole.length <= count) return whole;
    const lines = this.wrap(text, width - this.widthOf('…', style), style);
    return [...lines.slice(0, count - 1), `${lines[count - 1]}…`];
  }

  /** As `wrap`, within the room. */
  fit(text: string, width: number, style: TextStyle, most = this.room.lines): string[] {
    const lines = this.wrap(text, width, style);
    if (lines.length <= most) return lines;
    this.shortened.add(text);
    return this.abridge(text, width, style, most);
  }

  /** One line, with its top at `y` and its left end, centre or right end at `x`. */
  write(line: string, x: number, y: number, style: TextStyle, align: Align = 'left'): void {
    const shift = align === 'left' ? 0 : this.widthOf(line, style) / (align === 'centre' ? 2 : 1);
    this.use(style)
      .fillColor(style.colour ?? COLOUR.ink)
      .text(this.printable(line, style), x - shift, y, { lineBreak: false });
  }

  /** Lines one below another. Gives the height at which they end. */
  writeLines(lines: readonly string[], x: number, y: number, style: TextStyle, align: Align = 'left'): number {
    for (const [index, line] of lines.entries()) this.write(line, x, y + index * lineHeight(style), style, align);
    return y + lines.length * lineHeight(style);
  }

  rule(y: number, colour: string = COLOUR.rule, weight = 0.4, from = this.left, to = this.right): void {
    this.doc.moveTo(from, y).lineTo(to, y).lineWidth(weight).stroke(colour);
  }

  /** What `paragraph` would take. */
  heightOf(text: string, style: TextStyle = BODY): number {
    return 4 + this.fit(text, this.width, style, 2 * this.room.lines).length * lineHeight(style);
  }

  paragraph(text: string, style: TextStyle = BODY): void {
    this.y += 4;
    for (const line of this.fit(text, this.width, style, 2 * this.room.lines)) {
      this.reserve(lineHeight(style));
      this.write(line, this.left, this.y, style);
      this.y += lineHeight(style);
    }
  }

  /** Stays on the same page as the first `keepWith` points of what follows. */
  heading(text: string, keepWith = 50): void {
    const lines = this.fit(text, this.width, HEADING);
    this.reserve(14 + lines.length * lineHeight(HEADING) + keepWith);
    if (this.y > this.top) this.y += 12;
    this.y = this.writeLines(lines, this.left, this.y, HEADING) + 2;
  }

  async close(): Promise<{ pdf: Buffer; warnings: string[] }> {
    const chunks: Uint8Array[] = [];
    const ended = once(
      this.doc.on('data', (chunk) => chunks.push(chunk)),
      'end',
    );
    this.doc.end();
    await ended;
    const warnings = [...this.missing].map((character) => {
      const code = (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0');
      const shown = /\p{C}/u.test(character) ? '' : ` (${character})`;
      return `the font has no U+${code}${shown}, so it is printed as ${REPLACEMENT}; write that text another way`;
    });
    return { pdf: Buffer.concat(chunks), warnings };
  }

  private split(word: string, width: number, style: TextStyle): string[] {
    const pieces = [''];
    for (const character of word) {
      const piece = pieces[pieces.length - 1];
      if (piece !== '' && this.widthOf(piece + character, style) > width) pieces.push(character);
      else pieces[pieces.length - 1] += character;
    }
    return pieces;
  }

  private use(style: TextStyle): PDFKit.PDFDocument {
    return this.doc.font(weightOf(style)).fontSize(style.size);
  }

  private printable(line: string, style: TextStyle): string {
    return line.replace(/[^ -~]/gu, (character) => {
      if (this.fonts[weightOf(style)].hasGlyphForCodePoint(character.codePointAt(0) ?? 0)) return character;
      this.missing.add(character);
      return REPLACEMENT;
    });
  }
}
