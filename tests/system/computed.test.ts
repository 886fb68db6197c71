import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { termLabel } from '../../core/wording/terms.js';
import { nowUs } from '../../ingest/protocol/clock.js';
import { lacksBrowser, openPage } from '../support/browser.js';
import { runCli, startCli } from '../support/cli.js';
import { readout, shows } from '../support/console-page.js';
import { open as openBoard } from '../support/grafana.js';
import { open, site } from '../support/history-page.js';
import { eventually, lacks, startInflux, startMosquitto } from '../support/servers.js';
import { bench, frameOf, startDevice } from '../support/stream.js';
import { tempFolder } from '../support/temp.js';

const CYLINDER = `version: 1
name: ${bench.name}
title: Cylinder
rig: generic
constants: { area: 2000 mm² }
channels:
  speed: { unit: mm/s, accuracy: 0.5 % of reading }
  cap: { unit: MPa, accuracy: 0.05 MPa, label: { en: Cap-end pressure, es: Presión lado émbolo } }
  force: { unit: kN, formula: cap * area, label: { en: Rod <force>, es: Fuerza del vástago } }
procedures:
  motion:
    windows: { extending: { while: speed > 50 mm/s, label: Extension } }
    metrics: { thrust: { window: extending, unit: kN, formula: mean(force), label: { en: Mean thrust, es: Empuje medio } } }
    requirements: [{ metric: thrust, min: 15 kN, source: Example }]
  proof:
    label: Proof load
    settings: { target: 12 kN }
    metrics: { most: { window: run, unit: kN, formula: max(force), label: Greatest force } }
    requirements: [{ metric: most, min: 1.25 * target, source: Example }]
`;

/** Out at 100 mm/s and back at 150 mm/s, always at 8 MPa, which is 16 kN. */
const stroke = (t: number) => Math.max(0, Math.min(1, 4 * (t - 1), 4 * (4 - t)));
const ROWS = Array.from(
  { length: 1000 },
  (_, i) => `${i / 100},${100 * stroke(i / 100) - 150 * stroke(i / 100 - 5)},${8 + 0.001 * Math.sin(i)}\n`,
);

test.skipIf(lacksBrowser || lacks('influxd', 'mosquitto'))(
  "a computed channel and the bench file's own metrics reach the console, InfluxDB, Grafana's queries and an export",
  async () => {
    const [influx, broker, cwd] = await Promise.all([startInflux(), startMosquitto(), tempFolder()]);
    writeFileSync(join(cwd, 'bench.yaml'), CYLINDER);
    writeFileSync(join(cwd, 'strokes.csv'), `time [s],speed [mm/s],Cap-end pressure [MPa]\n${ROWS.join('')}`);
    const [own, live] = [
      ['--bench', 'bench.yaml'],
      ['--broker', broker.url, '--influx', influx.url],
    ];
    const cli = async (...args: string[]) => {
      const { stdout, stderr } = await runCli(args, { cwd });
      return stdout + stderr;
    };
    const [, url] = await startCli(['serve', '--port', '0', ...own, ...live], { cwd }).waitFor(
      /Console\s+(http:\/\/127\.0\.0\.1:\d+)/,
    );
    await cli('agent', '--source', 'file:strokes.csv', ...own, '--broker', broker.url, '--pace', '0');
    const count = async () => (await influx.query('SELECT count("force_kN"), mean("force_kN") FROM samples'))[0];
    await eventually(async () => expect(await count()).toMatchObject({ count: 1000, mean: expect.closeTo(16, 3) }));
    await eventually(async () =>
      expect(await influx.query(`SELECT * FROM metrics WHERE metric = 'thrust'`)).toHaveLength(1),
    );
    expect(JSON.parse(await cli('verify', '--json', '--influx', influx.url)).problems).toEqual([]);
    await influx.query('DROP MEASUREMENT samples');
    await cli('refill', '--influx', influx.url);
    expect(await count()).toMatchObject({ count: 1000 });

    await cli('dashboards', '--out', 'grafana', ...own, '--lang', 'es');
    const board = (name: string) => JSON.parse(readFileSync(join(cwd, `grafana/dashboards/${name}.json`), 'utf8'));
    const plot = board(`bench-${bench.name}`).panels.find(({ title }) => title === 'Fuerza del vástago');
    expect(plot.targets[0].query).toContain('max("force_kN")');
    const history = await openBoard(influx, board('benchcert-history'), { from: 0, to: Date.now() + 3_600_000 });
    const trend = async (title: string, id: string) =>
      (await history.repeated(title))[id].map(({ value }) => Math.round(value));
    const thrust = `${bench.name}: Empuje medio (kN)`;
    expect([await trend(thrust, 'measured'), await trend(thrust, 'lowerLimit')]).toEqual([[16], [15]]);
    const speeds = `${bench.name}: ${termLabel('steady_speed', 'es')} (mm/s)`;
    expect([await trend(speeds, 'measured'), await trend(speeds, 'measuredReverse')]).toEqual([[100], [150]]);

    await cli('export', 'R00001', '--out', 'back.csv');
    expect(readFileSync(join(cwd, 'back.csv'), 'utf8')).toMatch(/force \[kN\]\n.*,16\n/);
    expect(await cli('analyse', 'back.csv', ...own, '--json')).toMatch(/"verdict": "pass"/);
    expect(await cli('analyse', 'back.csv', ...own, '--map', 'force=4')).toMatch(/force is computed/);
    writeFileSync(join(cwd, 'read.csv'), 'Empuje medio [kN]\n14\n');
    expect(await cli('analyse', 'read.csv', '--readings', ...own, '--json')).toMatch(/"verdict": "fail"/);

    const { page } = await openPage(`${url}/#/runs/R00001`);
    await shows(page.locator('main'), /Mean thrust.*16\.\d+ ± [\d.]+ kN\s+≥ 15 kN/);
    await shows(page.locator('main'), /Extension/);
    await shows(page.locator('main'), /in reverse/);
    //SHOT run
    const { send } = await startDevice(broker.url);
    let sequence = 0;
    const timer = setInterval(() => send(frameOf(++sequence, [nowUs()], [50], { channel: 'cap', unit: 'bar' })), 50);
    onTestFinished(() => clearInterval(timer));
    await page.goto(`${url}/#/benches/${bench.name}`);
    await shows(readout(page, 'force'), '10.00');
    await shows(page.locator('[data-channel="force"]'), /Rod <force>.*kN/s);
    await page.getByLabel('Procedure').selectOption({ label: 'Proof load' });
    await shows(page.locator('.plan'), /Greatest force\s+≥ 15 kN/);
    await page.getByRole('textbox', { name: 'target' }).fill('16');
    await shows(page.locator('.plan'), /≥ 20 kN/);
    //SHOT bench
  },
);

test.skipIf(lacksBrowser)('the page of 5,000 cycles, half of them failed, stays short', async () => {
  const { cwd, cli } = await site([]);
  writeFileSync(
    join(cwd, 'bench.yaml'),
    `version: 1
name: pulses
rig: generic
channels: { pressure: { unit: bar, accuracy: 0.25 % of reading }, valve_command: {} }
procedures:
  endurance:
    windows: { pulse: { every: valve_command } }
    metrics: { top: { window: pulse, unit: bar, formula: max(pressure) } }
    requirements: [{ metric: top, min: 180 bar, source: Example }]
`,
  );
  const row = (i: number) =>
    `${i / 50},${(100 - i / 5000) * (1 - Math.cos((Math.PI * i) / 10))},${Number(i % 20 >= 2 && i % 20 < 12)}\n`;
  const rows = Array.from({ length: 100_010 }, (_, i) => row(i));
  writeFileSync(join(cwd, 'pulses.csv'), `time [s],pressure [bar],valve_command\n${rows.join('')}`);
  await cli('import', 'pulses.csv', '--bench', 'bench.yaml');
  const { page, says, press } = await open(cwd, '/runs/R00001');
  await says('main', 'Cycles: 5000');
  await says('.window', /\d/);
  //SHOT many
  expect(await page.locator('main *').count()).toBeLessThan(1500);
  await press('Show more (4980 left)');
  await says('main', 'Event 220:');
});
