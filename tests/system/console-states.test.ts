import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connectAsync } from 'mqtt';
import { expect, onTestFinished, test } from 'vitest';
import { lacksBrowser, openPage } from '../support/browser.js';
import { runCli, startCli } from '../support/cli.js';
import { press, readout, shows } from '../support/console-page.js';
import { benchText } from '../support/live.js';
import { startProxy } from '../support/proxy.js';
import { freePort, lacks, startMosquitto } from '../support/servers.js';
import { tempFolder } from '../support/temp.js';

const BENCH = benchText(`
channels:
  speed: { unit: rpm, range: [0 rpm, 3000 rpm] }
  pressure_in: { unit: bar, range: [0 bar, 250 bar] }
trigger: { start: { channel: speed, above: 2000 rpm, hysteresis: 100 rpm }, duration: 4 s, after: 0 s, armed: false }
`);

/** `serve`, and a device that keeps sending whatever `reading` holds. */
async function startBench(flags: string[] = [], env = {}) {
  const [cwd, broker] = [tempFolder(), await startMosquitto()];
  writeFileSync(join(cwd, 'live.yaml'), BENCH);
  const serve = startCli(['serve', '--bench', 'live.yaml', '--broker', broker.url, '--port', '0', ...flags], {
    cwd,
    env,
  });
  const [, port] = await serve.waitFor(/Console\s+http:\/\/127\.0\.0\.1:(\d+)/);
  const client = await connectAsync(broker.url);
  const device = { reading: { speed: 1500, pressure_in: 100 } };
  const timer = setInterval(
    () => device.reading && client.publish('benchcert/live/json', JSON.stringify(device.reading)),
    50,
  );
  onTestFinished(() => {
    clearInterval(timer);
    return client.endAsync(true);
  });
  return { port: Number(port), device, cwd, broker };
}

const pageAt = (port: number) => openPage(`http://127.0.0.1:${port}/#/benches/live`);
const skip = lacksBrowser || lacks('mosquitto');

test.skipIf(skip)('a number gives way to words when its channel, its source or the network goes quiet', async () => {
  const { port, device } = await startBench();
  const network = await startProxy(port);
  const { page, problems } = await pageAt(network.port);
  await shows(readout(page, 'pressure_in'), /^100\.0$/);
  await press(page, 'US');
  // 100 bar is 1450.38 psi.
  await shows(readout(page, 'pressure_in'), /^1450$/);
  expect(await page.locator('.title').innerText()).not.toContain('SIMULATED');

  device.reading = { speed: 1500 };
  await shows(readout(page, 'pressure_in'), 'NOT LIVE');
  await shows(readout(page, 'speed'), /^1500$/);

  device.reading = null;
  await shows(page.getByRole('alert'), /STALE DATA|SOURCE OFFLINE/);
  expect(await readout(page, 'speed').innerText()).toBe('NOT LIVE');
  await page.reload();
  await shows(page.locator('[data-channel="speed"]'), /NOT LIVE\s+was 1500 rpm/);

  device.reading = { speed: 1200 };
  await shows(readout(page, 'speed'), '1200');
  expect(problems).toEqual([]);
  network.stall();
  await shows(page.getByRole('alert'), 'NO CONNECTION TO THE SERVER');
  expect(await readout(page, 'speed').innerText()).toBe('NOT LIVE');
  await shows(page.locator('.run-bar'), 'State unknown');
  network.heal();
  await shows(readout(page, 'speed'), '1200');
  await page.close();
});

test.skipIf(skip)(
  'after the token, an armed trigger opens a run with the details typed, InfluxDB being down',
  async () => {
    const token = 'a-token-for-this-test';
    const influx = `http://127.0.0.1:${await freePort()}`;
    const { port, device } = await startBench(['--influx', influx], { BENCHCERT_CONSOLE_TOKEN: token });
    const { page, problems } = await pageAt(port);
    await page.getByLabel('Token').fill('wrong');
    await press(page, 'Sign in');
    await shows(page.getByRole('alert'), 'not the token');
    await page.getByLabel('Token').fill(token);
    await press(page, 'Sign in');
    await shows(page.getByRole('alert'), 'INFLUXDB IS DOWN');
    expect(problems.splice(0)).toEqual([expect.stringContaining('401'), expect.stringContaining('401')]);

    await page.getByLabel('Specimen').fill('Pump 12');
    await press(page, 'Arm trigger');
    await shows(page.locator('.run-bar'), /TRIGGER ARMED\s+Trigger: Speed above 2000 rpm/);
    device.reading = { speed: 2500, pressure_in: 100 };
    await shows(page.locator('.run-bar'), /RECORDING[\s\S]*Pump 12 · The run ends by itself/);
    await shows(page.locator('.outcome'), /R00001[\s\S]*Pump 12/);
    await press(page, 'Disarm trigger');
    await shows(page.locator('.run-bar'), 'No run open');

    await press(page, 'Sign out');
    await shows(page.locator('h1'), 'Sign in');
    expect((await page.request.get(`http://127.0.0.1:${port}/api/status`)).status()).toBe(401);
    // The live feed may meet the ended login before the page has left it.
    problems.splice(0, Infinity, ...problems.filter((problem) => !problem.includes('401')));
  },
);

test.skipIf(skip)(
  'with no source, a campaign fills the form, a wrong setting is refused, and a run need not wait',
  async () => {
    const [cwd, broker] = [tempFolder(), await startMosquitto()];
    const plan = join(import.meta.dirname, '../../fixtures/plans/demo.yaml');
    expect((await runCli(['campaign', 'start', 'brake 7', '--plan', plan], { cwd })).status).toBe(0);
    const serve = startCli(['serve', '--bench', 'brake-dynamometer', '--broker', broker.url, '--port', '0'], { cwd });
    const [, url] = await serve.waitFor(/Console\s+(http\S+)/);
    const { page, problems } = await openPage(new URL('#/benches/brake-dynamometer', url).href);
    await shows(page.getByRole('alert'), 'NO DATA');
    await page.getByRole('combobox', { name: 'Campaign' }).selectOption('brake 7');
    await shows(page.locator('.campaign'), 'Next: stop 1 of “Normal landings”');
    await shows(page.getByRole('region', { name: 'Set-up' }), /ia63-pampa\s+Condition\s+landing/);

    await page.getByText('More settings').click();
    await page.getByRole('textbox', { name: 'Wheel load' }).fill('3 bar');
    await shows(page.getByRole('status'), /cannot be used[\s\S]*is a pressure/);
    expect(await page.getByRole('region', { name: 'Set-up' }).count()).toBe(0);
    await press(page, 'Start run');
    await shows(page.locator('.run-bar'), /No run open[\s\S]*is a pressure/);
    for (const problem of problems.splice(0)) expect(problem).toContain('400');

    await page.getByRole('textbox', { name: 'Wheel load' }).fill('');
    await press(page, 'Start run');
    await press(page, 'Stop run');
    await shows(page.locator('.run-bar'), 'WAITING FOR DATA');
    await press(page, 'Finish without waiting');
    await shows(page.locator('.verdict-word'), 'INVALID');
  },
);

test.skipIf(skip)('a page that another has got ahead of is told so in Spanish', async () => {
  const { port } = await startBench();
  const bench = `http://127.0.0.1:${port}/api/benches/live`;
  const { page, problems } = await openPage(`http://127.0.0.1:${port}/#/benches/live`, { locale: 'es-AR' });
  const replies = [];
  await page.route(/\/(start|stop)$/, async (route) => {
    await page.request.post(route.request().url(), { data: {} });
    const response = await route.fetch();
    replies.push(await response.json());
    await route.fulfill({ response });
  });
  await press(page, 'Iniciar ensayo');
  await shows(page.locator('.run-bar'), /REGISTRANDO[\s\S]*Ya hay un ensayo abierto/);
  await press(page, 'Terminar ensayo');
  await shows(page.locator('.run-bar'), 'No hay ningún ensayo abierto en este banco');
  expect(replies).toEqual([
    { code: 'run-open', error: expect.stringContaining('a run has been open on live') },
    { code: 'no-run', error: expect.stringContaining('no run is open on live') },
  ]);
  expect((await (await page.request.get(`${bench}/status`)).json()).runs).toEqual([]);
  for (const problem of problems.splice(0)) expect(problem).toContain('409');
});

test.skipIf(skip)('the run of a replay that was killed can be finished from the page, and is invalid', async () => {
  const { port, cwd, broker } = await startBench();
  const { page } = await pageAt(port);
  const flags = ['--bench', 'live.yaml', '--broker', broker.url];
  const agent = startCli(['agent', ...flags, '--source', 'simulator', '--pace', '0.2'], { cwd });
  await shows(page.locator('.run-bar'), /RECORDING[\s\S]*The run ends by itself/);
  expect(await page.getByRole('button', { name: 'Stop run' }).isDisabled()).toBe(true);
  agent.child.kill('SIGKILL');
  await press(page, 'Finish without waiting');
  await shows(page.locator('.verdict-word'), 'INVALID');
});
