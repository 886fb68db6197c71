import { expect, test } from 'vitest';
import { analyseFile } from '../../lab/files/analyse-file.js';
import { packagePath } from '../../lab/package.js';
import { loadBench } from '../../lab/site/benches.js';
import { fileOf } from '../ingest/files/support.js';
import { lawBench } from '../support/law-bench.js';

const LBF_IN = 0.112984829;

const judged = async (path: string, bench, options = {}) =>
  (await analyseFile(path, bench, { readings: true, ...options })).result;
const published = (file: string, bench: string, settings) =>
  judged(packagePath(`fixtures/readings/${file}.csv`), loadBench(bench), { settings });

test("the motor's ten starts average 0.657 s, and need 11.9 % more torque than designed", async () => {
  const { summary, events } = await published('hydraulic-motor', 'hydraulic-motor', { discs: '4' });
  expect(events).toHaveLength(10);
  // The standard deviation is Python's statistics.stdev of the ten times.
  expect(summary.sweep_time).toMatchObject({ n: 10, mean: expect.closeTo(0.657, 6), sd: expect.closeTo(0.066, 3) });
  expect(summary.sweep_time.repeatability).toBeCloseTo(2.8 * 0.066, 3);
  expect(summary.starting_torque.mean / (445.2 * LBF_IN)).toBeCloseTo(1, 1);
});

test.each([
  ['parallel', '3500 N', 0.45 * (1 - 0.26)],
  ['series', '1295 N', 0.9 * (1 - 0.45)],
])('the lift fails in %s', async (mode, load, speed) => {
  const { verdict, summary } = await published(`platform-lift-${mode}`, 'platform-lift', { mode, load });
  expect(verdict).toBe('fail');
  expect(summary.mean_speed.mean).toBeCloseTo(speed, 2);
});

const LIMIT = ['metric: mean_deceleration, min: 4 m/s²'];

test('metrics follow from those written down, under Spanish headers too', async () => {
  const path = fileOf('Ensayo\n\nOperario;Velocidad inicial (km/h);Distancia de frenado (m)\nA;72;40,0\nB;36;10\n');
  const result = await judged(path, lawBench(LIMIT));
  expect(result).toMatchObject({ verdict: 'pass', decision_rule: 'simple-acceptance', input: 'readings' });
  expect(result.events).toMatchObject(
    Array(2).fill({ kind: 'stop', metrics: { mean_deceleration: { value: expect.closeTo(5, 9), uncertainty: null } } }),
  );
});

test('an empty cell is not a pass', async () => {
  expect(
    (await judged(fileOf('initial_speed [m/s],braking_distance [m]\n20,40\n20,\n'), lawBench(LIMIT))).verdict,
  ).toBe('inconclusive');
});

test('a stopwatch declared in the bench file gives an uncertainty and a guard band', async () => {
  const bench = lawBench(['metric: braking_time, max: 2 s'], {
    channels: '{ braking_time: { unit: s, accuracy: 0.3 s } }',
  });
  const { verdict, checks } = await judged(fileOf('T\n1.8\n'), bench, { map: ['braking_time=T:s'] });
  expect([verdict, checks[0].uncertainty]).toEqual(['inconclusive', expect.closeTo(0.6 / Math.sqrt(3), 9)]);
});

test.each([
  ['colour [s]\n1\n', /no column is a metric.*braking_time/],
  ['braking_time\n1\n', /column 1.*has no unit/],
  ['braking_time [bar]\n1\n', /is a pressure, but a time/],
  ['braking_time [s],Braking time (ms)\n1,2\n', /is braking_time too/],
  ['braking_time [s]\n1\nslow\n2\n', /line 3.*not a number/],
  ['braking_time [s]\n1\n-2\n', /reading 2 of braking_time is negative/],
])('%j is refused by name', async (text, reason) => {
  await expect(judged(fileOf(text), lawBench())).rejects.toThrow(reason);
});
