import type { Metric, Result } from '../../core/run/result.js';
import { byRequirement } from '../../core/run/selection.js';
import { fromSi, type Unit } from '../../core/units.js';
import { formatLimits, formatQuantity } from '../../core/wording/display.js';
import { termLabel } from '../../core/wording/terms.js';
import { axis } from '../layout/axis.js';
import { drawAxes, LIMIT, line, MEASURED, type Pen, PREDICTED } from '../layout/chart.js';
import { type LegendEntry, layOutLegend } from '../layout/legend.js';
import type { Sheet } from '../layout/sheet.js';
import { COLOUR, STRONG } from '../layout/style.js';
import { type Page, unitFor } from '../page.js';

const SIZE = { caption: 15, frame: 92, left: 44, below: 25, after: 10, gap: 18 };

interface Point extends Metric {
  readonly number: number;
  readonly unmet: boolean;
}

interface Level {
  readonly label: string;
  readonly pen: Pen;
  readonly values: readonly number[];
}

/** What was written down, and what was derived from it and judged. */
function chartedMetrics({ events, checks }: Result): string[] {
  const judged = new Set(checks.map(({ metric }) => metric));
  const names = events.flatMap(({ metrics }) =>
    Object.keys(metrics).filter((name) => judged.has(name) || metrics[name].channels.includes(name)),
  );
  return [...new Set(names)];
}

function pointsOf({ events, checks }: Result, metric: string): Point[] {
  const unmet = new Set(
    checks.filter((one) => one.metric === metric && one.verdict !== 'pass').map((one) => one.event),
  );
  return events.flatMap(({ metrics }, index) =>
    metrics[metric] ? [{ ...metrics[metric], number: index + 1, unmet: unmet.has(index) }] : [],
  );
}

function levelsOf({ result, words, display }: Page, metric: string, unit: Unit): Level[] {
  const limits = byRequirement(result.checks.filter((check) => check.metric === metric)).map(([{ min, max }]) => ({
    label: `${words.plot.limit} ${formatLimits(min, max, unit, display.language)}`,
    pen: LIMIT,
    values: [min, max].filter((limit) => limit !== null),
  }));
  const comparison = result.comparisons.find((one) => one.metric === metric);
  if (!comparison) return limits;
  const amount = formatQuantity({ value: comparison.predicted, unit: comparison.unit }, display, unit);
  return [{ label: `${words.plot.predicted} ${amount}`, pen: PREDICTED, values: [comparison.predicted] }, ...limits];
}

/** A dot, or a cross for a reading that didn't pass. */
function mark(sheet: Sheet, x: number, y: number, unmet: boolean, size = 2.2): void {
  if (!unmet) sheet.doc.circle(x, y, size).fill(COLOUR.accent);
  for (const slope of unmet ? [size, -size] : []) {
    line(sheet, [x - size, y - slope], [x + size, y + slope], { colour: COLOUR.bad, weight: 1.2 });
  }
}

function layOutChart(page: Page, metric: string, figure: number, edge: number, width: number) {
  const { sheet, result, words, display } = page;
  const { language } = display;
  const points = pointsOf(result, metric);
  const ends = points.flatMap(({ value, uncertainty }) => [value - (uncertainty ?? 0), value + (uncertainty ?? 0)]);
  const unit = unitFor(
    page,
    points[0].unit,
    ends.reduce((most, value) => Math.max(most, Math.abs(value)), 0),
  );
  const levels = levelsOf(page, metric, unit);
  const [left, right] = [edge + SIZE.left, edge + width];
  const kinds = [false, true].filter((unmet) => points.some((point) => point.unmet === unmet));
  const entries = [
    ...kinds.map(
      (unmet): LegendEntry => ({
        label: unmet ? words.plot.unmet : words.plot.reading,
        sample: (_, b, y) => mark(sheet, b - 4, y, unmet),
      }),
    ),
    ...levels.map(({ label, pen }): LegendEntry => ({ label, sample: (a, b, y) => line(sheet, [a, y], [b, y], pen) })),
  ];
  const legend = layOutLegend(sheet, entries, edge, right);

  const draw = () => {
    const [caption] = sheet.abridge(words.plot.caption(figure, termLabel(metric, language)), width, STRONG);
    sheet.write(caption, edge, sheet.y, STRONG);
    const [top, bottom] = [sheet.y + SIZE.caption, sheet.y + SIZE.caption + SIZE.frame];
    const all = [...ends, ...levels.flatMap(({ values }) => values)].map((value) => fromSi(value, unit));
    const [low, high] = [all.reduce((a, b) => Math.min(a, b)), all.reduce((a, b) => Math.max(a, b))];
    const margin = Math.max(0.15 * (high - low), 0.01 * Math.abs(high)) || 1;
    const count = result.events.length;
    const x = axis([0.5, count + 0.5], [left, right], Math.min(count, count > 999 ? 5 : 10), language);
    const y = axis([low - margin, high + margin], [bottom, top], 6, language);
    const at = (value: number) => y.place(fromSi(value, unit));
    drawAxes(
      sheet,
      { left, right, top, bottom },
      { ...x, title: words.column.event },
      { ...y, title: unit.symbol },
      edge,
    );
    for (const { values, pen } of levels) {
      for (const value of values) line(sheet, [left, at(value)], [right, at(value)], pen);
    }
    for (const { number, value, uncertainty, unmet } of points) {
      const across = x.place(number);
      if (uncertainty) line(sheet, [across, at(value - uncertainty)], [across, at(value + uncertainty)], MEASURED[0]);
      mark(sheet, across, at(value), unmet, count > 30 ? 1.3 : undefined);
    }
    legend.draw(bottom + SIZE.below);
  };
  return { height: SIZE.caption + SIZE.frame + SIZE.below + legend.height, draw };
}

/** Each column of a table of readings, row by row against its limits and its prediction. Two charts to a line. */
export function drawReadingsCharts(page: Page): void {
  const { sheet, result, words } = page;
  const width = (sheet.width - SIZE.gap) / 2;
  const charts = chartedMetrics(result).map((metric, index) =>
    layOutChart(page, metric, index + 1, sheet.left + (index % 2) * (width + SIZE.gap), width),
  );
  for (let first = 0; first < charts.length; first += 2) {
    const pair = charts.slice(first, first + 2);
    const height = Math.max(...pair.map((chart) => chart.height));
    if (first === 0) sheet.heading(words.section.readings, height);
    else if (!sheet.reserve(SIZE.after + height)) sheet.y += SIZE.after;
    for (const chart of pair) chart.draw();
    sheet.y += height;
  }
}
