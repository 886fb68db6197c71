import { slice } from '../../core/recording.js';
import { derive, type Estimate, propagate, withPart } from '../estimate.js';
import { between, elapsed, Kinematics } from '../kinematics.js';
import { FEWEST_SAMPLES, peakBetween } from '../levels.js';
import type { Motion, Movement } from '../motion.js';
import type { Survey } from '../survey.js';
import { lastMovingSample, restCorner, roughKnee } from './corners.js';
import type { FoundEvent, Metrics } from './event.js';
import { stopOnset } from './stop-onset.js';

export const STOP_METRICS = [
  'initial_speed',
  'braking_time',
  'braking_distance',
  'mean_deceleration',
  'time_mean_deceleration',
  'mfdd',
] as const;

/** A sensor that loses more than this share of the initial speed at once has failed. */
const WIDEST_DEAD_BAND = 0.1;

export interface Stop extends FoundEvent {
  readonly kinematics: Kinematics;
  /** Undefined where the recording doesn't hold it. */
  readonly onset?: Estimate;
  readonly standstill?: Estimate;
}

export const meanDecelerations = ({ initial_speed, braking_time, braking_distance }: Metrics): Metrics => ({
  mean_deceleration: derive([initial_speed, braking_distance], (v, s) => v ** 2 / (2 * s)),
  time_mean_deceleration: derive([initial_speed, braking_time], (v, t) => v / t),
});

/** The speed that vanishes at the end beyond what the deceleration explains, as when a sensor dies, and its distance. */
function unexplainedEnd(kinematics: Kinematics, onset: number, initialSpeed: number) {
  const { motion, noise } = kinematics;
  const time = motion.series.time[lastMovingSample(kinematics, 1)];
  const { value, error, slope } = kinematics.fit(time, { from: onset, to: time }, 1 + motion.derivative);
  const deceleration = Math.max(-slope, (initialSpeed - value) / (time - onset), 0);
  const unseenTravel = motion.derivative ? 4 * noise.sigma + noise.quantum : 0;
  const explained = 2 * deceleration * motion.sensor.period + Math.sqrt(2 * deceleration * unseenTravel);
  const speed = value - 3 * error - explained;
  return { speed, distance: value - error > explained ? (value ** 2 - explained ** 2) / (2 * deceleration) : 0 };
}

/** The distance that a speed sensor hides by reading zero below some speed. */
function withDeadBand(distance: Estimate, kinematics: Kinematics, standstill: number): Estimate {
  const { series, sensor } = kinematics.motion;
  const last = lastMovingSample(kinematics, 1);
  if (series.values[last + 1] !== 0) return distance;
  const hidden = (Math.abs(series.values[last]) * Math.max(0, standstill - series.time[last + 1])) / 2;
  const whole = propagate(distance.value + hidden, [1, distance]);
  return withPart(whole, { source: 'method', channel: sensor.name }, hidden / 2);
}

/** The stop that ends a movement, with the standard metrics; undefined if the recording ends before it begins. */
export function findStop(survey: Survey, motion: Motion, movement: Movement): Stop | undefined {
  const rough = roughKnee(motion, movement);
  const kinematics = new Kinematics(motion, movement, { from: rough ?? movement.from, to: movement.to });
  const found = stopOnset(survey, kinematics, rough);
  if (!found) return undefined;
  const event = { kind: 'stop', kinematics, to: movement.to } as const;
  if (found === 'cut' || found.time.value < movement.from)
    return { ...event, from: movement.from, rule: 'recording', cut: 'begins', metrics: {} };

  const { time: onset, rule } = found;
  const v0 = kinematics.speedBefore(onset, Math.max(movement.to - onset.value, 40 * motion.trace.blur));
  const begun = { ...event, from: onset.value, rule, onset };
  if (!movement.toRest) return { ...begun, cut: 'ends', metrics: { initial_speed: v0 } };

  const standstill = restCorner(kinematics, 1, v0.value, onset.value);
  const span = between(onset, standstill);
  if (!(span.to > span.from)) return { ...begun, metrics: { initial_speed: v0 } };
  const sampled = slice(motion.series, span.from, span.to).time.length >= FEWEST_SAMPLES;
  const lost = sampled ? unexplainedEnd(kinematics, span.from, v0.value) : { speed: 0, distance: 0 };
  if (lost.speed > WIDEST_DEAD_BAND * v0.value) {
    survey.suspect(motion.sensor, { reason: 'sudden-zero', ...span, at: span.to });
  }

  const t = elapsed(onset, standstill);
  const measured = kinematics.distance(onset, standstill);
  const s = motion.derivative
    ? withPart(measured, { source: 'method', channel: motion.sensor.name }, Math.min(lost.distance, measured.value))
    : withDeadBand(measured, kinematics, span.to);
  const { mfdd_from: b, mfdd_to: e } = survey.thresholds;
  const [tb, te] = [b, e].map((share) => kinematics.crossing(share, v0, -1, span));
  const developed = tb && te && te.value > tb.value ? kinematics.distance(tb, te) : undefined;
  return {
    ...begun,
    to: span.to,
    standstill,
    metrics: {
      initial_speed: v0,
      braking_time: t,
      braking_distance: s,
      ...meanDecelerations({ initial_speed: v0, braking_time: t, braking_distance: s }),
      mfdd: derive([v0, developed], (v, s) => ((b * v) ** 2 - (e * v) ** 2) / (2 * s)),
      peak_delta_p: peakBetween(survey.deltaP(), onset, standstill),
    },
  };
}
