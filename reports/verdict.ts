import { findingMessage } from '../core/findings.js';
import type { Check } from '../core/result.js';
import { termLabel } from '../core/terms.js';
import { unbroken } from './layout/sheet.js';
import { BODY, COLOUR, lineHeight, SMALL } from './layout/style.js';
import { limitsText, measuredText, type Page, unitOfLimits, VERDICT_COLOUR } from './page.js';
import { byRequirement, worstCheck } from './selection.js';

/** With these limits the panel always fits on the first page. The tables hold the rest. */
const MOST = { reasons: 5, linesEach: 2 };
const PADDING = 10;
const BULLET = 8;
const MIN_BADGE = 104;

/** One sentence for a requirement: its worst event, and how many had the same outcome. */
function checkReason(page: Page, all: readonly Check[], alike: readonly Check[]): string {
  const { words, display } = page;
  const check = worstCheck(alike);
  const event =
    all.length > 1 && check.event !== null
      ? ` (${words.reason.events(check.event + 1, alike.length, all.length)})`
      : '';
  const metric = termLabel(check.metric, display.language) + event;
  const limit = unbroken(limitsText(page, check));
  if (check.value === null) return words.reason.notMeasured(metric, limit);
  const sentence = words.reason[check.verdict === 'pass' || check.verdict === 'fail' ? check.verdict : 'undecided'];
  return sentence(metric, unbroken(measuredText(page, check, unitOfLimits(page, check))), limit);
}

/** The findings and checks that gave the run its verdict. */
function reasonsOf(page: Page): string[] {
  const { result, display, words } = page;
  const findings = result.findings.filter(({ effect }) => effect === result.verdict);
  const explained = result.verdict === 'invalid' && findings.length > 0;
  const reasons = [
    ...new Set(findings.map((finding) => findingMessage(finding, display))),
    ...byRequirement(explained ? [] : result.checks).flatMap((all) => {
      const alike = all.filter(({ verdict }) => verdict === result.verdict);
      return alike.length > 0 ? [checkReason(page, all, alike)] : [];
    }),
  ];
  if (reasons.length <= MOST.reasons) return reasons;
  return [...reasons.slice(0, MOST.reasons - 1), words.reason.more(reasons.length - MOST.reasons + 1)];
}

/** The verdict in words, and why. */
export function drawVerdict(page: Page): void {
  const { sheet, result, words } = page;
  const colour = VERDICT_COLOUR[result.verdict];
  const word = words.verdict[result.verdict];
  const wordStyle = { size: word.length > 9 ? 14 : 20, bold: true, colour: COLOUR.paper };
  const meaningStyle = { size: 10, bold: true, colour };
  const badge = Math.max(MIN_BADGE, sheet.widthOf(word, wordStyle) + 2 * PADDING);
  const [left, width] = [sheet.left + badge + PADDING, sheet.width - badge - 2 * PADDING];
  const meaning = sheet.wrap(words.meaning[result.verdict], width, meaningStyle);
  const reasons = reasonsOf(page).map((reason) => sheet.abridge(reason, width - BULLET, BODY, MOST.linesEach));
  const textHeight =
    meaning.length * lineHeight(meaningStyle) + reasons.flat().length * lineHeight(BODY) + reasons.length * 2;
  const height = Math.max(56, textHeight + 2 * PADDING);

  sheet.doc.rect(sheet.left, sheet.y, badge, height).fill(colour);
  sheet.doc.rect(sheet.left, sheet.y, sheet.width, height).lineWidth(1).stroke(colour);
  const [centre, badgeTop] = [sheet.left + badge / 2, sheet.y + (height - 10 - 1.15 * wordStyle.size) / 2];
  sheet.write(words.verdictLabel, centre, badgeTop, { ...SMALL, colour: COLOUR.paper }, 'centre');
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
