import { join } from 'node:path';
import mqtt from 'mqtt';
import { expect, onTestFinished, test } from 'vitest';
import { Archive } from '../../archive/runs/runs.js';
import { startRun, stopRun } from '../../ingest/protocol/run-client.js';
import { startCli } from '../support/cli.js';
import { eventually, lacks, startInflux, startMosquitto } from '../support/servers.js';
import { bench, frameOf, startDevice } from '../support/stream.js';
import { tempFolder } from '../support/temp.js';

async function serve(cwd, ...args) {
  const started = startCli(['serve', ...args], { cwd });
  await started.waitFor(/Recording/);
  return started;
}

test.skipIf(lacks('mosquitto'))("an operator's run that is open at kill -9 is sealed whole", async () => {
  const [{ url: broker }, cwd] = [await startMosquitto(), tempFolder()];
  const client = { broker, bench: bench.name, log: () => {}, timeoutMs: 30_000 };
  const [first, { send, receipts }] = [await serve(cwd, '--broker', broker), await startDevice(broker)];
  const details = { settings: { aircraft: 't34-mentor', condition: 'landing' }, specimen: 'disc 7' };
  const { startUs: t } = await startRun(client, details);
  send(frameOf(1, [t, t + 5000], [0, 0]));
  await eventually(() => expect(receipts).toHaveLength(1));
  await first.stop('SIGKILL');

  await serve(cwd, '--broker', broker);
  send(frameOf(2, [t + 10_000, t + 15_000], [0, 0], { last: true }));
  await eventually(() => expect(receipts).toHaveLength(2));
  const { id } = await stopRun(client, { wait: true });
  const archive = Archive.open(join(cwd, 'benchcert-data'));
  onTestFinished(() => archive.close());
  const folder = archive.folderOf(archive.get(id));
  expect(folder.details()).toEqual(details);
  expect([...folder.recording().channels.get('speed').time]).toEqual([0, 0.005, 0.01, 0.015]);
  expect(folder.recording().findings).toEqual([]);
});

test.skipIf(lacks('mosquitto', 'influxd'))(
  'two recorders share a broker and an InfluxDB, each with its bench',
  async () => {
    const [broker, influx] = await Promise.all([startMosquitto(), startInflux()]);
    const servers = ['--broker', broker.url, '--influx', influx.url];
    const both = await Promise.all(
      [bench.name, 'generic'].map((name) => serve(tempFolder(), '--bench', name, ...servers)),
    );
    const { send } = await startDevice(broker.url);
    send(frameOf(1, [Date.now() * 1000 - 1e6], [1]));
    const device = await mqtt.connectAsync(broker.url);
    await device.publishAsync('benchcert/generic/json', '{"speed": 2}', { qos: 1 });
    await device.endAsync();
    await eventually(async () =>
      expect(await influx.query('SELECT * FROM samples')).toMatchObject([
        { bench: bench.name, speed_rpm: 1 },
        { bench: 'generic', speed_m_per_s: 2 },
      ]),
    );
    for (const { output } of both) expect(output.stderr).not.toContain('another recorder');
  },
);
