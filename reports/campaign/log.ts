import { roundToUncertainty } from '../../core/wording/display.js';
import { metricUnit, termLabel } from '../../core/wording/terms.js';
import { COLOUR, SMALL, type TextStyle } from '../layout/style.js';
import { type Column, drawTable } from '../layout/table.js';
import { ABSENT } from '../page.js';
import { distinct, isMarked, isValid, outcomeCell, type Report, type Row, unitOf } from './report.js';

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
function metricColumn(report: Report, name: string, symbol: string): LogColumn {
  const { rows, display } = report;
  const found = rows.map(({ metrics }) => metrics[name]);
  const unit = unitOf(
    report,
    metricUnit(name),
    found.map((metric) => metric?.value),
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

/** One row for each stop. Columns take the width of their content, and the type shrinks until all fit. */
export function drawLog(report: Report): void {
  const { sheet, words, rows, display, progress } = report;
  if (rows.length === 0) {
    sheet.heading(words.section.log, 20);
    sheet.paragraph(words.noStops);
    return;
  }
  const text = (heading: string, of: (row: Row) => string, last = ''): LogColumn => ({
    heading,
    align: 'left',
    texts: [...rows.map(of), last],
  });
  const symbols = Object.entries(symbolsOf(report));
  const outcome = text(words.column.outcome, (row) => outcomeCell(report, row).text, words.uncertaintyRow);
  const columns = [
    text(words.column.number, (row) => `${row.number}${isMarked(row) ? `\u00a0${MARKED}` : ''}`),
    text(words.column.run, ({ run }) => run),
    ...(progress.plan
      ? [text(words.column.blockShort, ({ block }) => (block === null ? ABSENT : `${block + 1}`))]
      : []),
    outcome,
    ...symbols.map(([name, symbol]) => metricColumn(report, name, symbol)),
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
  const key = symbols.map(([name, symbol]) => `${symbol}:\u00a0${termLabel(name, display.language).toLowerCase()}`);
  drawTable<number>(sheet, {
    title: words.section.log,
    rows: [...rows.keys(), rows.length],
    dense: true,
    columns: columns.map(
      (column, i): Column<number> => ({ ...column, width: widths[i], cell: (index) => cellOf(column, index) }),
    ),
    notes: [`${key.join('; ')}. ${words.logNote}`, ...(rows.some(isMarked) ? [`${MARKED} ${words.markedNote}`] : [])],
  });
}
