import { describe, expect, test } from 'vitest';
import { progressOf } from '../../analysis/history/campaign.js';
import { parseTestPlan } from '../../analysis/history/campaign-plan.js';
import { analyse, parseBench } from '../../analysis/index.js';
import { campaignRuns, dynamometer, planText, simulatedStop } from '../support/campaign.js';
import { leakCsv, SHOP_BENCH, shopPlan, strokesCsv } from '../support/shop-bench.js';

const SI = { MPa: [1e6, 'Pa'], 'mm/s': [1e-3, 'm/s'] };

function runOf(csv: string, { from = '', to = '', ...options } = {}) {
  const [header, ...rows] = csv
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const column = (i: number, factor = 1) => Float64Array.from(rows, (row) => factor * Number(row[i]));
  const channels = header.slice(1).map((heading, i) => {
    const [name, unit] = heading.split(/ \[|\]/);
    return [name, { unit: SI[unit][1], time: column(0), values: column(i + 1, SI[unit][0]) }];
  });
  const recording = { channels: new Map(channels), startUs: null, simulated: true, findings: [] };
  return { result: analyse(recording, parseBench(SHOP_BENCH.replace(from, to), 'b'), options) };
}

const planOf = (blocks: string) => parseTestPlan(shopPlan(blocks), 'plan.yaml', () => parseBench(SHOP_BENCH, 'b'));
const progress = (blocks: string, ...runs) => progressOf('c', planOf(blocks), campaignRuns(runs));
const block = (more = '') => `  - { name: Leak, runs: 1, ${more} }`;
const limit = (text: string) => `limits: [{ ${text}, source: Customer }]`;
const outcome = ({ stops, verdict }) => [...stops.map((stop) => `${stop.standing} ${stop.verdict}`), verdict];

describe('a campaign of whole runs', () => {
  test.each([
    [300, '', ['counted pass', 'pass']],
    [700, '', ['counted fail', 'fail']],
    [300, limit('metric: drop, max: 2 bar'), ['counted fail', 'fail']],
    // 24.9 MPa on a bore of 50 mm is 49 kN.
    [300, limit('metric: thrust, min: 48 kN, max: 50 kN'), ['counted pass', 'pass']],
    [300, limit('metric: drop, direction: forward, max: 9 bar'), ['counted inconclusive', 'inconclusive']],
  ])('a drop of %d kPa, with %s', (drop, more, expected) => {
    expect(outcome(progress(block(more), runOf(leakCsv(drop))))).toEqual(expected);
  });

  test.each([
    ['max: 500 kPa', 'max: 900 kPa'],
    ['{ metric: drop, max: 500 kPa', '{ metric: thrust, max: 500 kN'],
  ])('changing the bench file’s %s eases nothing', (from, to) => {
    const run = runOf(leakCsv(700), { from, to });
    expect(run.result.verdict).toBe('pass');
    expect(progress(block(), run).verdict).toBe('fail');
  });

  test('a window that was cut short passes no limit, though the run no longer has one', () => {
    const run = runOf(leakCsv(700, 8), { from: / {4}requirements:\n.*\n/ });
    expect(progress(block(), run).stops[0].verdict).toMatch(/inconclusive|invalid/);
  });

  test.each([
    ['first(pressure) - last(pressure)', '(first(pressure) - last(pressure)) / 2', 'drop'],
    ['lasts: 10 s', 'lasts: 5 s', 'soak'],
    ['bore: 50 mm', 'bore: 51 mm', 'force'],
    ['pressure * area', '2 * pressure * area', 'force'],
    ['thrust: { window: soak', 'thrust: { window: run', 'thrust'],
  ])('a run under another %s fills no place', (from, to, name) => {
    const { stops, verdict } = progress(block(limit('metric: thrust, min: 1 kN')), runOf(leakCsv(300), { from, to }));
    expect([verdict, stops[0].standing, stops[0].redefined]).toEqual(['incomplete', 'unplanned', [name]]);
  });

  test('a definition that no limit rests on may change, and a constant its unit', () => {
    expect(progress(block(), runOf(leakCsv(300), { from: '50 mm', to: '60 mm' })).verdict).toBe('pass');
    const thrust = block(limit('metric: thrust, min: 1 kN'));
    expect(progress(thrust, runOf(leakCsv(300), { from: '50 mm', to: '5 cm' })).verdict).toBe('pass');
  });

  test.each([
    [{ settings: { test_pressure: '200 bar' } }, 'pass'],
    [{ settings: { test_pressure: '150 bar' } }, 'incomplete'],
    [{ from: 'test_pressure: 20 MPa', to: 'test_pressure: 10 MPa' }, 'incomplete'],
  ])('settings %o', (options, verdict) => {
    expect(progress(block(), runOf(leakCsv(300), options)).verdict).toBe(verdict);
  });

  test('a block has its own procedure, and a limit its direction', () => {
    const run = runOf(strokesCsv(100, 150), { procedure: 'motion' });
    const verdict = (way: string) =>
      progress(block(`procedure: motion, ${limit(`metric: steady_speed, ${way} min: 120 mm/s`)}`), run);
    expect(outcome(verdict('direction: reverse,'))).toEqual(['counted pass', 'pass']);
    expect([verdict('direction: forward,').verdict, verdict('').verdict]).toEqual(['fail', 'fail']);
    expect(progress(block(), run).verdict).toBe('incomplete');
  });

  test.each([
    [block('procedure: burst'), /:8: .*procedure: "burst" is not one of leak-down, motion/],
    [block('settings: { test_presure: 1 bar }'), /test_presure: is not a known key/],
    [block(limit('metric: drop, max: 3 kN')), /max: .*pressure/],
    [block(limit('metric: leak, max: 3 bar')), /"leak" is not one of drop, thrust/],
    [block('procedure: motion'), /nothing to be judged by/],
    ['  - { name: Leak, stops: 1 }', /give "runs" instead/],
  ])('%s is refused', (blocks, message) => expect(() => planOf(blocks)).toThrow(message));
});

test('a limit on a window of the dynamometer’s stop counts', () => {
  const own = `\n    windows: { early: { from: brake_command, skip: 2 s, lasts: 3 s } }\n    metrics: { slowing: { window: early, unit: s, formula: duration() } }\n`;
  const bench = parseBench(dynamometer.text.replace(/\n {2}stop:\n/, `\n  stop:${own}`), 'b');
  const verdict = (max: string, stop) => {
    const text = planText(`  - { name: L, condition: landing, stops: 1, ${limit(`metric: slowing, max: ${max}`)} }`);
    return progressOf(
      'c',
      parseTestPlan(text, 'p', () => bench),
      campaignRuns([stop]),
    ).verdict;
  };
  const stop = simulatedStop({ bench });
  expect([verdict('4 s', stop), verdict('2 s', stop), verdict('4 s', simulatedStop())]).toEqual([
    'pass',
    'fail',
    'incomplete',
  ]);
});
