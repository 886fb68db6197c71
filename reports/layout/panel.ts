import type { Sheet } from './sheet.js';
import { BODY, COLOUR, lineHeight, SMALL } from './style.js';

export interface Panel {
  readonly label: string;
  readonly word: string;
  readonly colour: string;
  readonly meaning: string;
  /** A long one is cut short, so give it in full elsewhere. */
  readonly reasons: readonly string[];
}

const LINES_EACH = 3;
const PADDING = 10;
const BULLET = 8;
const MIN_BADGE = 104;

/** A verdict on a coloured badge, with what it means and why beside it. */
export function drawPanel(sheet: Sheet, panel: Panel): void {
  const { label, word, colour } = panel;
  const wordStyle = { size: word.length > 9 ? 14 : 20, bold: true, colour: COLOUR.paper };
  const meaningStyle = { size: 10, bold: true, colour };
  const badge = Math.max(MIN_BADGE, sheet.widthOf(word, wordStyle) + 2 * PADDING);
  const [left, width] = [sheet.left + badge + PADDING, sheet.width - badge - 2 * PADDING];
  const meaning = sheet.wrap(panel.meaning, width, meaningStyle);
  const reasons = panel.reasons.map((reason) => sheet.abridge(reason, width - BULLET, BODY, LINES_EACH));
  const textHeight =
    meaning.length * lineHeight(meaningStyle) + reasons.flat().length * lineHeight(BODY) + reasons.length * 2;
  const height = Math.max(56, textHeight + 2 * PADDING);

  sheet.doc.rect(sheet.left, sheet.y, badge, height).fill(colour);
  sheet.doc.rect(sheet.left, sheet.y, sheet.width, height).lineWidth(1).stroke(colour);
  const [centre, badgeTop] = [sheet.left + badge / 2, sheet.y + (height - 10 - 1.15 * wordStyle.size) / 2];
  sheet.write(label, centre, badgeTop, { ...SMALL, colour: COLOUR.paper }, 'centre');
  sheet.write(word, centre, badgeTop + 10, wordStyle, 'centre');

  let y = sheet.y + (height - textHeight) / 2 + 1;
  for (const line of meaning) {
    sheet.write(line, left, y, meaningStyle);
    y += lineHeight(meaningStyle);
  }
  for (const lines of reasons) {
    y += 2;
    sheet.write('•', left, y, BODY);
    for (const line of lines) {
      sheet.write(line, left + BULLET, y, BODY);
      y += lineHeight(BODY);
    }
  }
  sheet.y += height;
}
