import type { Overlay, RunComparison } from '../../core/history/run-comparison.js';
import { withTerms } from '../../core/wording/display.js';
import { labelIn } from '../../core/wording/terms.js';
import { setupText } from '../as-written.js';
import type { DocumentOptions, Rendered } from '../document.js';
import { closeFrame, openFrame } from '../frame.js';
import type { Sheet } from '../layout/sheet.js';
import { BODY, COLOUR, SMALL, type TextStyle } from '../layout/style.js';
import { type Cell, type Column, drawFields, drawTable, type Field } from '../layout/table.js';
import { VERDICT_COLOUR } from '../page.js';
import { drawOverlay } from './overlay.js';
import { type Grid, type GridCell, gridsOf, headsOf, inOneLine } from './tables.js';
import { COMPARISON_WORDING } from './wording.js';

/** Above this many runs the tables are in small print. */
const FEW_RUNS = 3;
const CELL_PADDING = 9;
const MOST_SHRUNK = 0.75;

function drawGrid(sheet: Sheet, { title, runs, rows, notes }: Grid, count: number): void {
  if (rows.length === 0) {
    sheet.heading(title, 20);
    for (const note of notes) sheet.paragraph(note);
    return;
  }
  const dense = count > FEW_RUNS;
  const size = dense ? SMALL.size : BODY.size;
  const labelWidth = dense ? 100 - 13.5 * Math.max(count, 5) : 34;
  const width = (100 - labelWidth) / runs.length;
  const room = (sheet.width * width) / 100 - CELL_PADDING;
  const styleOf = ({ emphasis }: GridCell): TextStyle => {
    if (emphasis === undefined || emphasis === 'strong') return { size, bold: emphasis === 'strong' };
    return emphasis === 'faint'
      ? { size, colour: COLOUR.muted }
      : { size, bold: true, colour: VERDICT_COLOUR[emphasis] };
  };
  const roomy = rows.every(({ cells }) =>
    cells.every((cell) => cell.lines.length === 1 || sheet.widthOf(inOneLine(cell), styleOf(cell)) <= room),
  );
  const cellOf = (cell: GridCell): Cell => {
    const [lines, style] = [roomy ? [inOneLine(cell)] : cell.lines, styleOf(cell)];
    // A line that nearly fits shrinks rather than breaks, which would part a value from its U.
    const fit = room / Math.max(...lines.map((line) => sheet.widthOf(line, style)));
    const scale = fit < MOST_SHRUNK ? 1 : Math.min(1, fit);
    return { text: lines.join('\n').replaceAll(' %', '\u00a0%'), style: { ...style, size: size * scale } };
  };
  const columns: Column<Grid['rows'][number]>[] = [
    { width: labelWidth, cell: ({ label }) => ({ text: label, style: { size } }) },
    ...runs.map(({ lines }, run) => ({
      heading: lines.join('\n'),
      width,
      align: 'right' as const,
      cell: ({ cells }: Grid['rows'][number]) => cellOf(cells[run]),
    })),
  ];
  drawTable(sheet, { title, columns, rows, notes, dense });
}

export async function renderComparison(
  { comparison, overlays }: { readonly comparison: RunComparison; readonly overlays: readonly Overlay[] },
  options: DocumentOptions,
): Promise<Rendered> {
  const { runs, setup } = comparison;
  const words = COMPARISON_WORDING[options.display?.language ?? 'en'];
  const frame = openFrame(options, {
    title: words.title,
    subtitle: words.subtitle(runs.length, runs[0].name),
    simulated: runs.some(({ simulated }) => simulated),
  });
  const [{ sheet }, display] = [frame, withTerms(frame.display, comparison)];
  for (const grid of gridsOf(comparison, display, options.provenance)) drawGrid(sheet, grid, runs.length);

  const labels = headsOf(comparison, display).map(inOneLine);
  for (const [index, overlay] of overlays.entries()) {
    drawOverlay(sheet, overlay, {
      figure: index + 1,
      labels,
      display,
      heading: index ? undefined : words.section.plots,
    });
  }
  const unplotted = runs.filter((_, run) => !overlays.some(({ curves }) => curves.some((curve) => curve.run === run)));
  if (unplotted.length > 0) sheet.paragraph(words.notPlotted(unplotted.map(({ name }) => name).join(', ')), SMALL);

  const shared = setup.flatMap(({ name, differs, values: [value] }): Field[] =>
    differs || value === null ? [] : [[labelIn(name, display), setupText(name, value, display)]],
  );
  drawFields(sheet, words.section.shared, shared, 2);
  return closeFrame(frame, {
    provenance: runs.map(({ name, manifest_sha256 }) => [words.manifest(name), manifest_sha256]),
    statements: words.statements,
    end: words.end,
  });
}
