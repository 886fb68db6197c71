import { expect, test } from 'vitest';
import { Health } from '../../../ingest/influx/health.js';
import { nowUs } from '../../../ingest/protocol/clock.js';
import { benchStatus, startRun, stopRun } from '../../../ingest/protocol/run-client.js';
import { eventually } from '../../support/servers.js';
import { bench, embeddedBroker, frameOf, startDevice, startRecorder } from '../../support/stream.js';

const details = { settings: {} };
const reasons = ({ recording }) => recording.findings.map(({ reason, effect }) => `${reason} ${effect}`);

async function setUp(offsetsUs) {
  const broker = await embeddedBroker();
  const client = { broker, bench: bench.name, log: () => {}, timeoutMs: 30_000 };
  const [recording, device] = [await startRecorder(broker), await startDevice(broker, offsetsUs)];
  const committed = (count) => eventually(() => expect(recording.journal.lastId()).toBe(count));
  /** The answer to a ping may come after a request that was sent later, on another connection. */
  const measured = () =>
    eventually(() => {
      const unmeasured = recording.recorder.status(bench.name).sources.filter((one) => one.clockOffsetS === null);
      expect(unmeasured.filter(({ name }) => offsetsUs[name] !== null)).toEqual([]);
    });
  return { ...recording, ...device, client, committed, measured };
}

test.each([
  ['before', true],
  ['after', false],
])('a slow clock first heard %s "run start" loses nothing of the run, and is reported', async (_, early) => {
  const { client, send, committed, measured, runs, logged, journal } = await setUp({ daq: -60e6 });
  const itsNow = () => nowUs() - 60e6;
  const before = frameOf(1, [itsNow() - 5e6], [1]);
  if (early) {
    send(before);
    await eventually(() => expect(logged.join()).toContain('behind'));
  }
  await startRun(client, details);
  const t = itsNow() + 5e5;
  send(before, frameOf(2, [t, t + 1000], [60, 120], { last: true }));
  await committed(2);
  await measured();
  await stopRun(client, { wait: true });
  expect(runs[0].recording.channels.get('speed').values).toHaveLength(2);
  expect(runs[0].recording.findings).toMatchObject([{ code: 'clock', effect: 'reported' }]);
  expect(logged.join()).toMatch(/clock of daq is (59|60)\.\d+ s behind/);
  const [{ clockOffsetS, clockErrorS }] = (await benchStatus(client)).sources;
  expect(Math.abs(clockOffsetS + 60)).toBeLessThanOrEqual(clockErrorS);
  const health = new Health(journal, [bench.name]).lines(0, Math.floor(t / 1000));
  expect(Number(/clock_offset_s=([-\d.]+)/.exec(health)[1])).toBeCloseTo(-60, 0);
});

test.each([
  [{ daq: 0, gauge: 0 }, []],
  [{ daq: 5e6, gauge: 5e6 }, ['clock-offset reported', 'clock-offset reported']],
  [{ daq: 0, gauge: 2e6 }, ['clock-offset reported', 'clocks-apart inconclusive']],
  [{ daq: 0, gauge: null }, ['clock-unmeasured inconclusive']],
])('two sources with the offsets %j give %j', async (offsets, found) => {
  const { client, send, committed, measured, runs } = await setUp(offsets);
  const { startUs: t } = await startRun(client, details);
  const gauge = { source: 'gauge', channel: 'brake_pressure', unit: 'bar', last: true };
  send(frameOf(1, [t, t + 5000], [1, 2], { last: true }), frameOf(1, [t, t + 5000], [1, 2], gauge));
  await committed(2);
  await measured();
  await stopRun(client, { wait: true });
  expect(reasons(runs[0]).sort()).toEqual(found);
});

test("a clock that steps back to before the run's start cannot hide samples from it", async () => {
  const { client, send, committed, measured, runs } = await setUp({});
  const { startUs: t } = await startRun(client, details);
  send(frameOf(1, [t, t + 5000], [1, 2]), frameOf(2, [t - 9e6], [3], { last: true }));
  await committed(2);
  await measured();
  await stopRun(client, { wait: true });
  expect(reasons(runs[0])).toEqual(['clock-stepped-back inconclusive']);
});

test('frames that repeat a time get a series of their own, in one boot or across two', async () => {
  const { send, committed, journal } = await setUp({});
  send(
    frameOf(1, [10, 20], [1, 2]),
    frameOf(3, [50, 60], [5, 6]),
    frameOf(2, [30, 40], [3, 4]),
    frameOf(4, [20, 30], [7, 8]),
    frameOf(5, [45], [9]),
    frameOf(6, [50], [1], { channel: 'torque', unit: 'N·m' }),
    frameOf(1, [30], [10], { boot: 'f'.repeat(16) }),
  );
  await committed(7);
  const series = journal.after(0, 9).map((entry) => journal.streams.seriesOf(entry));
  expect(series).toEqual(['daq', 'daq', 'daq', 'daq~2', 'daq', 'daq', 'daq~3']);
});
