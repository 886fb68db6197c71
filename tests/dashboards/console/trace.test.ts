import { expect, test } from 'vitest';
import { Trace } from '../../../dashboards/console/page/bench/trace.js';

const T0 = 1_800_000_000;
const sampled = (from, seconds, rate, valueAt = () => 1) => {
  const time = Array.from({ length: seconds * rate }, (_, i) => T0 + from + i / rate);
  return { time, values: time.map((_, i) => valueAt(i)) };
};

test('one-sample spikes survive thinning, and only the last 30 s are kept', () => {
  const trace = new Trace();
  trace.add(
    sampled(0, 60, 5000, (i) => ({ 100: 99, 200001: 7, 200002: -7 })[i] ?? 0),
    0,
    false,
  );
  const [time, values] = trace.curve(0);
  expect([Math.min(...values), Math.max(...values)]).toEqual([-7, 7]);
  expect(time[values.indexOf(7)]).toBeCloseTo(-20, 2);
  expect(time.length).toBeLessThan(1300);
  expect(time).toEqual(time.toSorted((a, b) => a - b));
});

test('no line is drawn across an outage', () => {
  const trace = new Trace();
  trace.add(sampled(0, 2, 100), 2, false);
  trace.add(sampled(10, 2, 100), 12, false);
  const [time, values] = trace.curve(12);
  expect(values.filter((value) => value === null)).toHaveLength(1);
  expect(time[values.indexOf(null)]).toBeCloseTo(-2, 0);
});

test('a value stays fresh for 2.5 s, or three intervals of a slow sensor, and history is never fresh', () => {
  const [fast, slow, replayed] = [new Trace(), new Trace(), new Trace()];
  fast.add(sampled(0, 1, 100), 0, false);
  slow.add(sampled(0, 20, 0.2), 0, false);
  replayed.add(sampled(0, 1, 100), 0, true);
  expect([fast.isFresh(2.4), fast.isFresh(2.6)]).toEqual([true, false]);
  expect([slow.isFresh(14), slow.isFresh(16)]).toEqual([true, false]);
  expect(replayed.isFresh(0)).toBe(false);
});
