import { slice } from '../../core/run/recording.js';
import type { Motion } from '../phases/motion.js';
import type { Movement } from '../phases/movement.js';
import { zeroErrorAt } from '../phases/zero.js';
import { isFlat } from '../sensors/faults.js';
import { readOf, type Sensor, withAccuracy, withScatter } from '../sensors/sensor.js';
import { type LocalFit, localFit } from '../signal/local-fit.js';
import { near } from '../signal/near.js';
import { type Noise, noiseDuring, noiseOver } from '../signal/noise.js';
import { fitPolynomial } from '../signal/polynomial.js';
import { clamp, firstReach, integral, lengthOf, overlap, type Span, valueAt } from '../signal/series.js';
import { derive, type Estimate, exact, propagate, rectangular, standardUncertainty, withPart } from './estimate.js';
import { bridgedArea } from './levels.js';

/** The limit of error of an ordinary quartz clock. */
const CLOCK_RATE_ERROR = 100e-6;

export const between = (from: Estimate, to: Estimate): Span => ({ from: from.value, to: to.value });

export function elapsed(from: Estimate, to: Estimate): Estimate {
  const duration = derive([from, to], (a, b) => b - a);
  return withPart(duration, { source: 'timing', channel: 'time' }, rectangular(CLOCK_RATE_ERROR * duration.value));
}

/** An instant read from a sensor, less certain where it falls in a gap or the time stamps are doubtful. */
export function instant(sensor: Sensor, time: number, error: number): Estimate {
  const gap = near(sensor.gaps, { from: time, to: time }).find(({ from, to }) => from < time && time < to);
  const scattered = withScatter(exact(time, readOf(sensor, { from: time, to: time })), sensor, error);
  const stamped = withPart(scattered, { source: 'timing', channel: sensor.name }, sensor.stampError);
  return withPart(stamped, { source: 'gap', channel: sensor.name }, gap ? rectangular((gap.to - gap.from) / 2) : 0);
}

/** Speeds, instants and distances in one part of a movement, from the raw samples. All are magnitudes. */
export class Kinematics {
  readonly noise: Noise;

  constructor(
    readonly motion: Motion,
    readonly movement: Movement,
    during: Span,
  ) {
    this.noise = noiseDuring(motion.series, motion.noise, during);
  }

  /** From the smooth trace: good for finding things, not for metrics. */
  roughSpeed(time: number): number {
    return this.movement.direction * valueAt(this.movement.trace, time);
  }

  /** When the smooth trace first rises (1) or falls (-1) to a speed. */
  roughCrossing(speed: number, way: 1 | -1, within: Span): number | undefined {
    const { direction } = this.movement;
    return firstReach(this.movement.trace, direction * speed, direction * way, within);
  }

  /** When the smooth trace was last below (1) or above (-1) a speed. */
  lastShortOf(speed: number, way: 1 | -1, { from, to }: Span): number | undefined {
    const { trace, direction } = this.movement;
    const { time, values } = slice(trace, from, to);
    const last = values.findLastIndex((value) => way * (direction * value - speed) < 0);
    return last < 0 ? from : this.roughCrossing(speed, way, { from: time[last], to });
  }

  fit(time: number, within: Span, degree: number): LocalFit {
    const { series, derivative } = this.motion;
    const { direction, trace } = this.movement;
    const fit = localFit(series, time, { noise: this.noise, within, degree, derivative });
    if (!fit) return { value: this.roughSpeed(time), error: trace.sigma, slope: 0, slopeError: Infinity };
    return { ...fit, value: direction * fit.value, slope: direction * fit.slope };
  }

  /** Adds the errors of a speed sensor's gain and of its zero at a time, given the effect of a unit error of each. */
  withOffset(estimate: Estimate, at: number, perGain: number, perOffset: number): Estimate {
    const { sensor, scale, zero, drift, series } = this.motion;
    const accurate = withAccuracy(estimate, sensor, perGain, scale * perOffset);
    return withPart(accurate, drift, zeroErrorAt(zero, series, at) * perOffset);
  }

  /** A speed as the sensor gave it, with the sensor's accuracy added. */
  speed(value: number, error: number, span: Span): Estimate {
    const { sensor, derivative, scale, series } = this.motion;
    const scattered = withScatter(exact(value, readOf(sensor, span)), sensor, error);
    if (!derivative) return this.withOffset(scattered, (span.from + span.to) / 2, value, 1);
    // A position's error changes slowly along the travel, so it acts on the speed like a gain.
    const travel = Math.abs(valueAt(series, this.movement.to) - valueAt(series, this.movement.from));
    return withAccuracy(scattered, sensor, value, (Math.SQRT2 * scale * value) / travel);
  }

  /** From the samples before it alone, since the motion changes at that instant. */
  speedBefore(time: Estimate, reach: number): Estimate {
    const within = { from: Math.max(this.movement.from, time.value - reach), to: time.value };
    const { value, error, slope } = this.fit(time.value, within, 1 + this.motion.derivative);
    const speed = this.speed(value, error, { from: time.value, to: time.value });
    // The slope changes about here, so the timing error must add to the distance's, and never cancel it.
    const timed = propagate(value, [1, speed], [Math.abs(slope), time]);
    // Ripple too slow to be told from the motion may have raised or lowered the last few samples.
    const steady = this.movement.phases.findLast(({ from }) => from < time.value - 3 * this.motion.sensor.period);
    const level = steady?.kind === 'steady' ? { from: Math.max(steady.from, within.from), to: time.value } : undefined;
    const trend = level && this.trend(level);
    const apart = trend ? Math.abs(value - trend.value - (trend.slope * lengthOf(level)) / 2) - 3 * error : 0;
    return withPart(timed, { source: 'method', channel: this.motion.sensor.name }, rectangular(Math.max(0, apart)));
  }

  /** The mean speed and acceleration over a span, by least squares, with their standard errors. */
  trend(span: Span): LocalFit | undefined {
    const { series, derivative } = this.motion;
    const samples = slice(series, span.from, span.to);
    if (samples.time.length < 2 + derivative) return undefined;
    const { derivatives, errors } = fitPolynomial(samples, 1 + derivative, (span.from + span.to) / 2);
    const [sigma, { direction }] = [noiseOver(this.noise, samples.values), this.movement];
    return {
      value: direction * derivatives[derivative],
      error: sigma * errors[derivative],
      slope: direction * derivatives[derivative + 1],
      slopeError: sigma * errors[derivative + 1],
    };
  }

  /** When the speed first rises (1) or falls (-1) to `share` of `reference`. */
  crossing(share: number, reference: Estimate, way: 1 | -1, within: Span): Estimate | undefined {
    const level = share * reference.value;
    // Smoothing can put a low crossing just beyond the standstill.
    const rough = this.roughCrossing(level, way, within) ?? (way < 0 && share < 0.5 ? within.to : undefined);
    if (rough === undefined) return undefined;
    const [{ trace }, { sensor }] = [this.movement, this.motion];
    const step = Math.min(Math.max(0.04 * reference.value, 8 * trace.sigma), 0.09 * reference.value);
    const approach = Math.max(
      rough - (this.lastShortOf(level - way * step, way, { from: within.from, to: rough }) ?? rough),
      1e-3 * sensor.period,
    );
    const leeway = 2 * approach + trace.blur + sensor.period;
    let [time, slope, error] = [rough, (way * step) / approach, trace.sigma];
    for (let pass = 0; pass < 8; pass++) {
      const fit = this.fit(time, within, 2);
      if (way * fit.slope > 4 * fit.slopeError) slope = fit.slope;
      error = fit.error;
      time = clamp(time + (level - fit.value) / slope, rough - leeway, rough + leeway);
      if (pass > 0 && Math.abs(level - fit.value) < error / 2) break;
    }
    time = clamp(time, within.from, within.to);
    // Between samples that straddle a corner, no curve can be trusted to better than part of a period.
    const coarse = trace.sigma < 0.2 * Math.abs(slope) * sensor.period;
    const bent = coarse ? Math.min(Math.abs(time - rough), sensor.period / 2) : 0;
    const found = instant(sensor, time, Math.hypot(error / slope, rectangular(bent)));
    // The sensor errs at the crossing as it did on the reference, so a gain cancels.
    const here = this.speed(level, 0, { from: time, to: time });
    return propagate(time, [1, found], [share / slope, reference], [-1 / slope, here]);
  }

  distance(from: Estimate, to: Estimate): Estimate {
    const span = between(from, to);
    const { sensor, derivative, witness } = this.motion;
    const measured = derivative ? this.travel(sensor, this.noise, span) : this.area(span);
    const checked = witness && !isFlat(witness) ? this.checkAgainst(witness, measured, span) : measured;
    // Where the speed changes much within the doubt about an instant, the higher speed decides what is at stake.
    const fastestNear = (time: Estimate) =>
      Math.max(...[-2, 0, 2].map((k) => this.roughSpeed(time.value + k * standardUncertainty(time))));
    return propagate(measured.value, [1, checked], [-fastestNear(from), from], [fastestNear(to), to]);
  }

  private area(span: Span): Estimate {
    const { series, sensor, scale } = this.motion;
    const duration = span.to - span.from;
    const value = this.movement.direction * integral(series, span.from, span.to);
    const { values } = slice(series, span.from, span.to);
    const scatter = (noiseOver(this.noise, values) * duration) / Math.sqrt(Math.max(1, values.length));
    const estimate = withScatter(exact(value, readOf(sensor, span)), sensor, scatter);
    const bridged = withPart(estimate, { source: 'gap', channel: sensor.name }, scale * bridgedArea(sensor, span));
    // A straight line between two samples cuts the corner at each end of a ramp.
    const cut = (Math.abs(this.roughSpeed(span.from) - this.roughSpeed(span.to)) * sensor.period ** 2) / (8 * duration);
    const sampled = withPart(bridged, { source: 'timing', channel: sensor.name }, Math.min(cut, Math.abs(value)) || 0);
    return this.withOffset(sampled, (span.from + span.to) / 2, value, duration);
  }

  private travel(sensor: Sensor, { sigma, quantum }: Noise, span: Span): Estimate {
    const { scale } = this.motion;
    const noise = { sigma: sigma / scale, quantum: quantum / scale };
    const reach = Math.max((span.to - span.from) / 4, 3 * sensor.period);
    const [start, end] = [span.from, span.to].map((time) => {
      const within = { from: time - reach, to: time + reach };
      const fit = localFit(sensor.series, time, { noise, within, degree: 2, derivative: 0 });
      return fit ?? { value: valueAt(sensor.series, time), error: noise.sigma };
    });
    const value = scale * Math.abs(end.value - start.value);
    const estimate = withScatter(
      exact(value, readOf(sensor, span)),
      sensor,
      scale * Math.hypot(start.error, end.error),
    );
    return withAccuracy(estimate, sensor, value, Math.SQRT2 * scale);
  }

  /** Where two sensors disagree by more than their errors explain, either may be right. */
  private checkAgainst(witness: Sensor, measured: Estimate, span: Span): Estimate {
    const { time } = witness.series;
    const unseen = time[0] > span.from || time[time.length - 1] < span.to;
    if (unseen || near(witness.gaps, span).some((gap) => overlap(gap, span) > 0)) return measured;
    const { scale } = this.motion;
    const { sigma, quantum } = witness.noise;
    const other = this.travel(witness, { sigma: sigma * scale, quantum: quantum * scale }, span);
    const apart = Math.abs(other.value - measured.value);
    const explained = 3 * Math.hypot(standardUncertainty(other), standardUncertainty(measured));
    return apart > explained
      ? withPart(measured, { source: 'method', channel: witness.name }, rectangular(apart))
      : measured;
  }
}
