import { roundToUncertainty } from '../../core/wording/display.js';
import { labelIn } from '../../core/wording/terms.js';
import { COLOUR, SMALL, type TextStyle } from '../layout/style.js';
import { type Column, drawTable } from '../layout/table.js';
import { ABSENT } from '../page.js';
import {
  distinct,
  groupBy,
  isMarked,
  isValid,
  outcomeCell,
  type Report,
  type Row,
  siUnitOf,
  tellingSeries,
  unitOf,
} from './report.js';

/** The brake's own torque where any stop has it; else the flywheel's, which comes from the speed. */
export const torqueMetric = ({ rows }: Report): string =>
  rows.some(({ metrics }) => metrics.mean_brake_torque) ? 'mean_brake_torque' : 'flywheel_torque';

const symbolsOf = (report: Report): Record<string, string> => ({
  initial_speed: 'v₀',
  kinetic_energy: 'E',
  wheel_load: 'F',
  braking_time: 't',
  braking_distance: 's',
  mean_deceleration: 'a',
  [torqueMetric(report)]: 'M',
  mean_brake_pressure: 'p',
  initial_temperature: 'θ₀',
  peak_temperature: 'θ',
});

const MARKED = '‡';
const SIZE = { most: 7, least: 5, step: 0.2 };
/** The table's padding, and a little over for its rounding. */
const CELL_PADDING = 8.2;

/** Its texts are one for each row, then one for the uncertainty. */
interface LogColumn {
  readonly heading: string;
  readonly align: 'left' | 'right';
  readonly texts: readonly string[];
}

/** A column is rounded to its largest uncertainty, so that the digits line up. */
function metricColumn(report: Report, rows: readonly Row[], name: string, symbol: string): LogColumn {
  const { display } = report;
  const found = rows.map(({ metrics }) => metrics[name]);
  const unit = unitOf(
    report,
    siUnitOf(report, name),
    found.map((metric) => metric?.value),
    name,
  );
  // One stop with a hole in its data must not coarsen all the others.
  const largest = Math.max(0, ...rows.filter(isValid).map(({ metrics }) => metrics[name]?.uncertainty ?? 0)) || null;
  const round = (value: number, uncertainty: number | null) =>
    roundToUncertainty(value, uncertainty, unit, display.language);
  const values = found.map((metric) => {
    if (!metric) return ABSENT;
    const uncertainty = metric.uncertainty && Math.max(metric.uncertainty, largest ?? 0);
    return (metric.lower_bound ? '≥' : '') + round(metric.value, uncertainty).value;
  });
  const known = found.every((metric) => metric?.uncertainty !== null);
  const uncertainty = (known && round(0, largest).uncertainty) || ABSENT;
  return { heading: `${symbol}\n${unit.symbol}`, align: 'right', texts: [...values, uncertainty] };
}

/** Columns take the width of their content, and the type shrinks until all fit. `symbols` head the metrics' columns. */
function drawRows(
  report: Report,
  title: string,
  rows: readonly Row[],
  symbols: readonly string[][],
  note: string,
): void {
  const { sheet, words, progress } = report;
  const text = (heading: string, of: (row: Row) => string, last = ''): LogColumn => ({
    heading,
    align: 'left',
    texts: [...rows.map(of), last],
  });
  const outcome = text(words.column.outcome, (row) => outcomeCell(report, row).text, words.uncertaintyRow);
  const columns = [
    text(words.column.number, (row) => `${row.number}${isMarked(row) ? `\u00a0${MARKED}` : ''}`),
    text(words.column.run, ({ run }) => run),
    ...(progress.plan
      ? [text(words.column.blockShort, ({ block }) => (block === null ? ABSENT : `${block + 1}`))]
      : []),
    outcome,
    ...symbols.map(([name, symbol]) => metricColumn(report, rows, name, symbol)),
  ];
  const widest = (lines: readonly string[], style: TextStyle) =>
    Math.max(...distinct(lines).map((line) => sheet.widthOf(line, style)));
  const needs = columns.map((column) => ({
    heading: widest(column.heading.split('\n'), { ...SMALL, bold: true }),
    perPoint: widest(column.texts, { size: 1, bold: column === outcome }),
  }));
  const widthsAt = (size: number) => needs.map((need) => CELL_PADDING + Math.max(need.heading, need.perPoint * size));
  let size = SIZE.most;
  while (size > SIZE.least && widthsAt(size).reduce((a, b) => a + b) > sheet.width) size -= SIZE.step;
  const widths = widthsAt(size);

  const cellOf = (column: LogColumn, index: number) => {
    const row = rows.at(index);
    const style = { size, colour: row && isValid(row) ? COLOUR.ink : COLOUR.muted };
    return row && column === outcome ? outcomeCell(report, row, style) : { text: column.texts[index], style };
  };
  drawTable<number>(sheet, {
    title,
    rows: [...rows.keys(), rows.length],
    dense: true,
    columns: columns.map(
      (column, i): Column<number> => ({ ...column, width: widths[i], cell: (index) => cellOf(column, index) }),
    ),
    notes: [note, ...(rows.some(isMarked) ? [`${MARKED} ${words.markedNote}`] : [])],
  });
}

const MOST_COLUMNS = 4;
/** Of a line in a column's heading, in points. */
const HEADING_WIDTH = 68;

function headingOf({ sheet, display }: Report, name: string): string {
  const style = { ...SMALL, bold: true };
  const lines: string[] = [];
  for (const word of labelIn(name, display).split(/\s+/)) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && sheet.widthOf(longer, style) <= HEADING_WIDTH) lines[lines.length - 1] = longer;
    else lines.push(sheet.abridge(word, 1.2 * HEADING_WIDTH, style)[0]);
  }
  return lines.join('\n');
}

/** The metrics that matter under their labels, in as many tables as they need. */
function drawSeries(report: Report, title: string, rows: readonly Row[], names: readonly string[]): void {
  const { words } = report;
  const each = Math.ceil(names.length / Math.ceil(names.length / MOST_COLUMNS)) || 1;
  for (let from = 0; from < Math.max(1, names.length); from += each) {
    const symbols = names.slice(from, from + each).map((name) => [name, headingOf(report, name)]);
    drawRows(report, title, rows, symbols, `${words.seriesNote} ${words.logNote}`);
  }
}

/** A table of the stops, and one for each procedure whose runs count whole. */
export function drawLog(report: Report): void {
  const { sheet, words, rows, display } = report;
  if (rows.length === 0) {
    sheet.heading(words.section.log, 20);
    sheet.paragraph(words.noStops);
  }
  const tables = groupBy(rows, ({ whole, from }) => (whole ? from.result.procedure : null));
  for (const own of tables) {
    const { procedure } = own[0].from.result;
    const title = words.section.log + (tables.length > 1 ? `: ${labelIn(procedure, display)}` : '');
    const names = tellingSeries(own);
    if (own[0].whole) {
      drawSeries(report, title, own, names);
      continue;
    }
    const symbols = Object.entries(symbolsOf(report));
    const key = symbols.map(([name, symbol]) => `${symbol}:\u00a0${labelIn(name, display).toLowerCase()}`);
    drawRows(report, title, own, symbols, `${key.join('; ')}. ${words.logNote}`);
    if (names.length > 0) drawSeries(report, words.section.ownLog, own, names);
  }
}
