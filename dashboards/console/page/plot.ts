import type uPlot from 'uplot';
import { h } from './dom.js';
import { display } from './preferences.js';

// A bare import would need an import map, which is an inline script.
const UPLOT_PATH = '/assets/uplot.js';
const { default: UPlot }: { default: typeof uPlot } = await import(UPLOT_PATH);

/** Distinct with any colour vision, and each at least 4.5:1 against white. */
export const CURVE_COLOURS = ['#0b5cad', '#b4500a', '#0a7560', '#8a3f8f', '#14202b', '#7a6a00'] as const;

const FONT = '13px system-ui, sans-serif';

export const plotNumber = (value: number | null): string =>
  value === null
    ? '–'
    : value.toLocaleString(display().language, { maximumSignificantDigits: 7, useGrouping: false }).replace('-', '−');

const styledAxis = (axis: uPlot.Axis = {}): uPlot.Axis => ({
  stroke: '#44525f',
  font: FONT,
  labelFont: FONT,
  grid: { stroke: '#e4e8ec', width: 1 },
  ticks: { show: false },
  values: (_, splits) => splits.map(plotNumber),
  ...axis,
});

export interface PlotOptions extends Omit<uPlot.Options, 'width' | 'height'> {
  /** What a screen reader says in place of the picture. */
  readonly label: string;
  readonly height?: number;
}

/** A uPlot in the console's style, as wide as its place, until `signal` aborts. X is a plain number by default. */
export function createPlot(
  { label, height = 260, ...options }: PlotOptions,
  data: uPlot.AlignedData,
  signal: AbortSignal,
): { element: HTMLElement; plot: uPlot } {
  const element = h('div', { class: 'plot', role: 'img', 'aria-label': label });
  const [x, y, ...more] = options.axes ?? [];
  const series = options.series.map(
    (one, i): uPlot.Series => ({
      ...(i > 0 && { stroke: CURVE_COLOURS[(i - 1) % CURVE_COLOURS.length], width: 2 }),
      value: (_, value) => plotNumber(value),
      ...one,
    }),
  );
  const axes = [x, { size: 60, ...y }, ...more].map(styledAxis);
  const scales = { ...options.scales, x: { time: false, ...options.scales?.x } };
  const plot = new UPlot({ ...options, width: 300, height, series, axes, scales }, data, element);
  const observer = new ResizeObserver(() => {
    const width = element.clientWidth;
    if (width > 0 && width !== plot.width) requestAnimationFrame(() => plot.setSize({ width, height }));
  });
  observer.observe(element);
  signal.addEventListener('abort', () => {
    observer.disconnect();
    plot.destroy();
  });
  return { element, plot };
}

/** Puts curves that each have their own times on one time axis. */
export const joinCurves = (curves: uPlot.AlignedData[]): uPlot.AlignedData => UPlot.join(curves);
