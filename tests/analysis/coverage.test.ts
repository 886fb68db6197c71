import { expect, test } from 'vitest';
import { analyse, planOf } from '../../analysis/index.js';
import { exampleSettings, truthOf } from '../../fixtures/simulators/index.js';
import { seededRandom } from '../../fixtures/simulators/random.js';
import { measure } from '../../fixtures/simulators/sensors.js';
import { loadBench } from '../../lab/site/benches.js';
import { lawBench } from '../support/law-bench.js';
import { motionLaw, recordingOf, sample } from '../support/motion-law.js';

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
