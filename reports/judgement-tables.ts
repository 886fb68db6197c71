import { formatDeviation, formatExact, formatQuantity } from '../core/display.js';
import { textIn } from '../core/language.js';
import type { Check, Comparison, Condition, DecisionRule, Limits } from '../core/result.js';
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
import { byRequirement, checksShown, FEW_EVENTS, groupBy, worstComparison } from './selection.js';

const PERCENT = parseUnit('%');

function sourceText({ words, display }: Page, { source, project_default }: Limits): string {
  const text = textIn(source, display.language);
  const labelled = !project_default || text.toLowerCase().includes(words.projectDefault);
  return labelled ? text : `${text} (${words.projectDefault})`;
}

function limitColumns(page: Page): Column<Check | Condition>[] {
  const { column } = page.words;
  return [
    { heading: column.limit, width: 22, align: 'right', cell: (row) => limitsText(page, row) },
    { heading: column.source, width: 29, cell: (row) => ({ text: sourceText(page, row), style: SMALL }) },
  ];
}

export function drawRequirements(page: Page): void {
  const { sheet, result, words } = page;
  const rules = new Set(result.checks.map(({ rule }) => rule));
  const mark = (rule: DecisionRule) => (rules.size > 1 && rule === 'simple-acceptance' ? '*' : '');
  const rows = byRequirement(result.checks).flatMap(checksShown);
  const outcome = ({ verdict, rule }: Check): Cell => ({
    text: words.verdict[verdict] + mark(rule),
    style: { ...STRONG, size: 8, colour: result.verdict === 'invalid' ? COLOUR.muted : VERDICT_COLOUR[verdict] },
  });
  drawTable<Check>(sheet, {
    title: words.section.requirements,
    rows,
    columns: [
      ...eventColumn(page),
      metricColumn(page, 29),
      {
        heading: words.column.measured,
        width: 25,
        align: 'right',
        cell: (check) => measuredText(page, check, unitOfLimits(page, check)),
      },
      ...limitColumns(page),
      { heading: words.column.outcome, width: 19, cell: outcome },
    ],
    notes: [
      ...(rows.length < result.checks.length ? [words.fewerChecks] : []),
      ...[...rules].map((rule) => mark(rule) + words.rule[rule]),
    ],
  });
  if (result.verdict === 'invalid' && rules.size > 0) sheet.paragraph(words.invalidRun, STRONG);
}

export function drawConditions(page: Page): void {
  const { sheet, result, words, display } = page;
  const amount = (row: Condition, value: number | null) =>
    value === null ? words.notMeasured : formatQuantity({ value, unit: row.unit }, display, unitOfLimits(page, row));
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
      ...limitColumns(page),
      { heading: words.column.outcome, width: 19, cell: outcome },
    ],
    notes: [words.conditionsNote],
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
      { heading: column.measured, width: 23, align: 'right', cell: measured },
      { heading: column.deviation, width: 12, align: 'right', cell: deviation },
      { heading: column.band, width: 9, align: 'right', cell: band },
      { heading: column.agreement, width: 18, cell: agreement },
    ],
    notes: [
      rows.length < result.comparisons.length
        ? `${words.fewerComparisons} ${words.comparisonsNote}`
        : words.comparisonsNote,
    ],
  });
}
