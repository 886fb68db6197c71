import { extended } from '../../core/extended.js';
import { lowerBound, part, type Series, slice } from '../../core/run/recording.js';
import { noiseDuring, scatter } from '../signal/noise.js';
import { blockMeans, extremes, lengthOf, mapValues, type Span, valueAt } from '../signal/series.js';
import type { Gauge } from './gauge.js';
import { type Phase, phasesOf } from './phases.js';
import { piecesOf } from './pieces.js';
import { DIED_AWAY, type Moving } from './rest.js';
import { type SpeedTrace, traceOfPosition, traceOfSpeed } from './speed-trace.js';

/** All that lies between two rests. It is read on its own scale, whatever else the recording holds. */
export interface Movement extends Moving {
  /** Signed as the sensor gives it, and reaching a little into the rest on both sides. */
  readonly trace: SpeedTrace;
  readonly topSpeed: number;
  /** Below this, the trace cannot be told from rest. */
  readonly restSpeed: number;
  /** From `from` to `to`, with speeds as magnitudes. */
  readonly phases: readonly Phase[];
  /** The rest on either side: from the motion before it to the motion after it, rebounds included. */
  readonly clear: Span;
}

/** Wander counts as noise only if it is this many times quicker than the movement. Slower, it has phases of its own. */
const WANDER_BLOCKS = 200;
/** With fewer samples, what looks like a movement's noise is its shape. */
const FEWEST_PROBES = 30;
/** A sensor that leaps from rest by more than this share of the top speed was not measuring before. */
const WIDEST_LEAP = 0.35;

/** The recording in effect begins at such a leap, in motion. */
function fromFirstReading(moving: Moving, { series, noise }: Gauge, topSpeed: number): Moving {
  const { time, values } = slice(series, moving.from, moving.to);
  for (let i = 1; i < Math.min(time.length - 2, 6); i++) {
    const [leap, next] = [values[i] - values[i - 1], (values[i + 2] - values[i]) / 2].map(Math.abs);
    if (leap > WIDEST_LEAP * topSpeed + 5 * next + 8 * noise.sigma && Math.abs(values[i - 1]) < 0.2 * leap)
      return { ...moving, from: time[i], fromRest: false };
  }
  return moving;
}

function speedToDivide({ series, derivative, noise, sensor }: Gauge, moving: Moving, trace: SpeedTrace) {
  const magnitude = (signed: Series) => (moving.direction > 0 ? signed : mapValues(signed, (value) => -value));
  const around = ({ time }: Series): [number, number] => [
    Math.max(0, lowerBound(time, moving.from + 1e-9) - 1),
    lowerBound(time, moving.to - 1e-9) + 1,
  ];
  if (!derivative) {
    return {
      speed: magnitude(part(series, ...around(series))),
      noise: noiseDuring(series, noise, moving, WANDER_BLOCKS),
    };
  }
  // Neighbouring slopes of a position share their errors, so only means of several are independent.
  const samples = part(trace, ...around(trace));
  const size = Math.min(Math.round(trace.blur / sensor.period / 2), Math.floor(samples.time.length / 8));
  return { speed: magnitude(blockMeans(samples, size)), noise: { sigma: 1.5 * trace.sigma, quantum: 0 } };
}

export function movementOf(gauge: Gauge, found: Moving, clear: Span): Movement {
  const { series, derivative, noise, sensor } = gauge;
  const margin = lengthOf(found) / 4 + 4 * sensor.period;
  const around = part(
    series,
    Math.max(0, lowerBound(series.time, Math.max(found.from - margin, clear.from)) - 2),
    lowerBound(series.time, Math.min(found.to + margin, clear.to)) + 3,
  );
  // Noise often grows with the speed: from vibration, or from time stamps that are a little off.
  const inMotion = {
    ...noise,
    sigma: Math.max(noise.sigma, scatter(slice(series, found.from, found.to), FEWEST_PROBES)),
  };
  const trace = (derivative ? traceOfPosition : traceOfSpeed)(around, inMotion, sensor.period);
  const { min, max } = extremes(slice(trace, found.from, found.to).values);
  const middle = found.direction * valueAt(trace, (found.from + found.to) / 2);
  const topSpeed = Math.max(found.direction > 0 ? max : -min, middle, 0);
  const restSpeed = Math.max(DIED_AWAY * topSpeed, 3 * trace.sigma, gauge.standstill);
  const moving = derivative || !found.fromRest ? found : fromFirstReading(found, gauge, topSpeed);

  const divided = speedToDivide(gauge, moving, trace);
  const pieces = piecesOf(divided.speed, divided.noise).map((piece, k, all) => ({
    ...piece,
    from: k === 0 ? Math.min(moving.from, piece.from) : piece.from,
    to: k === all.length - 1 ? Math.max(moving.to, piece.to) : piece.to,
  }));
  const phases = phasesOf(pieces, {
    noise: 4 * trace.sigma + divided.noise.quantum,
    shortest: Math.max(2 * sensor.period, derivative ? trace.blur : 0),
    restSpeed,
  });
  return extended(moving, { trace, topSpeed, restSpeed, phases, clear });
}
