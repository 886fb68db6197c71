import { expect, test } from 'vitest';
import { ActivityFinder } from '../../lab/import/activity.js';
import { noiseOf, speedAt, timesIn } from '../support/history.js';

function found(times: number[], valueAt: (time: number) => number, kind = 'speed', least = 0.005) {
  const finder = new ActivityFinder({ kind, least, fixed: false, rest: 15 });
  for (const time of times) finder.add(time, valueAt(time));
  return finder.finish();
}

function filtered(seed: number) {
  const white = noiseOf(seed, 0.002);
  let value = 0;
  return () => {
    value = 0.9 * value + white();
    return value;
  };
}

const IDLE = {
  'white noise on an offset': () => {
    const noise = noiseOf(1, 0.03);
    return () => 0.1 + noise();
  },
  'filtered noise': () => filtered(2),
  'a flickering count': () => (time: number) => (Math.floor(time) % 97 === 0 ? 0.02 : 0),
  'lone spikes': () => (time: number) => (time % 211 === 7 ? 9 : 0),
  'slow drift': () => (time: number) => time * 1e-5,
};

test.each(Object.keys(IDLE))('an hour of %s is idle, and a trip in it is found', (name) => {
  const times = timesIn(0, 3600, 50);
  expect(found(times, IDLE[name]())).toEqual([]);
  const idle = IDLE[name]();
  const spans = found(times, (time) => idle(time) + speedAt([{ at: 1195, top: 5 }], time));
  expect(spans).toHaveLength(1);
  expect(Math.abs(spans[0].from - 1195)).toBeLessThanOrEqual(1);
  expect(Math.abs(spans[0].to - 1210)).toBeLessThanOrEqual(2.1);
});

test('a steady speed joins a start to its stop, unless it lasts very long', () => {
  const count = (cruise: number) => found(timesIn(0, 2000, 10), (t) => speedAt([{ at: 50, top: 5, cruise }], t)).length;
  expect([count(300), count(1500)]).toEqual([1, 2]);
});

test('a start keeps the steady speed that follows it', () => {
  const spans = found(timesIn(0, 100, 10), (time) => speedAt([{ at: 10, top: 5, cruise: 500 }], time));
  expect(spans).toMatchObject([{ from: 10, to: expect.closeTo(100, 0) }]);
});

test('cycling that never pauses is not taken for noise', () => {
  const spans = found(timesIn(0, 1300, 100), (time) => 0.1 * Math.sin(6 * time), 'level', 0.002);
  expect(spans).toMatchObject([{ from: 0, to: expect.closeTo(1300, 0) }]);
});
