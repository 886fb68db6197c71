import { type Sheet, unbroken } from './sheet.js';
import { BODY, COLOUR, lineHeight, SMALL, STRONG } from './style.js';

/** What every page carries, so that a page on its own still says what it belongs to. */
export interface Furniture {
  readonly title: string;
  readonly number: string;
  readonly footer: string;
  /** What no reader may miss, such as that the data is simulated. */
  readonly marks: readonly string[];
  pageLabel(page: number, count: number): string;
}

/** Comes last, once the number of pages is known. */
export function drawFurniture(sheet: Sheet, { title, number, footer, marks, pageLabel }: Furniture): void {
  const { doc, left, right, width, top, bottom } = sheet;
  const { count } = doc.bufferedPageRange();
  for (let page = 0; page < count; page++) {
    doc.switchToPage(page);
    if (marks.length > 0) {
      doc.rect(left, top - 52, width, 15).fill(COLOUR.ink);
      sheet.write(marks.join('  ·  '), left + width / 2, top - 49.5, { ...STRONG, colour: COLOUR.paper }, 'centre');
    }
    sheet.write(title, left, top - 29, { ...BODY, colour: COLOUR.muted });
    sheet.write(sheet.abridge(unbroken(number), 0.7 * width, STRONG)[0], right, top - 29, STRONG, 'right');
    sheet.rule(top - 15, COLOUR.accent, 0.9);

    sheet.rule(bottom + 14);
    sheet.write(sheet.abridge(footer, 0.82 * width, SMALL)[0], left, bottom + 19, SMALL);
    sheet.write(pageLabel(page + 1, count), right, bottom + 19, { ...SMALL, colour: COLOUR.ink }, 'right');
  }
}

export function drawTitle(sheet: Sheet, title: string, subtitle: string): void {
  sheet.write(title, sheet.left, sheet.y, { size: 21, bold: true, colour: COLOUR.accent });
  sheet.y += 28;
  const style = { size: 11.5, colour: COLOUR.muted };
  for (const line of sheet.abridge(subtitle, sheet.width, style, 2)) {
    sheet.write(line, sheet.left, sheet.y, style);
    sheet.y += lineHeight(style);
  }
  sheet.y += 9;
}

/** Lines to sign on, then the mark that shows no page is missing. The two stay together. */
export function drawEnd(sheet: Sheet, signatures: readonly { role: string; caption: string }[], end: string): void {
  sheet.reserve(96);
  const gap = 30;
  const width = (sheet.width + gap) / signatures.length - gap;
  for (const [index, { role, caption }] of signatures.entries()) {
    const x = sheet.left + index * (width + gap);
    sheet.write(role, x, sheet.y + 16, STRONG);
    sheet.rule(sheet.y + 58, COLOUR.ink, 0.5, x, x + width);
    sheet.write(caption, x, sheet.y + 61, SMALL);
  }
  sheet.write(`— ${end} —`, sheet.left + sheet.width / 2, sheet.y + 84, { ...STRONG, colour: COLOUR.muted }, 'centre');
  sheet.y += 96;
}
