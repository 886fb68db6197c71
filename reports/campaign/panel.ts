import type { Sheet } from '../layout/sheet.js';
import { BODY, COLOUR, lineHeight, SMALL } from '../layout/style.js';

interface Panel {
  readonly label: string;
  readonly word: string;
  readonly colour: string;
  readonly meaning: string;
  readonly reasons: readonly string[];
}

const [PADDING, BULLET, MIN_BADGE] = [11, 8, 104];

/** A verdict's word in white on its colour, and beside it what that means and why. */
export function drawPanel(sheet: Sheet, { label, word, colour, meaning, reasons }: Panel): void {
  const large = { size: word.length > 9 ? 14 : 20, bold: true, colour: COLOUR.paper };
  const lead = { size: 10, bold: true, colour };
  const badge = Math.max(MIN_BADGE, sheet.widthOf(word, large) + 2 * PADDING);
  const [left, width] = [sheet.left + badge + PADDING, sheet.width - badge - 2 * PADDING];
  const leadLines = sheet.wrap(meaning, width, lead);
  const bullets = reasons.map((reason) => sheet.wrap(reason, width - BULLET, BODY));
  const height = 2 * PADDING + leadLines.length * lineHeight(lead) + bullets.flat().length * lineHeight(BODY) + 2;
  sheet.reserve(height);

  const top = sheet.y;
  sheet.doc.rect(sheet.left, top, badge, height).fill(colour);
  sheet.doc.rect(sheet.left, top, sheet.width, height).lineWidth(1).stroke(colour);
  const [centre, middle] = [sheet.left + badge / 2, top + (height - 1.15 * large.size) / 2];
  sheet.write(label, centre, middle - 5, { ...SMALL, colour: COLOUR.paper }, 'centre');
  sheet.write(word, centre, middle + 5, large, 'centre');
  let y = sheet.writeLines(leadLines, left, top + PADDING + 1, lead) + 2;
  for (const lines of bullets) {
    sheet.write('•', left, y, BODY);
    y = sheet.writeLines(lines, left + BULLET, y, BODY);
  }
  sheet.y = top + height;
}
