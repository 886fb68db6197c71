import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { Forwarder } from '../../../ingest/influx/forwarder.js';
import { InfluxV1Writer } from '../../../ingest/influx/writer-v1.js';
import { eventually } from '../../support/servers.js';

/** Forwards the items 1 to `end`, one a write, to a writer that the test answers by hand. */
function forwarding(end) {
  const state = { cursor: 0, writes: [], log: [] };
  const feed = {
    name: 'items',
    cursor: () => state.cursor,
    setCursor: (position) => Object.assign(state, { cursor: position }),
    end: () => end,
    after: (position) => (position < end ? { lines: `${position + 1}`, through: position + 1 } : undefined),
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

async function writeTo(reply, lines = 'm v=1 1\n') {
  const server = createServer(async (request, response) => {
    const [status, body] = reply(Buffer.concat(await request.toArray()).toString());
    response.writeHead(status).end(body);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  const writer = new InfluxV1Writer({ url: `http://127.0.0.1:${server.address().port}`, database: 'd' });
  return (await writer.write(lines, new AbortController().signal)).status;
}

test.each([
  [204, '', 'accepted'],
  [400, '{"error":"partial write: field type conflict"}', 'rejected'],
  [400, 'Client sent an HTTP request to an HTTPS server.', 'retry'],
  [200, '<html>some other server</html>', 'retry'],
  [401, '{"error":"authorization failed"}', 'retry'],
  [404, '{"error":"database not found"}', 'retry'],
  [429, '', 'retry'],
  [503, '', 'retry'],
])('a reply of %i %s means %s', async (status, body, outcome) => {
  expect(await writeTo(() => [status, body])).toBe(outcome);
});

test('a write that is too large is split between lines', async () => {
  const lines = Array.from({ length: 9 }, (_, i) => `m v=${i} ${i}\n`).join('');
  const taken = [];
  expect(await writeTo((body) => (body.length > 20 ? [413] : taken.push(body) && [204]), lines)).toBe('accepted');
  expect(taken.join('')).toBe(lines);
  expect(taken.every((body) => body.endsWith('\n'))).toBe(true);
});
