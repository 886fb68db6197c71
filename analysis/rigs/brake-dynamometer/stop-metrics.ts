import { part, slice } from '../../../core/run/recording.js';
import type { Metrics } from '../../events/event.js';
import { untilSettled } from '../../events/settling.js';
import type { Stop } from '../../events/stop.js';
import { derive, type Estimate, exact, propagate } from '../../measuring/estimate.js';
import { elapsed } from '../../measuring/kinematics.js';
import { meanLevel, peakLevel, type Signal } from '../../measuring/levels.js';
import { withScatter } from '../../sensors/sensor.js';
import type { LocalFit } from '../../signal/local-fit.js';
import { noiseOver } from '../../signal/noise.js';
import { fitPolynomial } from '../../signal/polynomial.js';
import { lastOf, type Span } from '../../signal/series.js';
import type { Survey } from '../../survey.js';
import type { FlywheelSetup } from './flywheels.js';

/** Torque comes from the slope of the speed, so its peak is that of a mean over this share of the stop. */
const TORQUE_WINDOW = 0.05;
/** The initial temperature is the mean over this long before the onset. */
const LEAD_S = 0.5;
/** Whether it is still rising is judged from this last share of the soak. */
const SOAK_END = 0.1;

interface Window extends LocalFit {
  readonly at: number;
}

function windowsOf({ kinematics, from, to }: Stop): Window[] {
  const width = Math.max(TORQUE_WINDOW * (to - from), 5 * kinematics.motion.sensor.period);
  const windows: Window[] = [];
  for (let start = from; start + width <= to; start += width / 2) {
    const trend = kinematics.trend({ from: start, to: start + width });
    if (trend) windows.push({ ...trend, at: start + width / 2 });
  }
  return windows;
}

/** The largest of `formula(speed, deceleration)` along the stop. */
function peakOf(
  stop: Stop,
  windows: readonly Window[],
  formula: (v: number, a: number) => number,
): Estimate | undefined {
  const [top] = windows.toSorted((a, b) => formula(b.value, -b.slope) - formula(a.value, -a.slope));
  if (!top) return undefined;
  const v = stop.kinematics.speed(top.value, top.error, stop);
  // The slope shares the speed's gain. Picking the largest of many noisy ones errs high, hence the doubled scatter.
  const scatter = withScatter(exact(0), stop.kinematics.motion.sensor, 2 * top.slopeError);
  const a = propagate(-top.slope, [-top.slope / top.value, v], [1, scatter]);
  return { ...derive([v, a], formula), at: top.at };
}

/** The share of the deceleration lost between the early part of the stop (80–55 % of v₀) and the late (35–10 %). */
function fadeOf(stop: Stop, v0: Estimate): Estimate | undefined {
  const [early, late] = [0.8, 0.35].map((share) => {
    const [from, to] = [share, share - 0.25].map((level) => stop.kinematics.crossing(level, v0, -1, stop));
    return from && to && elapsed(from, to);
  });
  return derive([early, late], (earlyTime, lateTime) => 1 - earlyTime / lateTime);
}

/** When the next move begins, or else the recording ends. */
function nextEvent(survey: Survey, stop: Stop): number {
  return survey.movements().find(({ from }) => from > stop.to)?.from ?? survey.span.to;
}

/** Heat goes on reaching the sensor long after the standstill. While it still does, the peak is only a lower bound. */
function soakedPeak(temperature: Signal | undefined, span: Span): Estimate | undefined {
  const peak = peakLevel(temperature, span);
  if (!temperature || !peak) return undefined;
  const seen = slice(temperature.series, span.from, span.to);
  const last = part(
    seen,
    Math.max(0, seen.time.length - Math.max(5, Math.ceil(SOAK_END * seen.time.length))),
    seen.time.length,
  );
  if (last.time.length < 3) return peak;
  const { derivatives, errors } = fitPolynomial(last, 1, lastOf(last.time));
  return derivatives[1] > 3 * noiseOver(temperature.noise, last.values) * errors[1]
    ? { ...peak, lowerBound: true }
    : peak;
}

/** What only a recording of the stop can give. */
export function measureStop(survey: Survey, stop: Stop, { inertia: I, track_radius: R }: FlywheelSetup): Metrics {
  const v0 = stop.metrics.initial_speed;
  if (!v0 || !stop.standstill) return {};
  const windows = windowsOf(stop);
  const [pressure, torque, temperature] = ['brake_pressure', 'torque', 'temperature'].map((name) =>
    survey.signal(name),
  );
  const lead = { from: Math.max(stop.from - LEAD_S, temperature?.series.time[0] ?? 0), to: stop.from };
  return {
    peak_flywheel_torque: peakOf(stop, windows, (_, a) => (I * a) / R),
    peak_power: peakOf(stop, windows, (v, a) => (I * a * v) / R ** 2),
    fade: fadeOf(stop, v0),
    wheel_load: meanLevel(survey.signal('wheel_load'), stop),
    mean_brake_pressure: meanLevel(pressure, stop),
    peak_brake_pressure: peakLevel(pressure, untilSettled(pressure, stop, stop.quietUntil)),
    mean_brake_torque: meanLevel(torque, stop),
    peak_brake_torque: peakLevel(torque, untilSettled(torque, stop, stop.quietUntil)),
    initial_temperature: meanLevel(temperature, lead),
    peak_temperature: soakedPeak(temperature, { from: stop.from, to: nextEvent(survey, stop) }),
  };
}

/** What follows from the speed, the distance and the load, however they were measured. */
export function deriveStop(metrics: Metrics, { inertia: I, track_radius: R }: FlywheelSetup): Metrics {
  const { initial_speed, braking_distance, mean_deceleration, wheel_load } = metrics;
  const torque = derive([mean_deceleration], (a) => (I * a) / R);
  return {
    kinetic_energy: derive([initial_speed], (v) => 0.5 * I * (v / R) ** 2),
    flywheel_torque: torque,
    revolutions: derive([braking_distance], (s) => s / (2 * Math.PI * R)),
    tyre_friction: derive([torque, wheel_load], (T, load) => T / R / load),
  };
}
