import type uPlot from 'uplot';
import type { TrendGroup, TrendPoint } from '../../../../core/history/trend.js';
import { fromSi, type Unit } from '../../../../core/units.js';
import { formatLimits, formatQuantity } from '../../../../core/wording/display.js';
import { type Child, h, setText } from '../dom.js';
import { CURVE_COLOURS, createPlot } from '../plot.js';
import { display } from '../preferences.js';
import { type Canvas, drawOn, LIMIT, legend, legendEntry, type Pen, padded } from './drawing.js';
import { common, minuteOf } from './parts.js';
import { trendWords as words } from './trend-wording.js';

const DAY_S = 86_400;
const POINT: Pen = { colour: CURVE_COLOURS[0] };
const CHANGE: Pen = { colour: CURVE_COLOURS[1], dash: [3, 3] };
const TICKS_S = [
  60,
  300,
  900,
  3600,
  10_800,
  21_600,
  ...[1, 2, 7, 14, 30, 91, 182, 365, 730, 1826, 3652].map((days) => days * DAY_S),
];

export const pointText = ({ value, uncertainty, lower_bound }: TrendPoint, unit: Unit): string =>
  (lower_bound ? '≥ ' : '') + formatQuantity({ value, uncertainty, unit: '' }, display(), unit);

const secondsOf = ({ started_at }: TrendPoint) => Date.parse(started_at ?? '') / 1000;
const mean = (values: readonly number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Only a flagged change is drawn. A least-squares line passes through the mean of its points. */
function drawChange(canvas: Canvas, { drift }: TrendGroup, dated: readonly TrendPoint[], unit: Unit): void {
  if (drift.status !== 'flagged' || !drift.change) return;
  const { per_day, first_run } = drift.change;
  const tested = dated.filter(({ lower_bound }) => !lower_bound);
  const times = tested.map(secondsOf);
  if (per_day === null) {
    const first = tested.findIndex(({ run }) => run === first_run);
    canvas.upright((times[first - 1] + times[first]) / 2, CHANGE, words().step);
    return;
  }
  const [centre, level] = [mean(times), mean(tested.map(({ value }) => value))];
  const at = (time: number) => [time, fromSi(level + (per_day * (time - centre)) / DAY_S, unit)] as const;
  canvas.line(at(times[0]), at(times[times.length - 1]), CHANGE);
}

/** Each dated run with its U, against the limits. */
export function trendChart(title: string, group: TrendGroup, unit: Unit, signal: AbortSignal): Child {
  const dated = group.points.filter(({ started_at }) => started_at !== null);
  if (dated.length === 0) return null;
  const say = words();
  const points = dated.map((point) => ({
    at: [secondsOf(point), fromSi(point.value, unit)] as const,
    size: (point.uncertainty ?? 0) / unit.factor,
    bound: point.lower_bound,
  }));
  const times = points.map(({ at }) => at[0]);
  const limits = [group.min, group.max].flatMap((limit) => (limit === null ? [] : fromSi(limit, unit)));
  const range = padded([...limits, ...points.flatMap(({ at, size }) => [at[1] - size, at[1] + size])]);
  const margin = Math.max(0.04 * (times[times.length - 1] - times[0]), 60);
  const dates: uPlot.Axis.Values = (_, splits, __, ___, step) =>
    splits.map((time) => minuteOf(new Date(time * 1000).toISOString()).slice(0, step < DAY_S ? 16 : 10));
  const draw = (canvas: Canvas) => {
    for (const limit of limits) canvas.level(limit, LIMIT);
    for (const { at, size, bound } of points) {
      if (bound) canvas.ring(at);
      else if (size > 0) canvas.errorBar(at, size, POINT);
    }
    drawChange(canvas, group, dated, unit);
  };
  const readout = h('output', { class: 'at-cursor', 'aria-live': 'off' });
  const read = ({ cursor: { idx } }: uPlot) =>
    setText(readout, typeof idx === 'number' ? `${dated[idx].run} · ${pointText(dated[idx], unit)}` : '');
  const label = title + (unit.symbol && ` (${unit.symbol})`);
  const { element } = createPlot(
    {
      label,
      height: 280,
      series: [{}, { paths: () => null, points: { show: true, size: 8, fill: POINT.colour } }],
      axes: [{ label: say.date, labelSize: 18, size: 28, space: 130, incrs: TICKS_S, values: dates }, { size: 68 }],
      scales: { x: { range: () => [times[0] - margin, times[times.length - 1] + margin] }, y: { range: () => range } },
      legend: { show: false },
      padding: [10, 40, 0, 0],
      cursor: { y: false, drag: { x: false, y: false } },
      hooks: { draw: [(plot) => drawOn(plot, draw)], setCursor: [read] },
    },
    [times, points.map(({ at }) => at[1])],
    signal,
  );
  const { status, change } = group.drift;
  return h(
    'figure',
    { class: 'chart' },
    h('figcaption', { class: 'row spread' }, h('h3', null, label), readout),
    element,
    legend(
      legendEntry('dot', say.points),
      points.some(({ bound }) => bound) && legendEntry('ring', say.bound),
      limits.length > 0 &&
        legendEntry(LIMIT, `${common().limit}: ${formatLimits(group.min, group.max, unit, display().language)}`),
      status === 'flagged' && legendEntry(CHANGE, change?.shape === 'step' ? say.step : say.line),
    ),
  );
}
