import { isEndurance } from '../../core/run/cycles.js';
import type { Check, Comparison, Condition, DecisionRule, Limits } from '../../core/run/result.js';
import {
  alone,
  byPrediction,
  byRequirement,
  checksShown,
  FEW_EVENTS,
  type Tally,
  tallyChecks,
  tallyConditions,
  worstComparison,
} from '../../core/run/selection.js';
import { parseUnit } from '../../core/units.js';
import { formatDeviation, formatExact, formatQuantity } from '../../core/wording/display.js';
import { textIn } from '../../core/wording/language.js';
import { checkLabel, tallyText } from '../../core/wording/verdict-text.js';
import { BODY, COLOUR, STRONG } from '../layout/style.js';
import { type Cell, type Column, drawTable } from '../layout/table.js';
import {
  ABSENT,
  eventColumn,
  limitsText,
  measuredText,
  metricColumn,
  type Page,
  unitOf,
  unitOfLimits,
  VERDICT_COLOUR,
} from '../page.js';

const PERCENT = parseUnit('%');

function sourceText({ words, display }: Page, { source, project_default }: Limits): string {
  const text = textIn(source, display.language);
  const labelled = !project_default || text.toLowerCase().includes(words.projectDefault);
  return labelled ? text : `${text} (${words.projectDefault})`;
}

/** Each source is written out once, below its table, so that a row stays on one line. */
function limitsOf(
  page: Page,
  rows: readonly Limits[],
  prefix = '',
): { columns: Column<Check | Condition>[]; notes: string[] } {
  const { column } = page.words;
  const sources = [...new Set(rows.map((row) => sourceText(page, row)))];
  return {
    columns: [
      { heading: column.limit, width: 27, align: 'right', cell: (row) => limitsText(page, row) },
      {
        heading: column.source,
        width: 13,
        cell: (row) => `[${prefix}${sources.indexOf(sourceText(page, row)) + 1}]`,
      },
    ],
    notes: sources.length === 0 ? [] : [sources.map((source, index) => `[${prefix}${index + 1}] ${source}`).join('\n')],
  };
}

/** With more rows than this of one requirement or condition, the worst stands for the rest. */
const MOST_ALIKE = 12;
/** The requirements are what a certificate is for, so they have this many times the rows of another table. */
const REQUIREMENTS_ROOM = 3;

type Counted<Item> = Item & Omit<Tally<Item>, 'item'>;

const counted = <Item>({ item, ...counts }: Tally<Item>): Counted<Item> => ({ ...item, ...counts });

const countText = ({ words }: Page, { count, total }: Counted<unknown>) =>
  total > 1 ? `\n${words.tally.of(count, total)}` : '';

const measuredIn = (checks: readonly Check[]) => checks.filter(({ value }) => value !== null).length;

/** The rows of a test whose checks are not all in its Result, and the columns that say where each came. */
interface Tallied<C extends Check> {
  readonly tallies: readonly Tally<C>[];
  readonly places: readonly Column<C>[];
  readonly note: string;
}

export function drawRequirements<C extends Check>(page: Page, given?: Tallied<C>): void {
  const { sheet, result, words } = page;
  const rules = new Set(result.checks.map(({ rule }) => rule));
  const mark = (rule: DecisionRule) => (rules.size > 1 && rule === 'simple-acceptance' ? '*' : '');
  const listed = byRequirement(result.checks).map(checksShown);
  const tallied =
    isEndurance(result) || listed.some(({ length }) => length > MOST_ALIKE) || listed.flat().length > sheet.room.rows;
  const tallies: readonly Tally<Check>[] =
    given?.tallies ?? (tallied ? tallyChecks(result.checks) : listed.flat().map(alone));
  const rows = tallies.map(counted);
  const most = REQUIREMENTS_ROOM * sheet.room.rows;
  const limits = limitsOf(page, rows.slice(0, most));
  const outcome = ({ verdict, rule, ...counts }: Counted<Check>): Cell => ({
    text: words.verdict[verdict] + mark(rule) + countText(page, counts),
    style: { ...STRONG, size: 8, colour: result.verdict === 'invalid' ? COLOUR.muted : VERDICT_COLOUR[verdict] },
  });
  drawTable<Counted<Check>>(sheet, {
    most,
    title: words.section.requirements,
    rows,
    columns: [
      ...((given?.places as Column<Check>[] | undefined) ?? eventColumn(page)),
      {
        heading: words.column.metric,
        width: given ? 23 : 35,
        cell: (check) => checkLabel(check, page.display.language, '\n', page.display.terms),
      },
      {
        heading: words.column.measured,
        width: 27,
        align: 'right',
        cell: (check) => measuredText(page, check, unitOfLimits(page, check)),
      },
      ...limits.columns,
      { heading: words.column.outcome, width: 23, cell: outcome },
    ],
    notes: [
      ...limits.notes,
      ...(measuredIn(rows) < measuredIn(result.checks)
        ? [given?.note ?? (tallied ? words.talliedChecks : words.fewerChecks)]
        : []),
      ...[...rules].map((rule) => mark(rule) + words.rule[rule]),
    ],
  });
  if (tallied && !given && rows.length > 0) sheet.paragraph(tallyText(page), STRONG);
  if (result.verdict === 'invalid' && rules.size > 0) sheet.paragraph(words.invalidRun, STRONG);
}

export function drawConditions(page: Page): void {
  const { sheet, result, words, display } = page;
  const amount = (row: Condition, value: number | null) =>
    value === null ? words.notMeasured : formatQuantity({ value, unit: row.unit }, display, unitOfLimits(page, row));
  const tallied = result.conditions.length > Math.min(sheet.room.rows, REQUIREMENTS_ROOM * MOST_ALIKE);
  const rows = (tallied ? tallyConditions(result.conditions) : result.conditions.map(alone)).map(counted);
  const limits = limitsOf(page, rows, 'C');
  const outcome = (row: Counted<Condition>): Cell =>
    row.met
      ? words.met + countText(page, row)
      : { text: words.notMet + countText(page, row), style: { ...STRONG, size: 8, colour: COLOUR.bad } };
  drawTable<Counted<Condition>>(sheet, {
    title: words.section.conditions,
    rows,
    columns: [
      ...eventColumn(page),
      metricColumn(page, 20),
      { heading: words.column.prescribed, width: 17, align: 'right', cell: (row) => amount(row, row.prescribed) },
      { heading: words.column.actual, width: 17, align: 'right', cell: (row) => amount(row, row.value) },
      ...limits.columns,
      { heading: words.column.outcome, width: 16, cell: outcome },
    ],
    notes: [...limits.notes, words.conditionsNote],
  });
}

export function drawComparisons(page: Page): void {
  const { sheet, result, words, display } = page;
  const { column } = words;
  const shownIn = ({ metric, unit, predicted, measured }: Comparison) =>
    unitOf(page, metric, unit, predicted, measured);
  const predicted = (row: Comparison) =>
    formatQuantity({ value: row.predicted, unit: row.unit }, display, shownIn(row));
  const measured = (row: Comparison) => measuredText(page, { ...row, value: row.measured }, shownIn(row));
  const deviation = (row: Comparison) =>
    row.deviation === null ? ABSENT : formatDeviation(row.deviation, display.language);
  const band = (row: Comparison) => `±${formatExact(row.band, PERCENT, display.language)} %`;
  const agreement = ({ agrees, binding }: Comparison): Cell => ({
    text: (agrees === null ? ABSENT : agrees ? words.agrees : words.differs) + (binding ? ` (${words.binding})` : ''),
    style: agrees === false ? STRONG : BODY,
  });
  const rows = byPrediction(result.comparisons).flatMap((group) =>
    group.length <= FEW_EVENTS ? group : [worstComparison(group)],
  );
  drawTable<Comparison>(sheet, {
    title: words.section.comparisons,
    rows,
    columns: [
      ...eventColumn(page),
      metricColumn(page, 29),
      { heading: column.predicted, width: 15, align: 'right', cell: predicted },
      { heading: column.measured, width: 26, align: 'right', cell: measured },
      { heading: column.deviation, width: 13, align: 'right', cell: deviation },
      { heading: column.band, width: 10, align: 'right', cell: band },
      { heading: column.agreement, width: 18, cell: agreement },
    ],
    notes: [
      rows.length < result.comparisons.length
        ? `${words.fewerComparisons} ${words.comparisonsNote}`
        : words.comparisonsNote,
    ],
  });
}
