import { WHOLE_RUN } from '../../core/bench/own.js';
import type { Plot } from '../../core/run/plot.js';
import type { Series } from '../../core/run/recording.js';
import type { EventKind } from '../../core/run/result.js';
import { groupBy } from '../../core/run/selection.js';
import { fromSi, type Unit } from '../../core/units.js';
import { type DisplayOptions, formatLimits, formatQuantity, unitIn } from '../../core/wording/display.js';
import { directed, findTerm, labelIn } from '../../core/wording/terms.js';
import { type Axis, axis } from '../layout/axis.js';
import { type Paint, paintBands } from '../layout/bands.js';
import {
  drawAxes,
  type Frame,
  LIMIT,
  line,
  MEASURED,
  type Pen,
  type Point,
  PREDICTED,
  stroke,
} from '../layout/chart.js';
import { extentOf, strokesOf, visiblePart } from '../layout/curve.js';
import { type LegendEntry, layOutLegend, lineEntry } from '../layout/legend.js';
import type { Sheet } from '../layout/sheet.js';
import { joined, type Span, spansOf } from '../layout/spans.js';
import { COLOUR, lineHeight, SMALL, STRONG } from '../layout/style.js';
import { WORDING } from '../wording/index.js';
import {
  type CloseUp,
  drawOnsets,
  fewSamples,
  fittedRange,
  legendOfCloseUp,
  markSample,
  ONSET_LABEL_HEIGHT,
} from './close-up.js';
import { drawStrips, heightOfStrips, legendOfStrips } from './strips.js';

const EDGE: Pen = { colour: COLOUR.muted, weight: 0.5, dash: [1.5, 1.5] };
const SNUB: Paint = { hatch: { colour: COLOUR.rule, weight: 0.4, pitch: 5 } };
const WINDOW_TINTS = ['#2a9d8f', '#d9a400', '#9b5de5', '#e76f51'];
const WINDOW_NAME = { ...SMALL, size: 6.5 };
/** More events, peaks or predicted curves than this would hide the curve. */
const MOST_MARKS = 120;
/** With more events than this, their edges would swamp the curve, so each is only a tick from the top of the frame. */
const MOST_EDGED = 4;
const EDGE_TICK = 4;
/** A tick that hangs from the top of the frame. */
const LEFT_OUT = { fill: COLOUR.doubt, height: 4, width: 1.2 };

/** The caption above the frame, the frame, and the labels to its left and below it. All frames begin at one `left`. */
export const SIZE = { caption: 15, frame: 110, left: 62, title: 50, below: 25, after: 12 };
/** Columns to a point when thinning: about 290 to the inch. */
const COLUMNS_PER_POINT = 4;

function markPeak({ doc }: Sheet, x: number, y: number): void {
  doc.circle(x, y, 2.8).lineWidth(1).stroke(COLOUR.ink);
}

function shadeEvent(
  sheet: Sheet,
  kind: EventKind,
  { from, to }: Span,
  top: number,
  bottom: number,
  windows: readonly string[],
): void {
  const window = windows.indexOf(kind);
  if (kind === 'snub') paintBands(sheet, [{ from, to }], top, bottom - top, SNUB);
  sheet.doc
    .save()
    .rect(from, top, to - from, bottom - top)
    .fillOpacity(window < 0 ? 0.06 : 0.13)
    .fill(window < 0 ? COLOUR.accent : WINDOW_TINTS[window % WINDOW_TINTS.length])
    .restore();
}

function markLeftOut(sheet: Sheet, spans: readonly Span[], top: number): void {
  paintBands(sheet, joined(spans, LEFT_OUT.width), top, LEFT_OUT.height, LEFT_OUT);
}

interface Trace {
  readonly label: string;
  readonly pen: Pen;
  readonly strokes: readonly Series[];
}

/** Curves and levels alike, as lines in SI. Only a measured curve can have gaps. */
function tracesOf(plot: Plot, resolution: number, display: DisplayOptions, labels?: readonly string[]): Trace[] {
  const words = WORDING[display.language].plot;
  const measured = plot.curves.filter(({ role }) => role === 'measured');
  return plot.curves.map((curve, index) => {
    const visible = visiblePart(curve, plot.from_s, plot.to_s);
    if (curve.role === 'predicted') return { label: words.predicted, pen: PREDICTED, strokes: [visible] };
    return {
      label: labels?.[index] ?? (measured.length > 1 ? labelIn(curve.name, display) : words.measured),
      pen: MEASURED[measured.indexOf(curve) % MEASURED.length],
      strokes: strokesOf(visible, resolution),
    };
  });
}

function levelsOf(plot: Plot, unit: Unit, display: DisplayOptions): Trace[] {
  const { language } = display;
  const words = WORDING[language].plot;
  return plot.levels.map(({ metric, role, value, direction }) => {
    const size = direction === 'reverse' && plot.name === 'speed' && findTerm(metric) ? Math.abs(value) : value;
    const amount =
      role === 'predicted'
        ? formatQuantity({ value: size, unit: plot.unit }, display, unit)
        : formatLimits(role === 'min' ? size : null, role === 'max' ? size : null, unit, language);
    return {
      label: `${role === 'predicted' ? words.predicted : words.limit}: ${labelIn(directed(metric, direction), display)} ${amount}`,
      pen: role === 'predicted' ? PREDICTED : LIMIT,
      strokes: [{ time: Float64Array.of(plot.from_s, plot.to_s), values: Float64Array.of(value, value) }],
    };
  });
}

export function legendOf(
  sheet: Sheet,
  plot: Plot,
  traces: readonly Trace[],
  display: DisplayOptions,
  windows: readonly string[],
): LegendEntry[] {
  const { column, plot: words } = WORDING[display.language];
  const entries: LegendEntry[] = [
    ...traces.map(({ label, pen }) => lineEntry(sheet, label, pen)),
    ...plot.peaks.map(
      ({ metric }): LegendEntry => ({
        label: labelIn(metric, display),
        sample: (_, b, y) => markPeak(sheet, b - 4, y),
      }),
    ),
  ];
  const kinds = [...new Set(plot.events.map(({ kind }) => kind))];
  for (const alike of groupBy(kinds, (kind) => (kind === 'snub' || windows.includes(kind) ? kind : ''))) {
    entries.push({
      label: `${windows.includes(alike[0]) ? words.window : column.event}: ${alike.map((kind) => labelIn(kind, display)).join(', ')}`,
      sample(from, to, y) {
        shadeEvent(sheet, alike[0], { from, to }, y - 4, y + 4, windows);
        for (const at of [from, to]) line(sheet, [at, y - 4], [at, y + 4], EDGE);
      },
    });
  }
  if (plot.leftOut?.length) {
    entries.push({
      label: words.leftOut,
      sample: (_, to, y) => markLeftOut(sheet, [{ from: to - 5, to: to - 3 }], y - LEFT_OUT.height / 2),
    });
  }
  return [...new Map(entries.map((entry) => [entry.label, entry])).values()];
}

const ifFew = <Item>(items: readonly Item[]) => (items.length > MOST_MARKS ? [] : items);

/** Without the events and left-out readings that lie outside it, which the legend must not name. */
const inView = ({ from_s, to_s, ...plot }: Plot): Plot => ({
  ...plot,
  from_s,
  to_s,
  curves: plot.curves.length > MOST_MARKS ? plot.curves.filter(({ role }) => role === 'measured') : plot.curves,
  peaks: ifFew(plot.peaks),
  events: ifFew(
    plot.events.filter(({ kind, start_s, end_s }) => kind !== WHOLE_RUN && end_s >= from_s && start_s <= to_s),
  ),
  leftOut: plot.leftOut?.filter((stretch) => stretch.to_s >= from_s && stretch.from_s <= to_s),
});

const SLIGHT_SHARE = 0.25;

/** Zero is in view, so that noise on a steady signal doesn't look like a swing. */
export function rangeWithZero(least: number, most: number): [number, number] {
  const [low, high] = [Math.min(0, least), Math.max(0, most)];
  return [low - 0.04 * (high - low), high + 0.08 * (high - low)];
}

/** A plot's lines, the unit that they are shown in, and their least and greatest value in it. */
export function panelOf(whole: Plot, width: number, display: DisplayOptions, labels?: readonly string[]) {
  const plot = inView(whole);
  const curves = tracesOf(plot, (plot.to_s - plot.from_s || 1) / (width * COLUMNS_PER_POINT), display, labels);
  const marked = Float64Array.from([...plot.peaks, ...plot.levels], ({ value }) => value);
  const extent = extentOf([...curves.flatMap(({ strokes }) => strokes.map(({ values }) => values)), marked]) ?? [0, 0];
  const unit = unitIn(plot.name, plot.unit, Math.max(...extent.map(Math.abs)), display);
  const [least, most] = extent.map((value) => fromSi(value, unit));
  return { plot, unit, least, most, traces: [...curves, ...levelsOf(plot, unit, display)] };
}

interface Inside {
  readonly frame: Frame;
  readonly x: Axis;
  readonly y: Axis;
  readonly display: DisplayOptions;
  readonly windows?: readonly string[];
  /** To be marked one by one. */
  readonly samples?: readonly Point[];
}

/** All that lies within the frame. */
export function drawContents(
  sheet: Sheet,
  { plot, unit, traces }: ReturnType<typeof panelOf>,
  { frame: { left, right, top, bottom }, x, y, display, windows = [], samples = [] }: Inside,
): void {
  const pointOf = (time: number, value: number): Point => [x.place(time), y.place(fromSi(value, unit))];
  sheet.doc
    .save()
    .rect(left, top, right - left, bottom - top)
    .clip();
  for (const { kind, start_s, end_s } of plot.events) {
    // Cut just outside the frame: in a close-up, the end of an event can be many pages away.
    const span = { from: Math.max(left - 1, x.place(start_s)), to: Math.min(right + 1, x.place(end_s)) };
    shadeEvent(sheet, kind, span, top, bottom, windows);
    const foot = plot.events.length > MOST_EDGED ? top + EDGE_TICK : bottom;
    for (const at of [span.from, span.to]) line(sheet, [at, top], [at, foot], EDGE);
    const label = windows.includes(kind) && labelIn(kind, display);
    if (label && sheet.widthOf(label, WINDOW_NAME) + 4 <= span.to - span.from) {
      // Windows may overlap, so each of the first few has a line of its own.
      const row = (windows.indexOf(kind) % WINDOW_TINTS.length) + 1;
      sheet.write(label, span.from + 2.5, bottom - 5 - row * lineHeight(WINDOW_NAME), WINDOW_NAME);
    }
  }
  markLeftOut(sheet, spansOf(plot.leftOut ?? [], x.place, { from: left, to: right }), top);
  for (const { strokes, pen } of traces) {
    for (const part of strokes) stroke(sheet, part, pointOf, pen);
  }
  for (const sample of samples) markSample(sheet, pointOf(...sample));
  for (const { at_s, value } of plot.peaks) markPeak(sheet, ...pointOf(at_s, value));
  sheet.doc.restore();
}

interface Placing {
  readonly figure: number;
  readonly display: DisplayOptions;
  /** Stays on the same page as the plot. */
  readonly heading?: string;
  readonly closeUp?: CloseUp;
  /** The kinds of event that are the bench file's windows. */
  readonly windows?: readonly string[];
  /** Where the curves are cycles laid over one another, a label for each. */
  readonly cycles?: readonly string[];
}

/** One plot against time, as vectors, whole on one page. */
export function drawPlot(
  sheet: Sheet,
  whole: Plot,
  { figure, display, heading, closeUp, windows = [], cycles }: Placing,
): void {
  const { language } = display;
  const words = WORDING[language].plot;
  const [left, right] = [sheet.left + SIZE.left, sheet.right];
  const panel = panelOf(whole, right - left, display, cycles);
  const { plot, unit, traces, least, most } = panel;
  const samples = closeUp ? fewSamples(plot, right - left) : [];
  const legends = [
    [
      ...legendOf(sheet, plot, traces, display, windows),
      ...(closeUp ? legendOfCloseUp(sheet, closeUp, samples.length > 0, language) : []),
    ],
    ...(plot.reading ? [legendOfStrips(sheet, plot.reading, language)] : []),
  ].map((entries) => layOutLegend(sheet, entries, left));

  const [above, under] = [SIZE.caption + (closeUp ? ONSET_LABEL_HEIGHT : 0), heightOfStrips(plot)];
  const height = legends.reduce((sum, legend) => sum + legend.height, above + SIZE.frame + under + SIZE.below);
  if (heading) sheet.heading(heading, height);
  else if (!sheet.reserve(SIZE.after + height)) sheet.y += SIZE.after;
  const name = labelIn(plot.name, display);
  const caption = words.caption(figure, closeUp?.caption ?? (cycles ? words.overlaid(name) : name));
  sheet.write(sheet.abridge(caption, sheet.width, STRONG)[0], sheet.left, sheet.y, STRONG);
  const [top, bottom] = [sheet.y + above, sheet.y + above + SIZE.frame];

  // A window may be there for just a small change on a high level, as in a leak-down.
  const slight = windows.length > 0 && most > least && most - least < SLIGHT_SHARE * Math.abs(least);
  const range = (closeUp || slight ? fittedRange : rangeWithZero)(least, most);
  // A close-up's times have more digits.
  const x = axis([plot.from_s, plot.to_s], [left, right], closeUp ? 9 : 12, language);
  const y = axis(range, [bottom, top], 7, language);
  const placing = { across: { from: left, to: right }, below: bottom, place: x.place };

  const symbol = unit.symbol && ` (${unit.symbol})`;
  // The caption has a name that is too long for the axis.
  const title = sheet.widthOf(name + symbol, SMALL) <= SIZE.frame ? name + symbol : unit.symbol;
  const frame = { left, right, top, bottom, under };
  drawAxes(sheet, frame, { ...x, title: cycles ? words.sinceOnset : words.time }, { ...y, title }, left - SIZE.title);
  if (plot.reading) drawStrips(sheet, plot.reading, placing, display);

  drawContents(sheet, panel, { frame, x, y, display, windows, samples });
  if (closeUp) drawOnsets(sheet, closeUp, x.place, { ...frame, bottom: bottom + under });

  sheet.y = bottom + under + SIZE.below;
  for (const legend of legends) {
    legend.draw(sheet.y);
    sheet.y += legend.height;
  }
}
