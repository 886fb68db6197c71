// Where a stop ends, and how far the rig went.

import { slice } from '../../core/run/recording.js';
import { type Estimate, exact, propagate, rectangular, withPart } from '../measuring/estimate.js';
import { instant, type Kinematics } from '../measuring/kinematics.js';
import { FEWEST_SAMPLES } from '../measuring/levels.js';
import { type RunOut, WIDEST_DEAD_BAND } from '../sensors/run-out.js';
import { near } from '../signal/near.js';
import { lengthOf, type Span } from '../signal/series.js';
import type { Survey } from '../survey.js';
import { lastMovingSample, restCorner } from './corners.js';

export interface Standstill {
  readonly time: Estimate;
  readonly distance: Estimate;
}

/** The standard uncertainty of what is extrapolated, as a share of it: nobody saw whether the slope held. */
const EXTRAPOLATED = 0.3;

function afterRunOut(kinematics: Kinematics, onset: Estimate, initialSpeed: number, runOut: RunOut): Standstill {
  const { sensor, scale } = kinematics.motion;
  const method = { source: 'method', channel: sensor.name } as const;
  const [speed, unseen, doubted] = [
    scale * runOut.speed,
    lengthOf(runOut),
    runOut.mayBeReal ? rectangular(runOut.held) : 0,
  ];
  const seen = kinematics.distance(onset, exact(runOut.seenUntil));
  const whole = propagate(seen.value + (speed * (runOut.to - runOut.seenUntil)) / 2, [1, seen]);
  // Each pulse comes a pitch late. Where noise hides the steps, the last of them says roughly how long a pitch is.
  const late =
    runOut.held > 0 && !sensor.pitch ? (speed * unseen * Math.log(Math.max(1, initialSpeed / speed))) / 2 : 0;
  return {
    time: withPart(instant(sensor, runOut.to, 0), method, Math.hypot(EXTRAPOLATED * unseen, doubted)),
    distance: withPart(whole, method, Math.hypot((EXTRAPOLATED * speed * unseen) / 2, speed * doubted, late)),
  };
}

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

/** `last` is the final slowing of the stop. Undefined where the standstill does not come after the onset. */
export function findStandstill(
  survey: Survey,
  kinematics: Kinematics,
  onset: Estimate,
  v0: number,
  last: Span,
): Standstill | undefined {
  const { motion, movement } = kinematics;
  const { sensor } = motion;
  const runOut = near(sensor.runOuts, { from: movement.to - sensor.period, to: movement.to }).find(
    ({ from, to }) => from > onset.value && from <= movement.to && to >= movement.to - sensor.period,
  );
  if (runOut) return afterRunOut(kinematics, onset, v0, runOut);

  const from = Math.max(onset.value, last.from);
  const time = restCorner(kinematics, 1, kinematics.roughSpeed(from), from);
  if (!(time.value > onset.value)) return undefined;
  const sampled = slice(motion.series, onset.value, time.value).time.length >= FEWEST_SAMPLES;
  const lost = sampled ? unexplainedEnd(kinematics, onset.value, v0) : { speed: 0, distance: 0 };
  if (lost.speed > WIDEST_DEAD_BAND * v0)
    survey.suspect(sensor, { reason: 'sudden-zero', from: onset.value, to: time.value, at: time.value });
  const distance = kinematics.distance(onset, time);
  return {
    time,
    distance: withPart(distance, { source: 'method', channel: sensor.name }, Math.min(lost.distance, distance.value)),
  };
}
