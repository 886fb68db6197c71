import { describe, expect, test } from 'vitest';
import { analyse } from '../../../analysis/index.js';
import { findingMessage } from '../../../core/run/findings.js';
import { lawBench } from '../../support/law-bench.js';
import { during, SPEED, sketch, TRAPEZIUM } from '../../support/sketch.js';

const judged = (recording, requirement: string, channels = '') =>
  analyse(recording, lawBench([requirement], { channels: `{ ${SPEED}, ${channels} }` }));
const gravest = ({ verdict, findings }) => [verdict, findings[0].reason];
const DISTANCE = 'metric: braking_distance, max: 60 m';

describe('what no event explains bars a pass', () => {
  test('an ordinary run passes', () => {
    const result = judged(sketch(TRAPEZIUM, { drive_command: during([2, 12]) }), DISTANCE);
    expect([result.verdict, result.checks[0].value]).toEqual(['pass', expect.closeTo(50, 0)]);
  });

  test.each([
    ['unexplained-drive', { drive_command: during([2, 12], [19, 20]) }],
    ['unexplained-braking', { brake_command: during([8, 9], [12, 18]) }],
    ['command-inverted', { brake_command: during([0, 12], [18, 30]) }],
  ])('%s', (reason, commands) => {
    const result = judged(sketch(TRAPEZIUM, commands), DISTANCE);
    expect(gravest(result)).toEqual(['inconclusive', reason]);
    expect(result.findings[0].code).toBe('unexplained');
    expect(findingMessage(result.findings[0], { language: 'es', units: 'us' })).not.toMatch(/undefined|NaN|[{}]/);
  });

  test('a speed that stays above its accuracy after the stop may be a creep', () => {
    const creeping = sketch([...TRAPEZIUM.slice(0, 4), [17, 0.15], [60, 0.15]]);
    expect(gravest(judged(creeping, DISTANCE))).toEqual(['inconclusive', 'creeps-on']);
  });
});

describe('a level about as long as the slowing before it', () => {
  // 20 to 10 m/s in 2 s is 30 m, the level adds 30 m, and the last slowing 10 m.
  // biome-ignore format: one corner to a pair
  const shelf = sketch([[0, 20], [5, 20], [7, 10], [10, 10], [12, 0], [15, 0]]);

  test('is inconclusive where its two readings give different verdicts, and says how to settle it', () => {
    const { verdict, findings } = judged(shelf, DISTANCE);
    expect(verdict).toBe('inconclusive');
    expect(findings[0]).toMatchObject({
      code: 'ambiguous',
      details: { value: { value: expect.closeTo(10, 0) }, other: { value: expect.closeTo(70, -0.5) } },
    });
    const onsets = [findings[0].details.mark, findings[0].details.other_mark].map((mark) => Number(mark.split('@')[1]));
    expect(onsets).toEqual([expect.closeTo(10, 1), expect.closeTo(5, 0)]);
  });

  test.each([
    ['80 m', 'pass'],
    ['5 m', 'fail'],
  ])('against %s is a %s either way', (limit, verdict) => {
    expect(judged(shelf, `metric: braking_distance, max: ${limit}`).verdict).toBe(verdict);
  });
});

test('a brake that comes on when the rig has nearly stopped by other means does not pass on its short distance', () => {
  expect(
    gravest(judged(sketch(TRAPEZIUM, { brake_command: during([16, 18]) }), 'metric: braking_distance, max: 10 m')),
  ).toEqual(['inconclusive', 'ambiguous']);
});

describe('a peak between the events', () => {
  const pressure_in = (t: number) => 50e5 + 20e5 * during([2, 6])(t) + 100e5 * Math.exp(-(((t - 20) / 0.1) ** 2));
  const recording = sketch([...TRAPEZIUM, [25, 0]], { pressure_in });
  const GAUGE = 'pressure_in: { unit: bar, accuracy: 1 bar }';
  const early = sketch(TRAPEZIUM, { pressure_in: (t) => pressure_in(t + 19) });

  test('breaks a limit that names no event', () => {
    const { verdict, checks } = judged(early, 'metric: peak_delta_p, max: 120 bar', GAUGE);
    expect(verdict).toBe('fail');
    expect(checks.at(-1)).toMatchObject({ event: null, at_s: expect.closeTo(1, 1), value: expect.closeTo(150e5, -5) });
  });

  test('is left out of a limit that names one', () => {
    expect(judged(recording, 'metric: peak_delta_p, event: start, max: 120 bar', GAUGE).verdict).toBe('pass');
  });
});

test('an onset timed without its optional command says so', () => {
  const result = judged(sketch(TRAPEZIUM), DISTANCE, 'brake_command: { optional: true }');
  expect(result.verdict).toBe('pass');
  expect(result.findings).toContainEqual(expect.objectContaining({ code: 'assumed', channel: 'brake_command' }));
});

test('a limit on the initial speed is not held against a snub unless it says so', () => {
  // biome-ignore format: one corner to a pair
  const snubbed = sketch([[0, 20], [3, 20], [5, 8], [15, 8], [17, 0], [20, 0]]);
  const verdicts = ['', 'event: snub,'].map(
    (event) => judged(snubbed, `metric: initial_speed, ${event} max: 10 m/s`).verdict,
  );
  expect(verdicts).toEqual(['pass', 'fail']);
});
