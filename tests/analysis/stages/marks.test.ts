import { expect, test } from 'vitest';
import { analyse, plotsOf } from '../../../analysis/index.js';
import { lawBench } from '../../support/law-bench.js';
import { during, SPEED, sketch, TRAPEZIUM } from '../../support/sketch.js';

const bench = lawBench(['metric: braking_distance, max: 60 m'], { channels: `{ ${SPEED} }` });
const recording = sketch(TRAPEZIUM);
const lastOf = (result, metric: string) => result.events.at(-1).metrics[metric].value;

test('a marked onset is measured from, and the automatic reading is kept beside it', () => {
  const result = analyse(recording, bench, { marks: { events: [{ kind: 'stop', from_s: 11 }] } });
  // One more second at 20 m/s.
  expect([result.verdict, lastOf(result, 'braking_distance')]).toEqual(['fail', expect.closeTo(70, 0)]);
  expect([result.unmarked.verdict, lastOf(result.unmarked, 'braking_distance')]).toEqual([
    'pass',
    expect.closeTo(50, 0),
  ]);
  expect(result.events[1].onset_rule).toBe('mark');
  expect(result.findings).toContainEqual(
    expect.objectContaining({
      code: 'marked',
      event: 1,
      details: expect.objectContaining({ from: { value: expect.closeTo(12, 1), unit: 's' } }),
    }),
  );
  expect(plotsOf(recording, bench, result)[0].reading.closeUp).toMatchObject({ rule: 'mark', onset_s: 11 });
});

test('a marked end may lie beyond a standstill', () => {
  const twice = sketch([...TRAPEZIUM, [23, 2], [25, 2], [26, 0], [28, 0]]);
  const result = analyse(twice, bench, { marks: { events: [{ kind: 'stop', from_s: 12, to_s: 26 }] } });
  expect(result.events.map(({ kind }) => kind)).toEqual(['start', 'stop']);
  expect(lastOf(result, 'braking_distance')).toBeCloseTo(50 + 1 + 4 + 1, 0);
});

test('a start and a snub can be marked', () => {
  const events = [
    { kind: 'start', from_s: 1.5 },
    { kind: 'snub', from_s: 12, to_s: 14 },
  ] as const;
  const [start, snub, stop] = analyse(recording, bench, { marks: { events } }).events;
  expect(start.metrics.acceleration_time.value).toBeCloseTo(0.5 + 0.95 * 4, 1);
  expect(snub.metrics.snub_distance.value).toBeCloseTo(32, 0);
  expect(stop.metrics.braking_distance.value).toBeCloseTo(18, 0);
});

test('a window leaves out what would bar the pass', () => {
  const jogged = sketch(TRAPEZIUM, { drive_command: during([2, 12], [19, 20]) });
  const result = analyse(jogged, bench, { marks: { window: { from_s: 0, to_s: 18.5 } } });
  expect([result.verdict, result.unmarked.verdict]).toEqual(['pass', 'inconclusive']);
});

test('excluded samples are bridged, unless they are much of the event', () => {
  const disturbed = sketch(TRAPEZIUM, { speed: (t, v) => v + 30 * Math.sin(Math.PI * (t - 13)) * during([13, 14])(t) });
  const without = (to_s: number) =>
    analyse(disturbed, bench, { marks: { exclude: [{ channel: 'speed', from_s: 13, to_s }] } });
  expect([without(14).verdict, lastOf(without(14), 'braking_distance')]).toEqual(['pass', expect.closeTo(50, 0)]);
  expect(without(16).verdict).toBe('invalid');
});

test.each([
  [{ events: [{ kind: 'stop', from_s: 99 }] }, /stop@99: what is judged runs from 0 s/],
  [{ events: [{ kind: 'stop', from_s: 19 }] }, /does not move at that time/],
  [{ events: [10, 12].map((from_s) => ({ kind: 'stop', from_s })) }, /of the same stop/],
  [{ exclude: [{ channel: 'sped', from_s: 1, to_s: 2 }] }, /no channel "sped"; there are speed/],
  [{ window: { from_s: 50, to_s: 60 } }, /the recording runs from/],
  [{ window: { from_s: 5, to_s: 4 } }, /must end after it begins/],
])('%j is refused', (marks, message) => {
  expect(() => analyse(recording, bench, { marks })).toThrow(message);
});
