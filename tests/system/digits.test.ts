import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli, startCli } from '../support/cli.js';
import { eventually, lacks, startInflux, startMosquitto } from '../support/servers.js';
import { bench, startDevice } from '../support/stream.js';
import { tempFolder } from '../support/temp.js';

const BENCH = `version: 1
name: ${bench.name}
rig: generic
channels:
  speed: { unit: m/s, conversion: { type: 4-20mA, span: [0 m/s, 4.0137 m/s] } }
  pressure_in: { unit: bar }
topics:
  - { topic: benchcert/${bench.name}/gauge, channel: pressure_in, unit: psi }
`;

test.skipIf(lacks('influxd', 'mosquitto'))(
  'converted readings and another unit reach InfluxDB with few digits, and verify agrees until one changes',
  async () => {
    const [influx, broker, cwd] = await Promise.all([startInflux(), startMosquitto(), tempFolder()]);
    writeFileSync(join(cwd, 'bench.yaml'), BENCH);
    const site = ['--bench', 'bench.yaml', '--broker', broker.url];
    const serve = startCli(['serve', '--port', '0', ...site, '--influx', influx.url], { cwd });
    await serve.waitFor(/Recording/);
    const device = await startDevice(broker.url);
    expect(await runCli(['run', 'start', ...site], { cwd })).toMatchObject({ status: 0 });
    for (const mA of [12.345, 12.346]) device.publish('json', `{"speed":${mA}}`);
    for (const psi of [1450, 1450.1]) device.publish('gauge', `${psi}`);
    const valuesOf = async (field: string) =>
      (await influx.query(`SELECT ${field} FROM samples`)).map((row) => row[field]);
    // 8.345 / 16 of 4.0137 is 2.09339540625, and a psi is 6894.757293168 Pa.
    await eventually(async () => expect(await valuesOf('speed_m_per_s')).toEqual([2.0933954, 2.0936463]));
    await eventually(async () => expect(await valuesOf('pressure_in_bar')).toEqual([99.973981, 99.980876]));
    await runCli(['run', 'stop', ...site], { cwd });
    await serve.waitFor(/Certificate: /);

    const verify = async () => JSON.parse((await runCli(['verify', '--json', '--influx', influx.url], { cwd })).stdout);
    expect(await verify()).toMatchObject({ problems: [], checked: { influx_samples: 6 } });
    const [{ time, source }] = await influx.query('SELECT pressure_in_bar, source FROM samples');
    const body = `samples,bench=${bench.name},source=${source} pressure_in_bar=99.973982 ${time}000`;
    await fetch(`${influx.url}/write?db=benchcert`, { method: 'POST', body });
    expect((await verify()).problems).toMatchObject([{ message: expect.stringContaining('1 altered') }]);
  },
);
