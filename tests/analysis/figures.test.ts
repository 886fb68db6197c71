import { describe, expect, test } from 'vitest';
import { analyse, analyseReadings, parseBench, planOf } from '../../analysis/index.js';
import { exact } from '../../analysis/measuring/estimate.js';
import { withFigures } from '../../analysis/measuring/figures.js';
import { prepareTest, type Test } from '../../analysis/plan.js';
import type { Bench } from '../../core/bench/bench.js';
import type { Result } from '../../core/run/result.js';
import { simulate } from '../../fixtures/simulators/index.js';
import { loadBench } from '../../lab/site/benches.js';

const shipped = loadBench('brake-dynamometer');
const edited = (from: string, to: string, { text } = shipped) => parseBench(text.replace(from, to), 'b.yaml');
const inertia = (written: string) => edited('inertia: 1137 kg·m²', `inertia: ${written}`);
const BOTH = edited(
  '[0.60 m, 0.75 m]',
  '[0.60 m, { value: 0.75 m, accuracy: 3 mm }]',
  inertia('{ value: 1137 kg·m², accuracy: 1 % }'),
);
const INERTIA = 'parameters.configurations.II.inertia';
const RADIUS = 'parameters.configurations.II.track_radii.1';
const settings = { energy: '2000 kJ', wheel_load: '1300 daN', configuration: 'II', track_radius: '0.75 m' };

/** The power to which a figure enters a metric, from its share of the budget and a rectangular distribution. */
function powerOf({ events }: Result, metric: string, figure: string, relativeLimit: number): number {
  const { value, contributions } = events[0].metrics[metric];
  const standard = contributions.find(({ channel }) => channel === figure)?.standard ?? 0;
  return Number((standard / value / (relativeLimit / Math.sqrt(3))).toFixed(3));
}
const powers = (result: Result, metric: string) => [
  powerOf(result, metric, INERTIA, 0.01),
  powerOf(result, metric, RADIUS, 3 / 750),
];

describe('a figure in the bench file', () => {
  test('keeps its plain value, and changes no prediction', () => {
    expect(BOTH.parameters).toEqual(shipped.parameters);
    expect(BOTH.figures.map(({ accuracy }) => accuracy)).toEqual([expect.closeTo(11.37, 9), expect.closeTo(0.003, 9)]);
    expect(planOf(BOTH, 'stop', settings)).toEqual(planOf(shipped, 'stop', settings));
  });

  test.each([
    ['{ value: 1137 kg·m², accuracy: 3 mm }', /b.yaml:40: .*II.inertia.accuracy: .*a length/],
    ['{ value: 1137 kg, accuracy: 1 % }', /b.yaml:40: .*II.inertia: .*a mass/],
    ['{ value: 1137 kg·m², accuracy: -1 % }', /:40: .*zero or more/],
    ['{ value: 1137 kg·m², accuracy: 1 % of span }', /:40: .*share of the value/],
    ['{ value: 1137 kg·m², acuracy: 1 % }', /acuracy: is not a known key/],
    ['{ accuracy: 1 % }', /^b.yaml:40: .*inertia.value: is missing$/],
  ])('%s is refused', (written, message) => {
    expect(() => inertia(written)).toThrow(message);
  });

  test('a count has no accuracy, and a share of a percentage must say so', () => {
    const motor = (pattern: RegExp, accuracy: string) => {
      const text = loadBench('hydraulic-motor').text.replace(pattern, `$1{ value: $2, accuracy: ${accuracy} }`);
      return parseBench(text, 'b.yaml');
    };
    expect(() => motor(/(max_discs: )(\d+)/, '1')).toThrow('this one is exact');
    const share = (accuracy: string) =>
      edited('drag_uncertainty: 10 %', `drag_uncertainty: { value: 10 %, accuracy: ${accuracy} }`);
    expect(() => share('2 %')).toThrow('write "2 % of value", or 0.02 for points');
    expect(share('2 % of value + 0.01').figures[0].accuracy).toBeCloseTo(0.012, 9);
  });
});

test('from a shaft speed, E = ½Iω² holds no radius, and speed and distance hold it once', () => {
  const { setup } = planOf(BOTH, 'stop', settings);
  const recording = simulate({ bench: BOTH, procedure: 'stop', setup, seed: 1 });
  const [result, plain] = [BOTH, shipped].map((bench) => analyse(recording, bench, { settings }));
  expect(powers(result, 'kinetic_energy')).toEqual([1, 0]);
  expect(powers(result, 'flywheel_torque')).toEqual([1, 0]);
  expect(powers(result, 'initial_speed')).toEqual([0, 1]);
  expect(powers(result, 'braking_distance')).toEqual([0, 1]);
  expect(powers(result, 'braking_time')).toEqual([0, 0]);
  const [wide, narrow] = [result, plain].map(({ events }) => events[0].metrics.kinetic_energy);
  expect(wide.value).toBe(narrow.value);
  expect(wide.uncertainty).toBeCloseTo(Math.hypot(narrow.uncertainty ?? 0, (0.02 * wide.value) / Math.sqrt(3)), 0);
});

test('from a track speed that was written down, E = ½I(v/R)² holds the radius twice', () => {
  const columns = new Map([['initial_speed', { unit: 'm/s', givenUnit: 'm/s', values: [44] }]]);
  const result = analyseReadings({ startUs: null, columns, findings: [] }, BOTH, { settings });
  expect(powers(result, 'kinetic_energy')).toEqual([1, 2]);
  expect(powers(result, 'initial_speed')).toEqual([0, 0]);
});

describe('measuring again', () => {
  function observed(bench: Bench, given: Record<string, string>, formula: (inertia: number) => number) {
    let times = 0;
    const observe = ({ plan }: Test) => {
      times++;
      return [{ kind: 'stop' as const, metrics: { x: exact(formula(Number(plan.setup.inertia))) } }];
    };
    const own = prepareTest(bench, { settings: given });
    const [{ metrics }] = withFigures(own, observe(own), observe);
    return { times, parts: [...metrics.x.parts.values()] };
  }

  test('is skipped for a configuration that is not in use', () => {
    expect(observed(BOTH, { ...settings, configuration: 'III' }, (I) => I)).toEqual({ times: 1, parts: [] });
  });

  test('does not take a threshold that the step happens to cross for a steep slope', () => {
    const { parts } = observed(BOTH, settings, (I) => I + (I > 1137 ? 1 : 0));
    expect(parts).toEqual([expect.closeTo(11.37 / Math.sqrt(3), 4)]);
  });
});
