import { type DisplayOptions, displayUnit, formatLimits, formatQuantity } from '../core/display.js';
import type { Plot } from '../core/plot.js';
import type { Series } from '../core/recording.js';
import { termLabel } from '../core/terms.js';
import { fromSi, type Unit } from '../core/units.js';
import { axis } from './layout/axis.js';
import { drawAxes, LIMIT, line, MEASURED, type Pen, type Point, PREDICTED, stroke } from './layout/chart.js';
import { extentOf, strokesOf, visiblePart } from './layout/curve.js';
import { type LegendEntry, layOutLegend } from './layout/legend.js';
import type { Sheet } from './layout/sheet.js';
import { COLOUR, SMALL, STRONG } from './layout/style.js';
import { WORDING } from './wording/index.js';

const EDGE: Pen = { colour: COLOUR.muted, weight: 0.5, dash: [1.5, 1.5] };

/** The caption above the frame, the frame, and the axes' labels to its left and below it. */
const SIZE = { caption: 15, frame: 110, left: 48, below: 25, after: 12 };
/** Columns to a point when thinning: about 290 to the inch. */
const COLUMNS_PER_POINT = 4;

function markPeak({ doc }: Sheet, x: number, y: number): void {
  doc.circle(x, y, 2.8).lineWidth(1).stroke(COLOUR.ink);
}

function shadeEvent(sheet: Sheet, from: number, to: number, top: number, bottom: number): void {
  sheet.doc
    .save()
    .rect(from, top, to - from, bottom - top)
    .fillOpacity(0.06)
    .fill(COLOUR.accent)
    .restore();
  for (const x of [from, to]) line(sheet, [x, top], [x, bottom], EDGE);
}

interface Trace {
  readonly label: string;
  readonly pen: Pen;
  readonly strokes: readonly Series[];
}

/** Curves and levels alike, as lines in SI. Only a measured curve can have gaps. */
function tracesOf(plot: Plot, resolution: number, { language }: DisplayOptions): Trace[] {
  const words = WORDING[language].plot;
  const measured = plot.curves.filter(({ role }) => role === 'measured');
  return plot.curves.map((curve) => {
    const visible = visiblePart(curve, plot.from_s, plot.to_s);
    if (curve.role === 'predicted') return { label: words.predicted, pen: PREDICTED, strokes: [visible] };
    return {
      label: measured.length > 1 ? termLabel(curve.name, language) : words.measured,
      pen: MEASURED[measured.indexOf(curve) % MEASURED.length],
      strokes: strokesOf(visible, resolution),
    };
  });
}

function levelsOf(plot: Plot, unit: Unit, display: DisplayOptions): Trace[] {
  const { language } = display;
  const words = WORDING[language].plot;
  return plot.levels.map(({ metric, role, value }) => {
    const amount =
      role === 'predicted'
        ? formatQuantity({ value, unit: plot.unit }, display, unit)
        : formatLimits(role === 'min' ? value : null, role === 'max' ? value : null, unit, language);
    return {
      label: `${role === 'predicted' ? words.predicted : words.limit}: ${termLabel(metric, language)} ${amount}`,
      pen: role === 'predicted' ? PREDICTED : LIMIT,
      strokes: [{ time: Float64Array.of(plot.from_s, plot.to_s), values: Float64Array.of(value, value) }],
    };
  });
}

function legendOf(sheet: Sheet, plot: Plot, traces: readonly Trace[], { language }: DisplayOptions): LegendEntry[] {
  const entries: LegendEntry[] = [
    ...traces.map(({ label, pen }): LegendEntry => ({ label, sample: (a, b, y) => line(sheet, [a, y], [b, y], pen) })),
    ...plot.peaks.map(
      ({ metric }): LegendEntry => ({
        label: termLabel(metric, language),
        sample: (_, b, y) => markPeak(sheet, b - 4, y),
      }),
    ),
  ];
  const kinds = [...new Set(plot.events.map(({ kind }) => termLabel(kind, language)))];
  if (kinds.length > 0) {
    entries.push({
      label: `${WORDING[language].column.event}: ${kinds.join(', ')}`,
      sample: (a, b, y) => shadeEvent(sheet, a, b, y - 4, y + 4),
    });
  }
  return [...new Map(entries.map((entry) => [entry.label, entry])).values()];
}

/** One plot against time, as vectors, whole on one page. A `heading` stays on that page with it. */
export function drawPlot(
  sheet: Sheet,
  plot: Plot,
  { figure, display, heading }: { figure: number; display: DisplayOptions; heading?: string },
): void {
  const { language } = display;
  const words = WORDING[language].plot;
  const [left, right] = [sheet.left + SIZE.left, sheet.right];
  const curves = tracesOf(plot, (plot.to_s - plot.from_s || 1) / ((right - left) * COLUMNS_PER_POINT), display);
  const marked = Float64Array.from([...plot.peaks, ...plot.levels], ({ value }) => value);
  const extent = extentOf([...curves.flatMap(({ strokes }) => strokes.map(({ values }) => values)), marked]) ?? [0, 0];
  const unit = displayUnit(plot.unit, Math.max(...extent.map(Math.abs)), display.units);
  const traces = [...curves, ...levelsOf(plot, unit, display)];
  const legend = layOutLegend(sheet, legendOf(sheet, plot, traces, display), left);

  const height = SIZE.caption + SIZE.frame + SIZE.below + legend.height;
  if (heading) sheet.heading(heading, height);
  else if (!sheet.reserve(SIZE.after + height)) sheet.y += SIZE.after;
  const name = termLabel(plot.name, language);
  sheet.write(sheet.abridge(words.caption(figure, name), sheet.width, STRONG)[0], sheet.left, sheet.y, STRONG);
  const [top, bottom] = [sheet.y + SIZE.caption, sheet.y + SIZE.caption + SIZE.frame];

  // Zero is always in view, so that noise on a steady signal doesn't look like a swing.
  const [low, high] = [Math.min(0, fromSi(extent[0], unit)), Math.max(0, fromSi(extent[1], unit))];
  const x = axis([plot.from_s, plot.to_s], [left, right], 12, language);
  const y = axis([low - 0.04 * (high - low), high + 0.08 * (high - low)], [bottom, top], 7, language);
  const pointOf = (time: number, value: number): Point => [x.place(time), y.place(fromSi(value, unit))];

  const symbol = unit.symbol && ` (${unit.symbol})`;
  // The caption has a name that is too long for the axis.
  const title = sheet.widthOf(name + symbol, SMALL) <= SIZE.frame ? name + symbol : unit.symbol;
  drawAxes(sheet, { left, right, top, bottom }, { ...x, title: words.time }, { ...y, title });

  sheet.doc
    .save()
    .rect(left, top, right - left, SIZE.frame)
    .clip();
  for (const { start_s, end_s } of plot.events) shadeEvent(sheet, x.place(start_s), x.place(end_s), top, bottom);
  for (const { strokes, pen } of traces) {
    for (const part of strokes) stroke(sheet, part, pointOf, pen);
  }
  for (const { at_s, value } of plot.peaks) markPeak(sheet, ...pointOf(at_s, value));
  sheet.doc.restore();
  legend.draw(bottom + SIZE.below);
  sheet.y += height;
}
