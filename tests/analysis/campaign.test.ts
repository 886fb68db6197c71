import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { progressOf } from '../../analysis/history/campaign.js';
import { parseTestPlan } from '../../analysis/history/campaign-plan.js';
import { parseBench } from '../../analysis/index.js';
import { loadBench } from '../../lab/site/benches.js';
import { campaignRuns, dynamometer, planText, simulatedStop, testPlan, twoStops } from '../support/campaign.js';

const good = simulatedStop();
const faded = simulatedStop({ fault: 'fading-brake' });
const underloaded = simulatedStop({ actual: { wheel_load: '1000 daN' } });
const rejected = simulatedStop({ settings: { condition: 'rejected-takeoff' } });
const noPressure = simulatedStop({ change: ({ channels }) => channels.delete('brake_pressure') });

const block = (condition, stops, more = '') => `  - { name: B, condition: ${condition}, stops: ${stops}, ${more} }`;
const limit = (text) => `limits: [{ ${text}, source: Spec }]`;
const PRESSURE = limit('metric: peak_brake_pressure, max: 3000 psi');
const progress = (blocks, stops, more = '') => progressOf('c', testPlan(blocks, more), campaignRuns(stops));
const standings = ({ stops }) => stops.map(({ standing }) => standing);

describe('a test plan', () => {
  test('the shipped example says that it is one, and takes the published Pampa figures from the bench', () => {
    const plan = parseTestPlan(readFileSync('fixtures/plans/ia63-pampa-example.yaml', 'utf8'), 'f', loadBench);
    expect(plan.example).toBe(true);
    expect(plan.blocks.map(({ prescribed }) => [prescribed.energy, prescribed.wheel_load])).toEqual([
      [2655e3, 13030],
      [4045e3, 16670],
    ]);
    expect(plan.blocks[0].limits[0].min).toBeCloseTo(3.048, 9);
  });

  test('every error is reported at once, by line', () => {
    const blocks = [
      block('landng', 0),
      block('landing', 2, 'may_fail: 2'),
      block('landing', 2, limit('metric: braking_distance, max: 3 bar')),
      block('landing', 2, 'limits: [{ metric: braking_time, max: 9 s }], stop: 1'),
    ];
    const text = planText(blocks.join('\n')).replace("'0042'", '0042');
    const lines = [
      /:5: brake.serial_number: .*quotes/,
      /:9: .*"landng"/,
      /:9: .*stops: must be from 1/,
      /:10: .*may_fail: must be fewer/,
      /:11: .*max: .*pressure/,
      /:12: .*source: is missing/,
      /:12: .*stop: is not a known key/,
    ];
    for (const line of lines) expect(() => parseTestPlan(text, 'plan.yaml', loadBench)).toThrow(line);
  });

  test.each([
    ['version: 1', 'version: 2', /:1: version/],
    ['bench: brake-dynamometer', 'bench: platform-lift', /:9: .*stops: this block counts whole runs/],
    ['aircraft: ia63-pampa', 'aircarft: ia63-pampa', /:7: settings.aircarft/],
  ])('%s cannot be %s', (from, to, message) => {
    const text = planText(block('landing', 1)).replace(from, to);
    expect(() => parseTestPlan(text, 'plan.yaml', loadBench)).toThrow(message);
  });
});

describe('progress', () => {
  const sequence = [block('landing', 2), block('rejected-takeoff', 1), block('landing', 1)].join('\n');

  test('stops fill the blocks that they match, in order', () => {
    expect(progress(sequence, [])).toMatchObject({ verdict: 'incomplete', planned: 4, next: { block: 0, stop: 1 } });
    expect(progress(sequence, [good, good, rejected])).toMatchObject({ verdict: 'incomplete', next: { block: 2 } });
    const whole = progress(sequence, [good, good, rejected, good]);
    expect(whole).toMatchObject({ verdict: 'pass', done: 4, next: null, simulated: true });
    expect(whole.stops.map((stop) => stop.block)).toEqual([0, 0, 1, 2]);
  });

  test('a stop out of order is marked, and bars a pass where the order is strict', () => {
    const stops = [good, rejected, good, good];
    expect(progress(sequence, stops).stops.map((stop) => stop.out_of_order)).toEqual([false, true, false, false]);
    expect(progress(sequence, stops).verdict).toBe('pass');
    expect(progress(sequence, stops, 'strict_order: true').verdict).toBe('inconclusive');
  });

  test('invalid and voided stops stay in the log and fill no place', () => {
    const empty = { result: { ...good.result, events: [], verdict: 'invalid' } };
    const found = progress(block('landing', 2), [underloaded, { ...faded, voided: 'Wrong brake' }, empty, good]);
    expect(standings(found)).toEqual(['invalid', 'voided', 'invalid', 'counted']);
    expect(found).toMatchObject({ verdict: 'incomplete', blocks: [{ done: 1, failed: 0, not_counted: 3 }] });
  });

  test('extra stops count against a block and never for it', () => {
    expect(progress(block('landing', 2), [faded, good, good, good]).verdict).toBe('fail');
    expect(progress(block('landing', 2), [good, good, faded]).verdict).toBe('fail');
    const allowed = progress(block('landing', 2, 'may_fail: 1'), [good, faded, good]);
    expect(allowed).toMatchObject({ verdict: 'pass', blocks: [{ done: 2, extra: 1, worst: 2 }] });
  });

  test('an inconclusive stop is taken as a possible failure, and repeating it hides nothing', () => {
    expect(progress(block('landing', 2, PRESSURE), [noPressure, good, good]).verdict).toBe('inconclusive');
    expect(progress(block('landing', 2, `may_fail: 1, ${PRESSURE}`), [noPressure, good]).verdict).toBe('pass');
    expect(progress(block('landing', 2, `may_fail: 1, ${PRESSURE}`), [noPressure, faded]).verdict).toBe('inconclusive');
  });

  test("a landing with its energy set lower is not the plan's landing", () => {
    const easy = simulatedStop({ settings: { energy: '2000 kJ' } });
    expect(easy.result.verdict).toBe('pass');
    expect(progress(block('landing', 1), [easy])).toMatchObject({ verdict: 'incomplete', stops: [{ block: null }] });
  });

  test('a failure outside every block bars a pass', () => {
    expect(progress(block('rejected-takeoff', 1), [rejected, faded]).verdict).toBe('inconclusive');
  });

  test("a block's limits have a guard band", () => {
    const { value, uncertainty } = good.result.events[0].metrics.braking_distance;
    const verdicts = [2, 0.5, -0.5, -2].map((times) => {
      const limits = limit(`metric: braking_distance, max: ${value + times * uncertainty} m`);
      return progress(block('landing', 1, limits), [good]).verdict;
    });
    expect(verdicts).toEqual(['pass', 'inconclusive', 'inconclusive', 'fail']);
  });

  test("a sensor out of calibration cannot pass a plan's limit, although its run passed", () => {
    const overdue = 'accuracy: 2.5 °C, calibration: { certificate: K1, date: 2001-01-01, due: 2002-01-01 }';
    const stop = simulatedStop({ bench: parseBench(dynamometer.text.replace('accuracy: 2.5 °C', overdue), 'b') });
    const blocks = block('landing', 1, limit('metric: peak_temperature, max: 1000 °C'));
    expect(stop.result.verdict).toBe('pass');
    expect([stop, good].map((one) => progress(blocks, [one]).verdict)).toEqual(['inconclusive', 'pass']);
  });

  test('easing the bench file after the start eases nothing', () => {
    const text = dynamometer.text.replace('min: 10 ft/s²', 'min: 5 ft/s²').replace('[95 %, 105 %]', '[50 %, 105 %]');
    const bench = parseBench(text, 'b');
    const eased = [{ fault: 'fading-brake' }, { actual: { wheel_load: '1000 daN' } }].map((options) =>
      simulatedStop({ bench, ...options }),
    );
    expect(eased.map(({ result }) => result.verdict)).toEqual(['pass', 'pass']);
    expect(progress(block('landing', 2), eased).stops.map(({ verdict }) => verdict)).toEqual(['fail', 'invalid']);
  });

  test('each stop of one run is judged and counted on its own', () => {
    const found = progress(block('landing', 3, 'may_fail: 1'), [twoStops()]);
    expect(found.stops).toMatchObject([
      { run: 'R00001', event: 0, verdict: 'pass' },
      { run: 'R00001', event: 1, verdict: 'fail' },
    ]);
    expect(found.next).toEqual({ block: 0, stop: 3 });
  });

  test('with no plan there is no conformity', () => {
    expect(progressOf('c', null, campaignRuns([good, good]))).toMatchObject({ verdict: 'none', next: null });
  });

  test('whatever the stops, a pass needs enough valid ones and few enough that did not pass', () => {
    const kinds = { good, faded, underloaded, noPressure, voided: { ...good, voided: 'x' } };
    const plan = testPlan(block('landing', 3, `may_fail: 1, ${PRESSURE}`));
    const property = fc.property(fc.array(fc.constantFrom(...Object.keys(kinds)), { maxLength: 7 }), (names) => {
      const bad = names.filter((name) => name === 'faded' || name === 'noPressure').length;
      const valid = bad + names.filter((name) => name === 'good').length;
      const { verdict } = progressOf('c', plan, campaignRuns(names.map((name) => kinds[name])));
      expect(verdict === 'pass').toBe(valid >= 3 && bad <= 1);
    });
    fc.assert(property, { seed: 5 });
  });
});
