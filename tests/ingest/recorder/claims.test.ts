import { expect, onTestFinished, test, vi } from 'vitest';
import { encodeClaim } from '../../../ingest/protocol/claim.js';
import { benchStatus } from '../../../ingest/protocol/run-client.js';
import { Claims, GONE_AFTER_TICKS } from '../../../ingest/recorder/claims.js';
import { runCli } from '../../support/cli.js';
import { eventually } from '../../support/servers.js';
import { bench, embeddedBroker, frameOf, startDevice, startRecorder } from '../../support/stream.js';

test('a second recorder of a bench stands by, both say so, and the demo keeps off', async () => {
  const broker = await embeddedBroker();
  const [first, second] = [await startRecorder(broker), await startRecorder(broker)];
  await eventually(() => expect([first.logged, second.logged].map(({ length }) => length)).toEqual([1, 1]));
  const { send, publish } = await startDevice(broker);
  send(frameOf(1, [1], [1]));
  publish('json', '{"speed": 1}');
  await eventually(() => expect(first.journal.lastId()).toBe(2));
  expect(first.logged).toEqual([expect.stringMatching(/another recorder.*also claims.*keeps it/)]);
  expect(second.logged).toEqual([expect.stringMatching(/another recorder.*also claims.*stands by/)]);
  expect(await benchStatus({ broker, bench: bench.name, log: () => {} })).toMatchObject({
    recorder: first.recorder.status(bench.name).recorder,
    rivals: [second.recorder.status(bench.name).recorder],
  });
  const demo = await runCli(['demo', '--exit', '--broker', broker]);
  expect(demo).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`another recorder has bench ${bench.name}`),
  });
  expect([first.journal.lastId(), second.journal.lastId()]).toEqual([2, 0]);
});

test('of recorders that start together, exactly one records', async () => {
  const broker = await embeddedBroker();
  const all = await Promise.all([1, 2, 3].map(() => startRecorder(broker)));
  await eventually(() => expect(all.filter(({ recorder }) => recorder.status(bench.name).recording)).toHaveLength(1));
});

test.each([
  [false, 'recording', /taking over/],
  [true, 'standby', /nobody records/],
])('when the owner falls silent (busy: %s), the other ends up %s', (busy, state, words) => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const logged = [];
  const identity = (id) => ({ id, host: 'h', pid: 1, startedUs: 0 });
  const nothing = () => false;
  const log = (line) => logged.push(line);
  const claims = new Claims({
    bench,
    identity: identity('b'),
    isBusy: nothing,
    onChange: nothing,
    publish: nothing,
    log,
  });
  claims.connected();
  claims.receive(Buffer.from(encodeClaim({ recorder: identity('a'), state: 'recording', sinceUs: 0, busy })));
  for (let tick = 0; tick < GONE_AFTER_TICKS; tick++) {
    expect(claims.state).toBe('standby');
    claims.tick();
    vi.advanceTimersByTime(1000);
  }
  expect([claims.state, logged.at(-1)]).toEqual([state, expect.stringMatching(words)]);
});
