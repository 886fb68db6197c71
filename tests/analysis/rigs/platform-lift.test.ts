import { describe, expect, test } from 'vitest';
import { planOf } from '../../../analysis/index.js';
import { exact } from '../../../analysis/measuring/estimate.js';
import { prepareTest } from '../../../analysis/plan.js';
import { loadBench } from '../../../lab/site/benches.js';
import { failed, joined, lacking, reasons, trial } from '../../support/lifting.js';
import { alter, without } from '../../support/motion-law.js';

const bench = loadBench('platform-lift');

describe('the design', () => {
  test.each([
    ['parallel', '3500 N', 67.6, 0.429],
    ['series', '1295 N', 36.4, 0.898],
  ])('%s at %s', (mode, load, bar, speed) => {
    const { predictions } = planOf(bench, 'lift', { mode, load });
    expect(predictions.steady_delta_p.value / 1e5).toBeCloseTo(bar, 1);
    expect(predictions.steady_speed.value).toBeCloseTo(speed, 3);
  });

  test('ramps take 0.36 to 0.53 s in parallel, and a series stop under 4.13 cm slackens the ropes', () => {
    const { setup } = planOf(bench, 'lift');
    expect(setup.shortest_ramp).toBeCloseTo(0.36, 2);
    expect(setup.longest_ramp).toBeCloseTo(0.53, 2);
    expect(planOf(bench, 'lift', { mode: 'series' }).setup.slack_distance).toBeCloseTo(0.0413, 4);
  });

  test.each([
    ['parallel', 3500, [0.405, 0.495], [0.08, 0.12], [0.01, 0.03], 6.3],
    ['Series', 1750, [0.81, 0.99], [0.14, 0.17], [0.03, 0.05], 3.3],
  ])('%s has its own rated load and limits', (mode, load, speed, start, stop, time) => {
    const { setup, requirements } = planOf(bench, 'lift', { mode });
    expect(setup.load).toBe(load);
    const limits = requirements.map(({ metric, min, max }) => [metric, [min, max].map((x) => x && +x.toPrecision(6))]);
    expect(Object.fromEntries(limits)).toEqual({
      steady_speed: speed,
      acceleration_distance: start,
      braking_distance: stop,
      travel_time: [null, time],
      peak_delta_p: [null, 165e5],
      peak_running_delta_p: [null, 165e5],
      steady_delta_p: [null, 124e5],
    });
  });

  test.each([
    ['parallel', [7.37, 7.27, 7.84], 0.26],
    ['series', [4.97, 5.12, 5.06], 0.45],
  ])('the published %s times miss the design speed', (mode, times, shortfall) => {
    const { design, plan } = prepareTest(bench, { settings: { mode } });
    const speeds = times.map((t) => design.derive?.({ travel_time: exact(t) }, 'start').mean_speed?.value ?? 0);
    expect(1 - speeds.reduce((a, b) => a + b) / 3 / Number(plan.setup.design_speed)).toBeCloseTo(shortfall, 2);
  });

  test('refuses a load beyond the map, and an unknown mode', () => {
    expect(() => planOf(bench, 'lift', { load: '35 kN' })).toThrow(/outside motor_map.*--set load/);
    expect(() => planOf(bench, 'lift', { mode: 'tandem' })).toThrow(/one of parallel, series/);
  });
});

describe.each(['parallel', 'series'])('simulated runs in %s', (mode) => {
  test.each(['lift', 'lower'])('a healthy %s passes, and is measured truly', (procedure) => {
    const { judge, truth } = trial(bench, procedure, { mode });
    const result = judge();
    expect(result.verdict).toBe('pass');
    expect(result.comparisons.filter(({ agrees }) => !agrees)).toEqual([]);
    const metrics = { ...result.events[1].metrics, ...result.events[0].metrics };
    for (const name of ['steady_speed', 'travel_time', 'travel_distance', 'braking_distance', 'steady_delta_p']) {
      expect(Math.abs(metrics[name].value - truth.metrics[name]), name).toBeLessThan(
        1.5 * Number(metrics[name].uncertainty),
      );
    }
  });

  test.each([
    ['lift', 'worn-pump', ['steady_speed', 'travel_time']],
    ['lower', 'slamming-valve', ['peak_delta_p']],
  ])('%s with a %s fails', (procedure, fault, metrics) => {
    expect(failed(trial(bench, procedure, { mode }, fault).judge())).toEqual(metrics);
  });
});

describe('recordings', () => {
  const { recording, judge, truth } = trial(bench, 'lift');

  test('a reversed sensor, or position alone, changes nothing', () => {
    expect(judge(alter(recording, ['speed', 'position'], (value) => -value)).verdict).toBe('pass');
    expect(judge(lacking(recording, 'speed')).verdict).toBe('pass');
  });

  test('the way back down is left out, and said to be', () => {
    const result = judge(joined(recording, trial(bench, 'lower').recording));
    expect([result.verdict, result.events.length]).toEqual(['pass', 2]);
    expect(reasons(result)).toContain('lowering-left-out');
  });

  test('a cut lift is invalid, even beside a good one', () => {
    const twice = joined(recording, recording);
    expect(judge(twice).verdict).toBe('pass');
    for (const cut of [without(twice, truth.duration + 4, Infinity), without(twice, 0, 4)]) {
      const { verdict, findings } = judge(cut);
      expect(verdict).toBe('invalid');
      expect(findings.map(({ code }) => code)).toContain('incomplete');
    }
  });

  test('a gap or a surge in mid-travel counts', () => {
    expect(judge(without(recording, 2, 2.5)).verdict).toBe('invalid');
    const surge = alter(recording, ['pressure_in'], (p, t) => p + 120e5 * Math.exp(-(((t - 3) / 0.05) ** 2)));
    expect(failed(judge(surge))).toEqual(['peak_delta_p', 'peak_running_delta_p']);
  });

  test('it can be judged without its optional command, but not without its pressures', () => {
    expect(judge(lacking(recording, 'drive_command')).events[0].onset_rule).toBe('motion');
    expect(judge(lacking(recording, 'pressure_in', 'pressure_out')).verdict).toBe('inconclusive');
  });
});
