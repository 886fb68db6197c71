import type { Series } from '../../core/recording.js';
import { mapValues, runningSums } from '../signal/series.js';

/** The slope is taken over this share of the lag each way: narrower adds noise, and wider rounds corners. */
const SLOPE_REACH = 1 / 3;

/** A first-order sensor obeys τ y′ + y = x, which gives the true x from its reading y. */
export function undoLag(series: Series, lag: number, period: number): Series {
  const { time, values } = series;
  const count = time.length;
  const reach = Math.max(1, Math.round((SLOPE_REACH * lag) / period));
  const [timeSums, sums] = [runningSums(time), runningSums(values)];
  return mapValues(series, (value, i) => {
    const half = Math.min(reach, i, count - 1 - i);
    const across = (all: Float64Array) => all[i + half + 1] - all[i + 1] - (all[i] - all[i - half]);
    return half > 0 ? value + (lag * across(sums)) / across(timeSums) : value;
  });
}
