import { InputError } from '../../core/errors.js';
import type { Laboratory } from '../../core/site/laboratory.js';
import { internalsOf } from './internals.js';
import { type Sheet, unbroken } from './sheet.js';
import { BODY, COLOUR, SMALL, STRONG } from './style.js';

/** What no reader may miss, such as that the data is simulated: white on black when `solid`, or else outlined. */
export interface Mark {
  readonly text: string;
  readonly solid: boolean;
}

/** What every page carries, so that a page on its own still says what it belongs to. */
export interface Furniture {
  readonly title: string;
  readonly number: string;
  readonly footer: string;
  readonly marks: readonly Mark[];
  pageLabel(page: number, count: number): string;
}

const MARK = { style: { ...STRONG, size: 8 }, top: 24, height: 15, gap: 4, padding: 10 };
const LOGO = { width: 110, height: 42, gap: 12 };
const LETTERHEAD_TOP = 50;

/** The marks share the page's width; the longest is cut short if they don't fit. */
function drawMarks(sheet: Sheet, marks: readonly Mark[]): void {
  const { style, top, height, gap, padding } = MARK;
  const needs = marks.map(({ text }) => sheet.widthOf(text, style) + padding);
  const spare = needs.reduce((left, need) => left - need - gap, sheet.width + gap);
  const longest = needs.indexOf(Math.max(...needs));
  let x = sheet.left;
  for (const [index, { text, solid }] of marks.entries()) {
    const width = needs[index] + (spare >= 0 ? spare / marks.length : index === longest ? spare : 0);
    sheet.doc.rect(x, top, width, height).lineWidth(1);
    sheet.doc.fillAndStroke(solid ? COLOUR.ink : COLOUR.paper, COLOUR.ink);
    const [line] = sheet.abridge(unbroken(text), width - padding / 2, style);
    const colour = solid ? COLOUR.paper : COLOUR.ink;
    sheet.write(line.replaceAll('\u00a0', ' '), x + width / 2, top + 2.9, { ...style, colour }, 'centre');
    x += width + gap;
  }
}

/** Comes last, once the number of pages is known. The first page has the letterhead in place of a running head. */
export function drawFurniture(sheet: Sheet, { title, number, footer, marks, pageLabel }: Furniture): void {
  const { doc, left, right, width, top, bottom } = sheet;
  const { count } = doc.bufferedPageRange();
  const [shortNumber] = sheet.abridge(unbroken(number), 0.6 * width, STRONG);
  const [shortTitle] = sheet.abridge(title, width - sheet.widthOf(shortNumber, STRONG) - 20, BODY);
  for (let page = 0; page < count; page++) {
    doc.switchToPage(page);
    drawMarks(sheet, marks);
    if (page > 0) {
      sheet.write(shortTitle, left, top - 29, { ...BODY, colour: COLOUR.muted });
      sheet.write(shortNumber, right, top - 29, STRONG, 'right');
      sheet.rule(top - 15, COLOUR.accent, 0.9);
    }
    sheet.rule(bottom + 14);
    sheet.write(sheet.abridge(footer, 0.82 * width, SMALL)[0], left, bottom + 19, SMALL);
    sheet.write(pageLabel(page + 1, count), right, bottom + 19, { ...SMALL, colour: COLOUR.ink }, 'right');
  }
}

/** Gives the width that it took. */
function drawLogo({ doc, left }: Sheet, logo: Uint8Array): number {
  try {
    const image = internalsOf(doc).openImage(Buffer.from(logo));
    const width = Math.min(LOGO.width, (LOGO.height * image.width) / image.height);
    doc.image(image as unknown as Buffer, left, LETTERHEAD_TOP, { fit: [width, LOGO.height], valign: 'center' });
    return width + LOGO.gap;
  } catch {
    throw new InputError("the laboratory's logo cannot be read; save it again as a PNG or a JPEG");
  }
}

/** Logo, name and address on the left of the first page, and the document's number on the right. */
export function drawLetterhead(sheet: Sheet, laboratory: Laboratory | undefined, number: string): void {
  const [nameStyle, numberStyle] = [
    { size: 12.5, bold: true, colour: COLOUR.accent },
    { size: 10, bold: true },
  ];
  const numberLines = sheet.abridge(number, 0.36 * sheet.width, numberStyle, 3);
  const numberWidth = Math.max(...numberLines.map((line) => sheet.widthOf(line, numberStyle)));
  const feet = [];
  if (laboratory) {
    const left = sheet.left + (laboratory.logo ? drawLogo(sheet, laboratory.logo) : 0);
    const width = sheet.right - numberWidth - 20 - left;
    const name = sheet.abridge(laboratory.name, width, nameStyle, 6);
    const below = sheet.writeLines(name, left, LETTERHEAD_TOP, nameStyle);
    const address = laboratory.address.join(laboratory.address.length > 3 ? ' · ' : '\n');
    feet.push(address ? sheet.writeLines(sheet.abridge(address, width, SMALL, 8), left, below, SMALL) : below);
    if (laboratory.logo) feet.push(LETTERHEAD_TOP + LOGO.height);
  }
  feet.push(sheet.writeLines(numberLines, sheet.right, LETTERHEAD_TOP + 2.3, numberStyle, 'right'));
  sheet.y = Math.max(...feet) + 6;
  sheet.rule(sheet.y, COLOUR.accent, 1.4);
  sheet.y += 12;
}

export function drawTitle(sheet: Sheet, title: string, subtitle: string): void {
  const [large, small] = [
    { size: 20, bold: true, colour: COLOUR.accent },
    { size: 11, colour: COLOUR.muted },
  ];
  const below = sheet.writeLines(sheet.abridge(title, sheet.width, large, 2), sheet.left, sheet.y, large);
  sheet.y = sheet.writeLines(sheet.abridge(subtitle, sheet.width, small, 2), sheet.left, below - 1, small) + 8;
}
