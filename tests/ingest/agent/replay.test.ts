import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { finding } from '../../../core/run/findings.js';
import { replayRecording } from '../../../ingest/agent/replay.js';
import { WINDOW_FRAMES } from '../../../ingest/agent/uplink.js';
import { nowUs } from '../../../ingest/protocol/clock.js';
import { decodeFrame } from '../../../ingest/protocol/frame.js';
import { Link } from '../../../ingest/protocol/link.js';
import { startRun, stopRun } from '../../../ingest/protocol/run-client.js';
import { eventually } from '../../support/servers.js';
import { bench, counted, embeddedBroker, sameNumbers, startRecorder } from '../../support/stream.js';
import { tempFolder } from '../../support/temp.js';

const details = { settings: {}, specimen: 'disc 1' };

async function setUp() {
  const [broker, data] = [await embeddedBroker(), tempFolder()];
  const replay = (recording, more = {}) =>
    replayRecording({ bench, broker, data, details, pace: 0, recording, ...more });
  return { broker, replay, spools: () => readdirSync(join(data, 'spool', bench.name)) };
}

/** Gathers the number of each frame that is published. */
async function watchFrames(broker: string) {
  const seen: number[] = [];
  const onMessage = (_, payload) => seen.push(decodeFrame(payload).sequence);
  const watcher = new Link({ broker, topics: ['benchcert/+/frames/+'], onMessage, log: () => {} });
  onTestFinished(() => watcher.stop());
  await watcher.start();
  return seen;
}

test.each([0, 50])('a replay at pace %i arrives as the same recording, in the units of the bench', async (pace) => {
  const { broker, replay, spools } = await setUp();
  const { recorder, journal, runs } = await startRecorder(broker);
  const recording = { ...counted(5000), findings: [finding('last-line-cut', { details: { line: 7 } })] };
  const beforeUs = nowUs();
  expect(await replay(recording, { pace })).toMatchObject({ values: 5050, unreceipted: 0 });
  await recorder.idle();

  expect(runs).toMatchObject([{ details, recording: { simulated: true, findings: recording.findings } }]);
  expect(runs[0].recording.startUs).toBeGreaterThanOrEqual(beforeUs);
  for (const [name, { time, values, unit }] of recording.channels) {
    expect(runs[0].recording.channels.get(name)).toMatchObject({ time, values, unit });
  }
  const columns = journal.after(0, 999).flatMap(({ payload }) => decodeFrame(payload).blocks.flatMap((b) => b.columns));
  const temperature = columns.find(({ name }) => name === 'temperature');
  expect([temperature.unit, temperature.values[0]]).toEqual(['°C', expect.closeTo(100, 9)]);
  expect(spools()).toEqual([]);
});

test('replays that overlap in time keep their own runs and source names, and stay out of a later run', async () => {
  const { broker, replay } = await setUp();
  const { runs } = await startRecorder(broker);
  const client = { broker, bench: bench.name, log: () => {}, timeoutMs: 30_000 };
  const both = await Promise.all([0, 1e6].map((from) => replay(counted(100_000, from), { name: 'same' })));
  expect(both[0].source).not.toBe(both[1].source);
  await startRun(client, details);
  await replay(counted(1000, 5e6));
  await stopRun(client, { wait: true });
  const torques = runs.map(({ recording }) => recording.channels.get('torque').values);
  expect(torques.map((values) => [values[0], values.length]).sort()).toEqual([
    [0, 100_000],
    [1e6, 100_000],
    [5e6, 1000],
    [5e6, 1000],
  ]);
  expect(runs.flatMap(({ recording }) => recording.findings)).toEqual([]);
});

test('an agent that starts before the recorder holds to its window, and loses nothing', async () => {
  const { broker, replay } = await setUp();
  const seen = await watchFrames(broker);
  const recording = counted(200_000);
  const replayed = replay(recording);
  await eventually(() => expect(seen.length).toBeGreaterThan(WINDOW_FRAMES));
  expect(Math.max(...seen)).toBeLessThanOrEqual(WINDOW_FRAMES);
  const { recorder, runs } = await startRecorder(broker);
  await replayed;
  await recorder.idle();
  await eventually(() => expect(Math.max(...seen)).toBeGreaterThan(WINDOW_FRAMES));
  expect(sameNumbers(runs[0].recording.channels.get('torque').values, recording.channels.get('torque').values)).toBe(
    true,
  );
});

test('the next agent delivers what an interrupted one left, as an invalid run', async () => {
  const { broker, replay, spools } = await setUp();
  const [seen, stop] = [await watchFrames(broker), new AbortController()];
  const replayed = replay(counted(600_000), { pace: 1, signal: stop.signal });
  await eventually(() => expect(Math.max(...seen)).toBeGreaterThan(2));
  stop.abort();
  const cut = await replayed;
  expect(cut.unreceipted).toBeGreaterThan(0);
  expect(spools()).toHaveLength(1);
  const { recorder, runs } = await startRecorder(broker);
  await replay(counted(10));
  await recorder.idle();
  const { recording } = runs.find(({ key }) => key.includes(cut.source));
  expect(recording.findings).toMatchObject([{ reason: 'run-cut', effect: 'invalid' }]);
  expect([...recording.channels.values()].reduce((sum, { values }) => sum + values.length, 0)).toBe(cut.values);
  expect(spools()).toEqual([]);
});

test('what cannot be replayed is refused before anything is sent', async () => {
  const { replay } = await setUp();
  const crowded = counted(2);
  crowded.channels.get('torque').time[1] = 1e-7;
  await expect(replay(crowded)).rejects.toThrow(/less than 1 µs apart/);
  await expect(replay(counted(0))).rejects.toThrow(/no samples/);
  await expect(replay(counted(2), { name: 'a/#' })).rejects.toThrow(/only letters/);
});
