import type { Working } from '../../core/run/result.js';
import { formulaText, inputText, workingTitle } from '../../core/wording/workings.js';
import { drawTable } from '../layout/table.js';
import { ABSENT, type Page, small } from '../page.js';

/** Each of the bench file's formulas with its inputs. Predictions and limits come first, under their own table. */
export function drawWorkings({ sheet, result: { workings = [] }, words, display }: Page): void {
  drawTable<Working>(sheet, {
    title: words.section.workings,
    rows: workings.toSorted((a, b) => Number(!a.value) - Number(!b.value)),
    columns: [
      { heading: words.column.metric, width: 29, cell: (row) => workingTitle(row, display) },
      { heading: words.column.formula, width: 39, cell: (row) => formulaText(row, display) },
      {
        heading: words.column.inputs,
        width: 32,
        cell: ({ inputs }) => small(inputs.map(inputText).join('\n') || ABSENT),
      },
    ],
    notes: [words.workingsNote],
  });
}
