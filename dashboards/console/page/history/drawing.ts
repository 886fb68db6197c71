import type uPlot from 'uplot';
import { type Child, h } from '../dom.js';
import { CURVE_COLOURS } from '../plot.js';

export interface Pen {
  readonly colour: string;
  readonly dash?: readonly number[];
}

const INK: Pen = { colour: '#14202b' };
export const LIMIT: Pen = { colour: '#b01e1e', dash: [10, 4] };
export const PREDICTED: Pen = { colour: '#4d5b68', dash: [4, 4] };
export const EDGE: Pen = { colour: '#7d8a96', dash: [2, 2] };

/** In the axes' own units. */
type Point = readonly [x: number, y: number];

export interface Canvas {
  line(from: Point, to: Point, pen: Pen): void;
  level(y: number, pen: Pen): void;
  upright(x: number, pen: Pen, text?: string): void;
  shade(from: number, to: number, text: string): void;
  /** Greys out what is not read. */
  strike(from: number, to: number): void;
  /** The times in view. */
  readonly span: readonly [number, number];
  ring(at: Point): void;
  errorBar(at: Point, size: number, pen: Pen): void;
}

/** Draws over a plot's curves, within its frame. */
export function drawOn(plot: uPlot, draw: (canvas: Canvas) => void): void {
  const { ctx, bbox } = plot;
  const [right, bottom, px] = [bbox.left + bbox.width, bbox.top + bbox.height, devicePixelRatio];
  const [x, y] = ['x', 'y'].map((scale) => (value: number) => plot.valToPos(value, scale, true));
  const stroke = ({ colour, dash = [] }: Pen, trace: () => void) => {
    ctx.strokeStyle = colour;
    ctx.setLineDash(dash.map((length) => length * px));
    ctx.beginPath();
    trace();
    ctx.stroke();
  };
  const segment = (pen: Pen, x0: number, y0: number, x1: number, y1: number) =>
    stroke(pen, () => {
      ctx.moveTo(x0, y0);
      ctx.lineTo(x1, y1);
    });
  const caption = (text: string, from: number, to = right) => {
    ctx.fillStyle = INK.colour;
    if (ctx.measureText(text).width + 10 * px < to - from) ctx.fillText(text, from + 5 * px, bbox.top + 3 * px);
  };
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  Object.assign(ctx, {
    lineWidth: 1.5 * px,
    font: `${12 * px}px system-ui, sans-serif`,
    textAlign: 'left',
    textBaseline: 'top',
  });
  draw({
    line: (from, to, pen) => segment(pen, x(from[0]), y(from[1]), x(to[0]), y(to[1])),
    level: (value, pen) => segment(pen, bbox.left, y(value), right, y(value)),
    upright(at, pen, text = '') {
      segment(pen, x(at), bbox.top, x(at), bottom);
      caption(text, x(at));
    },
    span: [plot.scales.x.min ?? -Infinity, plot.scales.x.max ?? Infinity],
    shade(from, to, text) {
      const [first, last] = [Math.max(x(from), bbox.left), Math.min(x(to), right)];
      if (last < first) return;
      ctx.fillStyle = '#0b5cad12';
      ctx.fillRect(first, bbox.top, last - first, bbox.height);
      for (const edge of [x(from), x(to)]) segment(EDGE, edge, bbox.top, edge, bottom);
      caption(text, first, last);
    },
    strike(from, to) {
      ctx.fillStyle = '#44525f59';
      ctx.fillRect(x(from), bbox.top, Math.max(x(to) - x(from), px), bbox.height);
    },
    ring: (at) => stroke(INK, () => ctx.arc(x(at[0]), y(at[1]), 6 * px, 0, 2 * Math.PI)),
    errorBar([at, value], size, pen) {
      const [middle, ends] = [x(at), [y(value - size), y(value + size)]];
      segment(pen, middle, ends[0], middle, ends[1]);
      for (const end of ends) segment(pen, middle - 4 * px, end, middle + 4 * px, end);
    },
  });
  ctx.restore();
}

/** A sample of a pen or a mark, and what it stands for. */
export function legendEntry(sample: Pen | 'ring' | 'dot' | 'shade', ...text: Child[]): HTMLElement {
  const canvas = h('canvas', { width: 64, height: 32, 'aria-hidden': 'true' });
  const ctx = canvas.getContext('2d');
  if (ctx) {
    const { colour, dash = [] } = typeof sample === 'string' ? INK : sample;
    Object.assign(ctx, { strokeStyle: colour, fillStyle: '#0b5cad30', lineWidth: 2 });
    ctx.scale(2, 2);
    ctx.setLineDash([...dash]);
    if (sample === 'shade') ctx.fillRect(0, 0, 32, 16);
    else if (sample === 'ring') ctx.arc(16, 8, 6, 0, 2 * Math.PI);
    else if (sample === 'dot') {
      ctx.fillStyle = ctx.strokeStyle = CURVE_COLOURS[0];
      ctx.arc(16, 8, 3, 0, 2 * Math.PI);
      ctx.fill();
    } else {
      ctx.moveTo(0, 8);
      ctx.lineTo(32, 8);
    }
    ctx.stroke();
  }
  return h('li', null, canvas, h('span', null, text));
}

export const legend = (...entries: Child[]): HTMLElement => h('ul', { class: 'legend' }, entries);

/** Some room around the values, more above for the captions. */
export function padded(values: readonly number[]): [number, number] {
  if (values.length === 0) return [0, 1];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const size = high - low || Math.abs(high) * 0.1 || 1;
  return [low - 0.06 * size, high + 0.14 * size];
}
