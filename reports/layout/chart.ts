import type { Series } from '../../core/run/recording.js';
import type { Axis } from './axis.js';
import type { Sheet } from './sheet.js';
import { COLOUR, SMALL } from './style.js';

export interface Pen {
  readonly colour: string;
  readonly weight: number;
  readonly dash?: number[];
}

export const MEASURED: readonly Pen[] = [
  { colour: COLOUR.accent, weight: 0.9 },
  { colour: '#4fa3c7', weight: 0.9 },
  { colour: '#7a4fa3', weight: 1.3, dash: [1.3, 1.3] },
  { colour: '#8c8c8c', weight: 1.6 },
];
export const PREDICTED: Pen = { colour: '#c26a00', weight: 1, dash: [4, 2.5] };
export const LIMIT: Pen = { colour: COLOUR.bad, weight: 1, dash: [7, 2, 1.5, 2] };
const GRID: Pen = { colour: COLOUR.grid, weight: 0.4 };

export type Point = readonly [x: number, y: number];

/** A curve is written in whole hundredths of a point: finer than any printer, and quicker to write than fractions. */
const FINE = 100;

function finish({ doc }: Sheet, { colour, weight, dash }: Pen, scale = 1): void {
  // pdfkit takes a pattern of dashes, though its types know only a single length.
  if (dash) doc.dash(dash.map((length) => length * scale) as unknown as number, {});
  doc
    .lineWidth(weight * scale)
    .lineJoin('round')
    .stroke(colour)
    .restore();
}

/** A line through the samples, where `pointOf` puts them. A lone sample is a dot. */
export function stroke(
  sheet: Sheet,
  { time, values }: Series,
  pointOf: (time: number, value: number) => Point,
  pen: Pen,
): void {
  if (time.length === 1) sheet.doc.circle(...pointOf(time[0], values[0]), pen.weight).fill(pen.colour);
  if (time.length < 2) return;
  // Written at once: lineTo() makes a buffer for every point.
  const steps: string[] = [];
  for (let i = 0; i < time.length; i++) {
    const point = pointOf(time[i], values[i]);
    if (!(Math.abs(point[0] + point[1]) < 1e18)) throw new Error(`cannot draw ${values[i]} at ${time[i]} s`);
    steps.push(`${Math.round(point[0] * FINE)} ${Math.round(point[1] * FINE)} ${i === 0 ? 'm' : 'l'}`);
  }
  sheet.doc
    .save()
    .scale(1 / FINE)
    .addContent(steps.join('\n'));
  finish(sheet, pen, FINE);
}

export function line(sheet: Sheet, from: Point, to: Point, pen: Pen): void {
  sheet.doc
    .save()
    .moveTo(...from)
    .lineTo(...to);
  finish(sheet, pen);
}

export interface Frame {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
  /** Room left between the frame and the horizontal axis's labels. */
  readonly under?: number;
}

/** How far the last label of the horizontal axis may reach past the frame. */
const OVERHANG = 5;
/** A label of the vertical axis begins at least this far above the frame's foot, clear of the first strip's name. */
const ABOVE_STRIPS = 7;

/** The grid, the frame and their labels. The vertical axis has its title at `edge`. */
export function drawAxes(
  sheet: Sheet,
  frame: Frame,
  x: Axis & { title: string },
  y: Axis & { title: string },
  edge = sheet.left,
): void {
  const { left, right, top, bottom, under = 0 } = frame;
  for (const { at, label } of x.ticks) {
    line(sheet, [at, top], [at, bottom + under + 2.5], GRID);
    const centre = Math.min(at, right + OVERHANG - sheet.widthOf(label, SMALL) / 2);
    sheet.write(label, centre, bottom + under + 4, SMALL, 'centre');
  }
  for (const { at, label } of y.ticks) {
    line(sheet, [left - 2.5, at], [right, at], GRID);
    const lowest = under > 0 ? bottom - ABOVE_STRIPS : Infinity;
    sheet.write(label, left - 5, Math.min(at - 4.3, lowest), SMALL, 'right');
  }
  sheet.doc
    .rect(left, top, right - left, bottom - top)
    .lineWidth(0.6)
    .stroke(COLOUR.muted);
  sheet.write(x.title, (left + right) / 2, bottom + under + 13.5, SMALL, 'centre');
  const middle = (top + bottom) / 2;
  sheet.doc.save().rotate(-90, { origin: [edge, middle] });
  sheet.write(y.title, edge, middle, SMALL, 'centre');
  sheet.doc.restore();
}
