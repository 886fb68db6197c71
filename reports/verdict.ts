import { findingMessage } from '../core/findings.js';
import type { Check } from '../core/result.js';
import { termLabel } from '../core/terms.js';
import { drawPanel } from './layout/panel.js';
import { unbroken } from './layout/sheet.js';
import { COLOUR } from './layout/style.js';
import { limitsText, measuredText, type Page, unitOfLimits, VERDICT_COLOUR } from './page.js';
import { byRequirement, worstCheck } from './selection.js';

/** So that the panel fits on the first page. The tables hold the rest. */
const MOST_REASONS = 5;

/** One sentence for a requirement: its worst event, and how many had the same outcome. */
function checkReason(page: Page, all: readonly Check[], alike: readonly Check[]): string {
  const { words, display } = page;
  const check = worstCheck(alike);
  const event =
    all.length > 1 && check.event !== null && check.value !== null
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
  if (reasons.length <= MOST_REASONS) return reasons;
  return [...reasons.slice(0, MOST_REASONS - 1), words.reason.more(reasons.length - MOST_REASONS + 1)];
}

/** The verdict in words, and why. One that no longer stands loses its colour. */
export function drawVerdict(page: Page, withdrawn = false): void {
  const { sheet, result, words } = page;
  const colour = withdrawn ? COLOUR.muted : VERDICT_COLOUR[result.verdict];
  const word = words.verdict[result.verdict];
  drawPanel(sheet, {
    label: words.verdictLabel,
    word,
    colour,
    meaning: words.meaning[result.verdict],
    reasons: reasonsOf(page),
  });
}
