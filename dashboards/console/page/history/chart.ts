import type uPlot from 'uplot';
import type { Reading } from '../../../../core/run/plot.js';
import { fromSi, type Unit } from '../../../../core/units.js';
import type { ThinnedCurve } from '../../api.js';
import { type Child, h, setText } from '../dom.js';
import { createPlot, joinCurves, plotNumber } from '../plot.js';
import { type Canvas, drawOn, legend, legendEntry, type Pen, padded } from './drawing.js';
import { drawPhases, phasesLegend, STRIP_PX } from './phases.js';
import { type Span, type Zoom, zoomByKeyboard, zoomByMouse, zoomByTouch, zoomToSelection } from './zoom.js';

export interface Trace {
  readonly label: string;
  readonly pen: Pen;
  /** A measured curve has samples and may have gaps. A predicted one is only a line. */
  readonly measured: boolean;
  readonly curve: ThinnedCurve;
}

export interface ChartSpec {
  readonly title: string;
  readonly timeLabel: string;
  readonly unit: Unit;
  readonly traces: readonly Trace[];
  /** Limits and peaks, in SI, which the whole view must include. */
  readonly marked: readonly number[];
  readonly legend: Child;
  /** For a strip under the plot. */
  readonly phases?: Reading['phases'];
  readonly height?: number;
  /** Its samples come only when it changes, so no interval between them is a gap. */
  readonly held?: boolean;
  /** Given the plot once it is made, to add gestures of its own. */
  attach?(plot: uPlot): void;
  draw(canvas: Canvas): void;
}

/** An interval this many times the usual one is a gap, as on the certificate. */
const GAP = 5;
/** Fewer samples don't show what the usual interval is. */
const ENOUGH_SAMPLES = 8;
const LEAST_PX_BETWEEN_DOTS = 7;

export function largestOf(curves: readonly ThinnedCurve[]): number {
  return curves.flatMap(({ values }) => values).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

function longestInterval({ time }: ThinnedCurve): number {
  if (time.length < ENOUGH_SAMPLES) return Infinity;
  const intervals = time.slice(1).map((moment, i) => moment - time[i]);
  return GAP * intervals.sort((a, b) => a - b)[intervals.length >> 1];
}

/** A null breaks the line at each gap: a line across it would show data that nobody has. */
function broken({ time, values }: ThinnedCurve, longest: number, unit: Unit): uPlot.AlignedData {
  const [xs, ys]: [number[], (number | null)[]] = [[], []];
  for (const [i, moment] of time.entries()) {
    if (i > 0 && moment - time[i - 1] > longest) {
      xs.push((moment + time[i - 1]) / 2);
      ys.push(null);
    }
    xs.push(moment);
    ys.push(fromSi(values[i], unit));
  }
  return [xs, ys];
}

export interface Chart {
  readonly element: HTMLElement;
  /** `column` is the time that a thinned curve keeps two samples of. */
  load(curves: readonly ThinnedCurve[], column: number): void;
  show(span: Span): void;
}

/** One cursor for plots that share a time axis. */
export class SharedCursor {
  private readonly plots: uPlot[] = [];
  private moving = false;

  join(plot: uPlot): void {
    this.plots.push(plot);
  }

  follow(leader: uPlot): void {
    if (this.moving) return;
    this.moving = true;
    const { left = -1 } = leader.cursor;
    for (const plot of this.plots) {
      if (plot !== leader && plot.cursor.left !== left) plot.setCursor({ left, top: left < 0 ? left : 10 });
    }
    this.moving = false;
  }
}

/** One quantity against time, in a view that the user's gestures move through `zoom`. */
export function createChart(spec: ChartSpec, zoom: Zoom, cursor: SharedCursor, signal: AbortSignal): Chart {
  const { unit, traces, phases } = spec;
  const under = phases ? STRIP_PX : 0;
  const title = spec.title + (unit.symbol && ` (${unit.symbol})`);
  const knownGap = traces.map(() => Infinity);
  let curves = traces.map(({ curve }) => curve);
  const readout = h('output', { class: 'at-cursor', 'aria-live': 'off' });

  const inView = ({ time }: ThinnedCurve) => time.filter((at) => at >= zoom.span[0] && at <= zoom.span[1]).length;
  const series = traces.map(({ label, pen, measured }, i): uPlot.Series => {
    const dotted = ({ over }: uPlot) =>
      measured && curves[i].raw && inView(curves[i]) * LEAST_PX_BETWEEN_DOTS <= over.clientWidth;
    const points = { show: dotted, size: 6, fill: pen.colour };
    return {
      label,
      stroke: pen.colour,
      dash: pen.dash?.map((n) => n * devicePixelRatio),
      width: 1.6,
      auto: measured,
      points,
    };
  });

  // Zero is in the whole view, so that noise on a steady signal doesn't look like a swing. A closer view fits its samples.
  const always = [...spec.marked, ...traces.flatMap(({ measured, curve }) => (measured ? [] : curve.values))];
  const extent = always.length > 0 ? extremes(always.map((value) => fromSi(value, unit))) : [];
  const range = (_: uPlot, low: number | null, high: number | null) =>
    padded([...(low === null || high === null ? [] : [low, high]), ...(zoom.isWhole ? [0, ...extent] : [])]);

  const read = ({ cursor: { idx }, data }: uPlot) => {
    if (idx === null || idx === undefined) return setText(readout, '');
    const values = traces.flatMap(({ label, measured }, i) => {
      const value = data[i + 1][idx];
      const name = traces.filter((trace) => trace.measured).length > 1 ? `${label}: ` : '';
      return measured && typeof value === 'number'
        ? `${name}${plotNumber(Number(value.toPrecision(6)))} ${unit.symbol}`
        : [];
    });
    setText(readout, [`${plotNumber(Number(data[0][idx].toFixed(6)))} s`, ...values].join(' · '));
  };
  const select = (plot: uPlot) => {
    const selection = { ...plot.select };
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    zoomToSelection(plot.over, zoom, selection);
  };
  const { element: picture, plot } = createPlot(
    {
      label: title,
      height: spec.height ?? 240,
      series: [{}, ...series],
      axes: [
        {
          ...(spec.timeLabel && { label: spec.timeLabel, labelSize: 18 }),
          size: 28 + under,
          gap: 5 + under,
          space: 80,
        },
        { size: 68 },
      ],
      scales: { x: { range: () => [...zoom.span] }, y: { range } },
      legend: { show: false },
      cursor: { y: false, drag: { x: true, y: false, setScale: false }, bind: { dblclick: () => null } },
      hooks: {
        draw: [(one) => drawOn(one, spec.draw), (one) => spec.phases && drawPhases(one, spec.phases)],
        setSelect: [select],
        setCursor: [read, (one) => cursor.follow(one)],
      },
    },
    [[], ...traces.map(() => [])],
    signal,
  );

  cursor.join(plot);
  // The role hands the arrow keys to the plot, past a screen reader's own use of them.
  Object.assign(picture, { tabIndex: 0, role: 'application' });
  zoomByKeyboard(picture, zoom, (by) => {
    const [first, last] = plot.series[0].idxs ?? [0, 0];
    const next = Math.max(first, Math.min(last, (plot.cursor.idx ?? (first + last) >> 1) + by));
    readout.ariaLive = 'polite';
    plot.setCursor({ left: plot.valToPos(plot.data[0][next], 'x'), top: 10 });
  });
  zoomByMouse(plot.over, zoom);
  zoomByTouch(plot.over, zoom);
  spec.attach?.(plot);

  const pens = new Map(traces.map(({ label, pen }) => [label, pen]));
  const show = ([min, max]: Span) => plot.setScale('x', { min, max });
  return {
    element: h(
      'figure',
      { class: 'chart' },
      h('figcaption', { class: 'row spread' }, h('h3', null, title), readout),
      picture,
      legend(
        [...pens].map(([text, pen]) => text !== '' && legendEntry(pen, text)),
        spec.legend,
        phases && phasesLegend(),
      ),
    ),
    show,
    load(given, column) {
      curves = [...given];
      const lines = curves.map((curve, i) => {
        // What a wider view showed to be a gap stays one, even with no sample in view to judge by.
        const longest = Math.max(longestInterval(curve), curve.raw ? 0 : 2.5 * column);
        if (longest < knownGap[i] || (curve.raw && longest < Infinity)) knownGap[i] = longest;
        const gap = longest < Infinity ? longest : knownGap[i];
        return broken(curve, traces[i].measured && !spec.held ? gap : Infinity, unit);
      });
      plot.setData(joinCurves(lines), false);
      show(zoom.span);
    },
  };
}

const extremes = (values: readonly number[]): number[] => [
  values.reduce((a, b) => Math.min(a, b)),
  values.reduce((a, b) => Math.max(a, b)),
];
