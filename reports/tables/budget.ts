import type { Check } from '../../core/run/result.js';
import { groupBy, worstCheck } from '../../core/run/selection.js';
import { formatExact, formatNumber, roundToUncertainty, withSymbol } from '../../core/wording/display.js';
import { directed, labelIn } from '../../core/wording/terms.js';
import { drawTable } from '../layout/table.js';
import { type Page, unitOfLimits } from '../page.js';

/** A contribution is listed while it is among the largest and holds this share of the variance. */
const MAIN = { count: 3, share: 0.05 };

interface Row {
  readonly metric: string;
  readonly expanded: string;
  readonly cause: string;
  readonly standard: string;
  readonly share: string;
}

/** The clock and the dynamometer's drag contribute, though they are not channels. */
const originOf = ({ words, display }: Page, channel: string) =>
  channel === 'time' || channel === 'drag' ? words.origin[channel] : labelIn(channel, display);

function rowsOf(page: Page, check: Check): Row[] {
  const { result, words, display } = page;
  const { language } = display;
  const measured = check.event === null ? undefined : result.events[check.event].metrics[check.metric];
  if (!measured?.uncertainty) return [];
  const unit = unitOfLimits(page, check);
  const { uncertainty } = roundToUncertainty(measured.value, measured.uncertainty, unit, language);
  const which = result.events.length > 1 ? ` (${words.column.event.toLowerCase()} ${(check.event ?? 0) + 1})` : '';
  const variance = measured.contributions.reduce((sum, { standard }) => sum + standard ** 2, 0);
  return measured.contributions
    .toSorted((a, b) => b.standard - a.standard)
    .slice(0, MAIN.count)
    .filter(({ standard }) => standard ** 2 / variance >= MAIN.share)
    .map(({ source, channel, standard }, index) => ({
      metric: index === 0 ? labelIn(directed(check.metric, check.direction), display) + which : '',
      expanded: index === 0 ? withSymbol(uncertainty ?? '', unit) : '',
      cause: `${words.contribution[source]} (${originOf(page, channel)})`,
      standard: withSymbol(formatExact(standard, { ...unit, offset: 0 }, language, 2), unit),
      share: `${formatNumber((100 * standard ** 2) / variance, 0, language)} %`,
    }));
}

/** What makes up the uncertainty of each required metric, for the event that came nearest its limit. */
export function drawBudget(page: Page): void {
  const { sheet, result, words } = page;
  const { column } = words;
  // A check of the whole recording carries no contributions.
  const ofEvents = result.checks.filter(({ event }) => event !== null);
  drawTable<Row>(sheet, {
    title: words.section.budget,
    rows: groupBy(ofEvents, ({ metric, direction }) => directed(metric, direction)).flatMap((checks) =>
      rowsOf(page, worstCheck(checks)),
    ),
    continues: ({ metric }) => metric === '',
    columns: [
      { heading: column.metric, width: 31, cell: ({ metric }) => metric },
      { heading: column.uncertainty, width: 14, align: 'right', cell: ({ expanded }) => expanded },
      { heading: column.cause, width: 37, cell: ({ cause }) => cause },
      { heading: column.standard, width: 15, align: 'right', cell: ({ standard }) => standard },
      { heading: column.share, width: 8, align: 'right', cell: ({ share }) => share },
    ],
    notes: [words.budgetNote],
  });
}
