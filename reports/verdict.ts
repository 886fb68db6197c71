import { verdictReasons } from '../core/wording/verdict-text.js';
import { drawPanel } from './layout/panel.js';
import { unbroken } from './layout/sheet.js';
import { COLOUR } from './layout/style.js';
import { type Page, VERDICT_COLOUR } from './page.js';

/** The verdict in words, and why. One that no longer stands loses its colour. */
export function drawVerdict(page: Page, withdrawn = false, reasons = verdictReasons(page, unbroken)): void {
  const { sheet, result, words } = page;
  const colour = withdrawn ? COLOUR.muted : VERDICT_COLOUR[result.verdict];
  const word = words.verdict[result.verdict];
  drawPanel(sheet, {
    label: words.verdictLabel,
    word,
    colour,
    meaning: words.meaning[result.verdict],
    reasons,
  });
}
