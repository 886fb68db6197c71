import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { benchStatus, startRun, stopRun } from '../../ingest/protocol/run-client.js';
import { runCli, startCli } from '../support/cli.js';
import { eventually, lacks, startInflux, startMosquitto } from '../support/servers.js';
import { tempFolder } from '../support/temp.js';

/** It may end before the broker has read it all, so wait for its effect before acting on another connection. */
async function publish({ port }, topic, lines, ...flags) {
  const child = execFile('mosquitto_pub', ['-h', '127.0.0.1', '-p', String(port), '-t', topic, '-l', ...flags]);
  child.stdin.end(`${lines.join('\n')}\n`);
  expect(await once(child, 'exit')).toEqual([0, null]);
}

async function serve(cwd, broker, ...more) {
  const started = startCli(['serve', '--bench', 'rig.yaml', '--broker', broker.url, ...more], { cwd });
  await started.waitFor(/Recording/);
  return started;
}

function folderWith(more = '') {
  const cwd = tempFolder();
  writeFileSync(join(cwd, 'rig.yaml'), `version: 1\nname: rig\nrig: generic\n${more}`);
  return cwd;
}

/** 20 m/s for 1 s, a stop at 5 m/s², and 1 s at rest: v²/2a is 40 m. */
const stopFrom = (ms) =>
  Array.from({ length: 600 }, (_, i) => ({ time: ms + 10 * i, speed: Math.min(20, Math.max(0, 25 - i / 20)) }));

const clientOf = ({ url }) => ({ broker: url, bench: 'rig', log: () => {}, timeoutMs: 30_000 });

/** Waits until the recorder has stored the device's samples up to this one. */
const storedUpTo = (broker, { speed }) =>
  eventually(async () =>
    expect((await benchStatus(clientOf(broker))).sources).toMatchObject([{ channels: [{ value: speed }] }]),
  );

test.skipIf(lacks('mosquitto', 'influxd'))('a burst from mosquitto_pub is stored whole, and once', async () => {
  const [broker, influx] = await Promise.all([startMosquitto(), startInflux()]);
  const cwd = folderWith('topics: [{ topic: plant/pressure, channel: pressure_in, unit: bar }]');
  await publish(broker, 'plant/pressure', ['1'], '-r', '-q', '1');
  await serve(cwd, broker, '--influx', influx.url);
  await publish(broker, 'plant/pressure', ['2'], '-r', '-q', '1');
  const burst = Array.from({ length: 10_000 }, (_, speed) => JSON.stringify({ speed }));
  await publish(broker, 'benchcert/rig/json', burst.toSpliced(5000, 0, '{oops'));
  await eventually(async () => {
    const rows = await influx.query('SELECT speed_m_per_s AS speed FROM samples');
    expect(rows.map(({ speed }) => speed).join()).toBe(burst.map((_, i) => i).join());
  });
  await eventually(async () =>
    expect(await influx.query('SELECT pressure_in_bar FROM samples')).toMatchObject([{ pressure_in_bar: 2 }]),
  );
  await publish(broker, 'benchcert/rig/jsno', ['{"speed": 1}']);
  await eventually(async () => expect((await benchStatus(clientOf(broker))).setAside.count).toBeGreaterThan(1));
  const { stdout } = await runCli(['run', 'status', '--bench', 'rig.yaml', '--broker', broker.url], { cwd });
  expect(stdout).toMatch(/Set aside +2; the latest on benchcert\/rig\/jsno: the topic is unknown/);
  expect(stdout).toMatch(/json .* stamped on arrival +0 +speed 9999 m\/s/);
});

test.skipIf(lacks('mosquitto', 'influxd'))('a run over a device ends, and measures the stop', async () => {
  const [broker, influx] = await Promise.all([startMosquitto(), startInflux()]);
  await serve(folderWith(), broker, '--influx', influx.url);
  await startRun(clientOf(broker), { settings: {} });
  const samples = stopFrom(Date.now() + 1);
  await publish(broker, 'benchcert/rig/json', [JSON.stringify(samples)]);
  await storedUpTo(broker, samples.at(-1));
  expect(await stopRun(clientOf(broker), { wait: true })).toMatchObject({ verdict: 'none' });
  await eventually(async () => {
    const [{ value }] = await influx.query("SELECT value FROM metrics WHERE metric = 'braking_distance'");
    expect(value).toBeCloseTo(40, 1);
  });
});

test.skipIf(lacks('mosquitto', 'influxd'))('a clock that steps back overwrites nothing in InfluxDB', async () => {
  const [broker, influx] = await Promise.all([startMosquitto(), startInflux()]);
  await serve(folderWith(), broker, '--influx', influx.url);
  const time = Date.now() - 60_000;
  const lines = [0, 1, 2, 1, 2, 3].map((ms, speed) => JSON.stringify({ time: time + ms, speed }));
  await publish(broker, 'benchcert/rig/json', lines);
  await eventually(async () => {
    const rows = await influx.query('SELECT speed_m_per_s AS speed FROM samples GROUP BY source');
    expect(rows.map((row) => [row.speed, row.time / 1000 - time]).sort()).toEqual(
      [0, 1, 2, 1, 2, 3].map((ms, speed) => [speed, ms]),
    );
  });
});

test.skipIf(lacks('mosquitto'))('an open run and an armed trigger survive kill -9', async () => {
  const broker = await startMosquitto();
  const cwd = folderWith(`trigger:
  start: { channel: speed, below: 19 m/s, hysteresis: 0.5 m/s }
  end: { channel: speed, below: 0.1 m/s }
  before: 1 s
  after: 0.5 s
  armed: false`);
  const first = await serve(cwd, broker);
  const armed = await runCli(['run', 'arm', '--bench', 'rig.yaml', '--broker', broker.url, '--specimen', 'disc 7'], {
    cwd,
  });
  expect(armed.stdout).toMatch(/armed on speed below 19 m\/s.*specimen disc 7/);
  const lines = stopFrom(Date.now()).map((sample) => JSON.stringify(sample));
  await publish(broker, 'benchcert/rig/json', lines.slice(0, 300));
  await first.waitFor(/opened a run/);
  await storedUpTo(broker, JSON.parse(lines[299]));
  await first.stop('SIGKILL');

  const second = await serve(cwd, broker);
  await eventually(() => expect(second.output.stderr).toContain('is recovered'));
  const { runs, trigger } = await benchStatus(clientOf(broker));
  expect([runs, trigger.armed]).toMatchObject([[{ state: 'open', openedBy: 'trigger' }], { specimen: 'disc 7' }]);
  await publish(broker, 'benchcert/rig/json', lines.slice(300));
  // Nothing shows that the device published nothing while no recorder listened.
  await second.waitFor(/R00001 on rig: inconclusive/);
});
