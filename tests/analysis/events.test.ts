import { expect, test } from 'vitest';
import { analyse } from '../../analysis/index.js';
import type { Recording } from '../../core/run/recording.js';
import { seededRandom } from '../../fixtures/simulators/random.js';
import { loadBench } from '../../lab/site/benches.js';
import { ALL, codesOf, lawBench } from '../support/law-bench.js';
import { alter, type Law, motionLaw, recordingOf, sample } from '../support/motion-law.js';

const generic = loadBench('generic');

function expectTruth(recording: Recording, law: ReturnType<typeof motionLaw>, percent: number) {
  const result = analyse(recording, generic);
  expect(result.events.map(({ kind }) => kind)).toEqual(['start', 'stop']);
  const truth = law.truth(recording.channels.has('drive_command'));
  for (const { kind, metrics } of result.events) {
    for (const [name, value] of Object.entries<number>(truth[kind])) {
      if (name.includes('delta_p') && !recording.channels.has('pressure_in')) continue;
      expect(Math.abs(metrics[name]?.value / value - 1), `${kind} ${name}`).toBeLessThan(percent / 100);
    }
  }
  expect(result.verdict).toBe('none');
  return result;
}

const at = (rate: number, more = {}) => Object.fromEntries(Object.keys(ALL).map((name) => [name, { rate, ...more }]));
const SLOW = { lead: 5, delay: 0.4, ramp: 7, run: 35, stop: 6, rest: 8 };

test.each<[string, Law, object, number]>([
  ['plain ramps', {}, ALL, 1],
  ['no noise at all', {}, at(500, { noise: 0 }), 0.5],
  ['2 % noise', {}, { speed: { noise: 0.02 }, drive_command: {} }, 3],
  ['the other direction', { speed: -0.8 }, ALL, 1],
  ['S-curves', { rampShape: 'smooth', stopShape: 'smooth' }, ALL, 2],
  ['a first-order lag', { rampShape: 'lag' }, ALL, 1.5],
  ['a lag that has not quite settled', { rampShape: 'lag', run: 1.3 }, { speed: {}, drive_command: {} }, 2.5],
  ['overshoot', { rampShape: 'overshoot', run: 5 }, ALL, 1],
  ['a rebound', { rebound: 0.2 }, ALL, 1],
  ['no command', {}, { speed: {} }, 1],
  ['no command and S-curves', { rampShape: 'smooth', stopShape: 'smooth' }, { speed: {} }, 2.5],
  ['only a 1 mm encoder', {}, { position: { quantum: 0.001 }, drive_command: {} }, 2],
  ['only a 5 mm encoder', {}, { position: { quantum: 0.005, rate: 200 }, drive_command: {} }, 4],
  ['only an encoder, at 20 kHz, with no command', {}, { position: { quantum: 0.001, rate: 20_000 } }, 2],
  ['a speed in coarse steps', {}, { speed: { noise: 0, quantum: 0.01 } }, 2],
  ['a speed with a zero offset', {}, { speed: { offset: 0.02 } }, 1],
  ['jitter', {}, at(500, { jitter: 0.8 }), 1.5],
  [
    'unequal rates',
    {},
    { speed: { rate: 97 }, pressure_in: { rate: 2000 }, pressure_out: { rate: 330 }, drive_command: { rate: 1000 } },
    1.5,
  ],
  ['20 Hz', SLOW, at(20), 1],
  ['a 50 ms stop at 20 kHz', { lead: 0.2, delay: 0.005, ramp: 0.1, run: 1, stop: 0.05, rest: 0.2 }, at(20_000), 1],
  ['a 10 minute stop', { lead: 20, ramp: 200, run: 500, stop: 600, rest: 30 }, at(20), 1],
  ['a short stop after a long run', { run: 300, stop: 0.3 }, { speed: {} }, 1.5],
])('finds a start and a stop with %s', (_, shape, channels, percent) => {
  const law = motionLaw(shape);
  expect(codesOf(expectTruth(sample(law, channels), law, percent))).toEqual([]);
});

const law = motionLaw();

test('a chattering command counts from its first contact, and its first release', () => {
  const bounces = (t: number) => [law.on, law.off].some((edge) => t > edge + 0.003 && t < edge + 0.03);
  const recording = alter(sample(law, ALL), ['drive_command'], (value, t, i) => (bounces(t) ? (i >> 1) % 2 : value));
  expectTruth(recording, law, 1);
});

test('a command may be a noisy voltage, or be logged only when it changes', () => {
  const random = seededRandom(1, 'volts');
  expectTruth(
    alter(sample(law, ALL), ['drive_command'], (value) => 24 * value + 0.3 * random.normal()),
    law,
    1,
  );
  const { speed } = Object.fromEntries(sample(law, ALL).channels);
  const edges = {
    time: Float64Array.of(0, law.on, law.off),
    values: Float64Array.of(0, 1, 0),
    unit: '',
    givenUnit: '',
  };
  expectTruth(recordingOf({ speed, drive_command: edges }), law, 1);
});

test('empty cells are bridged', () => {
  const random = seededRandom(1, 'cells');
  const recording = alter(sample(law, ALL), 'all', (value) => (random.between(0, 1) < 0.05 ? undefined : value));
  expect(codesOf(expectTruth(recording, law, 1.5))).toContain('gap');
});

test.each([
  ['speed', ALL],
  ['position', { position: { quantum: 0.001 }, drive_command: {} }],
])('false zeros in the %s are no standstill', (name, channels) => {
  const recording = alter(sample(law, channels), [name], (value, _, i) => (i % 131 < 1 + (i % 3) ? 0 : value));
  expect(codesOf(expectTruth(recording, law, 2))).toContain('spike');
});

test('a tachometer that reads zero below 5 % is extrapolated through its dead band', () => {
  expectTruth(
    alter(sample(law, { speed: {} }), ['speed'], (value) => (value < 0.04 ? 0 : value)),
    law,
    1.5,
  );
});

test('mains hum on the speed is smoothed away', () => {
  const hum = (value: number, t: number) => value + 0.016 * Math.sin(100 * Math.PI * t);
  expectTruth(alter(sample(law, { speed: { rate: 5000 }, drive_command: { rate: 5000 } }), ['speed'], hum), law, 2);
});

test('a slow sensor that is logged fast repeats its values, and is not frozen', () => {
  let held = 0;
  const recording = alter(sample(law, ALL), ['speed'], (value, _, i) => {
    if (i % 5 === 0) held = value;
    return held;
  });
  expect(codesOf(expectTruth(recording, law, 3))).toEqual([]);
});

test('a sensor blind to direction shows a rebound as a new rise, which is no event', () => {
  const bouncing = motionLaw({ rebound: 0.15 });
  expectTruth(alter(sample(bouncing, { speed: { rate: 100 } }), ['speed'], Math.abs), bouncing, 2);
});

test.each([0, -Math.PI])('an angle that wraps from %f is followed through its turns', (low) => {
  const turning = motionLaw({ speed: 30 });
  const { position, drive_command } = Object.fromEntries(
    sample(turning, { position: { quantum: Math.PI / 1800 }, drive_command: {} }).channels,
  );
  const wrapped = {
    ...position,
    unit: 'rad',
    values: position.values.map((angle) => ((angle + 1) % (2 * Math.PI)) + low),
  };
  const result = expectTruth(recordingOf({ position: wrapped, drive_command }), turning, 1);
  expect(result.events[1].metrics.braking_distance.unit).toBe('rad');
});

test.each([true, false])('several movements, in both directions and at several speeds (command: %s)', (commanded) => {
  const laws = [0.8, -0.3, 1.5].map((speed) => motionLaw({ speed }));
  const inTurn = (name: string) => (t: number) => laws[Math.floor(t / law.duration)].signals[name](t % law.duration);
  const signals = { ...law.signals, speed: inTurn('speed'), drive_command: inTurn('drive_command') };
  const recording = sample(
    { ...law, signals, duration: 3 * law.duration },
    commanded ? { speed: {}, drive_command: {} } : { speed: {} },
  );
  const { events, summary } = analyse(recording, generic);
  expect(events.map(({ onset_rule }) => onset_rule)).toEqual(Array(6).fill(commanded ? 'drive_command' : 'motion'));
  for (const [i, one] of laws.entries()) {
    expect(events[2 * i + 1].metrics.braking_distance.value / one.truth(commanded).stop.braking_distance).toBeCloseTo(
      1,
      1,
    );
  }
  expect(summary.steady_speed).toMatchObject({ n: 2, mean: expect.closeTo(1.15, 2), sd: expect.closeTo(0.495, 2) });
  expect(summary['reverse.steady_speed']).toMatchObject({ n: 1, mean: expect.closeTo(0.3, 2) });
});

test('thresholds can be set for a procedure', () => {
  const { events } = analyse(sample(law, ALL), lawBench([], { procedure: 'thresholds: { steady: 50 % }' }));
  expect(events[0].metrics.acceleration_time.value).toBeCloseTo(0.04 + 0.7 / 2, 2);
});
