import { hasMarks } from '../../core/run/marks.js';
import type { Check, Result } from '../../core/run/result.js';
import { FEW_EVENTS, isWholeCheck, worstCheck } from '../../core/run/selection.js';
import { directed, labelIn } from '../../core/wording/terms.js';
import { wholeRecordingText } from '../../core/wording/verdict-text.js';
import { COLOUR, STRONG } from '../layout/style.js';
import { type Column, drawTable } from '../layout/table.js';
import { ABSENT, limitsText, measuredText, type Page, small, unitOf, VERDICT_COLOUR } from '../page.js';
import { type Pair, pairChecks, pairEvents } from './pairs.js';
import { eventText, marksText } from './text.js';

const SIDES = ['marked', 'automatic'] as const;
type Side = (typeof SIDES)[number];
type Readings = Readonly<Record<Side, Result>>;

const numberOf = (event: number | null | undefined) => (typeof event === 'number' ? `${event + 1}` : ABSENT);

function drawChangedEvents(page: Page, readings: Readings): void {
  const { sheet, result, words } = page;
  const textOf = (pair: Pair<number>, side: Side) =>
    pair[side] === null ? words.marks.noEvent : eventText(page, readings[side].events[pair[side]]);
  const rows = pairEvents(result).filter((pair) => textOf(pair, 'marked') !== textOf(pair, 'automatic'));
  if (rows.length === 0) sheet.paragraph(words.marks.sameEvents);
  sheet.y += 6;
  drawTable<Pair<number>>(sheet, {
    rows,
    columns: [
      { heading: words.column.event, width: 8, cell: ({ marked }) => numberOf(marked) },
      ...SIDES.map((side) => ({
        heading: words.marks[side],
        width: 46,
        cell: (row: Pair<number>) => textOf(row, side),
      })),
    ],
  });
}

const checksIn = (pair: Pair<Check>): Check[] => SIDES.flatMap((side) => pair[side] ?? []);

function valueText(page: Page, readings: Readings, pair: Pair<Check>, side: Side): string {
  const check = pair[side];
  if (!check) return ABSENT;
  const unit = unitOf(
    page,
    check.metric,
    check.unit,
    check.min,
    check.max,
    ...checksIn(pair).map(({ value }) => value),
  );
  const value = measuredText({ ...page, result: readings[side] }, check, unit);
  return isWholeCheck(check) ? `${value}\n(${wholeRecordingText(check.at_s, page.display.language)})` : value;
}

/** The rows for one requirement. Of many that changed, none that failed to pass in either reading is left out. */
function pairsShown(page: Page, readings: Readings, pairs: readonly Pair<Check>[]): readonly Pair<Check>[] {
  if (pairs.length <= FEW_EVENTS) return pairs;
  const changed = pairs.filter(
    (pair) =>
      pair.marked?.verdict !== pair.automatic?.verdict ||
      valueText(page, readings, pair, 'marked') !== valueText(page, readings, pair, 'automatic'),
  );
  const unmet = (pair: Pair<Check>) => checksIn(pair).some(({ verdict }) => verdict !== 'pass');
  const shown = new Set(changed.length <= FEW_EVENTS ? changed : changed.filter(unmet));
  for (const side of SIDES) {
    const checks = pairs.flatMap((pair) => pair[side] ?? []);
    const worst = checks.length > 0 && worstCheck(checks);
    const row = pairs.find((pair) => pair[side] === worst);
    if (row) shown.add(row);
  }
  return pairs.filter((pair) => shown.has(pair));
}

function drawBothOutcomes(page: Page, readings: Readings): void {
  const { sheet, result, words, display } = page;
  const all = pairChecks(result);
  const rows = all.flatMap((pairs) => pairsShown(page, readings, pairs));
  const columnsOf = (side: Side): Column<Pair<Check>>[] => [
    { heading: words.marks[side], width: 24, align: 'right', cell: (row) => valueText(page, readings, row, side) },
    {
      heading: words.column.outcome,
      width: 23,
      cell(row) {
        const check = row[side];
        if (!check) return checksIn(row).some(isWholeCheck) ? ABSENT : small(words.marks.noEvent);
        const colour = readings[side].verdict === 'invalid' ? COLOUR.muted : VERDICT_COLOUR[check.verdict];
        return { text: words.verdict[check.verdict], style: { ...STRONG, size: 7, colour } };
      },
    },
  ];
  const several = SIDES.some((side) => readings[side].events.length > 1);
  const event: Column<Pair<Check>> = {
    heading: words.column.event,
    width: 10.5,
    cell: ({ marked }) => numberOf(marked?.event),
  };
  const requirement = (row: Pair<Check>) => {
    const [check] = checksIn(row);
    return `${labelIn(directed(check.metric, check.direction), display)} ${limitsText(page, check).replaceAll(' ', '\u00a0')}`;
  };
  sheet.y += 6;
  drawTable<Pair<Check>>(sheet, {
    rows,
    columns: [
      ...(several ? [event] : []),
      { heading: words.marks.requirement, width: 28, cell: requirement },
      ...SIDES.flatMap(columnsOf),
    ],
    notes: rows.length < all.flat().length ? [words.marks.fewer] : [],
  });
}

/** Each mark, and the events and outcomes with the marks beside those without. */
export function drawMarks(page: Page): void {
  const { sheet, result, words } = page;
  if (!hasMarks(result.marks)) return;
  drawTable<string>(sheet, {
    title: words.section.marks,
    rows: marksText(page),
    columns: [{ width: 1, cell: (text) => text }],
  });
  if (!result.unmarked) return;
  const readings = { marked: result, automatic: { ...result, ...result.unmarked } };
  drawChangedEvents(page, readings);
  drawBothOutcomes(page, readings);
}
