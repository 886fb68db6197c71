import { expect, test } from 'vitest';
import { analyse, planOf } from '../../analysis/index.js';
import { exampleSettings, truthOf } from '../../fixtures/simulators/index.js';
import { seededRandom } from '../../fixtures/simulators/random.js';
import { measure } from '../../fixtures/simulators/sensors.js';
import { loadBench } from '../../lab/site/benches.js';
import { lawBench } from '../support/law-bench.js';
import { motionLaw, recordingOf, sample } from '../support/motion-law.js';
import { ownBench, recordingFrom, through } from '../support/own-bench.js';

const RUNS = 500;

interface Trial {
  readonly error: number;
  readonly uncertainty: number;
}

const percentile95 = (values: number[]) => values.toSorted((a, b) => a - b)[Math.ceil(0.95 * values.length) - 1];

function expectHonest(trials: Record<string, Trial[]>) {
  for (const [name, list] of Object.entries(trials)) {
    const coverage = list.filter(({ error, uncertainty }) => error <= uncertainty).length / list.length;
    const width =
      percentile95(list.map(({ uncertainty }) => uncertainty)) / percentile95(list.map(({ error }) => error));
    console.log(
      `${name}: the truth is within ±U in ${(100 * coverage).toFixed(1)} %; U is ${width.toFixed(2)} × the error`,
    );
    expect.soft(coverage, name).toBeGreaterThanOrEqual(0.93);
    expect.soft(width, name).toBeLessThanOrEqual(3);
  }
}

test('U covers the truth, and is not padded, over motions of many shapes', () => {
  const bench = lawBench();
  const trials = {
    'start acceleration_time': [],
    'start peak_delta_p': [],
    'stop peak_delta_p': [],
    'stop braking_distance': [],
  };
  for (let seed = 0; seed < RUNS; seed++) {
    const { between } = seededRandom(seed, 'coverage');
    const law = motionLaw({
      speed: between(0.6, 1) * (seed % 2 ? 1 : -1),
      lead: between(0.4, 0.6),
      ramp: between(0.5, 0.8),
      rampShape: (['linear', 'smooth', 'lag'] as const)[seed % 3],
      run: between(3, 3.5),
      stop: between(0.4, 0.7),
      stopShape: seed % 4 < 2 ? 'linear' : 'smooth',
    });
    // As the bench declares: 0.1 % of the reading, and 0.25 % of 400 bar.
    const gauge = () => ({ offset: between(-1e5, 1e5) });
    const sensors = {
      speed: { gain: between(0.999, 1.001), noise: between(0.001, 0.005) },
      pressure_in: gauge(),
      pressure_out: gauge(),
    };
    const { events } = analyse(sample(law, { ...sensors, drive_command: {} }, seed), bench);
    for (const [key, list] of Object.entries<Trial[]>(trials)) {
      const [kind, name] = key.split(' ');
      const { value, uncertainty } = events.find((event) => event.kind === kind).metrics[name];
      list.push({ error: Math.abs(value - law.truth(true)[kind][name]), uncertainty });
    }
  }
  expectHonest(trials);
});

test.each([
  ['platform-lift', 'lift', ['acceleration_time', 'peak_delta_p', 'braking_distance']],
  ['brake-dynamometer', 'stop', ['braking_distance', 'mean_deceleration']],
])('and on the simulated %s', (name, procedure, metrics) => {
  const bench = loadBench(name);
  const settings = exampleSettings(bench, procedure);
  const { setup } = planOf(bench, procedure, settings);
  const trials = Object.fromEntries(metrics.map((metric) => [`${name} ${metric}`, [] as Trial[]]));
  for (let seed = 0; seed < RUNS; seed++) {
    const truth = truthOf({ bench, procedure, setup, seed });
    const { events } = analyse(recordingOf(Object.fromEntries(measure(truth, bench, seed))), bench, {
      procedure,
      settings,
    });
    for (const metric of metrics) {
      const { value, uncertainty } = events.find((event) => metric in event.metrics).metrics[metric];
      trials[`${name} ${metric}`].push({ error: Math.abs(value - truth.metrics[metric]), uncertainty });
    }
  }
  expectHonest(trials);
});

test("and on a bench file's own windows and metrics", () => {
  const bench = ownBench({
    constants: 'area: { value: 20 cm², accuracy: 0.5 % }',
    channels: `p: { unit: bar, accuracy: 0.25 % of reading + 0.2 bar }, q: { unit: L/min, accuracy: 1 % of reading + 0.1 L/min },
      force: { unit: kN, formula: p * area }`,
    windows: 'open: { while: q > 10 L/min }, soak: { from: p > 100 bar, skip: 12 s, lasts: 10 s }',
    metrics: `cracking: { window: open, unit: bar, formula: first(p) }, time_open: { window: open, unit: s, formula: duration() },
      volume: { window: open, unit: L, formula: integral(q) }, top: { window: open, unit: bar, formula: max(p) },
      drop: { window: soak, unit: bar, formula: first(p) - last(p) }, leak: { window: soak, unit: bar/s, formula: -slope(p) },
      thrust: { window: soak, unit: kN, formula: mean(force) }, lowest: { window: soak, unit: bar, formula: min(p) },
      power: { window: open, unit: kW, formula: mean(p * q) }, swing: { window: open, unit: L/min, formula: sd(q) }`,
  });
  const trials: Record<string, Trial[]> = {};
  for (let seed = 0; seed < RUNS; seed++) {
    const { between } = seededRandom(seed, 'windows');
    const [t0, leak] = [between(1, 1.02), between(0.05, 0.3)];
    // The pressure rises to 200 bar in 10 s and then leaks. Flow is a triangle of 40 L/min, from 4 s to 8 s into the rise.
    const p = through([t0, 0], [t0 + 10, 200], [t0 + 40, 200 - 30 * leak]);
    const q = through([t0 + 4, 0], [t0 + 6, 40], [t0 + 8, 0]);
    const sensor = (unit, at, gain, offset, noise) => ({
      unit,
      at,
      noise,
      gain: between(-gain, gain),
      offset: between(-offset, offset),
    });
    const laws = {
      p: sensor('bar', p, 0.0025, 0.2, between(0.02, 0.3)),
      q: sensor('L/min', q, 0.01, 0.1, between(0.02, 0.3)),
    };
    const truth = {
      ...{ cracking: 90e5, time_open: 3, volume: 75 / 60e3, top: 150e5, drop: 10e5 * leak, leak: 1e5 * leak },
      thrust: (200 - 12 * leak) * 1e5 * 20e-4 * (1 + between(-0.005, 0.005)),
      ...{ lowest: (200 - 17 * leak) * 1e5, power: (120e5 * 25) / 60e3, swing: 30 / Math.sqrt(12) / 60e3 },
    };
    const metrics = Object.assign(
      {},
      ...analyse(recordingFrom(32, laws, seed), bench).events.map((event) => event.metrics),
    );
    for (const [name, value] of Object.entries(truth)) {
      trials[name] ??= [];
      trials[name].push({ error: Math.abs(metrics[name].value - value), uncertainty: metrics[name].uncertainty });
    }
  }
  expectHonest(trials);
});
