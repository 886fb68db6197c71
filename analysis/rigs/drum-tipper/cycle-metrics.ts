import { finding } from '../../../core/run/findings.js';
import { slice } from '../../../core/run/recording.js';
import type { FoundEvent, Metrics } from '../../events/event.js';
import { derive, type Estimate, rectangular, withPart, withReads } from '../../measuring/estimate.js';
import { elapsed } from '../../measuring/kinematics.js';
import { meanLevel, peakLevel, signalOf } from '../../measuring/levels.js';
import { isFlat } from '../../sensors/faults.js';
import { readOf, type Sensor } from '../../sensors/sensor.js';
import { isLively, textureOf } from '../../signal/noise.js';
import { extremes, type Span } from '../../signal/series.js';
import type { Survey } from '../../survey.js';
import type { Parameters } from './parameters.js';
import { sCurve } from './profile.js';
import { type Cycle, findCycles, progress } from './strokes.js';

/** The arm is held against its profile at this many instants, each the mean over one such share of the cycle. */
const PROBES = 100;
const FEWEST_FROZEN = 10;

/** An axis that never moved, or whose noise stopped dead on the way, says nothing of where the drum ended. */
function checkAxis(survey: Survey, axis: Sensor, cycle: Span, rest: Span): void {
  const whole = { from: cycle.from, to: rest.to };
  const { time, values } = slice(axis.series, whole.from, whole.to);
  if (progress(axis, whole) === 0 && isFlat({ ...axis, texture: extremes(values) })) {
    survey.suspect(axis, { reason: 'dead', ...whole });
    return;
  }
  const changed = values.findLastIndex((value) => value !== values[values.length - 1]);
  if (values.length - changed > FEWEST_FROZEN && isLively(textureOf(slice(axis.series, whole.from, time[changed])))) {
    survey.suspect(axis, { reason: 'frozen', from: time[changed + 1], to: whole.to });
  }
  // The tilt does not wrap, so the end of its range is saturation.
  const { min, max } = extremes(values);
  const [low, high] = axis.spec?.range ?? [-Infinity, Infinity];
  if (max >= high || (low < 0 && min <= low)) survey.suspect(axis, { reason: 'clipped', ...rest });
}

/** A regulated supply rightly holds one value. Zero is still a dead sensor: nothing lifts without air. */
function allowSteadySupply(survey: Survey, pressure: Sensor): void {
  const { min, max } = pressure.texture;
  if (min !== max || min <= (pressure.spec?.accuracy?.absolute ?? 0)) return;
  survey.acceptSteady(pressure);
  survey.note(finding('steady-supply', { channel: pressure.name }));
}

/** The arm's travel and its largest departure from the S-curve: from its own angle, else from the drum's height. */
function armMetrics(survey: Survey, { arm, profile }: Parameters, cycle: Span, rest: Span): Metrics {
  const angle = survey.sensor('arm_angle');
  const sensor = angle ?? survey.sensor('position');
  if (!sensor) return {};
  const half = Math.max((cycle.to - cycle.from) / PROBES / 2, sensor.period);
  // `meanLevel` gives magnitudes, and an arm's angle may pass through zero.
  const level = (span: Span) => {
    const sign = Math.sign(slice(sensor.series, span.from, span.to).values.reduce((sum, value) => sum + value, 0));
    const mean = derive([meanLevel(signalOf(sensor), span)], (value) => (sign || 1) * value);
    // A position's error differs from one place to the next, so it does not cancel in a travel.
    const error = rectangular(sensor.spec?.accuracy?.absolute ?? 0);
    return mean && withPart(mean, { source: 'accuracy', channel: sensor.name }, error);
  };
  const initial = level({ from: cycle.from, to: cycle.from + half });
  const turned = (span: Span): Estimate | undefined =>
    derive([initial, level(span)], (first, now) =>
      angle
        ? Math.abs(now - first)
        : Math.acos(Math.cos(arm.start_angle) - Math.abs(now - first) / arm.length) - arm.start_angle,
    );
  const planned = sCurve(profile);
  const departures = Array.from(
    { length: PROBES },
    (_, k) => cycle.from + ((k + 0.5) * (cycle.to - cycle.from)) / PROBES,
  ).flatMap(
    (t) =>
      derive([turned({ from: t - half, to: t + half })], (actual) => Math.abs(actual - planned.at(t - cycle.from))) ??
      [],
  );
  const worst = departures.sort((a, b) => b.value - a.value).at(0);
  return { arm_travel: turned(rest), profile_deviation: worst && withReads(worst, readOf(sensor, cycle)) };
}

function pressureMetrics(survey: Survey, area: number, cycle: Span, rest: Span): Metrics {
  const pressure = survey.signal('pressure_in');
  const peak = peakLevel(pressure, { from: cycle.from, to: Math.max(cycle.to, rest.from) });
  // A pressure that ignores the load is the supply's, and says nothing of the force in the cylinders.
  if (!pressure || isFlat(pressure.terms[0][1])) return { peak_inlet_pressure: peak };
  const initial = meanLevel(pressure, { from: cycle.from, to: cycle.from + (2 * (cycle.to - cycle.from)) / PROBES });
  const force = (level?: Estimate) => derive([level], (p) => p * area);
  return { peak_inlet_pressure: peak, initial_actuator_force: force(initial), peak_actuator_force: force(peak) };
}

export const pistonArea = ({ cylinder }: Parameters): number => (Math.PI * cylinder.bore ** 2) / 4;

function measure(survey: Survey, parameters: Parameters, axes: readonly Sensor[], cycle: Cycle): FoundEvent {
  const { from, to, rule, onset, end, rest } = cycle;
  const event = { kind: 'cycle', from, to, rule } as const;
  if (!onset) return { ...event, rule: 'recording', cut: 'begins', metrics: {} };
  if (!end || !rest) return { ...event, cut: 'ends', metrics: {} };
  for (const axis of axes) checkAxis(survey, axis, cycle, rest);
  // Without a command, either axis may be the first to move or the last to stop.
  const witnesses = rule === 'motion' ? axes.map((axis) => readOf(axis, cycle)) : [];
  const metrics = {
    cycle_time: withReads(elapsed(onset, end), ...witnesses),
    final_height: meanLevel(survey.signal('position'), rest),
    final_tilt: meanLevel(survey.signal('tilt'), rest),
    peak_tilt_torque: peakLevel(survey.signal('torque'), cycle),
    ...pressureMetrics(survey, pistonArea(parameters), cycle, rest),
    ...armMetrics(survey, parameters, cycle, rest),
  };
  return { ...event, metrics };
}

export function observeCycles(survey: Survey, parameters: Parameters): FoundEvent[] {
  const axes = ['position', 'tilt'].flatMap((name) => survey.sensor(name) ?? []);
  const pressure = survey.sensor('pressure_in');
  if (pressure) allowSteadySupply(survey, pressure);
  return findCycles(survey, axes, parameters.profile.cycle_time).map((cycle) =>
    measure(survey, parameters, axes, cycle),
  );
}
