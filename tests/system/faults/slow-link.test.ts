import { expect, test } from 'vitest';
import { replayRecording } from '../../../ingest/agent/replay.js';
import { startProxy } from '../../support/proxy.js';
import { lacks, startMosquitto } from '../../support/servers.js';
import { bench, counted, embeddedBroker, sameNumbers, startRecorder } from '../../support/stream.js';
import { tempFolder } from '../../support/temp.js';

async function drain(broker: string) {
  const { recorder, runs } = await startRecorder(broker);
  const proxy = await startProxy(Number(new URL(broker).port), { bytesPerSecond: 2000 });
  // A time and a value take 16 bytes. They make one frame, which is 33 s on the way.
  const [samples, bytes] = [4096, 4096 * 16];
  const recording = counted(samples);
  recording.channels.delete('temperature');
  const slow = `mqtt://127.0.0.1:${proxy.port}`;
  const sent = await replayRecording({
    bench,
    broker: slow,
    data: tempFolder(),
    details: { settings: {} },
    pace: 0,
    recording,
  });
  await recorder.idle();
  expect(sent).toMatchObject({ values: samples, unreceipted: 0 });
  expect(sameNumbers(runs[0].recording.channels.get('torque').values, recording.channels.get('torque').values)).toBe(
    true,
  );
  expect(proxy.carried.connections).toBe(1);
  expect(proxy.carried.bytes).toBeLessThan(1.1 * bytes);
}

test('a backlog drains over 2 kB/s to the embedded broker, with no frame sent twice', { timeout: 120_000 }, async () =>
  drain(await embeddedBroker()),
);

test.skipIf(lacks('mosquitto'))('so it does to Mosquitto', { timeout: 120_000 }, async () =>
  drain((await startMosquitto()).url),
);
