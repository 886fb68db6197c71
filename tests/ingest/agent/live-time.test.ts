import { expect, test } from 'vitest';
import { tickTime } from '../../../ingest/agent/sources/lines/cells.js';
import { Collector } from '../../../ingest/agent/sources/live/collector.js';
import { hostClock } from '../../../ingest/agent/sources/live/host-clock.js';
import { benchOf, gatherer, steps } from '../../support/live.js';

const START_US = 1.8e15;
const SPEED = { channel: 'speed', unit: 'rpm', raw: false };

/** A device with a millisecond counter, on a host whose clock the test sets. */
function device(bits = 32) {
  const { got, take, log } = gatherer();
  let nowMs = 0;
  const collector = new Collector(benchOf(''), () => START_US + Math.round(nowMs * 1000), log);
  return {
    got,
    collector,
    send(atMs: number, ticks?: number) {
      nowMs = atMs;
      const time = ticks === undefined ? undefined : tickTime(ticks % 2 ** bits, { unit: 1e-3, bits });
      collector.add([{ time, targets: [SPEED], values: [atMs] }]);
    },
    idleUntil(ms: number) {
      for (; nowMs < ms; nowMs += 50) take(collector.take());
    },
    timesMs() {
      take(collector.finish());
      return got.times.speed.map((us) => (us - START_US) / 1000);
    },
  };
}

test.each([
  [
    'a wrap-around',
    16,
    [
      [0, 65_520],
      [17, 65_530],
      [21, 65_540],
    ],
    [0, 10, 20],
  ],
  [
    'two wrap-arounds in a silence',
    16,
    [
      [0, 0],
      [140_003, 140_000],
    ],
    [0, 140_000],
  ],
  [
    'a restart',
    32,
    [
      [0, 9000],
      [10, 9010],
      [2000, 0],
      [2013, 10],
    ],
    [0, 10, 2000, 2010],
  ],
  [
    'a restart that looks like a wrap-around',
    16,
    [
      [0, 50_000],
      [10, 50_010],
      [2000, 0],
      [2013, 10],
    ],
    [0, 10, 2000, 2010],
  ],
  [
    'a line that lost its first digit',
    32,
    [
      [0, 19_000],
      [10, 9010],
      [20, 19_020],
    ],
    [0, 20],
  ],
  [
    'a garbled digit',
    32,
    [
      [0, 19_000],
      [10, 79_010],
      [20, 19_020],
    ],
    [0, 20],
  ],
  [
    'a repeated count',
    32,
    [
      [0, 5],
      [0, 5],
      [1, 6],
    ],
    [0, 0.001, 1],
  ],
])('the tick counter survives %s', (_, bits, samples, expected) => {
  const board = device(bits);
  for (const [atMs, ticks] of samples) board.send(atMs, ticks);
  expect(board.timesMs()).toEqual(expected);
});

test.each([
  [4000, 4000],
  [1500, 4007],
])('after 4 s unplugged, a count of %i is put at %i ms', (ticks, expected) => {
  const board = device();
  board.send(0, 0);
  board.collector.interrupt();
  board.send(4007, ticks);
  expect(board.timesMs()).toEqual([0, expected]);
});

test.each([0.995, 1, 1.005])('a clock running at %f is held to the host for an hour, smoothly', (pace) => {
  const board = device(16);
  const truth = Array.from({ length: 36_000 }, (_, i) => (i * 100) / pace);
  for (const [i, ms] of truth.entries()) board.send(ms + ((i * 7919) % 23), i * 100);
  const times = board.timesMs();
  const errors = times.map((ms, i) => Math.abs(ms - truth[i]));
  expect(Math.max(...errors)).toBeLessThan(120);
  expect(Math.max(...errors.slice(6000))).toBeLessThan(5);
  expect(Math.max(...steps(times.slice(6000)).map((step) => Math.abs((step * pace) / 100 - 1)))).toBeLessThan(2e-4);
});

test('an idle source moves until on, and later samples stay beyond it', () => {
  const [timed, untimed] = [device(), device()];
  timed.send(0, 0);
  untimed.send(0);
  for (const board of [timed, untimed]) board.idleUntil(10_000);
  expect((timed.got.untilUs - START_US) / 1000).toBeGreaterThan(4000);
  expect((untimed.got.untilUs - START_US) / 1000).toBeGreaterThan(9000);
  timed.send(10_000, 10);
  expect(timed.timesMs()).toEqual([0, 10_000]);
  expect(timed.got.logged.join()).toMatch(/late samples/);
});

test('the host clock keeps its pace when the system clock steps back, and follows it forward', () => {
  const logged = [];
  let [wall, steady] = [1e6, 0];
  const now = hostClock((line) => logged.push(line), { wallMs: () => wall, steadyMs: () => steady });
  [wall, steady] = [0.5e6, 10];
  expect([now(), now()]).toEqual([1_000_010_000, 1_000_010_000]);
  [wall, steady] = [2e6, 20];
  expect(now()).toBe(2e9);
  expect(logged).toEqual([expect.stringMatching(/stepped back/), expect.stringMatching(/stepped forward/)]);
});
