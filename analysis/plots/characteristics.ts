import type { Curve } from '../../core/bench/own.js';
import type { Characteristic } from '../../core/run/plot.js';
import { extremes, lowerBound } from '../../core/run/recording.js';
import type { Sensor } from '../sensors/sensor.js';
import { valueAt } from '../signal/series.js';
import type { Survey } from '../survey.js';

/** Cells along each axis. One sample is kept in each, which is finer than the dot that is drawn. */
const CELLS = 200;
/** An interval of this many periods is a gap, across which a channel has no value. */
const GAP = 5;

function isKnownAt({ series: { time }, period }: Sensor, at: number): boolean {
  const next = lowerBound(time, at);
  return time[next] === at || time[next] - time[next - 1] <= GAP * period;
}

function pointsOf(x: Sensor, y: Sensor): Characteristic['points'] {
  const [column, row] = [x, y].map(({ series }) => {
    const { min, max } = extremes(series.values);
    return (value: number) => Math.round((CELLS * (value - min)) / (max - min || 1));
  });
  const points = new Map<number, [number, number]>();
  const [fast, slow] = x.period <= y.period ? [x, y] : [y, x];
  for (const at of fast.series.time) {
    if (!isKnownAt(slow, at)) continue;
    const point: [number, number] = [valueAt(x.series, at), valueAt(y.series, at)];
    const cell = column(point[0]) * (CELLS + 1) + row(point[1]);
    if (!points.has(cell)) points.set(cell, point);
  }
  return [...points.values()];
}

/** Those of channels, over the whole recording. One with a channel that was not recorded is left out. */
export const characteristicsOf = (survey: Survey, curves: readonly Curve[] = []): Characteristic[] =>
  curves.flatMap((curve) => {
    const [x, y] = curve.of === 'channels' ? [survey.sensor(curve.x), survey.sensor(curve.y)] : [];
    if (!x || !y) return [];
    return { x: { name: curve.x, unit: x.unit }, y: { name: curve.y, unit: y.unit }, points: pointsOf(x, y) };
  });
