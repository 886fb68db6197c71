import { lowerBound } from '../../core/run/recording.js';
import { fromSi } from '../../core/units.js';
import { type FlatRun, flatRuns, spansBeyond } from '../signal/flat-runs.js';
import { isLively, type Noise } from '../signal/noise.js';
import { type Extent, lastOf, median, type Span } from '../signal/series.js';
import type { Sensor } from './sensor.js';
import { zeroRuns } from './zeros.js';

/** A stretch in which a sensor did not follow its quantity. */
export interface Fault extends Span {
  readonly reason: 'clipped' | 'frozen' | 'dead' | 'sudden-zero' | 'position-jump';
  /** When it showed, if not at `from`. */
  readonly at?: number;
}

const FEWEST_FROZEN = 10;
/** What a sensor does this many times is its habit. A freeze is this many times longer than that. */
const HABITUAL = 5;
const OUTLASTS = 3;
/** A speed that is steady below this share of its span, as the recording begins or ends, is the sensor's zero. */
const RESTING = 0.05;

/** Whether nothing but noise ever happens on it. */
export function isFlat({ texture: { min, max }, noise }: { texture: Extent; noise: Noise }): boolean {
  return max - min <= Math.max(12 * noise.sigma, 2 * noise.quantum);
}

export const deadThroughout = ({ series }: Sensor): Fault => ({
  reason: 'dead',
  from: series.time[0],
  to: lastOf(series.time),
});

/** Whether it shows one value only, or only noise about zero, as a disconnected sensor does. */
export function looksDead(sensor: Sensor): boolean {
  const { min, max } = sensor.texture;
  const nearZero = 3 * sensor.noise.sigma + (sensor.spec?.accuracy?.absolute ?? 0);
  return min === max || (isFlat(sensor) && Math.abs(median(sensor.series.values)) <= nearZero);
}

function beyondRange({ spec, series, texture, unit }: Sensor): Span[] {
  // An angle's range is where it wraps.
  if (!spec?.range || unit === 'rad') return [];
  const [low, high] = spec.range;
  const margin = 1e-9 * (high - low);
  // A range that starts at zero starts at rest: reading zero there is no saturation.
  const startsAtRest = fromSi(low, spec.unit) >= 0;
  const [floor, ceiling] = [startsAtRest ? -Infinity : low + margin, high - margin];
  return texture.min > floor && texture.max < ceiling ? [] : spansBeyond(series, floor, ceiling);
}

/** A position that leaps, as after a freeze or a counter's reset, reads as a huge speed and spoils the whole recording. */
function jumpOf(sensor: Sensor): Fault[] {
  const { series, noise } = sensor;
  const { time, values } = series;
  const { min, max } = sensor.texture;
  const least = Math.max(20 * noise.sigma, 5 * noise.quantum, 0.005 * (max - min));
  const speed = (i: number) => Math.abs(values[i] - values[i - 1]) / (time[i] - time[i - 1]);
  for (let i = 1; i < values.length; i++) {
    if (Math.abs(values[i] - values[i - 1]) <= least || time[i] - time[i - 1] > 2 * sensor.period) continue;
    // Far enough each way to take in the steps of a slow sensor that is logged fast.
    let around = 0;
    for (let k = Math.max(1, i - 50); k < Math.min(values.length, i + 50) && around < speed(i) / 8; k++) {
      if (k !== i) around = Math.max(around, speed(k));
    }
    if (around < speed(i) / 8) return [{ ...deadThroughout(sensor), reason: 'position-jump', at: time[i] }];
  }
  return [];
}

/** The lengths of the few runs of one value on one side of a sample. */
function runsBeside(values: Float64Array, start: number, way: 1 | -1): number[] {
  const lengths: number[] = [];
  for (let i = start; lengths.length < 3 && values[i]; ) {
    const first = i;
    while (values[i] === values[first]) i += way;
    lengths.push(Math.abs(i - first));
  }
  return lengths;
}

/**
 * A tachometer's steps lengthen by degrees, and a filtered sensor in coarse steps often holds one value. A freeze is
 * far longer than the runs beside it, and either ends in a leap or is far longer than the sensor's habit too.
 */
function frozenAmong({ series: { time, values }, noise, unit, texture }: Sensor, runs: readonly FlatRun[]): FlatRun[] {
  const restsAtAnEnd = ({ from, to, value }: FlatRun) =>
    ['m/s', 'rad/s'].includes(unit) &&
    (from === time[0] || to === lastOf(time)) &&
    Math.abs(value) < RESTING * (texture.max - texture.min);
  const long = runs
    .filter(({ samples, value }) => samples >= FEWEST_FROZEN && value !== 0)
    .filter((run) => !restsAtAnEnd(run));
  const habit = long.map(({ samples }) => samples).sort((a, b) => b - a)[HABITUAL - 1] ?? 0;
  const byChance = noise.sigma < 1.5 * noise.quantum ? FEWEST_FROZEN * OUTLASTS : 0;
  return long.filter(({ from, samples, value }) => {
    const first = lowerBound(time, from);
    const beside = [...runsBeside(values, first - 1, -1), ...runsBeside(values, first + samples, 1)];
    const leaps = Math.abs(values[first + samples] - value) > 8 * noise.sigma + 2 * noise.quantum;
    return samples > OUTLASTS * Math.max(...beside) && (leaps || samples > Math.max(OUTLASTS * habit, byChance));
  });
}

/** Saturation, by the declared range or by a flat top in a noisy signal, and values that freeze. */
export function faultsOf(sensor: Sensor): Fault[] {
  const faults = beyondRange(sensor).map((span): Fault => ({ ...span, reason: 'clipped' }));
  // A position rightly stands still, at its extremes too.
  if (sensor.unit === 'm' || sensor.unit === 'rad') return [...faults, ...jumpOf(sensor)];
  if (!isLively({ ...sensor.texture, step: Math.max(sensor.texture.step, sensor.noise.quantum) })) return faults;
  const { min, max } = sensor.texture;
  const farFromZero = (value: number) => Math.abs(value) > Math.max(20 * sensor.noise.sigma, 0.1 * (max - min));
  // The finer the steps beside the noise, the less likely that a value repeats by chance.
  const shortest = sensor.noise.quantum === 0 && sensor.noise.sigma > 10 * sensor.texture.step ? 2 : 3;
  const atTheTop = ({ value }: FlatRun) =>
    farFromZero(value) && ((value === max && value > 0) || (value === min && value < 0));
  const runs = flatRuns(sensor.series, shortest);
  return [
    ...faults,
    ...runs.filter(atTheTop).map(({ from, to }): Fault => ({ from, to, reason: 'clipped' })),
    ...frozenAmong(
      sensor,
      runs.filter((run) => !atTheTop(run)),
    ).map(({ from, to }): Fault => ({ from, to, reason: 'frozen' })),
  ];
}

/** Where a sensor jumps to or from a lasting, exact zero with no command to explain it, as when a wire comes loose. */
export function dropoutsOf(
  { series, noise, period }: Sensor,
  commanded: (time: number, within: number) => boolean,
): Fault[] {
  const { time } = series;
  return zeroRuns(series, noise).flatMap(({ first, end, jumpsIn, jumpsOut }): Fault[] => {
    const unexplained =
      (jumpsIn && !commanded(time[first], 3 * period)) || (jumpsOut && !commanded(time[end], 3 * period));
    // Trimmed, so that a jump which is the very edge of an event stays outside it.
    return unexplained && end - first >= FEWEST_FROZEN
      ? [{ reason: 'frozen', from: time[first + 3], to: time[end - 4] }]
      : [];
  });
}
