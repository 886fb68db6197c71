import { formatDeviation, formatExact, formatQuantity } from '../core/display.js';
import { textIn } from '../core/language.js';
import type { Check, Comparison, Condition, Limits } from '../core/result.js';
import { parseUnit } from '../core/units.js';
import { BODY, COLOUR, SMALL, STRONG } from './layout/style.js';
import { type Cell, type Column, drawTable } from './layout/table.js';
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
} from './page.js';

const PERCENT = parseUnit('%');

function sourceText({ words, display }: Page, { source, project_default }: Limits): string {
  const text = textIn(source, display.language);
  const labelled = !project_default || text.toLowerCase().includes(words.projectDefault);
  return labelled ? text : `${text} (${words.projectDefault})`;
}

function limitColumns(page: Page): Column<Check | Condition>[] {
  const { column } = page.words;
  return [
    { heading: column.limit, width: 18, align: 'right', cell: (row) => limitsText(page, row) },
    { heading: column.source, width: 27, cell: (row) => ({ text: sourceText(page, row), style: SMALL }) },
  ];
}

export function drawRequirements(page: Page): void {
  const { sheet, result, words } = page;
  if (result.checks.length === 0) return;
  const rules = new Set(result.checks.map(({ rule }) => rule));
  const outcome = ({ verdict, rule }: Check): Cell => ({
    text: words.verdict[verdict] + (rules.size > 1 && rule === 'simple-acceptance' ? ' *' : ''),
    style: { ...STRONG, size: 8, colour: result.verdict === 'invalid' ? COLOUR.muted : VERDICT_COLOUR[verdict] },
  });
  drawTable<Check>(sheet, {
    title: words.section.requirements,
    rows: result.checks,
    columns: [
      ...eventColumn(page),
      metricColumn(page, 22),
      {
        heading: words.column.measured,
        width: 23,
        align: 'right',
        cell: (check) => measuredText(page, check, unitOfLimits(page, check)),
      },
      ...limitColumns(page),
      { heading: words.column.outcome, width: 18, cell: outcome },
    ],
  });
  if (result.verdict === 'invalid') sheet.paragraph(words.invalidRun, STRONG);
  for (const rule of rules) {
    sheet.paragraph((rules.size > 1 && rule === 'simple-acceptance' ? '* ' : '') + words.rule[rule], SMALL);
  }
}

export function drawConditions(page: Page): void {
  const { sheet, result, words, display } = page;
  if (result.conditions.length === 0) return;
  const amount = (row: Condition, value: number | null) =>
    value === null ? words.notMeasured : formatQuantity({ value, unit: row.unit }, display, unitOfLimits(page, row));
  const outcome = ({ met }: Condition): Cell =>
    met ? words.met : { text: words.notMet, style: { ...STRONG, size: 8, colour: COLOUR.bad } };
  drawTable<Condition>(sheet, {
    title: words.section.conditions,
    rows: result.conditions,
    columns: [
      ...eventColumn(page),
      metricColumn(page, 19),
      { heading: words.column.prescribed, width: 13, align: 'right', cell: (row) => amount(row, row.prescribed) },
      { heading: words.column.actual, width: 13, align: 'right', cell: (row) => amount(row, row.value) },
      ...limitColumns(page),
      { heading: words.column.outcome, width: 18, cell: outcome },
    ],
  });
  sheet.paragraph(words.conditionsNote, SMALL);
}

export function drawComparisons(page: Page): void {
  const { sheet, result, words, display } = page;
  if (result.comparisons.length === 0) return;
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
  drawTable<Comparison>(sheet, {
    title: words.section.comparisons,
    rows: result.comparisons,
    columns: [
      ...eventColumn(page),
      metricColumn(page, 29),
      { heading: column.predicted, width: 15, align: 'right', cell: predicted },
      { heading: column.measured, width: 23, align: 'right', cell: measured },
      { heading: column.deviation, width: 12, align: 'right', cell: deviation },
      { heading: column.band, width: 9, align: 'right', cell: band },
      { heading: column.agreement, width: 18, cell: agreement },
    ],
  });
  sheet.paragraph(words.comparisonsNote, SMALL);
}
