import { expect, test } from 'vitest';
import { compareRuns } from '../../analysis/history/compare.js';
import { overlaysOf } from '../../analysis/plots/overlay.js';

const metric = (value: number, uncertainty: number | null, more = {}) => ({ value, uncertainty, unit: 'm', ...more });

const run = (distances, more = {}, voided = null) => ({
  voided,
  result: {
    verdict: 'pass',
    settings: {},
    setup: {},
    checks: [],
    comparisons: [],
    events: distances.map((distance) => ({ kind: 'stop', metrics: { distance } })),
    ...more,
  },
});

const valuesOf = (...runs) => compareRuns(runs).metrics[0].values;

test('a difference counts only beyond the two uncertainties in quadrature', () => {
  const [first, within, beyond] = valuesOf(run([metric(100, 3)]), run([metric(104.9, 4)]), run([metric(94, 4)]));
  expect(first.difference).toBeNull();
  expect(within.difference).toMatchObject({ uncertainty: 5, exceeds: false });
  expect(beyond.difference).toEqual({ value: -6, relative: -0.06, uncertainty: 5, exceeds: true });
});

test("a mean keeps the sensor's whole U, and adds the scatter by Student's t", () => {
  const [steady, scattered] = valuesOf(
    run([10, 10, 10].map((x) => metric(x, 1))),
    run([9, 10, 11].map((x) => metric(x, 1))),
  );
  expect(steady).toMatchObject({ value: 10, uncertainty: 1, n: 3 });
  // s = 1, and t = 4.53 for two degrees of freedom: √(1 + 4.53² / 3).
  expect(scattered.uncertainty).toBeCloseTo(2.8, 2);
});

test.each([
  ['an unknown U', run([metric(200, null)])],
  ['a saturated sensor', run([metric(200, 1, { lower_bound: true })])],
  ['an invalid run', run([metric(200, 1)], { verdict: 'invalid' })],
  ['a void run', run([metric(200, 1)], {}, 'wrong specimen')],
])('with %s on either side nothing is claimed', (_, doubtful) => {
  expect(valuesOf(run([metric(100, 1)]), doubtful)[1].difference).toMatchObject({ value: 100, exceeds: null });
  expect(valuesOf(doubtful, run([metric(100, 1)]))[1].difference).toMatchObject({ value: -100, exceeds: null });
});

test('metres are never set against radians', () => {
  const { metrics } = compareRuns([run([metric(1, 0.1)]), run([metric(5, 0.1, { unit: 'rad' })])]);
  expect(metrics.map(({ values }) => values.map((each) => each?.difference))).toEqual([
    [null, undefined],
    [undefined, null],
  ]);
});

test('the same load written two ways is the same set-up', () => {
  const loaded = (load: string, mode: string) => run([], { settings: { load, mode }, setup: { load: 3500 } });
  const { setup } = compareRuns([loaded('3.5kN', 'series'), loaded('3500 N', 'parallel')]);
  expect(setup.filter(({ differs }) => differs)).toEqual([
    { name: 'mode', differs: true, values: ['series', 'parallel'] },
  ]);
});

test('plots are laid together at onset, and again at the stop', () => {
  const plot = (start: number, stop: number) => ({
    name: 'speed',
    unit: 'm/s',
    from_s: start - 1,
    to_s: stop + 2,
    events: [
      { kind: 'start', start_s: start, end_s: start + 1 },
      { kind: 'stop', start_s: stop, end_s: stop + 1 },
    ],
    curves: [{ role: 'measured', time: Float64Array.of(start, stop), values: Float64Array.of(0, 1) }],
  });
  const overlays = overlaysOf([[plot(2, 8)], [], [plot(50, 53)]]);
  expect(overlays.map(({ kind, curves }) => [kind, ...curves.map(({ run, time }) => [run, ...time])])).toEqual([
    ['start', [0, 0, 6], [2, 0, 3]],
    ['stop', [0, -6, 0], [2, -3, 0]],
  ]);
});
