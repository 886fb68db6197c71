import { describe, expect, test } from 'vitest';
import { analyse, planOf } from '../../../analysis/index.js';
import { parseBench } from '../../../analysis/rigs/index.js';
import { faultsOf, simulate, truthOf } from '../../../fixtures/simulators/index.js';
import { seededRandom } from '../../../fixtures/simulators/random.js';
import { loadBench } from '../../../lab/site/benches.js';
import { alter, recordingOf, without } from '../../support/motion-law.js';

const bench = loadBench('brake-dynamometer');
const edited = (from: string | RegExp, to: string) => parseBench(bench.text.replace(from, to), 'edited.yaml');
const RPM = Math.PI / 30;

function sampled(
  duration: number,
  at: (t: number) => number,
  { unit = 'rad/s', noise = 0.04, rate = 20, seed = 1 } = {},
) {
  const random = seededRandom(seed, unit);
  const time = new Float64Array(duration * rate).map((_, i) => i / rate);
  return { time, values: time.map((t) => at(t) + noise * random.normal()), unit, givenUnit: unit };
}
const command = (duration: number, on: (t: number) => boolean) =>
  sampled(duration, (t) => +on(t), { unit: '', noise: 0 });

function expectCovered(metrics, expected: Record<string, number>, widest: number) {
  for (const [name, value] of Object.entries(expected)) {
    expect(Math.abs(metrics[name].value - value), name).toBeLessThan(1.5 * metrics[name].uncertainty);
    expect(metrics[name].uncertainty, name).toBeLessThan(widest * value);
  }
}

describe('the loading cylinder', () => {
  const setupFor = (settings, on = bench) =>
    planOf(on, 'stop', { energy: '2 MJ', configuration: 'III', ...settings }).setup;

  test.each([
    [400, 1200, 500, 620],
    [7500, 1200, 500, 11627],
    [7500, 1900, 1000, 10041],
  ])('%d daN on a %d mm flywheel with a %d mm tyre takes the published %d daN', (load, D, d, force) => {
    const setup = setupFor({ wheel_load: `${load} daN`, track_radius: `${D / 2} mm`, tyre_diameter: `${d} mm` });
    expect(Math.abs(setup.loading_force / 10 - force)).toBeLessThan(1);
    expect(setup.loading_pressure / ((10 * force) / 0.007854)).toBeCloseTo(1, 2);
  });

  test.each([
    ['t34-mentor', 0.505],
    ['mirage-iii', 0.75],
    ['f27', 0.94],
    ['canberra', undefined],
  ])('%s has a tyre of %s m', (aircraft, diameter) => {
    const { setup } = planOf(bench, 'stop', { aircraft, condition: 'landing' });
    expect(setup.tyre_diameter ?? 0).toBeCloseTo(diameter ?? 0, 9);
    expect('loading_pressure' in setup).toBe(diameter !== undefined);
  });

  test('refuses a pressure above its limit, and a tyre beyond its reach', () => {
    const heavy = { wheel_load: '7500 daN', track_radius: '0.6 m', tyre_diameter: '500 mm' };
    expect(() => setupFor(heavy, edited('16 MPa', '14 MPa'))).toThrow(/148 bar.*limit of 140 bar/);
    expect(() => setupFor({ ...heavy, tyre_diameter: '500 in' })).toThrow(/cannot hold a tyre/);
  });
});

describe('a spin-up', () => {
  test.each([
    [321, 1130, 78.8],
    [1129, 1375, 337.8],
    [3245, 1005, 709.8],
  ])('of %d kg·m² to %d rpm settles in the published %d s', (inertia, speed, time) => {
    const { predictions, setup } = planOf(edited('1137 kg', `${inertia} kg`), 'spin-up', {
      target_speed: `${speed} rpm`,
    });
    expect(predictions.settling_time.value / time).toBeCloseTo(1, 2);
    expect(predictions.acceleration_time.value / time).toBeCloseTo(0.6, 2);
    expect(setup).toMatchObject({ drive_power: 150e3, drive_rated_torque: 962, drive_torque_at_rest: 2406 });
  });

  test.each([
    [{ target_speed: '1600 rpm' }, /above the limit of 1500 rpm/],
    [{ track_radius: '0.95 m' }, /II has no track of radius 0.95 m/],
    [{ configuration: 'IV' }, /unknown configuration/],
  ])('refuses %o', (settings, reason) => expect(() => planOf(bench, 'spin-up', settings)).toThrow(reason));

  const rise = (top: number, taus = 9) => {
    const duration = 2 + 50 * taus;
    const speed = sampled(duration, (t) => top * (1 - Math.exp(-Math.max(0, t - 2) / 50)));
    return recordingOf({ speed, drive_command: command(duration, (t) => t >= 2) });
  };
  const judged = (recording) => analyse(recording, bench, { procedure: 'spin-up' });

  test.each([
    [100, 9],
    [-100, 9],
    [100, 6],
  ])('to %d rad/s, recorded for %d τ, takes 3τ and 5τ', (top, taus) => {
    const result = judged(rise(top, taus));
    expectCovered(result.events[0].metrics, { shaft_speed: 100, acceleration_time: 149.79, settling_time: 250 }, 0.2);
    expect(result.verdict).toBe('pass');
  });

  test.each([
    ['too fast', rise(165), 'fail'],
    ['cut while rising', without(rise(165), 80, 999), 'invalid'],
    ['begun late', without(rise(100), 0, 30), 'invalid'],
    ['with a minute missing', without(rise(100), 300, 360), 'invalid'],
  ])('%s', (_, recording, verdict) => expect(judged(recording).verdict).toBe(verdict));
});

describe('a coast-down', () => {
  // I dω/dt = −T − kω² has the solution ω = √(T/k) tan(φ₀ − t √(Tk) / I).
  const [I, T, k] = [1137, 40, 0.004];
  const phase = (t: number) => Math.max(0, Math.atan(120 / Math.sqrt(T / k)) - (t * Math.sqrt(T * k)) / I);
  const speed = (t: number) => Math.sqrt(T / k) * Math.tan(phase(t));
  const angle = (t: number) => (I / k) * Math.log(Math.cos(phase(t)) / Math.cos(phase(0)));
  const truth = { bearing_drag: T, windage_drag: k * (1000 * RPM) ** 2 };
  const driven = (t: number) => speed(Math.max(0, t - 60));
  const braked = (t: number) => Math.max(0, speed(t) - 5 * Math.max(0, t - 560));
  const judged = (channels) =>
    analyse(channels.channels ? channels : recordingOf(channels), bench, { procedure: 'coast-down' });

  test.each([
    ['that fills the recording', { speed: sampled(600, speed) }],
    ['backwards, to rest', { speed: sampled(2600, (t) => -speed(t)) }],
    ['without noise', { speed: sampled(600, speed, { noise: 0 }) }],
    ['after a drive with no channel', { speed: sampled(600, driven) }],
    ['after the drive', { speed: sampled(600, driven), drive_command: command(600, (t) => t < 60) }],
    ['ended by the brake', { speed: sampled(600, braked), brake_command: command(600, (t) => t >= 560) }],
  ])('%s gives the drag', (_, channels) => {
    const result = judged(channels);
    expect(result.events).toHaveLength(1);
    expectCovered(result.events[0].metrics, truth, 0.05);
    expect(result.verdict).toBe('pass');
  });

  test('can be fitted from the shaft angle', () => {
    const { metrics } = judged({ position: sampled(600, angle, { unit: 'rad', noise: 0.002, rate: 200 }) }).events[0];
    for (const [name, value] of Object.entries(truth)) expect(metrics[name].value / value).toBeCloseTo(1, 2);
  });

  test('states an uncertainty that covers the truth, even where the coast is short', () => {
    const runs = Array.from(
      { length: 60 },
      (_, seed) => judged({ speed: sampled(120, speed, { seed }) }).events[0].metrics,
    );
    for (const [name, value] of Object.entries(truth)) {
      const errors = runs.map((metrics) => Math.abs(metrics[name].value - value) / metrics[name].uncertainty);
      expect(errors.filter((error) => error <= 1).length, name).toBeGreaterThanOrEqual(53);
      expect(Math.max(...errors), name).toBeGreaterThan(0.5);
    }
  });

  const whole = recordingOf({ speed: sampled(600, speed) });
  test.each([
    ['at a steady speed', { speed: sampled(600, () => 100) }, 'invalid', 'no-event'],
    ['with a minute missing', without(whole, 200, 260), 'invalid', 'gap'],
    ['whose sensor froze', alter(whole, ['speed'], (v, t) => (t > 300 ? speed(300) : v)), 'invalid', 'stuck'],
    ['that seizes', { speed: sampled(600, braked) }, 'inconclusive', 'conditions'],
  ])('%s', (_, recording, verdict, code) => {
    const result = judged(recording);
    expect(result.verdict).toBe(verdict);
    expect(result.findings.map((finding) => finding.code)).toContain(code);
  });
});

describe('the energy of the brake', () => {
  const pampa = { aircraft: 'ia63-pampa', condition: 'landing' };
  const stop = recordingOf({
    speed: sampled(20, (t) => Math.max(0, 70 - (70 / 12) * Math.max(0, t - 2)), { rate: 100 }),
    brake_command: command(20, (t) => t >= 2),
  });
  const metricsOf = (on, settings = {}) => analyse(stop, on, { settings: { ...pampa, ...settings } }).events[0].metrics;
  // 420 rad at a uniform deceleration, over which ω² averages half its first value.
  const drag_energy = 420 * (40 + (30 * (70 / (1000 * RPM)) ** 2) / 2);

  test.each([
    ['by --set', bench, { bearing_drag: '40 N·m', windage_drag: '30 N·m' }],
    [
      'in the bench file',
      edited('II: { inertia: 1137', 'II: { bearing_drag: 40 N·m, windage_drag: 30 N·m, inertia: 1137'),
      {},
    ],
  ])('leaves out a drag given %s', (_, on, settings) => {
    const metrics = metricsOf(on, settings);
    expect(metrics.drag_energy.value / drag_energy).toBeCloseTo(1, 2);
    expect(metrics.drag_energy.uncertainty / drag_energy).toBeCloseTo(0.1, 2);
    expectCovered(metrics, { brake_energy: 0.5 * 1137 * 70 ** 2 - drag_energy }, 0.005);
  });

  test('is not claimed without the drag, and half a drag is refused', () => {
    expect(metricsOf(bench).brake_energy).toBeUndefined();
    expect(() => metricsOf(bench, { bearing_drag: '40 N·m' })).toThrow(/lacks windage_drag/);
  });
});

test.each([
  ['spin-up', 'I'],
  ['spin-up', 'III'],
  ['coast-down', 'I'],
  ['coast-down', 'III'],
])('a simulated %s of configuration %s is measured truly, and its fault fails', (procedure, configuration) => {
  const options = { procedure, settings: { configuration } };
  const simulation = { bench, procedure, setup: planOf(bench, procedure, options.settings).setup, seed: 2 };
  const healthy = analyse(simulate(simulation), bench, options);
  expect(healthy.verdict).toBe('pass');
  expectCovered(healthy.events[0].metrics, truthOf(simulation).metrics, 0.1);
  for (const fault of faultsOf(bench, procedure)) {
    expect(analyse(simulate({ ...simulation, fault }), bench, options).verdict).toBe('fail');
  }
});
