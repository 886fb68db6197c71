import { describe, expect, test } from 'vitest';
import { planOf } from '../../../analysis/index.js';
import { loadBench } from '../../../lab/site/benches.js';
import { failed, joined, lacking, reasons, trial } from '../../support/lifting.js';
import { alter, without } from '../../support/motion-law.js';

const bench = loadBench('counterbalance-hoist');
const PSI = 6894.757;
const flow = '12 gpm';

describe('the design', () => {
  test.each([
    ['direct', 740.2, 870.2],
    ['remote', 360, 490],
    ['mixed', 155.8, 285.8],
  ])('lowering with the %s pilot', (pilot, cap, pump) => {
    const { predictions, alternatives } = planOf(bench, 'lower', { pilot, flow });
    expect(predictions.cap_pressure.value / PSI).toBeCloseTo(cap, 1);
    expect(predictions.pump_pressure.value / PSI).toBeCloseTo(pump, 1);
    expect(predictions.rod_pressure.value / PSI).toBeCloseTo(813.1 + (4 / 3) * cap, 0);
    expect(predictions.steady_speed.value).toBeCloseTo(0.3735, 4);
    // One hydraulic horsepower, 745.7 W, is 1714 psi·gpm.
    expect(predictions.hydraulic_power.value / ((745.7 * pump * 12) / 1714)).toBeCloseTo(1, 2);
    expect(alternatives).toHaveLength(2);
  });

  test('lifting', () => {
    const { predictions } = planOf(bench, 'lift', { flow });
    expect(predictions.pump_pressure.value / PSI).toBeCloseTo(1930.5, 1);
    expect(predictions.steady_speed.value).toBeCloseTo(0.498, 3);
  });

  test.each([
    ['hold', 1122.8],
    ['lower', 813.1],
    ['lift', 1550.5],
  ])('the load pressure for %s', (procedure, psi) => {
    expect(Number(planOf(bench, procedure).setup.load_pressure) / PSI).toBeCloseTo(psi, 1);
  });

  test('the limits', () => {
    const limits = (procedure: string) =>
      planOf(bench, procedure).requirements.map(({ max }) => Number(max?.toPrecision(4)));
    expect(limits('lower')).toEqual([0.1, 1, 2.068e7, 2.068e7, 2.068e7]);
    expect(limits('hold')).toEqual([1.667e-4]);
  });

  test('refuses a load that the valve cannot hold, and an unknown pilot', () => {
    expect(() => planOf(bench, 'lower', { load: '3000 kgf' })).toThrow(/cannot hold/);
    expect(() => planOf(bench, 'lower', { pilot: 'none' })).toThrow(/one of direct, remote, mixed/);
  });
});

describe('simulated runs', () => {
  test.each([
    ['lower', { pilot: 'direct' }],
    ['lower', { pilot: 'remote' }],
    ['lower', { pilot: 'remote', flow }],
    ['lower', { pilot: 'mixed' }],
    ['lift', { flow }],
  ])('a healthy %s %o passes, and is measured truly', (procedure, settings) => {
    const { judge, truth } = trial(bench, procedure, settings);
    const result = judge();
    expect(result.verdict).toBe('pass');
    expect(result.comparisons.filter(({ agrees }) => !agrees)).toEqual([]);
    const metrics = { ...result.events[1].metrics, ...result.events[0].metrics };
    for (const name of ['steady_speed', 'braking_distance', 'pump_pressure', 'cap_pressure', 'rod_pressure']) {
      expect(Math.abs(metrics[name].value - truth.metrics[name]), name).toBeLessThan(
        1.5 * Number(metrics[name].uncertainty),
      );
    }
  });

  test.each([
    ['lower', 'load-running-away', ['braking_distance', 'braking_time']],
    ['lift', 'seized-pulley', ['peak_pump_pressure', 'peak_rod_pressure']],
    ['hold', 'leaking-valve', ['drift']],
  ])('%s with %s fails', (procedure, fault, metrics) => {
    expect(failed(trial(bench, procedure, {}, fault).judge())).toEqual(metrics);
  });
});

describe('travels', () => {
  const [down, up] = [trial(bench, 'lower'), trial(bench, 'lift')];

  test('the pressures tell the direction, whatever the sign of the sensor', () => {
    expect(down.judge(alter(down.recording, ['speed', 'position'], (value) => -value)).verdict).toBe('pass');
    expect(reasons(down.judge(up.recording))).toEqual(expect.arrayContaining(['no-event', 'lifting-left-out']));
    expect(up.judge(down.recording).verdict).toBe('invalid');
    const both = down.judge(joined(up.recording, down.recording));
    expect([both.verdict, both.events.length]).toEqual(['pass', 2]);
  });

  test('a cut, a dead sensor or a missing one never passes', () => {
    for (const { judge, recording, truth } of [down, up]) {
      expect(judge(without(joined(recording, recording), truth.duration + 4, Infinity)).verdict).toBe('invalid');
      expect(judge(alter(recording, ['pressure_pump'], () => 0)).verdict).toBe('invalid');
      expect(judge(lacking(recording, 'pressure_pump')).verdict).toBe('inconclusive');
    }
  });
});

describe('holds', () => {
  const { recording, judge, truth } = trial(bench, 'hold');
  const leaking = trial(bench, 'hold', {}, 'leaking-valve').recording;

  test('a sound valve passes, and the lift before the hold is no drift', () => {
    const { verdict, events } = judge();
    expect([verdict, events.length]).toEqual(['pass', 1]);
    const { value, uncertainty } = events[0].metrics.drift;
    expect(Math.abs(value - truth.metrics.drift)).toBeLessThan(Number(uncertainty));
  });

  test('a long quiet hold does not dilute a slip', () => {
    const time = new Float64Array(6000).map((_, i) => i / 10);
    const values = time.map((t) => 1.5 - 0.001 * Math.min(30, Math.max(0, t - 200)));
    const result = judge({
      ...recording,
      channels: new Map([['position', { time, values, unit: 'm', givenUnit: 'm' }]]),
    });
    expect(result.verdict).toBe('fail');
    expect(result.events[0].metrics.drift?.value).toBeCloseTo(0.03 / 60, 5);
  });

  test('without a command, a fast movement leaves the verdict open', () => {
    expect(judge(lacking(recording, 'drive_command')).verdict).toBe('inconclusive');
    expect(judge(without(lacking(recording, 'drive_command'), 0, 12)).verdict).toBe('pass');
  });

  test('a short hold, a gap and a dead or frozen sensor are invalid', () => {
    let last = 0;
    const frozenFrom = (moment: number) => (value: number, time: number) => {
      if (time < moment) last = value;
      return last;
    };
    expect(reasons(judge(without(recording, 14, Infinity)))).toContain('ends-inside');
    expect(judge(without(joined(recording, leaking), truth.duration + 17, Infinity)).verdict).toBe('invalid');
    expect(judge(without(recording, 20, 25, ['position'])).verdict).toBe('invalid');
    expect(judge(alter(leaking, ['position'], () => 1.5)).verdict).toBe('invalid');
    for (const moment of [8.5, 11]) {
      expect(judge(alter(leaking, ['position'], frozenFrom(moment))).verdict).toBe('invalid');
    }
  });
});
