import { describe, expect, test } from 'vitest';
import { analyse, planOf } from '../../../analysis/index.js';
import { simulate, truthOf } from '../../../fixtures/simulators/index.js';
import { seededRandom } from '../../../fixtures/simulators/random.js';
import { loadBench } from '../../../lab/site/benches.js';
import { alter, recordingOf, without } from '../../support/motion-law.js';

const bench = loadBench('drum-tipper');
const DEG = Math.PI / 180;
const near = (value, expected, share) => expect(Math.abs(value / expected - 1)).toBeLessThan(share);
const grave = ({ findings }) => findings.filter(({ effect }) => effect !== 'reported').map(({ code }) => code);
const uncommanded = (recording) => ({
  ...recording,
  channels: new Map([...recording.channels].filter(([name]) => name !== 'drive_command')),
});

const smooth = (x) => (x <= 0 ? 0 : x >= 1 ? 1 : x * x * (3 - 2 * x));

/** Every 60 s the drum goes up in `time`, rests, and comes down from 46 s to 56 s. */
function record({ duration = 40, rate = 50, noise = 1, time = 35, tilt = 112, shape = smooth, lowering = 0 } = {}) {
  const random = seededRandom(1, 'tipper');
  const at = new Float64Array(duration * rate).map((_, i) => i / rate);
  const up = (t, delay = 0) => shape(((t % 60) - 1.991 - delay) / (time - delay)) - smooth(((t % 60) - 46) / 10);
  const channel = (unit, sigma, law) => ({
    time: at,
    values: at.map((t) => law(t) + noise * sigma * random.normal()),
    unit,
    givenUnit: unit,
  });
  return recordingOf({
    position: channel('m', 2e-4, (t) => 0.35 + 0.65 * up(t)),
    tilt: channel('rad', 0.03 * DEG, (t) => tilt * DEG * up(t, 10)),
    pressure_in: channel('Pa', 300, () => 5e5),
    drive_command: channel('', 0, (t) =>
      Number((t % 60 > 1.991 && t % 60 < 1.991 + time) || (lowering && t % 60 > 46 && t % 60 < 56)),
    ),
  });
}

test('the published figures', () => {
  const { setup, predictions } = planOf(bench, 'cycle');
  near(setup.rated_actuator_force, 3016, 1e-4);
  near(predictions.initial_actuator_force.value, 1007, 1e-3);
  near((predictions.peak_actuator_force.value / setup.rated_actuator_force) * 600, 219, 1e-3);
  near(setup.jerk_time, 2.25, 1e-9);
  near(setup.arm_cruise_speed, 0.0202, 3e-3);
  near(predictions.arm_travel.value, 31.8 * DEG, 2e-3);
  expect([predictions.cycle_time.value, setup.design_life]).toEqual([35, 5e5]);
});

describe.each([
  ['with a command', (recording) => recording, 0.002],
  ['without one', uncommanded, 0.01],
])('%s', (_, prepare, tolerance) => {
  const run = (recording) => analyse(prepare(recording), bench);

  test.each([
    ['a steady supply', {}, 1],
    ['no noise at all', { noise: 0 }, 1],
    ['20 Hz', { rate: 20 }, 1],
    ['2 kHz', { rate: 2000 }, 1],
    ['uniform speeds', { shape: (x) => Math.min(1, Math.max(0, x)) }, 1],
    ['a tilt of the other sign', { tilt: -112 }, 1],
    ['two cycles, lowered in between', { duration: 120 }, 2],
    ['two cycles, lowered on command', { duration: 120, lowering: 1 }, 2],
  ])('%s', (_, options, count) => {
    const result = run(record(options));
    expect([result.verdict, grave(result), result.events.length]).toEqual(['pass', [], count]);
    for (const { metrics } of result.events) {
      near(metrics.cycle_time.value, 35, tolerance);
      near(metrics.final_height.value, 1, 0.001);
      near(metrics.final_tilt.value, 112 * DEG, 0.001);
      expect(metrics.peak_actuator_force).toBeUndefined();
    }
  });

  test.each([{ time: 25 }, { time: 42, duration: 46 }, { tilt: 95 }, { tilt: 125 }])('%o fails', (options) => {
    expect(run(record(options)).verdict).toBe('fail');
  });

  test.each([
    ['ends inside the cycle', without(record(), 34, 99), 'incomplete'],
    ['begins inside it', without(record(), 0, 5), 'incomplete'],
    ['ends inside a second cycle', record({ duration: 65 }), 'incomplete'],
    ['has a gap', without(record(), 20, 22), 'gap'],
    ['loses the tilt early', without(record({ tilt: 125 }), 31.5, 99, ['tilt']), 'incomplete'],
    ['has a height stuck within its limits', alter(record(), ['position'], () => 1), 'stuck'],
    [
      'has a tilt that sticks within its limits',
      alter(record({ tilt: 130 }), ['tilt'], (v) => Math.min(v, 112 * DEG)),
      'stuck',
    ],
    ['shows no pressure', alter(record(), ['pressure_in'], () => 0), 'stuck'],
  ])('a recording that %s is invalid', (_, recording, code) => {
    const result = run(recording);
    expect(result.verdict).toBe('invalid');
    expect(grave(result)).toContain(code);
  });

  test('lowering alone is no cycle', () => {
    expect(grave(run(without(record({ duration: 60, lowering: 1 }), 0, 42)))).toEqual(['no-event']);
  });

  test.each([1, 2, 3])('the simulated tipper passes, and fails on its tilt when that stalls (seed %i)', (seed) => {
    const simulation = { bench, procedure: 'cycle', setup: planOf(bench, 'cycle').setup, seed };
    const { verdict, events } = run(simulate(simulation));
    expect(verdict).toBe('pass');
    for (const [name, truth] of Object.entries(truthOf(simulation).metrics)) {
      const { value, uncertainty } = events[0].metrics[name];
      expect(Math.abs(value - truth), name).toBeLessThan(1.5 * uncertainty);
    }
    near(events[0].metrics.initial_actuator_force.value, 1007, 0.03);
    const stalled = run(simulate({ ...simulation, fault: 'stalled-tilt' }));
    expect(stalled.verdict).toBe('fail');
    expect(stalled.checks.filter((check) => check.verdict !== 'pass').map(({ metric }) => metric)).toEqual([
      'final_tilt',
    ]);
  });
});

test('an arm that strays 2° from its S-curve is seen, by its angle or by the height', () => {
  const recording = simulate({ bench, procedure: 'cycle', setup: planOf(bench, 'cycle').setup, seed: 1 });
  const deviation = (one) => analyse(one, bench).events[0].metrics.profile_deviation.value / DEG;
  const strayed = alter(recording, ['arm_angle'], (angle, t) => angle + 2 * DEG * Math.exp(-(((t - 20) / 3) ** 2)));
  expect(deviation(strayed)).toBeCloseTo(2, 0);
  expect(deviation(recording)).toBeLessThan(0.1);
  expect(deviation(alter(recording, ['arm_angle'], () => undefined))).toBeLessThan(0.1);
});
