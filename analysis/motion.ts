import { type Finding, finding } from '../core/findings.js';
import { type Series, slice } from '../core/recording.js';
import type { Sensor } from './sensor.js';
import { isFlat } from './sensor-faults.js';
import type { Noise } from './signal/noise.js';
import { extremes, largestMagnitude, lastOf, mapValues, median, quantile, type Span } from './signal/series.js';
import { type SpeedTrace, traceOfPosition, traceOfSpeed } from './signal/speed-trace.js';

/** The rig's motion, from a speed sensor or a position sensor. */
export interface Motion {
  readonly sensor: Sensor;
  /** 0 when `series` is a speed, 1 when the speed is its derivative. */
  readonly derivative: 0 | 1;
  /** What the sensor's values were multiplied by: a radius, or 1. */
  readonly scale: number;
  readonly rotary: boolean;
  readonly series: Series;
  readonly noise: Noise;
  readonly trace: SpeedTrace;
  /** Below this speed the rig is at rest. */
  readonly restSpeed: number;
  readonly movements: readonly Movement[];
  /** A position sensor beside the speed sensor, to check distances against. */
  readonly witness: Sensor | undefined;
  readonly findings: readonly Finding[];
}

/** From the last sample at rest to the first at rest again, in one direction. */
export interface Movement extends Span {
  readonly direction: 1 | -1;
  readonly topSpeed: number;
  /** False where the recording began, or ended, in motion. */
  readonly fromRest: boolean;
  readonly toRest: boolean;
  /** The rest on either side: from the motion before it to the motion after it, rebounds included. */
  readonly clear: Span;
  /** It is much slower and shorter than the movement before it, and follows at once. */
  readonly mayBeRebound: boolean;
}

const REST_SHARE = 0.01;
const MOVING_SHARE = 0.04;
const REBOUND_SHARE = { speed: 0.4, travel: 0.12 };

function slowerThan(values: Float64Array, limit: number): Float64Array {
  const slow = new Float64Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) if (Math.abs(values[i]) < limit) slow[count++] = values[i];
  return slow.subarray(0, count);
}

/** What a speed sensor reads at rest. A creep must not be taken for it, so a large one has to show at both ends. */
function zeroOf({ values, sigma }: SpeedTrace, declared: number): number {
  const top = largestMagnitude(extremes(values));
  const slow = slowerThan(values, 0.05 * top + declared);
  if (slow.length < 10) return 0;
  const level = median(slow);
  const spread = quantile(slow, 0.75) - quantile(slow, 0.25);
  if (Math.abs(level) < Math.max(0.001 * top, sigma, spread)) return 0;
  const atBothEnds = [values[0], lastOf(values)].every((value) => Math.abs(value - level) < 4 * sigma + 0.001 * top);
  return atBothEnds || Math.abs(level) <= Math.max(REST_SHARE * top, declared) ? level : 0;
}

/** The sample at which the motion under way at `start` ends, and its top speed until then. */
function runOut(values: Float64Array, start: number, direction: number, restSpeed: number) {
  let topSpeed = 0;
  let end = start;
  for (; end < values.length - 1; end++) {
    const speed = direction * values[end];
    if (!(speed > restSpeed)) break;
    // A sensor blind to direction shows a rebound as a V, whose point may fall between samples.
    const turnsUp = speed < 0.1 * topSpeed && direction * values[end + 1] > speed;
    if (turnsUp && speed < 0.6 * (direction * values[end - 1] - speed)) break;
    if (speed > topSpeed) topSpeed = speed;
  }
  return { end, topSpeed };
}

function findMovements({ time, values }: SpeedTrace, restSpeed: number, movingSpeed: number): Movement[] {
  const found: Omit<Movement, 'clear' | 'mayBeRebound'>[] = [];
  const last = time.length - 1;
  for (let i = 0, floor = 0; i <= last; i++) {
    if (Math.abs(values[i]) < movingSpeed) continue;
    const direction = values[i] > 0 ? 1 : -1;
    const speed = (k: number) => direction * values[k];
    let first = i;
    while (first > floor && speed(first) > restSpeed) first--;
    const { end, topSpeed } = runOut(values, i, direction, restSpeed);
    i = end;
    const [fromRest, toRest] = [first > 0 || speed(0) <= restSpeed, i < last || speed(last) <= restSpeed];
    if (i - first > 2) found.push({ from: time[first], to: time[i], direction, topSpeed, fromRest, toRest });
    floor = Math.max(0, i - 1);
  }
  const reach = ({ topSpeed, from, to }: (typeof found)[number]) => topSpeed * (to - from);
  let [main] = found;
  return found.map((movement, k) => {
    const [before, after] = [found[k - 1], found[k + 1]];
    const mayBeRebound =
      k > 0 &&
      movement.topSpeed < REBOUND_SHARE.speed * main.topSpeed &&
      reach(movement) < REBOUND_SHARE.travel * reach(main) &&
      movement.from - before.to < movement.to - movement.from;
    if (!mayBeRebound) main = movement;
    return { ...movement, mayBeRebound, clear: { from: before?.to ?? time[0], to: after?.from ?? time[last] } };
  });
}

/** A speed that leaps from rest was not being measured before: the recording in effect begins there, in motion. */
function fromFirstReading(movement: Movement, speed: Series, { sigma }: Noise, blur: number): Movement {
  const { time, values } = slice(speed, movement.from, movement.to);
  for (let i = 1; i < time.length - 2 && time[Math.max(0, i - 2)] <= movement.from + 2 * blur; i++) {
    const [leap, next] = [values[i] - values[i - 1], (values[i + 2] - values[i]) / 2].map(Math.abs);
    if (leap > 0.15 * movement.topSpeed + 5 * next + 8 * sigma && Math.abs(values[i - 1]) < 0.2 * leap) {
      return { ...movement, from: Math.min(time[i] + blur, time[time.length - 2]), fromRest: false };
    }
  }
  return movement;
}

/** The speed sensor leads, unless it is dead or far slower than the position sensor. */
function leader(speed: Sensor | undefined, position: Sensor | undefined): Sensor | undefined {
  if (!speed || !position) return speed ?? position;
  return !isFlat(position) && (isFlat(speed) || speed.period > 4.5 * position.period) ? position : speed;
}

/** With a `radius`, an angular sensor gives the motion at that radius. */
export function motionOf(speed: Sensor | undefined, position: Sensor | undefined, radius?: number): Motion | undefined {
  const sensor = leader(speed, position);
  if (!sensor || sensor.series.time.length < 5) return undefined;
  const derivative = sensor === speed ? 0 : 1;
  const angular = sensor.unit.startsWith('rad');
  const scale = (angular && radius) || 1;
  const noise = { sigma: sensor.noise.sigma * scale, quantum: sensor.noise.quantum * scale };
  const findings: Finding[] = [];

  let series = scale === 1 ? sensor.series : mapValues(sensor.series, (value) => value * scale);
  let trace = (derivative ? traceOfPosition : traceOfSpeed)(series, noise, sensor.period);
  const zero = derivative ? 0 : zeroOf(trace, (sensor.spec?.accuracy?.absolute ?? 0) * scale);
  if (zero !== 0) {
    series = mapValues(series, (value) => value - zero);
    trace = { ...trace, ...mapValues(trace, (value) => value - zero) };
    const details = { offset: { value: zero / scale, unit: sensor.unit } };
    findings.push(finding('zero-offset', { channel: sensor.name, details }));
  }

  const top = largestMagnitude(extremes(trace.values));
  const restSpeed = Math.max(REST_SHARE * top, 3 * trace.sigma);
  const flicker = derivative ? 0 : 1.5 * noise.quantum;
  const found = top > 0 ? findMovements(trace, restSpeed, Math.max(MOVING_SHARE * top, 9 * trace.sigma, flicker)) : [];
  const movements = derivative ? found : found.map((movement) => fromFirstReading(movement, series, noise, trace.blur));
  const witness = !derivative && position && sensor.unit === `${position.unit}/s` ? position : undefined;
  const rotary = angular && radius === undefined;
  return { sensor, derivative, scale, rotary, series, noise, trace, restSpeed, movements, witness, findings };
}
