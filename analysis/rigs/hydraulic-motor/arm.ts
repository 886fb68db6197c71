import { derive, type Estimate, exact, rectangular, withPart, withReads } from '../../measuring/estimate.js';
import { between, elapsed, instant } from '../../measuring/kinematics.js';
import { meanLevel } from '../../measuring/levels.js';
import { readOf, type Sensor, withAccuracy } from '../../sensors/sensor.js';
import { localFit } from '../../signal/local-fit.js';
import { clamp, firstReach, type Span, valueAt } from '../../signal/series.js';
import type { Survey } from '../../survey.js';
import type { Parameters } from './parameters.js';

export const TURN = 2 * Math.PI;

/** The arm's angle from the bottom, counted the way it turns, whichever sign the encoder gives that. */
export class Arm {
  constructor(
    readonly sensor: Sensor,
    readonly direction: number,
  ) {}

  static during(sensor: Sensor, { from, to }: Span): Arm {
    return new Arm(sensor, valueAt(sensor.series, to) < valueAt(sensor.series, from) ? -1 : 1);
  }

  roughAngle(time: number): number {
    return this.direction * valueAt(this.sensor.series, time);
  }

  /** From samples within a span only. */
  angleAt(time: number, within: Span): Estimate {
    const { series, noise } = this.sensor;
    const fit = localFit(series, time, { noise, within, degree: 1, derivative: 0 });
    const value = fit ? this.direction * fit.value : this.roughAngle(time);
    return this.indicated(value, { from: time, to: time }, fit?.error ?? noise.sigma);
  }

  /** When the arm first gets to an angle. */
  reaches(angle: Estimate, within: Span): Estimate | undefined {
    const { series, noise, period } = this.sensor;
    const rough = firstReach(series, this.direction * angle.value, this.direction, within);
    if (rough === undefined) return undefined;
    const fit = localFit(series, rough, { noise, within, degree: 2, derivative: 0 });
    const chord = (this.roughAngle(rough + period) - this.roughAngle(rough - period)) / (2 * period);
    const speed = fit && this.direction * fit.slope > 4 * fit.slopeError ? this.direction * fit.slope : chord;
    const shift = fit ? (angle.value - this.direction * fit.value) / speed : 0;
    const time = clamp(rough + (shift || 0), within.from, within.to);
    const read = this.indicated(angle.value, { from: time, to: time }, fit?.error ?? noise.sigma);
    const found = derive(
      [instant(this.sensor, time, 0), angle, read],
      (t, wanted, seen) => t + (wanted - seen) / speed,
    );
    return withReads(found, readOf(this.sensor, { from: time, to: time }));
  }

  /** An encoder's error differs from one angle to the next, so each reading has its own. Only a gain is shared. */
  private indicated(value: number, span: Span, scatter: number): Estimate {
    const { name: channel, spec, noise } = this.sensor;
    const gained = withAccuracy(exact(value, readOf(this.sensor, span)), this.sensor, value, 0);
    const accurate = withPart(gained, { source: 'accuracy', channel }, rectangular(spec?.accuracy?.absolute ?? 0));
    return withPart(accurate, { source: noise.sigma < noise.quantum ? 'resolution' : 'noise', channel }, scatter);
  }
}

/** The oil that the motor's turning accounts for, over the oil that it was fed, while the arm turned through `angle`. */
export function volumetricEfficiency(
  survey: Survey,
  { motor, reducer }: Parameters,
  angle: Estimate,
  [from, to]: readonly [Estimate, Estimate],
): Estimate | undefined {
  const flow = meanLevel(survey.signal('flow'), between(from, to));
  return derive(
    [angle, elapsed(from, to), flow],
    (turned, t, Q) => (motor.displacement * reducer.ratio * turned) / (Q * t),
  );
}
