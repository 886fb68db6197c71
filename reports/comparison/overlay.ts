import type { Overlay } from '../../core/history/run-comparison.js';
import { lowerBound, type Series } from '../../core/run/recording.js';
import { fromSi } from '../../core/units.js';
import { type DisplayOptions, unitIn } from '../../core/wording/display.js';
import { labelIn } from '../../core/wording/terms.js';
import { axis } from '../layout/axis.js';
import { drawAxes, line, type Pen, type Point, stroke } from '../layout/chart.js';
import { extentOf, strokesOf, visiblePart } from '../layout/curve.js';
import { layOutLegend } from '../layout/legend.js';
import type { Sheet } from '../layout/sheet.js';
import { COLOUR, SMALL, STRONG } from '../layout/style.js';
import { COMPARISON_WORDING } from './wording.js';

interface RunPen extends Pen {
  /** Of its marker; 0 for a circle. */
  readonly corners: number;
  readonly hollow: boolean;
}

/** Dashes vanish in a noisy trace, so each run also has its own marker, and dark and light lines alternate. */
const PENS: readonly RunPen[] = [
  { colour: COLOUR.accent, weight: 0.9, corners: 0, hollow: false },
  { colour: '#e08a1e', weight: 0.9, corners: 4, hollow: true },
  { colour: '#2a8560', weight: 0.9, corners: 3, hollow: false, dash: [4, 2] },
  { colour: '#6db7e0', weight: 0.9, corners: 0, hollow: true },
  { colour: '#8e2456', weight: 0.9, corners: 4, hollow: false, dash: [1.5, 1.5] },
  { colour: '#9a9a9a', weight: 0.9, corners: 3, hollow: true, dash: [7, 2] },
];
const ONSET: Pen = { colour: COLOUR.muted, weight: 0.6, dash: [1.5, 1.5] };

const SIZE = { caption: 15, frame: 108, left: 48, below: 25, after: 12, marker: 3.3 };
const COLUMNS_PER_POINT = 4;
const MARKERS = 7;

function mark({ doc }: Sheet, [x, y]: Point, { colour, corners, hollow }: RunPen): void {
  const points = Array.from({ length: corners }, (_, corner) => {
    const angle = (Math.PI * (2 * corner + 1)) / corners;
    return [x + SIZE.marker * Math.sin(angle), y + SIZE.marker * Math.cos(angle)];
  });
  if (corners > 0) doc.polygon(...points);
  else doc.circle(x, y, 0.75 * SIZE.marker);
  doc.lineWidth(0.5).fillAndStroke(hollow ? COLOUR.paper : colour, COLOUR.ink);
}

/** Staggered from run to run, so that the markers of curves that coincide stay apart. */
function markedSamples({ from_s, to_s }: Overlay, { time }: Series, phase: number): number[] {
  const step = (to_s - from_s) / MARKERS;
  const moments = Array.from({ length: MARKERS }, (_, i) => from_s + (i + phase) * step);
  const samples = moments.filter((at) => at >= time[0]).map((at) => lowerBound(time, at));
  const inView = samples.filter((sample) => time[sample] <= to_s);
  return inView.length > 0 || time.length === 0 ? inView : [time.length >> 1];
}

interface Placing {
  readonly figure: number;
  /** One for each run. */
  readonly labels: readonly string[];
  readonly display: DisplayOptions;
  readonly heading?: string;
}

/** One quantity of several runs on common axes, whole on one page. */
export function drawOverlay(sheet: Sheet, overlay: Overlay, { figure, labels, display, heading }: Placing): void {
  const { language } = display;
  const words = COMPARISON_WORDING[language];
  const { from_s, to_s } = overlay;
  const [left, right] = [sheet.left + SIZE.left, sheet.right];
  const resolution = (to_s - from_s) / ((right - left) * COLUMNS_PER_POINT);
  const traces = overlay.curves.map((curve) => {
    const visible = visiblePart(curve, from_s, to_s);
    return { visible, strokes: strokesOf(visible, resolution), pen: PENS[curve.run], label: labels[curve.run] };
  });
  const legend = layOutLegend(
    sheet,
    traces.map(({ label, pen }) => ({
      label,
      sample(from: number, to: number, y: number) {
        line(sheet, [from, y], [to, y], pen);
        mark(sheet, [(from + to) / 2, y], pen);
      },
    })),
    left,
  );

  const height = SIZE.caption + SIZE.frame + SIZE.below + legend.height;
  if (heading) sheet.heading(heading, height);
  else if (!sheet.reserve(SIZE.after + height)) sheet.y += SIZE.after;
  const name = labelIn(overlay.name, display);
  const caption = words.caption(figure, name, labelIn(overlay.kind, display).toLowerCase());
  sheet.write(sheet.abridge(caption, sheet.width, STRONG)[0], sheet.left, sheet.y, STRONG);
  const [top, bottom] = [sheet.y + SIZE.caption, sheet.y + SIZE.caption + SIZE.frame];

  const extent = extentOf(traces.flatMap(({ strokes }) => strokes.map(({ values }) => values))) ?? [];
  const unit = unitIn(overlay.name, overlay.unit, Math.max(0, ...extent.map(Math.abs)), display);
  // Zero is always in view, so that a small difference doesn't look like a large one.
  const [low, high] = [Math.min, Math.max].map((pick) => pick(0, ...extent.map((value) => fromSi(value, unit))));
  const x = axis([from_s, to_s], [left, right], 12, language);
  const y = axis([low - 0.05 * (high - low), high + 0.08 * (high - low)], [bottom, top], 7, language);
  const pointOf = (time: number, value: number): Point => [x.place(time), y.place(fromSi(value, unit))];
  const symbol = unit.symbol && ` (${unit.symbol})`;
  const [shortName] = sheet.abridge(name, SIZE.frame - sheet.widthOf(symbol, SMALL), SMALL);
  drawAxes(sheet, { left, right, top, bottom }, { ...x, title: words.time }, { ...y, title: shortName + symbol });

  sheet.doc
    .save()
    .rect(left, top, right - left, SIZE.frame)
    .clip();
  line(sheet, [x.place(0), top], [x.place(0), bottom], ONSET);
  for (const { strokes, pen } of traces) {
    for (const part of strokes) stroke(sheet, part, pointOf, pen);
  }
  for (const [index, { visible, pen }] of traces.entries()) {
    const phase = (index + 0.5) / traces.length;
    for (const i of markedSamples(overlay, visible, phase))
      mark(sheet, pointOf(visible.time[i], visible.values[i]), pen);
  }
  sheet.doc.restore();
  legend.draw(bottom + SIZE.below);
  sheet.y += height;
}
