import type { Extent } from '../../core/run/recording.js';
import { fromSi, type Unit } from '../../core/units.js';
import { axis } from '../layout/axis.js';
import { drawAxes, line, MEASURED, type Pen } from '../layout/chart.js';
import { type LegendEntry, layOutLegend, lineEntry } from '../layout/legend.js';
import type { Sheet } from '../layout/sheet.js';
import { COLOUR, lineHeight, SMALL, STRONG } from '../layout/style.js';
import { noteLeftOut, type Page } from '../page.js';

const SIZE = { frame: 100, left: 44, below: 25, after: 10, gap: 18, captionLines: 2 };
/** In points. Of marks closer together than this, one is drawn. */
const CELL = 0.8;
const FAINT: Pen = { colour: '#a9c3d9', weight: CELL };

/** In SI, each with its U. */
export interface Point {
  readonly x: number;
  readonly y: number;
  readonly ux?: number | null;
  readonly uy?: number | null;
  readonly unmet?: boolean;
}

export interface Level {
  readonly label: string;
  readonly pen: Pen;
  readonly values: readonly number[];
}

export interface Scale {
  readonly title: string;
  /** Absent: the values count events or cycles. */
  readonly unit?: Unit;
  readonly levels: readonly Level[];
}

export interface PointChart {
  readonly caption: string;
  /** What a point is, for the legend. */
  readonly label: string;
  readonly points: readonly Point[];
  readonly x: Scale;
  readonly y: Scale;
}

/** A dot, or a cross for a value that didn't pass. */
function mark(sheet: Sheet, x: number, y: number, unmet: boolean, size = 2.2): void {
  if (!unmet) sheet.doc.circle(x, y, size).fill(COLOUR.accent);
  for (const slope of unmet ? [size, -size] : []) {
    line(sheet, [x - size, y - slope], [x + size, y + slope], {
      colour: COLOUR.bad,
      weight: Math.min(1.2, 0.6 * size),
    });
  }
}

/** Of the points with their error bars. */
function reachOf(points: readonly Point[], along: 'x' | 'y', error: 'ux' | 'uy'): Extent {
  let [min, max] = [Infinity, -Infinity];
  for (const point of points) {
    min = Math.min(min, point[along] - (point[error] ?? 0));
    max = Math.max(max, point[along] + (point[error] ?? 0));
  }
  return { min, max };
}

function axisOf({ display }: Page, { unit, levels, title }: Scale, { min, max }: Extent, page: [number, number]) {
  const shown = (value: number) => (unit ? fromSi(value, unit) : value);
  const all = [min, max, ...levels.flatMap(({ values }) => values)].map(shown);
  const [low, high] = [all.reduce((a, b) => Math.min(a, b)), all.reduce((a, b) => Math.max(a, b))];
  const margin = unit ? Math.max(0.1 * (high - low), 0.01 * Math.abs(high)) || 1 : Math.max(0.5, 0.01 * high);
  const most = unit ? 6 : Math.min(high - low + 1, high > 999 ? 6 : 10);
  const { place, ticks } = axis([low - margin, high + margin], page, most, display.language);
  return { place, ticks, title, at: (value: number) => place(shown(value)) };
}

type Placed = Pick<ReturnType<typeof axisOf>, 'at'>;

/** Thousands of points are drawn as the cells that they fall in, those that did not pass on top. */
function drawPoints(sheet: Sheet, points: readonly Point[], x: Placed, y: Placed): void {
  const dense = points.length > 100;
  const cellOf = (place: number) => Math.round(place / CELL);
  const bars = new Map<number, [across: number, low: number, high: number]>();
  const marks = new Map<string, Point>();
  for (const [index, point] of points.entries()) {
    const [across, up] = [x.at(point.x), y.at(point.y)];
    marks.set(`${cellOf(across)} ${cellOf(up)} ${point.unmet}`, point);
    if (point.ux && !dense) line(sheet, [x.at(point.x - point.ux), up], [x.at(point.x + point.ux), up], MEASURED[0]);
    if (!point.uy) continue;
    const key = dense ? cellOf(across) : index;
    const [, low, high] = bars.get(key) ?? [across, Infinity, -Infinity];
    bars.set(key, [dense ? key * CELL : across, Math.min(low, point.y - point.uy), Math.max(high, point.y + point.uy)]);
  }
  for (const [across, low, high] of bars.values())
    line(sheet, [across, y.at(low)], [across, y.at(high)], dense ? FAINT : MEASURED[0]);
  for (const unmet of [false, true]) {
    const alike = [...marks.values()].filter((point) => Boolean(point.unmet) === unmet);
    if (alike.length <= 100) {
      for (const point of alike) mark(sheet, x.at(point.x), y.at(point.y), unmet, points.length > 30 ? 1.4 : undefined);
      continue;
    }
    const square = (point: Point) =>
      `${(x.at(point.x) - 0.6).toFixed(1)} ${(y.at(point.y) - 0.6).toFixed(1)} 1.2 1.2 re`;
    sheet.doc.fillColor(unmet ? COLOUR.bad : COLOUR.accent).addContent(`${alike.map(square).join('\n')}\nf`);
  }
}

function layOutChart(page: Page, chart: PointChart, edge: number, width: number) {
  const { sheet, words } = page;
  const { points } = chart;
  const [left, right] = [edge + SIZE.left, edge + width];
  const kinds = [false, true].filter((unmet) => points.some((point) => Boolean(point.unmet) === unmet));
  const entries = [
    ...kinds.map(
      (unmet): LegendEntry => ({
        label: unmet ? words.plot.unmet : chart.label,
        sample: (_, b, y) => mark(sheet, b - 4, y, unmet),
      }),
    ),
    ...[...chart.y.levels, ...chart.x.levels].map(({ label, pen }) => lineEntry(sheet, label, pen)),
  ];
  const legend = layOutLegend(sheet, entries, edge, right);
  const caption = sheet.abridge(words.plot.caption(page.nextFigure(), chart.caption), width, STRONG, SIZE.captionLines);

  const draw = (above: number) => {
    sheet.writeLines(caption, edge, sheet.y, STRONG);
    const [top, bottom] = [sheet.y + above, sheet.y + above + SIZE.frame];
    const x = axisOf(page, chart.x, reachOf(points, 'x', 'ux'), [left, right]);
    const y = axisOf(page, chart.y, reachOf(points, 'y', 'uy'), [bottom, top]);
    const [title] = sheet.abridge(x.title, right - left, SMALL);
    drawAxes(sheet, { left, right, top, bottom }, { ...x, title }, y, edge);
    drawPoints(sheet, points, x, y);
    for (const { values, pen } of chart.y.levels) {
      for (const value of values) line(sheet, [left, y.at(value)], [right, y.at(value)], pen);
    }
    for (const { values, pen } of chart.x.levels) {
      for (const value of values) line(sheet, [x.at(value), top], [x.at(value), bottom], pen);
    }
    legend.draw(bottom + SIZE.below);
  };
  return { above: caption.length * lineHeight(STRONG) + 4, height: SIZE.frame + SIZE.below + legend.height, draw };
}

/** Two to a line, or one alone across the page. Each is made only if there is room for it. */
export function drawPointCharts(page: Page, heading: string, makers: readonly (() => PointChart)[]): void {
  const { sheet, words } = page;
  const width = makers.length === 1 ? sheet.width : (sheet.width - SIZE.gap) / 2;
  const charts = makers
    .slice(0, page.figures)
    .map((make, index) => layOutChart(page, make(), sheet.left + (index % 2) * (width + SIZE.gap), width));
  for (let first = 0; first < charts.length; first += 2) {
    const pair = charts.slice(first, first + 2);
    const above = Math.max(...pair.map((chart) => chart.above));
    const height = above + Math.max(...pair.map((chart) => chart.height));
    if (first === 0) sheet.heading(heading, height);
    else if (!sheet.reserve(SIZE.after + height)) sheet.y += SIZE.after;
    for (const chart of pair) chart.draw(above);
    sheet.y += height;
  }
  noteLeftOut(page, makers.length, words.fewer.figures);
}
