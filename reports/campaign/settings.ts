import { procedureIn } from '../../core/history/test-plan.js';
import { labelIn } from '../../core/wording/terms.js';
import { setupText } from '../as-written.js';
import { drawTable } from '../layout/table.js';
import { ABSENT } from '../page.js';
import { blockName, distinct, groupBy, type Report, small } from './report.js';

/** Such as `Test pressure: 250 bar; Load: 3500 N`. */
export const settingsText = ({ display }: Report, settings: Readonly<Record<string, string | number>>): string =>
  Object.entries(settings)
    .map(([name, value]) => `${labelIn(name, display)}: ${setupText(name, value, display)}`)
    .join('; ');

/** What a run must be to fill a place: each block's procedure and settings, and the formulas behind its limits. */
export function drawSettings(report: Report): void {
  const { sheet, words, display, progress } = report;
  const { plan } = progress;
  if (!plan) return;
  const drawRows = (title: string, headings: readonly string[], rows: string[][]) =>
    drawTable<string[]>(sheet, {
      title,
      rows,
      dense: true,
      columns: [130, 110, 247].map((width, i) => ({ heading: headings[i], width, cell: (row) => small(row[i]) })),
    });
  const { column, section } = words;
  const blocks = plan.blocks.map((block, index) => [
    blockName(report, index),
    labelIn(procedureIn(plan, block), display),
    settingsText(report, { ...block.settings, ...block.prescribed }) || ABSENT,
  ]);
  if (progress.counts === 'runs') drawRows(section.settings, [column.block, column.procedure, column.settings], blocks);

  const formulas = plan.blocks.flatMap(({ definitions }, block) =>
    (definitions?.workings ?? []).map(({ of, name, formula, inputs }) => {
      const window = of === 'metric' ? definitions?.windows[name] : undefined;
      const text = [formula, ...inputs.map((input) => `${input.name} = ${input.text}`)].join('\n');
      return { block: block + 1, label: labelIn(window ? `${window}.${name}` : name, display), text };
    }),
  );
  const rows = groupBy(formulas, ({ label, text }) => [label, text]).map((alike) => [
    alike[0].label,
    distinct(alike.map(({ block }) => block)).join(', '),
    alike[0].text,
  ]);
  drawRows(section.definitions, [column.quantity, column.block, column.definition], rows);
}
