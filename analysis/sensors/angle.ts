import type { Series } from '../../core/run/recording.js';
import { type Extent, mapValues } from '../signal/series.js';

/** Makes an angle that stays within one turn continuous. One that already counts turns is left alone. */
export function unwrapAngle(series: Series, { min, max }: Extent): Series {
  const { values } = series;
  const turn = 2 * Math.PI;
  if (max - min > 1.05 * turn || max - min < Math.PI) return series;
  let turns = 0;
  return mapValues(series, (value, i) => {
    if (i > 0) turns -= Math.round((value - values[i - 1]) / turn);
    return value + turns * turn;
  });
}
