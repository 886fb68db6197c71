import { expect, test } from 'vitest';
import { decidingChecks } from '../../core/run/deciding.js';

const check = (metric, value, min, max, verdict, event = 0) => ({
  metric,
  value,
  min,
  max,
  verdict,
  event,
  source: '',
});
const deciding = (verdict, checks, findings = []) =>
  decidingChecks({ verdict, checks, findings }).map(({ check, count, total }) => [
    check.metric,
    check.value,
    count,
    total,
  ]);

test('a pass is decided by the least room as a share of the limit, whatever the units', () => {
  // 10 % of room, which is 1 MPa, against 50 %, which is 1.5 m/s².
  const checks = [check('deceleration', 4.5, 3, null, 'pass'), check('pressure', 9e6, null, 10e6, 'pass')];
  expect(deciding('pass', checks).map(([metric]) => metric)).toEqual(['pressure', 'deceleration']);
});

test('a fail is decided by failures alone, the one furthest beyond its limit first', () => {
  const checks = [
    check('pressure', 9.99e6, null, 10e6, 'inconclusive'),
    check('distance', 26, null, 25, 'fail'),
    ...[2.9, 1.5, 3.5].map((value, event) => check('deceleration', value, 3, null, value < 3 ? 'fail' : 'pass', event)),
  ];
  expect(deciding('fail', checks)).toEqual([
    ['deceleration', 1.5, 2, 3],
    ['distance', 26, 1, 1],
  ]);
});

test('a limit of zero and a metric that was not measured keep their places', () => {
  const checks = [check('a', null, 1, null, 'inconclusive'), check('b', 0, null, 0, 'inconclusive')];
  expect(deciding('inconclusive', checks).map(([metric]) => metric)).toEqual(['b', 'a']);
});

test('no check decides a run that a finding makes invalid', () => {
  const checks = [check('distance', 20, null, 25, 'invalid')];
  expect(deciding('invalid', checks, [{ effect: 'invalid' }])).toEqual([]);
  expect(deciding('invalid', checks, [{ effect: 'reported' }])).toHaveLength(1);
});
