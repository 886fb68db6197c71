import { expect, test, vi } from 'vitest';
import { encodeFrame } from '../../../ingest/protocol/frame.js';
import { startRun, stopRun } from '../../../ingest/protocol/run-client.js';
import { startBroker } from '../../../ingest/recorder/broker.js';
import { eventually } from '../../support/servers.js';
import { bench, embeddedBroker, frameOf, startDevice, startRecorder } from '../../support/stream.js';

const HOUR = 3600e6;
const details = { settings: { condition: 'a' }, operator: 'Ñ "x"' };
const reasons = ({ recording }) => recording.findings.map(({ reason, effect }) => `${reason} ${effect}`);

async function setUp() {
  const broker = await embeddedBroker();
  const client = { broker, bench: bench.name, log: () => {}, timeoutMs: 30_000 };
  const [recording, device] = [await startRecorder(broker), await startDevice(broker)];
  const committed = (count: number) => eventually(() => expect(recording.journal.lastId()).toBe(count));
  const closed = (key: string) =>
    eventually(() => expect(recording.journal.windows.get(key)?.endUs).toBeTypeOf('number'));
  return { ...recording, ...device, broker, client, committed, closed };
}

test('bad messages are set aside and counted while the rest flow on', async () => {
  const { journal, publish, send, receipts, logged } = await setUp();
  send(frameOf(1, [1], [1]));
  publish('frames/daq', 'hello');
  publish('frames/daq', Buffer.alloc(2 ** 20 + 1));
  publish('frames/other', encodeFrame(frameOf(2, [2], [2])));
  publish('run', '{"version":9}');
  send(frameOf(1, [1], [99]), frameOf(3, [3], [3]));
  await eventually(() => expect(receipts.at(-1)?.ranges.at(-1)).toEqual({ first: 3, last: 3 }));
  expect(journal.after(0, 9).map(({ sequence }) => sequence)).toEqual([1, 3]);
  expect(journal.setAsideCount()).toBe(5);
  expect(logged).toEqual([expect.stringContaining('set aside')]);
});

test('there is no receipt without a commit', async () => {
  const { journal, send, receipts, logged } = await setUp();
  vi.spyOn(journal, 'append').mockImplementationOnce(() => {
    throw new Error('disk full');
  });
  send(frameOf(1, [1], [1]));
  await eventually(() => expect(logged.join()).toContain('disk full'));
  send(frameOf(2, [2], [2]));
  await eventually(() => expect(receipts.map(({ ranges }) => ranges)).toEqual([[{ first: 2, last: 2 }]]));
});

test('a run waits, across a restart, for a missing frame and for every source', async () => {
  const { broker, recorder, journal, client, send, committed, closed } = await setUp();
  const { key, startUs: t } = await startRun(client, details);
  await expect(startRun(client, details)).rejects.toThrow(/has been open/);
  const gauge = { source: 'gauge', channel: 'brake_pressure', unit: 'bar' };
  const late = frameOf(2, [t + 100, t + 200], [NaN, 120]);
  send(frameOf(3, [t + 300], [30]), frameOf(1, [t - 100, t], [1, 60]), frameOf(1, [t + 50], [2], gauge));
  await committed(3);
  const stopped = stopRun(client, { wait: true });
  await closed(key);
  await recorder.stop();

  const again = await startRecorder(broker, journal);
  send(frameOf(4, [t + HOUR], [0]), late, late);
  await committed(5);
  await again.recorder.idle();
  expect(again.runs).toEqual([]);
  send(frameOf(2, [t + HOUR], [0], gauge));
  expect(await stopped).toEqual({ id: 'run-1', verdict: 'fail', certificate: 'stop.pdf' });

  expect(again.runs).toMatchObject([{ key, details, recording: { startUs: t, simulated: false, findings: [] } }]);
  const { speed, brake_pressure } = Object.fromEntries(again.runs[0].recording.channels);
  expect([...speed.time]).toEqual([0, 0.0002, 0.0003]);
  expect([...speed.values]).toEqual([2, 4, 1].map((turns) => expect.closeTo(turns * Math.PI, 12)));
  expect(brake_pressure).toMatchObject({ unit: 'Pa', givenUnit: 'bar', values: Float64Array.of(2e5) });
  await expect(stopRun(client, { wait: true })).rejects.toThrow(/no run is open/);
});

test('without waiting, the findings say what is missing', async () => {
  const { client, send, committed, runs } = await setUp();
  const { startUs: t } = await startRun(client, details);
  send(frameOf(1, [t + 1], [1]), frameOf(4, [t + 4], [4]));
  await committed(2);
  await stopRun(client, { wait: false });
  expect(reasons(runs[0])).toEqual(['frames-missing inconclusive', 'source-behind invalid']);
  expect(runs[0].recording.findings[0].details).toEqual({ count: 2, source: 'daq' });
});

test('a stop that waits says for what', async () => {
  const { client, send, committed } = await setUp();
  const said = [];
  const { startUs: t } = await startRun(client, details);
  send(frameOf(1, [t + 1], [1]), frameOf(4, [t + 4], [4]));
  await committed(2);
  const stopped = stopRun({ ...client, log: (line) => said.push(line) }, { wait: true });
  await eventually(() => expect(said.join()).toMatch(/daq has yet to deliver 2 frames, and is silent.*--no-wait/));
  await stopRun(client, { wait: false });
  await stopped;
});

test('frames lost long before a run do not hold it up', async () => {
  const { client, send, committed, closed, runs } = await setUp();
  const { key, startUs: t } = await startRun(client, details);
  send(frameOf(500, [t - 1, t + 1], [1, 2]));
  await committed(1);
  const stopped = stopRun(client, { wait: true });
  await closed(key);
  send(frameOf(501, [t + HOUR], [3]));
  await stopped;
  expect(reasons(runs[0])).toEqual([]);
});

test('a wrong unit, a second source of a channel and a clock that steps back are never blended in', async () => {
  const { client, send, committed, runs } = await setUp();
  const { startUs: t } = await startRun(client, details);
  const torque = { channel: 'torque', unit: 'N·m' };
  send(
    frameOf(1, [t + 1, t + 5], [1, 5], torque),
    frameOf(2, [t + 3, t + 6], [3, 6], { ...torque, last: true }),
    frameOf(1, [t + 2], [2], { ...torque, source: 'twin', last: true }),
    frameOf(1, [t + 2], [2], { unit: 'bar', source: 'odd', last: true }),
  );
  await committed(4);
  await stopRun(client, { wait: true });
  expect(reasons(runs[0])).toEqual(['two-sources invalid', 'clock-stepped-back inconclusive', 'wrong-unit invalid']);
  expect([...runs[0].recording.channels].map(([name, { values }]) => [name, ...values])).toEqual([['torque', 1, 5, 6]]);
});

test('a run that cannot be finished is reported, kept, and tried again at the next start', async () => {
  const broker = await embeddedBroker();
  const client = { broker, bench: bench.name, log: () => {}, timeoutMs: 30_000 };
  const broken = await startRecorder(broker, undefined, new Error('no ink'));
  const { key } = await startRun(client, details);
  await expect(stopRun(client, { wait: false })).rejects.toThrow(/no ink/);
  expect(broken.logged.join()).toContain('no ink');
  await broken.recorder.stop();
  for (const keys of [[key], []]) {
    const { recorder, runs } = await startRecorder(broker, broken.journal);
    await recorder.stop();
    expect(runs.map((run) => run.key)).toEqual(keys);
  }
});

test('a request that nobody answers, and a port that is taken, say what to do', async () => {
  const broker = await embeddedBroker();
  await expect(startRun({ broker, bench: 'x', log: () => {}, timeoutMs: 300 }, details)).rejects.toThrow(
    /benchcert serve/,
  );
  await expect(startBroker({ port: Number(new URL(broker).port) })).rejects.toThrow(/is taken.*--broker/);
});

test('samples that an agent had to drop count against the run, even where they leave no gap', async () => {
  const { client, send, committed, closed, runs } = await setUp();
  const { key, startUs: t } = await startRun(client, details);
  send(frameOf(1, [t + 1], [500], { channel: 'dropped_samples', unit: '' }), frameOf(2, [t + 100], [60]));
  await committed(2);
  const stopped = stopRun(client, { wait: true });
  await closed(key);
  send(frameOf(3, [t + HOUR], [0]));
  await stopped;
  expect(reasons(runs[0])).toEqual(['samples-dropped inconclusive']);
  expect([...runs[0].recording.channels.keys()]).toEqual(['speed']);
});
