import type { Check, Comparison, Condition, DecisionRule, Limits } from '../../core/run/result.js';
import { byRequirement, checksShown, FEW_EVENTS, groupBy, worstComparison } from '../../core/run/selection.js';
import { parseUnit } from '../../core/units.js';
import { formatDeviation, formatExact, formatQuantity } from '../../core/wording/display.js';
import { textIn } from '../../core/wording/language.js';
import { checkLabel } from '../../core/wording/verdict-text.js';
import { BODY, COLOUR, STRONG } from '../layout/style.js';
import { type Cell, type Column, drawTable } from '../layout/table.js';
import {
  ABSENT,
  eventColumn,
  limitsText,
  measuredText,
  metricColumn,
  type Page,
  unitFor,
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
        width: 11.5,
        cell: (row) => `[${prefix}${sources.indexOf(sourceText(page, row)) + 1}]`,
      },
    ],
    notes: sources.length === 0 ? [] : [sources.map((source, index) => `[${prefix}${index + 1}] ${source}`).join('\n')],
  };
}

const measuredIn = (checks: readonly Check[]) => checks.filter(({ value }) => value !== null).length;

export function drawRequirements(page: Page): void {
  const { sheet, result, words } = page;
  const rules = new Set(result.checks.map(({ rule }) => rule));
  const mark = (rule: DecisionRule) => (rules.size > 1 && rule === 'simple-acceptance' ? '*' : '');
  const rows = byRequirement(result.checks).flatMap(checksShown);
  const limits = limitsOf(page, rows);
  const outcome = ({ verdict, rule }: Check): Cell => ({
    text: words.verdict[verdict] + mark(rule),
    style: { ...STRONG, size: 8, colour: result.verdict === 'invalid' ? COLOUR.muted : VERDICT_COLOUR[verdict] },
  });
  drawTable<Check>(sheet, {
    title: words.section.requirements,
    rows,
    columns: [
      ...eventColumn(page),
      { heading: words.column.metric, width: 35, cell: (check) => checkLabel(check, page.display.language, '\n') },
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
      ...(measuredIn(rows) < measuredIn(result.checks) ? [words.fewerChecks] : []),
      ...[...rules].map((rule) => mark(rule) + words.rule[rule]),
    ],
  });
  if (result.verdict === 'invalid' && rules.size > 0) sheet.paragraph(words.invalidRun, STRONG);
}

export function drawConditions(page: Page): void {
  const { sheet, result, words, display } = page;
  const amount = (row: Condition, value: number | null) =>
    value === null ? words.notMeasured : formatQuantity({ value, unit: row.unit }, display, unitOfLimits(page, row));
  const limits = limitsOf(page, result.conditions, 'C');
  const outcome = ({ met }: Condition): Cell =>
    met ? words.met : { text: words.notMet, style: { ...STRONG, size: 8, colour: COLOUR.bad } };
  drawTable<Condition>(sheet, {
    title: words.section.conditions,
    rows: result.conditions,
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
  const unitOf = ({ unit, predicted, measured }: Comparison) => unitFor(page, unit, predicted, measured);
  const predicted = (row: Comparison) => formatQuantity({ value: row.predicted, unit: row.unit }, display, unitOf(row));
  const measured = (row: Comparison) => measuredText(page, { ...row, value: row.measured }, unitOf(row));
  const deviation = (row: Comparison) =>
    row.deviation === null ? ABSENT : formatDeviation(row.deviation, display.language);
  const band = (row: Comparison) => `±${formatExact(row.band, PERCENT, display.language)} %`;
  const agreement = ({ agrees, binding }: Comparison): Cell => ({
    text: (agrees === null ? ABSENT : agrees ? words.agrees : words.differs) + (binding ? ` (${words.binding})` : ''),
    style: agrees === false ? STRONG : BODY,
  });
  const rows = groupBy(result.comparisons, ({ metric }) => metric).flatMap((group) =>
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
