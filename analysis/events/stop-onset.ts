import { slice } from '../../core/recording.js';
import { type Estimate, rectangular, withPart, withReads } from '../estimate.js';
import { instant, type Kinematics } from '../kinematics.js';
import { peakLevel, signalOf } from '../levels.js';
import { readOf, type Sensor, withAccuracy } from '../sensor.js';
import { isFlat } from '../sensor-faults.js';
import { median, type Span, valueAt } from '../signal/series.js';
import type { Survey } from '../survey.js';
import { knee } from './corners.js';
import type { Onset } from './event.js';
import { chatterLimit, edgeOf, lastPulse, type Pulse, pulsesOf } from './pulses.js';

/** When the pressure passed `level` on its way into a pulse. */
function pressureRise(sensor: Sensor, { from, before = from }: Pulse, level: number): Estimate {
  const [low, high] = [valueAt(sensor.series, before), valueAt(sensor.series, from)];
  const slope = (high - low) / (from - before);
  // The rise may begin anywhere between the two samples.
  const error = Math.hypot(sensor.noise.sigma / slope, rectangular((from - before) / 2));
  return withAccuracy(instant(sensor, before + (level - low) / slope, error), sensor, 0, -1 / slope);
}

/** A command that comes after the rig has visibly slowed leaves the onset in doubt by that much. */
function doubtIfLate(edge: Estimate, sensor: Sensor, kinematics: Kinematics, roughKnee: number | undefined): Estimate {
  if (roughKnee === undefined || kinematics.roughSpeed(edge.value) > 0.95 * kinematics.roughSpeed(roughKnee))
    return edge;
  const late = edge.value - knee(kinematics, roughKnee).value;
  return withPart(edge, { source: 'method', channel: sensor.name }, rectangular(Math.max(0, late)));
}

/**
 * The onset of the stop that ends a movement, by the first rule that applies. `cut` where the recording begins after
 * it, and undefined where nothing shows a stop beginning.
 */
export function stopOnset(
  survey: Survey,
  kinematics: Kinematics,
  roughKnee: number | undefined,
): Onset | 'cut' | undefined {
  const { movement } = kinematics;
  const slowing: Span = { from: roughKnee ?? movement.from, to: movement.to };
  const within: Span = { from: movement.fromRest ? movement.from : -Infinity, to: movement.to };
  const find = (sensor: Sensor, pulses: readonly Pulse[]) => {
    const pulse = lastPulse(pulses, within, chatterLimit(sensor, slowing.to - slowing.from), roughKnee);
    // A pulse that was over long before the slowing began did not cause it.
    const reaches = movement.toRest || roughKnee ? slowing.from - (slowing.to - slowing.from) / 2 : movement.to;
    return pulse && pulse.to > reaches ? pulse : undefined;
  };
  // A rule is passed over on the word of its channel, so that channel must be sound too.
  const passedOver: Sensor[] = [];
  const onset = (time: Estimate, rule: Onset['rule']): Onset => ({
    time: withReads(time, ...passedOver.map((sensor) => readOf(sensor, { from: time.value, to: movement.to }))),
    rule,
  });

  const brake = survey.sensor('brake_command');
  const applied = brake && find(brake, survey.pulses(brake, true));
  if (applied) return applied.before === undefined ? 'cut' : onset(edgeOf(brake, applied), 'brake_command');
  if (brake) passedOver.push(brake);

  const pressure = survey.sensor('brake_pressure');
  const peak = pressure && !isFlat(pressure) ? peakLevel(signalOf(pressure), slowing) : undefined;
  if (pressure && peak && peak.value > 20 * pressure.noise.sigma) {
    const level = survey.thresholds.brake_pressure * peak.value;
    const risen = find(
      pressure,
      pulsesOf(slice(pressure.series, movement.from, movement.to), (value) => value > level),
    );
    if (risen?.before !== undefined) {
      if (brake) survey.suspectIfConstant(brake);
      return onset(pressureRise(pressure, risen, level), 'brake_pressure');
    }
    const before = median(slice(pressure.series, movement.from, slowing.from).values);
    if (risen && !movement.fromRest && !(before < peak.value / 2)) return 'cut';
  }

  const drive = survey.sensor('drive_command');
  const released = drive && find(drive, survey.pulses(drive, false));
  if (drive && released?.before !== undefined) {
    return onset(doubtIfLate(edgeOf(drive, released), drive, kinematics, roughKnee), 'drive_command');
  }
  if (drive) passedOver.push(drive);

  if (roughKnee === undefined) return movement.toRest && !movement.fromRest ? 'cut' : undefined;
  // Still moving at the end and hardly slower: that is a change of speed, not a stop.
  if (!movement.toRest && kinematics.roughSpeed(movement.to) > 0.85 * kinematics.roughSpeed(roughKnee))
    return undefined;
  for (const sensor of passedOver) survey.suspectIfConstant(sensor);
  return onset(knee(kinematics, roughKnee), 'motion');
}
