import { expect, test } from 'vitest';
import { runCli, startCli } from '../support/cli.js';
import { eventually, lacks, startInflux, startMosquitto } from '../support/servers.js';
import { bench, frameOf, startDevice } from '../support/stream.js';
import { tempFolder } from '../support/temp.js';

test.skipIf(lacks('influxd', 'mosquitto'))(
  "InfluxDB's samples agree with a live run, until one is altered, one deleted and one added",
  async () => {
    const [influx, broker] = await Promise.all([startInflux(), startMosquitto()]);
    const site = ['--data', tempFolder(), '--broker', broker.url, '--influx', influx.url];
    await startCli(['serve', '--bench', bench.name, ...site]).waitFor(/Recording/);
    await runCli([
      'run',
      'start',
      '--bench',
      bench.name,
      '--set',
      'aircraft=t34-mentor',
      '--set',
      'condition=landing',
      ...site,
    ]);
    // The recorder's clock is finer than this one, so the samples keep clear of the run's ends.
    const startUs = (Date.now() + 10) * 1000 + 7;
    const times = Array.from({ length: 1000 }, (_, i) => startUs + 101 * i);
    const rpm = times.map((_, i) => Math.min(6000, Math.max(0, 8000 - 11 * i)) / 10);
    const device = await startDevice(broker.url);
    device.send(
      frameOf(1, times, rpm, { source: 'tacho', last: true }),
      frameOf(1, times, rpm, { source: 'gauge', channel: 'pressure', unit: 'psi', last: true }),
    );
    await eventually(() => expect(Date.now() * 1000 > startUs + 111_000 && device.receipts.length).toBeGreaterThan(1));
    await runCli(['run', 'stop', '--bench', bench.name, ...site]);
    await eventually(async () => expect(await influx.query('SELECT * FROM samples')).toHaveLength(2000));
    const verify = async () => JSON.parse((await runCli(['verify', '--json', ...site])).stdout);
    expect(await verify()).toMatchObject({ problems: [], checked: { influx_samples: 2000 } });

    const point = (us, value) => `samples,bench=${bench.name},source=tacho speed_rpm=${value} ${us}000`;
    const body = [point(times[10], 599), point(times[20] + 1, 5)].join('\n');
    await fetch(`${influx.url}/write?db=benchcert`, { method: 'POST', body });
    await influx.query(`DELETE FROM samples WHERE source = 'tacho' AND time = ${times[30]}000`);
    const at = (us) => `${new Date(Math.floor(us / 1000)).toISOString().slice(0, -1)}${String(us).slice(-3)}Z`;
    expect((await verify()).problems).toEqual([
      {
        area: 'influx',
        subject: 'R00001.1 speed_rpm',
        message: 'against 1000 sealed samples, InfluxDB has 1 altered, 1 missing and 1 extra',
        details: [
          `extra at ${at(times[20] + 1)}: 5 from source tacho`,
          `altered at ${at(times[10])}: sealed 600, InfluxDB has 599`,
          `missing at ${at(times[30])}: sealed 600`,
        ],
      },
    ]);

    await influx.kill();
    expect((await verify()).problems).toMatchObject([{ message: expect.stringContaining('cannot be reached') }]);
  },
);
