import { describe, expect, test } from 'vitest';
import { analyse } from '../../analysis/index.js';
import { findingMessage } from '../../core/run/findings.js';
import { ALL, codesOf, lawBench, SENSORS } from '../support/law-bench.js';
import { alter, motionLaw, sample, without } from '../support/motion-law.js';

// The start's ΔP peaks at 110 bar at 0.75 s. The stop takes 0.64 s and 0.272 m from 4 s, and peaks at 140 bar.
const law = motionLaw();
const good = sample(law, ALL);
const DISTANCE = 'metric: braking_distance, max: 0.3 m';
const PEAK = 'metric: peak_delta_p, max: 150 bar';

describe('decision rules', () => {
  // Two gauges good to 1 bar each give U = 2 √(2/3) = 1.63 bar.
  test.each([
    ['max: 142.5 bar', 'pass', 'pass'],
    ['max: 141 bar', 'inconclusive', 'pass'],
    ['max: 139 bar', 'inconclusive', 'fail'],
    ['max: 137.5 bar', 'fail', 'fail'],
    ['min: 137.5 bar', 'pass', 'pass'],
    ['min: 141 bar', 'inconclusive', 'fail'],
    ['min: 142.5 bar, max: 200 bar', 'fail', 'fail'],
  ])('140 bar against %s', (limits, guarded, simple) => {
    const requirement = [`metric: peak_delta_p, event: stop, ${limits}`];
    expect(analyse(good, lawBench(requirement))).toMatchObject({ verdict: guarded, decision_rule: 'guard-band' });
    for (const bench of [
      lawBench(requirement, { top: 'decision_rule: simple-acceptance' }),
      lawBench(requirement, { channels: '{}' }),
    ]) {
      expect(analyse(good, bench)).toMatchObject({ verdict: simple, decision_rule: 'simple-acceptance' });
    }
  });

  test('the worst check decides, and one that was not measured is inconclusive', () => {
    const speedOnly = without(good, 0, 9, ['pressure_in', 'pressure_out']);
    expect(analyse(speedOnly, lawBench([DISTANCE, PEAK])).verdict).toBe('inconclusive');
    expect(analyse(speedOnly, lawBench(['metric: braking_time, max: 0.5 s', PEAK])).verdict).toBe('fail');
  });

  test('a prediction counts only where it is binding', () => {
    const predicting = (spec: string) =>
      analyse(good, lawBench([], { procedure: `predictions: { steady_speed: ${spec} }` }));
    expect(predicting('1 m/s')).toMatchObject({
      verdict: 'none',
      comparisons: [{ deviation: expect.closeTo(-0.2, 2), agrees: false }],
    });
    expect(predicting('{ value: 1 m/s, binding: true }').verdict).toBe('fail');
    expect(predicting('{ value: 1 m/s, binding: true, band: 25 % }').verdict).toBe('pass');
  });
});

describe('findings', () => {
  const pressures = ['pressure_in', 'pressure_out'];
  const frozen = good.channels.get('pressure_out')?.values[2175];
  const slowPressure = alter(good, pressures, (value, _, i) => (i % 50 === 0 ? value : undefined));

  test.each([
    ['a long gap in an event', without(good, 4.2, 4.3), 'gap', 'invalid', 'invalid'],
    ['a short gap in an event', without(good, 4.1, 4.105), 'gap', 'pass', 'pass'],
    [
      'a gap that could hide an event',
      without(sample(motionLaw({ rest: 6 }), ALL), 6, 9),
      'gap',
      'inconclusive',
      'inconclusive',
    ],
    ['a declared outlet that was not recorded', without(good, 0, 9, ['pressure_out']), 'gap', 'pass', 'inconclusive'],
    [
      'a declared command that was not recorded',
      without(good, 0, 9, ['drive_command']),
      'gap',
      'inconclusive',
      'inconclusive',
    ],
    ['an end inside the stop', without(good, 4.4, 9), 'incomplete', 'invalid', 'invalid'],
    ['a beginning inside the start', without(good, 0, 0.8), 'incomplete', 'pass', 'invalid'],
    ['a rig that never moves', without(good, 0.5, 9), 'no-event', 'invalid', 'invalid'],
    ['a flat-topped pressure', alter(good, pressures, (value) => Math.min(value, 100e5)), 'clipped', 'pass', 'invalid'],
    [
      'a pressure at the end of its range',
      alter(good, pressures, (value) => Math.min(3 * value, 400e5)),
      'clipped',
      'pass',
      'invalid',
    ],
    ['a dead inlet', alter(good, ['pressure_in'], () => 0), 'stuck', 'pass', 'invalid'],
    [
      'an outlet that freezes',
      alter(good, ['pressure_out'], (value, t) => (t > 4.35 ? frozen : value)),
      'stuck',
      'pass',
      'invalid',
    ],
    ['a command that never changes', alter(good, ['drive_command'], () => 0), 'stuck', 'invalid', 'inconclusive'],
    ['a pressure at 10 Hz', slowPressure, 'undersampled', 'pass', 'inconclusive'],
    [
      'everything at 10 Hz',
      alter(good, 'all', (value, _, i) => (i % 50 === 0 ? value : undefined)),
      'undersampled',
      'inconclusive',
      'inconclusive',
    ],
    [
      'a lone outlier that would break the limit if it was real',
      alter(good, ['pressure_in'], (value, _, i) => (i === 500 ? 390e5 : value)),
      'spike',
      'pass',
      'inconclusive',
    ],
    [
      'one that would not',
      alter(good, ['pressure_in'], (value, _, i) => (i === 500 ? 120e5 : value)),
      'spike',
      'pass',
      'pass',
    ],
    [
      'one far beyond the range',
      alter(good, ['pressure_in'], (value, _, i) => (i === 500 ? 6553.5e5 : value)),
      'spike',
      'pass',
      'pass',
    ],
  ])('%s', (_, recording, code, onDistance, onPeak) => {
    const results = [DISTANCE, PEAK].map((requirement) => analyse(recording, lawBench([requirement])));
    expect(results.map(({ verdict }) => verdict)).toEqual([onDistance, onPeak]);
    expect(codesOf(results[1])).toContain(code);
    for (const finding of results[1].findings) {
      expect(findingMessage(finding, { language: 'es', units: 'us' }) + finding.message).not.toMatch(
        /undefined|NaN|[{}]/,
      );
    }
  });

  test('a gap outside every event harms nothing', () => {
    expect(analyse(without(good, 2, 2.3), lawBench([DISTANCE, PEAK])).verdict).toBe('pass');
  });

  test('a bridged gap adds to the uncertainty', () => {
    const { contributions } = analyse(without(good, 4.2, 4.207), lawBench()).events[1].metrics.braking_distance;
    // The speed falls by 13.3 mm/s in the 10 ms between the samples beside the gap, and may have done so at either end.
    const most = (0.0133 * 0.01) / 2;
    expect(contributions.find(({ source }) => source === 'gap').standard / (most / Math.sqrt(3))).toBeCloseTo(1, 0);
  });

  test('a clipped peak is only a lower bound', () => {
    const { events } = analyse(
      alter(good, ['pressure_in'], (value) => Math.min(value, 100e5)),
      lawBench(),
    );
    expect(events.map(({ metrics }) => metrics.peak_delta_p.lower_bound)).toEqual([true, undefined]);
  });

  test('a real transient of three samples is kept whole', () => {
    const hammer = alter(
      good,
      ['pressure_in'],
      (value, _, i) => value + ({ 549: 60e5, 550: 120e5, 551: 60e5 }[i] ?? 0),
    );
    const result = analyse(hammer, lawBench());
    expect(result.events[0].metrics.peak_delta_p.value / 180e5).toBeCloseTo(1, 1);
    expect(codesOf(result)).not.toContain('spike');
  });

  test('with no outlet sensor, ΔP is the gauge pressure and the result says so', () => {
    const result = analyse(without(good, 0, 9, ['pressure_out']), lawBench([], { channels: '{}' }));
    expect(result.events[0].metrics.peak_delta_p.value / 114e5).toBeCloseTo(1, 2);
    expect(result.findings).toContainEqual(expect.objectContaining({ code: 'assumed', reason: 'no-outlet-pressure' }));
  });

  test('times stamped on arrival are less certain', () => {
    const late = {
      ...good,
      channels: new Map([...good.channels].map(([name, one]) => [name, { ...one, stampedOnArrival: true }])),
    };
    const result = analyse(late, lawBench());
    expect(codesOf(result)).toContain('clock');
    expect(result.events[1].metrics.braking_time.uncertainty).toBeGreaterThan(0.05);
  });

  test.each([
    ['2026-06-30T23:00Z', 'pass'],
    ['2026-07-01T01:00Z', 'inconclusive'],
    ['2025-01-01T00:00Z', 'inconclusive'],
    [null, 'inconclusive'],
  ])('a gauge calibrated for the year to 2026-06-30, used on %s', (day, verdict) => {
    const channels = SENSORS.replace(
      'of span }',
      'of span, calibration: { certificate: C-1, date: 2025-06-30, due: 2026-06-30 } }',
    );
    const recording = { ...good, startUs: day === null ? null : Date.parse(day) * 1000 };
    expect(analyse(recording, lawBench([PEAK], { channels })).verdict).toBe(verdict);
    expect(analyse(recording, lawBench([DISTANCE], { channels })).verdict).toBe('pass');
  });
});

test('a 4–20 mA loop that is overdriven for a moment cannot pass as a short gap', () => {
  const channels = SENSORS.replace('of span }', 'of span, conversion: { type: 4-20mA } }');
  const inlet = good.channels.get('pressure_in');
  const loop = inlet.values.map((pascals, i) => (i === 500 || i === 501 ? 0.023 : 0.004 + (0.016 * pascals) / 400e5));
  const recording = without(good, 0.999, 1.003, ['pressure_in']);
  const raw = { ...inlet, unit: 'A', givenUnit: 'mA', values: loop };
  const result = analyse(
    { ...recording, channels: new Map(recording.channels).set('pressure_in_raw', raw) },
    lawBench([PEAK], { channels }),
  );
  expect(result.verdict).not.toBe('pass');
  expect(result.instruments.map(({ channel }) => channel)).not.toContain('pressure_in_raw');
});
