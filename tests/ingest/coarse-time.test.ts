import { connectAsync } from 'mqtt';
import { expect, onTestFinished, test } from 'vitest';
import { analyse } from '../../analysis/index.js';
import { LineParser } from '../../ingest/agent/sources/lines/parser.js';
import { Collector } from '../../ingest/agent/sources/live/collector.js';
import { startRun, stopRun } from '../../ingest/protocol/run-client.js';
import { Devices } from '../../ingest/recorder/devices.js';
import { benchOf, gatherer, steps } from '../support/live.js';
import { eventually } from '../support/servers.js';
import { embeddedBroker, bench as recorded, startRecorder } from '../support/stream.js';

const START_US = 1.8e15;
const bench = benchOf('channels: { speed: { unit: m/s }, torque: { unit: N·m } }');
/** From 10 m/s to rest in 2 s: 10 m. */
const speedAt = (t: number) => Math.max(0, Math.min(10, 10 - 5 * (t - 3)));

/** Eight seconds of messages, each with its arrival. */
const messages = (rate: number, timeAt: (us: number) => number, firstUs = START_US) =>
  Array.from({ length: 8 * rate }, (_, i) => {
    const us = firstUs + Math.round((i * 1e6) / rate);
    return { us, text: `{"time": ${timeAt(us)}, "speed": ${speedAt(i / rate)}, "torque": nan}` };
  });

function throughAgent(sent) {
  const { got, take, log } = gatherer();
  let nowUs = 0;
  const collector = new Collector(bench, () => nowUs, log);
  const parser = new LineParser({ bench }, collector.problems);
  for (const { us, text } of sent) {
    nowUs = us;
    collector.add([parser.parse(text)]);
    take(collector.take());
  }
  take(collector.finish());
  return got;
}

function asDevice(sent) {
  const { got, take, log } = gatherer();
  const devices = new Devices({ bench, onFrame: (frame) => take([frame]), setAside: log, complain: log });
  for (const { us, text } of sent) devices.receive('benchcert/live/json', Buffer.from(text), us);
  devices.flush();
  return got;
}

const wholeSeconds = (us: number) => Math.floor(us / 1e6);

for (const route of [throughAgent, asDevice]) {
  test.each([
    ['whole seconds', wholeSeconds, 0],
    ['whole seconds, begun just before one', wholeSeconds, 990_000],
    ['whole seconds of local time', (us) => wholeSeconds(us) + 7200, 400_000],
    ['tenths', (us) => Math.floor(us / 1e5) / 10, 30_000],
  ])(`${route.name}: with %s at 50 Hz, a stop of 10 m is 10 m`, (_, timeAt, lateUs) => {
    const sent = messages(50, timeAt, START_US + lateUs);
    const got = route(sent);
    expect(got.times.speed).toEqual(sent.map(({ us }) => us));
    expect([...got.onArrival]).toEqual([true]);
    const time = Float64Array.from(got.times.speed, (us) => (us - sent[0].us) / 1e6);
    const speed = { time, values: Float64Array.from(got.values.speed), unit: 'm/s', stampedOnArrival: true };
    const recording = { startUs: START_US, channels: new Map([['speed', speed]]), simulated: true, findings: [] };
    const { events, findings } = analyse(recording, bench);
    expect(events[0].metrics.braking_distance.value).toBeCloseTo(10, 1);
    expect(findings.map(({ reason }) => reason)).toContain('stamped-on-arrival');
  });

  test(`${route.name}: whole seconds at 1 Hz are kept, whatever the delay`, () => {
    const got = route(messages(1, wholeSeconds).map(({ us, text }, i) => ({ us: us + (i % 3) * 70_000, text })));
    expect([steps(got.times.speed), [...got.onArrival]]).toEqual([Array(7).fill(1e6), [false]]);
  });

  test(`${route.name}: what comes faster than real time is not squeezed into its arrivals`, () => {
    const { times } = route(messages(50, wholeSeconds).map(({ text }, i) => ({ us: START_US + 10 * i, text })));
    expect((times.speed.at(-1) - times.speed[0]) / 1e6).toBeCloseTo(7, 3);
  });
}

async function runOf(payloadAt: (startUs: number) => string) {
  const broker = await embeddedBroker();
  const { runs, recorder, journal } = await startRecorder(broker);
  const client = { broker, bench: recorded.name, log: () => {}, timeoutMs: 30_000 };
  const device = await connectAsync(broker);
  onTestFinished(() => device.endAsync(true));
  const { startUs } = await startRun(client, { settings: { aircraft: 't34-mentor', condition: 'landing' } });
  await device.publishAsync(`benchcert/${recorded.name}/json`, payloadAt(startUs), { qos: 1 });
  await eventually(() => expect(journal.lastId() || journal.setAsideCount()).toBeTruthy());
  await stopRun(client, { wait: true });
  await recorder.idle();
  return runs[0].recording.findings;
}

test('a run whose device sent nothing readable ends, and says so', async () => {
  expect(await runOf(() => '{"speed": ')).toMatchObject([{ reason: 'nothing-readable' }]);
});

test('samples in bunches that nothing can tell apart make a run invalid', async () => {
  const rows = (us) => Array.from({ length: 60 }, (_, i) => ({ time: us + 1 + Math.floor(i / 20) * 1e5, speed: i }));
  expect(await runOf((us) => JSON.stringify(rows(us)))).toContainEqual(
    expect.objectContaining({ reason: 'times-bunched', effect: 'invalid' }),
  );
});
