import type { Series } from '../../core/run/recording.js';
import type { Cause } from '../measuring/estimate.js';
import type { Sensor } from '../sensors/sensor.js';
import type { Noise } from '../signal/noise.js';
import type { Zero } from './zero.js';

/** The sensor that shows the motion, in the motion's own unit. */
export interface Gauge {
  readonly sensor: Sensor;
  /** 0 when `series` is a speed, 1 when the speed is its derivative. */
  readonly derivative: 0 | 1;
  /** What the sensor's values were multiplied by: a radius, or 1. */
  readonly scale: number;
  readonly rotary: boolean;
  /** A speed is counted from its zero. */
  readonly series: Series;
  readonly noise: Noise;
  readonly zero: Zero;
  /** Of that zero, away from where it was seen. */
  readonly drift: Cause;
  /** The speed that the procedure counts as rest; zero where it sets none. */
  readonly standstill: number;
}
