import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli, startCli } from '../support/cli.js';
import { startScripted } from '../support/scripted-http.js';
import { eventually, lacks, startInflux, startMosquitto } from '../support/servers.js';
import { bench, frameOf, startDevice } from '../support/stream.js';
import { tempFolder } from '../support/temp.js';

test.skipIf(lacks('influxd', 'mosquitto'))(
  'a refill gives what the live path gave, with or without the journal',
  async () => {
    const [influx, broker] = await Promise.all([startInflux(), startMosquitto()]);
    const data = tempFolder();
    const site = ['--data', data, '--broker', broker.url, '--influx', influx.url];
    const serve = startCli(['serve', '--bench', bench.name, ...site]);
    await serve.waitFor(/Recording/);
    const refill = (database) => runCli(['refill', ...site], { env: { BENCHCERT_DATABASE: database } });
    const contents = (database) =>
      Promise.all(
        ['samples', 'runs', 'metrics'].map((name) => influx.query(`SELECT * FROM ${name} GROUP BY *`, database)),
      );

    // A stop from 600 rpm, whose speed passes from one source to another. A third gives psi where the bench has another unit.
    const settings = ['--set', 'aircraft=t34-mentor', '--set', 'condition=landing'];
    const started = await runCli(['run', 'start', '--bench', bench.name, ...settings, ...site]);
    expect(started.status, started.stderr).toBe(0);
    // The recorder's clock is finer than this one, so the samples keep clear of the run's ends.
    const startUs = (Date.now() + 10) * 1000 + 7;
    const times = (from, to) => Array.from({ length: to - from }, (_, i) => startUs + 101 * (from + i));
    const rpm = (from, to) => times(from, to).map((_, i) => Math.min(6000, Math.max(0, 8000 - 11 * (from + i))) / 10);
    const device = await startDevice(broker.url);
    device.send(
      frameOf(1, times(0, 500), rpm(0, 500), { source: 'first', last: true }),
      frameOf(1, times(500, 1000), rpm(500, 1000), { source: 'second', last: true }),
      frameOf(1, times(0, 1000), rpm(0, 1000), { source: 'gauge', channel: 'pressure', unit: 'psi', last: true }),
    );
    await eventually(() => expect(Date.now() * 1000 > startUs + 111_000 && device.receipts.length).toBeGreaterThan(2));
    await runCli(['run', 'stop', '--bench', bench.name, ...site]);
    device.send(frameOf(1, [(Date.now() + 10) * 1000], [12.5], { source: 'idle', last: true }));
    const live = await eventually(async () => {
      const all = await contents('benchcert');
      expect([all[0].length, all[1].length]).toEqual([2001, 1]);
      return all;
    });

    for (const _ of [1, 2]) {
      const refilled = await refill('while_serving');
      expect(refilled, refilled.stderr).toMatchObject({
        status: 0,
        stdout: expect.stringMatching(/Wrote 1 sealed run /),
      });
      expect(await contents('while_serving')).toEqual(live);
    }

    await serve.stop();
    for (const name of ['journal.db', 'runs.db']) rmSync(join(data, name));
    expect((await refill('from_runs')).status).toBe(0);
    expect(await contents('from_runs')).toEqual([live[0].filter(({ source }) => source !== 'idle'), live[1], live[2]]);

    const locked = await startScripted(() => [401, { error: 'authorization failed' }]);
    expect(await runCli(['refill', '--data', data, '--influx', locked.url])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/refused the login.*run it again/s),
    });

    const samples = join(data, 'runs/R00001.1/samples-1.csv.gz');
    chmodSync(samples, 0o600);
    writeFileSync(samples, 'changed');
    expect(await refill('damaged')).toMatchObject({ status: 1, stdout: expect.stringMatching(/damaged: R00001.1/) });
  },
);

test.skipIf(lacks('influxd', 'mosquitto'))(
  "a simulated stop's metrics and samples come back from its sealed run alone",
  async () => {
    const influx = await startInflux();
    const site = ['--data', tempFolder(), '--influx', influx.url, '--broker', (await startMosquitto()).url];
    const serve = startCli(['serve', '--bench', bench.name, ...site]);
    const agent = await runCli(['agent', '--bench', bench.name, '--source', 'simulator', '--pace', '0', ...site]);
    await serve.waitFor(/Certificate/);
    // A recorder that is stopped leaves what it has not yet forwarded for its next start.
    await eventually(async () => {
      const [{ time, ...counts }] = await influx.query('SELECT count(*) FROM samples');
      expect(agent.stdout).toContain(`${Object.values(counts).reduce((sum, count) => sum + count)} values`);
      expect(await influx.query('SELECT * FROM metrics')).not.toEqual([]);
    });
    await serve.stop();
    rmSync(join(site[1], 'journal.db'));
    const { status, stderr } = await runCli(['refill', ...site], { env: { BENCHCERT_DATABASE: 'again' } });
    expect(status, stderr).toBe(0);
    for (const query of ['SELECT * FROM metrics', 'SELECT count(*), max(*) FROM samples GROUP BY *']) {
      const live = await influx.query(query);
      const close = (row) =>
        Object.entries(row).map(([k, v]) => [k, /^max/.test(k) && v !== null ? expect.closeTo(v, 9) : v]);
      expect(live).not.toEqual([]);
      expect(await influx.query(query, 'again')).toEqual(live.map((row) => Object.fromEntries(close(row))));
    }
  },
);
