import { describe, expect, test } from 'vitest';
import { analyse, planOf } from '../../../analysis/index.js';
import { seededRandom } from '../../../fixtures/simulators/random.js';
import { loadBench } from '../../../lab/site/benches.js';
import { alter, recordingOf, without } from '../../support/motion-law.js';

const bench = loadBench('brake-dynamometer');
const pampa = { aircraft: 'ia63-pampa', condition: 'landing' };

describe('the set-up', () => {
  // The design's own table, and the choice nearest the aircraft's speed where that is another.
  test.each([
    ['t34-mentor', 'landing', 'I', 0.6, 16.72],
    ['t34-mentor', 'rejected-takeoff', 'I', 0.6, 26.99],
    ['ms760-paris', 'landing', 'II', 0.75, 32.11],
    ['ms760-paris', 'rejected-takeoff', 'III', 0.95, 35.68],
    ['ia63-pampa', 'landing', 'II', 0.6, 41.01],
    ['ia63-pampa', 'rejected-takeoff', 'III', 0.95, 47.4],
    ['a4-skyhawk', 'landing', 'III', 0.75, 31.49, 0.6],
    ['a4-skyhawk', 'rejected-takeoff', 'III', 0.75, 38.39],
    ['f27', 'landing', 'III', 0.95, 43.95],
    ['f27', 'rejected-takeoff', 'III', 0.95, 50.65, 0.75],
    ['canberra', 'landing', 'III', 0.6, 55.46],
    ['canberra', 'rejected-takeoff', 'III', 0.6, 70.69],
    ['mirage-iii', 'landing', 'III', 0.95, 97.96, 0.75],
    ['mirage-iii', 'rejected-takeoff', 'III', 0.75, 107.95],
  ])('%s, %s', (aircraft, condition, configuration, radius, speed, better = radius) => {
    const published = planOf(bench, 'stop', { aircraft, condition, configuration, track_radius: `${radius} m` });
    expect(published.predictions.initial_speed.value).toBeCloseTo(speed, 1);
    expect(planOf(bench, 'stop', { aircraft, condition }).setup).toMatchObject({ configuration, track_radius: better });
  });

  test.each([
    ['f27', 'rejected-takeoff', -0.081, 0.164],
    ['mirage-iii', 'landing', -0.099, 0.141],
  ])('%s, %s lists the published set-up among the others', (aircraft, condition, chosen, published) => {
    const { setup, alternatives } = planOf(bench, 'stop', { aircraft, condition });
    expect(setup.speed_mismatch).toBeCloseTo(chosen, 2);
    expect(alternatives.find((other) => other.track_radius === 0.95)?.speed_mismatch).toBeCloseTo(published, 2);
    for (const other of alternatives) expect(other.shaft_speed).toBeLessThanOrEqual((1500 * Math.PI) / 30);
  });

  test('any other aircraft is given by energy, speed and load', () => {
    const plan = planOf(bench, 'stop', { energy: '2.655 MJ', speed: '80 kt', wheel_load: '2929 lbf' });
    expect(plan.setup).toMatchObject({ configuration: 'II', track_radius: 0.6 });
    expect(plan.predictions.braking_distance.value).toBeCloseTo(275.8, 1);
    expect(plan.predictions.braking_time.value).toBeCloseTo(13.45, 2);
    expect(plan.predictions.flywheel_torque.value).toBeCloseTo(5776, 0);
  });

  test.each([
    [{}, /aircraft is not set.*t34-mentor/],
    [{ aircraft: 'f27' }, /condition is not set.*landing, rejected-takeoff/],
    [{ ...pampa, configuration: 'I', track_radius: '0.95 m' }, /no track of radius 0.95 m/],
    [{ aircraft: 'canberra', condition: 'landing', configuration: 'I' }, /above the limit of 1500 rpm/],
    [{ ...pampa, wheel_load: '9000 daN' }, /above the bench's limit/],
    [{ ...pampa, track_radius: '0.6' }, /track_radius: "0.6" has no unit/],
    [{ ...pampa, colour: 'red' }, /no setting "colour"/],
    [{ energy: '2 MJ' }, /--set speed/],
  ])('refuses %o', (settings, reason) => {
    expect(() => planOf(bench, 'stop', settings)).toThrow(reason);
  });
});

/** A stop of the 1137 kg·m² flywheel on its 0.6 m track at a uniform deceleration, from t = 2 s. */
function uniformStop(deceleration: number, v0 = 42, load = 13030) {
  const random = seededRandom(1, 'stop');
  const time = new Float64Array(2200).map((_, i) => i / 100);
  const channel = (unit: string, noise: number, at: (t: number) => number) => ({
    time,
    values: time.map((t) => at(t) + noise * random.normal()),
    unit,
    givenUnit: unit,
  });
  return recordingOf({
    speed: channel('rad/s', 0.02, (t) => Math.max(0, v0 - deceleration * Math.max(0, t - 2)) / 0.6),
    brake_command: channel('', 0, (t) => Number(t >= 2)),
    brake_pressure: channel('Pa', 2e4, (t) => 70e5 * Math.min(1, Math.max(0, (t - 2) / 0.1))),
    wheel_load: channel('N', 20, () => load),
  });
}

const judged = (recording: ReturnType<typeof uniformStop>) => analyse(recording, bench, { settings: pampa });

describe('a stop', () => {
  test('has the metrics that the kinematics give', () => {
    const result = judged(uniformStop(3.5));
    const expected = {
      initial_speed: 42,
      braking_time: 12,
      braking_distance: 252,
      mean_deceleration: 3.5,
      time_mean_deceleration: 3.5,
      mfdd: 3.5,
      kinetic_energy: 0.5 * 1137 * 70 ** 2,
      flywheel_torque: (1137 * 3.5) / 0.6,
      peak_flywheel_torque: (1137 * 3.5) / 0.6,
      revolutions: 252 / (2 * Math.PI * 0.6),
      tyre_friction: (1137 * 3.5) / 0.36 / 13030,
      peak_brake_pressure: 70e5,
      fade: 0,
    };
    for (const [name, value] of Object.entries(expected)) {
      const metric = result.events[0].metrics[name];
      expect(Math.abs(metric.value - value), name).toBeLessThan(1.5 * (metric.uncertainty ?? 0));
      expect(metric.uncertainty, name).toBeLessThan(0.025 * value || 0.01);
    }
    expect(result).toMatchObject({ verdict: 'pass', decision_rule: 'guard-band' });
  });

  test.each([
    ['too weak', uniformStop(2.9), 'fail', undefined],
    ['on the limit', uniformStop(3.048), 'inconclusive', undefined],
    ['short of energy', uniformStop(3.5, 40), 'invalid', 'conditions'],
    ['overloaded', uniformStop(3.5, 42, 14000), 'invalid', 'conditions'],
    ['with no wheel load recorded', without(uniformStop(3.5), 0, 99, ['wheel_load']), 'inconclusive', 'conditions'],
    ['cut short', without(uniformStop(3.5), 10, 99), 'invalid', 'incomplete'],
    ['begun late', without(uniformStop(3.5), 0, 2.05), 'invalid', 'incomplete'],
    ['with a second missing', without(uniformStop(3.5), 5, 6), 'invalid', 'gap'],
    ['with 30 ms missing', without(uniformStop(3.5), 5, 5.025), 'pass', 'gap'],
    ['whose speed sensor died', alter(uniformStop(2.9), ['speed'], (v, t) => (t > 9 ? 0 : v)), 'invalid', 'stuck'],
    ['that never happened', without(uniformStop(3.5), 1.9, 99), 'invalid', 'no-event'],
  ])('%s', (_, recording, verdict, code) => {
    const result = judged(recording);
    expect(result.verdict).toBe(verdict);
    if (code) expect(result.findings.map((finding) => finding.code)).toContain(code);
  });

  test('begins where the pressure passes a tenth of its peak if there is no command, else at the knee', () => {
    const byPressure = without(uniformStop(3.5), 0, 99, ['brake_command']);
    expect(judged(byPressure).events[0]).toMatchObject({
      onset_rule: 'brake_pressure',
      start_s: expect.closeTo(2.01, 2),
    });
    const byKnee = without(byPressure, 0, 99, ['brake_pressure']);
    expect(judged(byKnee).events[0]).toMatchObject({ onset_rule: 'motion', start_s: expect.closeTo(2, 2) });
  });
});
