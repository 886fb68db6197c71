import { expect, test } from 'vitest';
import { studentTail } from '../../analysis/history/drift.js';
import { trendOf } from '../../analysis/history/trend.js';
import { seededRandom } from '../../fixtures/simulators/random.js';

const [START, DAY] = [Date.parse('2026-01-01T00:00Z') * 1000, 86_400e6];
const runOn = (day, value, { event = {}, ...rest } = {}) => ({
  ...{ run: `R${day}`, bench: 'b', procedure: 'p', setup: {}, simulated: false, specimen: null, verdict: 'pass' },
  ...{ startUs: START + day * DAY, voided: false },
  measurements: [
    { kind: 'stop', unit: 'm', value, uncertainty: 0.01, lower_bound: false, min: null, max: 130, ...event },
  ],
  ...rest,
});
const drift = (values, event = {}) =>
  trendOf(
    'm',
    values.map((value, day) => runOn(day, value, { event })),
  ).groups[0].drift;
const trials = (count, n, law) => {
  const random = seededRandom(6, `trend ${n}`);
  return Array.from({ length: count }, () => drift(Array.from({ length: n }, (_, day) => law(day) + random.normal())));
};
const share = (list, holds) => list.filter(holds).length / list.length;
const flagged = ({ status }) => status === 'flagged';

// NIST/SEMATECH e-Handbook, 1.3.6.7.2.
test.each([
  [12.706, 1, 0.05],
  [9.925, 2, 0.01],
  [5.841, 3, 0.01],
  [2.228, 10, 0.05],
  [2.787, 25, 0.01],
  [1.984, 100, 0.05],
])('t = %f with %i degrees of freedom leaves %f', (t, freedom, tail) =>
  expect(studentTail(t, freedom)).toBeCloseTo(tail, 4),
);

test.each([5, 12, 60])('%i steady runs are seldom flagged', (n) => {
  // 1 % and three standard errors of 2000 trials.
  expect(
    share(
      trials(2000, n, () => 100),
      flagged,
    ),
  ).toBeLessThan(0.017);
});

test('a drift of five standard deviations over 20 runs is found, with its rate', () => {
  const found = trials(300, 20, (day) => 100 + (5 * day) / 19);
  expect(share(found, flagged)).toBeGreaterThan(0.97);
  const rates = found.flatMap(({ change }) => change?.per_day ?? []);
  expect(rates.length).toBeGreaterThan(200);
  expect(rates.reduce((a, b) => a + b) / rates.length).toBeCloseTo(5 / 19, 1);
});

test('a step of four standard deviations is found, and placed', () => {
  const found = trials(300, 20, (day) => (day < 13 ? 100 : 96));
  expect(share(found, flagged)).toBeGreaterThan(0.97);
  expect(share(found, ({ change }) => change?.first_run === 'R13')).toBeGreaterThan(0.85);
});

test('one odd run is not drift, even the last', () => {
  expect(
    share(
      trials(300, 12, (day) => (day === 11 ? 130 : 100)),
      flagged,
    ),
  ).toBeLessThan(0.02);
});

test('a line meets its limit on the day that arithmetic gives', () => {
  const rising = [100, 101, 102, 103, 104];
  expect(drift(rising).change).toMatchObject({ per_day: 1, limit: 130, limit_at: '2026-01-31T00:00:00.000Z' });
  expect(drift(rising, { max: 103 }).change).toMatchObject({ limit_passed: true, limit_at: null });
  expect(drift(rising.toReversed()).change).toMatchObject({ limit: null, limit_passed: false, limit_at: null });
});

test('a change must exceed the uncertainty, where that is known', () => {
  const rising = [100, 101, 102, 103, 104];
  expect([3, 2.8, null].map((uncertainty) => drift(rising, { uncertainty }).status)).toEqual([
    'within-uncertainty',
    'flagged',
    'flagged',
  ]);
});

test('equal values, few runs, one instant and lower bounds show nothing', () => {
  expect(drift(Array(7).fill(0.1), { uncertainty: null }).status).toBe('none');
  expect(drift([1, 2, 3, 4]).status).toBe('too-few');
  expect(drift([1, 2, 3, 4, 5], { lower_bound: true })).toMatchObject({ status: 'too-few', tested: 0 });
  expect(
    trendOf(
      'm',
      [1, 2, 3, 4, 5].map((value) => runOn(0, value)),
    ).groups[0].drift.status,
  ).toBe('too-few');
});

test('unlike runs are never pooled, and invalid and void ones are named', () => {
  const { groups, left_out } = trendOf('m', [
    runOn(9, 1, { setup: { load: '3.5 kN' }, startUs: null }),
    runOn(1, 1, { setup: { load: '3500N' } }),
    ...[{ setup: { load: '4 kN' } }, {}, { bench: 'c' }, { procedure: 'q' }, { simulated: true }].map((how) =>
      runOn(2, 1, how),
    ),
    ...[{ unit: 'rad' }, { kind: 'start' }].map((event) => runOn(3, 1, { event })),
    runOn(4, 1, { verdict: 'invalid' }),
    runOn(5, 1, { voided: true }),
  ]);
  expect(groups.map(({ points }) => points.map(({ run }) => run).join())).toEqual([
    'R1,R9',
    ...Array(5).fill('R2'),
    'R3',
    'R3',
  ]);
  expect(left_out).toEqual([
    { run: 'R4', reason: 'invalid' },
    { run: 'R5', reason: 'void' },
  ]);
});
