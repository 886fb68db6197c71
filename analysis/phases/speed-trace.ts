import type { Series } from '../../core/run/recording.js';
import type { Noise } from '../signal/noise.js';
import { extremes, largestMagnitude, mapValues, runningSums } from '../signal/series.js';

/** One movement's smooth speed, good for finding events and for plots. Metrics go back to the raw samples. */
export interface SpeedTrace extends Series {
  /** The noise left in it. */
  readonly sigma: number;
  /** How far each way the smoothing reaches, in seconds. */
  readonly blur: number;
}

/** A centred moving mean, just wide enough to bring the noise down to 0.3 % of its top speed. */
export function traceOfSpeed(speed: Series, { sigma }: Noise, period: number): SpeedTrace {
  const { time, values } = speed;
  const wanted = (sigma / (0.003 * largestMagnitude(extremes(values)))) ** 2 || 0;
  const half = Math.floor(Math.min(wanted, time.length / 40) / 2);
  if (half === 0) return { time, values, sigma, blur: 0 };
  const sums = runningSums(values);
  const smooth = new Float64Array(time.length);
  for (let i = 0; i < smooth.length; i++) {
    const first = Math.max(0, i - half);
    const end = Math.min(time.length, i + half + 1);
    smooth[i] = values[0] + (sums[end] - sums[first]) / (end - first);
  }
  return { time, values: smooth, sigma: sigma / Math.sqrt(2 * half + 1), blur: half * period };
}

/** The slope between the mean positions either side, over the narrowest window that leaves 1 % of noise. */
export function traceOfPosition(position: Series, { sigma, quantum }: Noise, period: number): SpeedTrace {
  const { time, values } = position;
  const count = time.length;
  const [timeSums, sums] = [runningSums(time), runningSums(values)];
  const slopeAt = (index: number, wanted: number): number => {
    const half = Math.min(wanted, Math.max(Math.ceil(wanted / 2), Math.min(index, count - 1 - index)));
    const i = Math.max(half, Math.min(count - 1 - half, index));
    const rise = sums[i + half + 1] - sums[i + 1] - (sums[i] - sums[i - half]);
    return rise / (timeSums[i + half + 1] - timeSums[i + 1] - (timeSums[i] - timeSums[i - half]));
  };
  const { min, max } = extremes(values);
  for (let half = 1; ; half = Math.ceil(half * 1.4)) {
    const reach = (half + 1) * period;
    // One lone step of the encoder shows as a speed of a quantum in `reach`: that must stay within four sigmas.
    const left = Math.max((sigma * Math.sqrt(2 / half)) / reach, quantum / reach / 4);
    let top = 0;
    for (let i = 0; i < count; i += Math.ceil(half / 2)) top = Math.max(top, Math.abs(slopeAt(i, half)));
    const coversTheMotion = left < 0.04 * top && top * half * period > (max - min) / 12;
    if (left <= 0.01 * top || coversTheMotion || half > count / 16) {
      return { time, values: mapValues(position, (_, i) => slopeAt(i, half)).values, sigma: left, blur: half * period };
    }
  }
}
