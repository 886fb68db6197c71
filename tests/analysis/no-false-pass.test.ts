import fc from 'fast-check';
import { expect, test } from 'vitest';
import { analyse, planOf } from '../../analysis/index.js';
import type { Bench } from '../../core/bench/bench.js';
import { type Recording, spanOf } from '../../core/run/recording.js';
import { exampleSettings, simulate } from '../../fixtures/simulators/index.js';
import { loadBench } from '../../lab/site/benches.js';
import { ALL, lawBench } from '../support/law-bench.js';
import { alter, motionLaw, sample } from '../support/motion-law.js';

const RUNS = Number(process.env.BENCHCERT_PROPERTY_RUNS ?? 60);

const share = fc.integer({ min: 0, max: 1000 }).map((n) => n / 1000);
const damage = fc.record({
  kind: fc.constantFrom('cut-start', 'cut-end', 'drop', 'thin', 'clip', 'zero', 'freeze'),
  channel: fc.option(fc.nat(20), { freq: 3 }),
  at: share,
  // From a sample or two to the whole recording.
  size: share.map((x) => 10 ** (-3.2 * x)),
});

function damaged(recording: Recording, { kind, channel, at, size }): Recording {
  const { end } = spanOf(recording);
  const names = [...recording.channels.keys()];
  const one = names[(channel ?? 0) % names.length];
  const some = channel === null ? 'all' : [one];
  const inside = (t: number) => t >= at * end && t <= (at + size) * end;
  const { values } = recording.channels.get(one) ?? { values: [] };
  const ceiling = (0.2 + 0.8 * at) * values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  let held = 0;
  const freeze = (value: number, t: number) => {
    if (!inside(t)) held = value;
    return held;
  };
  // A command that says the wrong thing is another test, not a damaged one; it can only go missing.
  const measuring = one.endsWith('_command') ? [] : [one];
  const changes = {
    'cut-start': [some, (value, t) => (t < at * end ? undefined : value)],
    'cut-end': [some, (value, t) => (t > at * end ? undefined : value)],
    drop: [some, (value, t) => (inside(t) ? undefined : value)],
    thin: [some, (value, _, i) => (i % Math.ceil(2 + 60 * at) === 0 ? value : undefined)],
    clip: [measuring, (value) => Math.max(-ceiling, Math.min(ceiling, value))],
    zero: [measuring, (value, t) => (inside(t) ? 0 : value)],
    freeze: [measuring, freeze],
  };
  return alter(recording, changes[kind][0], changes[kind][1]);
}

function neverPasses(recording: Recording, bench: Bench, options = {}) {
  expect(analyse(recording, bench, options).verdict).toBe('fail');
  fc.assert(
    fc.property(fc.array(damage, { minLength: 1, maxLength: 3 }), (damages) => {
      expect(analyse(damages.reduce(damaged, recording), bench, options).verdict).not.toBe('pass');
    }),
    { seed: 3, numRuns: RUNS },
  );
}

// Each misses its limit by about 5 %.
test.each([
  'metric: braking_distance, max: 0.26 m',
  'metric: braking_time, max: 0.61 s',
  'metric: mean_deceleration, min: 1.24 m/s²',
  'metric: acceleration_time, max: 0.67 s',
  'metric: steady_speed, max: 0.76 m/s',
  'metric: peak_delta_p, max: 133 bar',
  'metric: peak_delta_p, event: start, max: 105 bar',
])('no damage makes a run pass that fails %s', (requirement) => {
  neverPasses(sample(motionLaw(), ALL), lawBench([requirement]));
});

test('nor where the only sensor is an encoder', () => {
  const channels = '{ position: { unit: mm, accuracy: 0.5 mm }, drive_command: {} }';
  const recording = sample(motionLaw(), { position: { quantum: 0.001 }, drive_command: {} });
  neverPasses(recording, lawBench(['metric: braking_distance, max: 0.26 m'], { channels }));
});

test.each([
  ['brake-dynamometer', 'stop', 'fading-brake'],
  ['hydraulic-motor', 'start', 'worn-pump'],
  ['hydraulic-motor', 'revolution', 'loose-brake-valve'],
  ['platform-lift', 'lift', 'worn-pump'],
  ['counterbalance-hoist', 'lower', 'load-running-away'],
  ['counterbalance-hoist', 'hold', 'leaking-valve'],
  ['drum-tipper', 'cycle', 'stalled-tilt'],
])('nor a %s %s with a %s', (name, procedure, fault) => {
  const bench = loadBench(name);
  const settings = exampleSettings(bench, procedure);
  const { setup } = planOf(bench, procedure, settings);
  neverPasses(simulate({ bench, procedure, setup, seed: 1, fault }), bench, { procedure, settings });
});
