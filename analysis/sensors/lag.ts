import type { Series } from '../../core/run/recording.js';
import { clamp, mapValues, runningSums } from '../signal/series.js';

/** The slope is taken over this share of the lag each way: narrower adds noise, and wider rounds corners. */
const SLOPE_REACH = 1 / 3;

/** A first-order sensor obeys τ y′ + y = x, which gives the true x from its reading y. */
export function undoLag(series: Series, lag: number, period: number): Series {
  const { time, values } = series;
  const count = time.length;
  const half = Math.min(Math.max(1, Math.round((SLOPE_REACH * lag) / period)), (count - 1) >> 1);
  if (half < 1) return series;
  const [timeSums, sums] = [runningSums(time), runningSums(values)];
  const across = (all: Float64Array, i: number) => all[i + half + 1] - all[i + 1] - (all[i] - all[i - half]);
  return mapValues(series, (value, index) => {
    const i = clamp(index, half, count - 1 - half);
    return value + (lag * across(sums, i)) / across(timeSums, i);
  });
}
