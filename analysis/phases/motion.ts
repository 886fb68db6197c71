// Stage 2: divide the whole recording into phases.
import { InputError } from '../../core/errors.js';
import { type Finding, finding } from '../../core/run/findings.js';
import type { PhaseKind } from '../../core/run/plot.js';
import { lowerBound, type Series, slice } from '../../core/run/recording.js';
import type { Quantity } from '../../core/units.js';
import { isFlat } from '../sensors/faults.js';
import type { Sensor } from '../sensors/sensor.js';
import { clamp, lastOf, mapValues, type Span } from '../signal/series.js';
import type { Gauge } from './gauge.js';
import { type Movement, movementOf } from './movement.js';
import { movingByPosition, movingBySpeed } from './rest.js';
import { fromZero, NO_OFFSET, restNoise, zeroOf } from './zero.js';

/** The rig's motion, from a speed sensor or a position sensor. */
export interface Motion extends Gauge {
  /** Every one, however small. */
  readonly movements: readonly Movement[];
  /** A position sensor beside the speed sensor, to check distances against. */
  readonly witness: Sensor | undefined;
  readonly findings: readonly Finding[];
}

export interface MotionOptions {
  /** With it, an angular sensor gives the motion at that radius. */
  readonly radius?: number;
  readonly standstill?: Quantity;
}

/** The speed sensor leads, unless it is dead or far slower than the position sensor. */
function leader(speed: Sensor | undefined, position: Sensor | undefined): Sensor | undefined {
  if (!speed || !position) return speed ?? position;
  return !isFlat(position) && (isFlat(speed) || speed.period > 4.5 * position.period) ? position : speed;
}

/** A bench file that declares no motion sensor may give it in metres a second for what turns out to be an angle. */
function standstillOf({ standstill }: MotionOptions, rotary: boolean): number {
  if (!standstill || standstill.unit.startsWith('rad') === rotary) return standstill?.value ?? 0;
  throw new InputError(
    `the bench file gives standstill in ${standstill.unit}, but the data is in ${rotary ? 'rad/s' : 'm/s'}`,
  );
}

export function motionOf(
  speed: Sensor | undefined,
  position: Sensor | undefined,
  options: MotionOptions = {},
): Motion | undefined {
  const sensor = leader(speed, position);
  if (!sensor || sensor.series.time.length < 5) return undefined;
  const derivative = sensor === speed ? 0 : 1;
  const angular = sensor.unit.startsWith('rad');
  const scale = (angular && options.radius) || 1;
  const noise = { sigma: sensor.noise.sigma * scale, quantum: sensor.noise.quantum * scale };
  const scaled = scale === 1 ? sensor.series : mapValues(sensor.series, (value) => value * scale);
  const declared = (sensor.spec?.accuracy?.absolute ?? 0) * scale;
  const zero = derivative ? NO_OFFSET : zeroOf(scaled, { ...noise, sigma: restNoise(scaled, noise) }, declared);
  const series = fromZero(scaled, zero);
  const rotary = angular && options.radius === undefined;
  const standstill = standstillOf(options, rotary);
  const gauge: Gauge = {
    sensor,
    derivative,
    scale,
    rotary,
    series,
    noise,
    zero,
    drift: { source: 'method', channel: sensor.name },
    standstill,
  };

  const moving = derivative
    ? movingByPosition(series, noise, standstill, sensor.period)
    : movingBySpeed(series, { ...noise, sigma: restNoise(series, noise) }, standstill);
  const movements = moving.map((one, k) =>
    movementOf(gauge, one, {
      from: moving[k - 1]?.to ?? series.time[0],
      to: moving[k + 1]?.from ?? lastOf(series.time),
    }),
  );
  const offset = Math.abs(zero.first) > Math.abs(zero.last) ? zero.first : zero.last;
  const details = { offset: { value: offset / scale, unit: sensor.unit } };
  const findings = Math.abs(offset) > noise.sigma ? [finding('zero-offset', { channel: sensor.name, details })] : [];
  const witness = !derivative && position && sensor.unit === `${position.unit}/s` ? position : undefined;
  return { ...gauge, movements, witness, findings };
}

/** From the first sample to the last, with no overlap and no hole. */
export function allPhases({ series: { time }, movements }: Motion): (Span & { kind: PhaseKind })[] {
  const all: { kind: PhaseKind; from: number; to: number }[] = [];
  const add = (kind: PhaseKind, until: number) => {
    const last = all.at(-1);
    const from = last?.to ?? time[0];
    const to = clamp(until, from, lastOf(time));
    if (last?.kind === kind) last.to = to;
    else if (to > from) all.push({ kind, from, to });
  };
  for (const movement of movements) {
    add('rest', movement.from);
    for (const { kind, to } of movement.phases) add(kind, Math.min(to, movement.to));
  }
  add('rest', lastOf(time));
  return all;
}

/** The signed speed throughout, to plot: a speed sensor's own, or each movement's slope of the position. */
export function speedOf({ series, derivative, movements }: Motion): Series {
  if (!derivative) return series;
  const values = new Float64Array(series.time.length);
  for (const { trace, from, to } of movements) {
    const own = slice(trace, from - trace.blur, to + trace.blur);
    values.set(own.values, lowerBound(series.time, own.time[0] ?? from));
  }
  return { time: series.time, values };
}
