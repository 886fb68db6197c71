import { Writable } from 'node:stream';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Events, MAX_UNSENT_BYTES } from '../../../dashboards/console/server/events.js';
import { LiveFeed } from '../../../lab/console/live-feed.js';
import { frameOf } from '../../support/stream.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function feeding() {
  const feed = new LiveFeed((problem) => expect.fail(problem));
  const sent = [];
  feed.listen({ samples: (samples) => sent.push(samples), finished() {} });
  const add = (...frames) => {
    for (const frame of frames) feed.add('rig', frame);
    vi.advanceTimersByTime(50);
  };
  return { feed, sent, add };
}

/** The nth second at 1 kHz, in bar. */
const second = (n: number, value = (_: number) => 1, more = {}) => {
  const indices = Array.from({ length: 1000 }, (_, i) => i);
  const times = indices.map((i) => n * 1e6 + i * 1000);
  return frameOf(n, times, indices.map(value), { channel: 'pressure_in', unit: 'bar', ...more });
};

test('a one-sample spike survives thinning, a missing cell is left out, and 30 s are kept', () => {
  const { feed, sent, add } = feeding();
  add(second(1, (i) => ({ 333: 250, 500: Number.NaN, 777: -1 })[i] ?? 1));
  const { time, values, unit } = sent[0].channels.pressure_in;
  expect([unit, Math.min(...values), Math.max(...values)]).toEqual(['Pa', -1e5, 250e5]);
  expect(time[values.indexOf(250e5)]).toBe(1.333);
  expect(time.length).toBeLessThan(110);
  for (let n = 2; n < 100; n++) add(second(n));
  expect(feed.history('rig').channels.pressure_in.time[0]).toBeCloseTo(70, 1);
});

test('late frames are passed over, and a clock that steps back starts the view again', () => {
  const { sent, add } = feeding();
  add(second(5));
  add(second(4), second(1, undefined, { boot: 'an-old-spool' }));
  expect(sent).toHaveLength(1);
  add({ ...second(2), sequence: 6 });
  expect([sent[1].history, sent[1].channels.pressure_in.time.at(-1)]).toEqual([true, 2.999]);
});

test('real samples never stand beside the leftovers of a simulation', () => {
  const { sent, add } = feeding();
  add(second(1, undefined, { simulated: true, last: true, channel: 'pressure_out' }));
  add(second(2, undefined, { boot: 'real' }));
  expect(sent[0].simulated).toBe(true);
  expect([sent[1].simulated, sent[1].history, Object.keys(sent[1].channels)]).toEqual([false, true, ['pressure_in']]);
});

test('a listener that stops reading costs bounded memory, and catches up from the last seconds', () => {
  const { feed, add } = feeding();
  const events = new Events({ live: feed, status: () => ({}), log: expect.fail });
  events.start();
  let [text, reading, resume] = ['', false, undefined];
  const stream = new Writable({
    write(chunk, _, done) {
      text += chunk;
      if (reading) done();
      else resume = done;
    },
  });
  events.add(stream, 'rig');
  for (let n = 1; n <= 600; n++) add(second(n, Math.sin));
  feed.finished({ id: 'R00001', bench: 'rig', verdict: 'pass' });
  expect(stream.writableLength).toBeGreaterThan(MAX_UNSENT_BYTES);
  expect(stream.writableLength).toBeLessThan(MAX_UNSENT_BYTES + 10_000);

  reading = true;
  resume();
  const [samples, run] = text.trim().split('\n\n').slice(-2);
  expect(samples).toMatch(/"history":true.*600\.999\]/);
  expect(run).toContain('R00001');
  events.stop();
});

test('frames of one sample each are thinned together, and keep their extremes and their newest', () => {
  const { sent, add } = feeding();
  const value = (i: number) => ({ 31: 9, 32: -9, 99: 0.5 })[i] ?? Math.sin(i);
  add(...Array.from({ length: 100 }, (_, i) => frameOf(i + 1, [1e6 + 1000 * i], [value(i)], { unit: 'rad/s' })));
  const { time, values } = sent[0].channels.speed;
  expect([Math.max(...values), Math.min(...values), values.at(-1)]).toEqual([9, -9, 0.5]);
  expect(time).toEqual([...new Set(time)].sort((a, b) => a - b));
  // Five spans of 20 ms, each with its lowest, its highest and its last.
  expect(time.length).toBeLessThanOrEqual(5 * 3);
});
