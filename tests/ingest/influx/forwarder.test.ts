import { expect, onTestFinished, test } from 'vitest';
import { Forwarder } from '../../../ingest/influx/forwarder.js';
import { eventually } from '../../support/servers.js';

/** Forwards the items 1 to `end`, one a write, to a writer that the test answers by hand. */
function forwarding(end, more = {}) {
  const state = { cursor: 0, writes: [], log: [] };
  const feed = {
    name: 'items',
    cursor: () => state.cursor,
    setCursor: (position) => Object.assign(state, { cursor: position }),
    end: () => end,
    after: (position) => (position < end ? { lines: `${position + 1}`, through: position + 1 } : undefined),
    ...more,
  };
  const writer = { write: (lines) => new Promise((answer) => state.writes.push({ lines, answer })) };
  const forwarder = new Forwarder({ feed, writer, log: (message) => state.log.push(message) });
  forwarder.start();
  onTestFinished(() => forwarder.stop());
  return { state, forwarder };
}

test('the cursor never passes a write that has no answer, and a restart sends it again', async () => {
  const { state, forwarder } = forwarding(4);
  expect(state.writes).toHaveLength(4);
  for (const i of [0, 2, 3]) state.writes[i].answer({ status: 'accepted' });
  await eventually(() => expect(state.cursor).toBe(1));
  forwarder.stop();
  forwarder.start();
  expect(state.writes.slice(4).map(({ lines }) => lines)).toEqual(['2', '3', '4']);
});

test('a write to be retried comes again; a rejected one is reported and holds nothing up', async () => {
  const { state, forwarder } = forwarding(2);
  state.writes[0].answer({ status: 'retry', reason: 'busy' });
  await eventually(() => expect(state.writes[2].lines).toBe('1'));
  expect(await forwarder.drain(0)).toBe(false);
  state.writes[1].answer({ status: 'rejected', reason: 'wrong type' });
  state.writes[2].answer({ status: 'accepted' });
  expect(await forwarder.drain(30_000)).toBe(true);
  expect([state.writes.length, forwarder.rejectedWrites]).toEqual([3, 1]);
  expect(state.log.join('\n')).toMatch(/busy.*again.*wrong type/s);
});

test('only the rest of a split write comes again, and not before the server allows', async () => {
  const asked = performance.now();
  const { state, forwarder } = forwarding(2);
  state.writes[0].answer({ status: 'retry', reason: '429', afterMs: 400, rest: 'half of 1', rejected: 'bad' });
  state.writes[1].answer({ status: 'retry', reason: 'no connection' });
  await eventually(() => expect(state.writes.length).toBeGreaterThan(2));
  expect(performance.now() - asked).toBeGreaterThanOrEqual(400);
  await eventually(() => expect(state.writes).toHaveLength(4));
  expect([state.cursor, forwarder.rejectedWrites]).toEqual([0, 1]);
  expect(
    state.writes
      .slice(2)
      .map(({ lines }) => lines)
      .sort(),
  ).toEqual(['2', 'half of 1']);
});

test('a flood has two writes in flight, and more once it is over', async () => {
  let flooded = true;
  const { state } = forwarding(20, { flooded: () => flooded });
  expect(state.writes).toHaveLength(2);
  flooded = false;
  await eventually(() => expect(state.writes.length).toBeGreaterThan(2));
});

test("a batch's memory is given back only if its first write was accepted", async () => {
  const released = [];
  const after = (at) =>
    at < 3 ? { lines: `${at + 1}`, through: at + 1, release: () => released.push(at + 1) } : undefined;
  const { state, forwarder } = forwarding(3, { after });
  state.writes[0].answer({ status: 'retry', reason: 'no answer in time' });
  state.writes[1].answer({ status: 'rejected', reason: 'wrong type' });
  await eventually(() => expect(state.writes).toHaveLength(4));
  expect(released).toEqual([]);
  for (const i of [2, 3]) state.writes[i].answer({ status: 'accepted' });
  expect([await forwarder.drain(30_000), released]).toEqual([true, [3]]);
});
