import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { connectAsync } from 'mqtt';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { lacksBrowser, openPage, TABLET } from '../support/browser.js';
import { runCli, startCli } from '../support/cli.js';
import { startServe } from '../support/console-api.js';
import { expectFit, press, readout, shows } from '../support/console-page.js';
import { benchText } from '../support/live.js';
import { readPdf } from '../support/pdf.js';
import { eventually } from '../support/servers.js';

const WHO = 'Íñigo <b>"O\'Neil"</b> #1: x';
const BENCH = benchText(`
channels:
  position: { unit: mm, range: [0 mm, 5000 mm] }
  # The cap end.
  pressure_in:
    unit: bar
    label: { en: Cap <b>end</b>, es: Lado del <b>émbolo</b> }
    range: [0 bar, 250 bar]
    accuracy: 0.5 % of span
    conversion: { type: linear, raw_unit: counts, scale: 0.25 }
  pressure_out: { unit: bar, range: [0 bar, 250 bar] } # already in bar
  force: { formula: pressure_in * 10 cm², unit: kN }
  drive_command: { optional: true }
procedures:
  hold:
    label: { en: Hold at pressure, es: Mantenimiento de la presión nominal }
    metrics:
      top: { formula: max(pressure_in), unit: bar, label: { en: Highest, es: Máxima } }
    requirements:
      - { metric: top, max: 180.5 bar, source: Drawing 7 }
`);

/** `serve`, and a device that keeps sending whatever `device.read` gives at each time. */
async function startBench(config = '') {
  const served = await startServe(['--bench', 'live.yaml'], { files: { 'live.yaml': BENCH }, config });
  const client = await connectAsync(served.broker);
  const device = { read: (_: number): object | null => ({ position: 0, pressure_in: 8, pressure_out: 1.5 }) };
  const timer = setInterval(() => {
    const time = Date.now();
    const reading = device.read(time / 1000);
    if (reading) client.publish('benchcert/live/json', JSON.stringify({ time, ...reading }));
  }, 20);
  onTestFinished(() => {
    clearInterval(timer);
    return client.endAsync(true);
  });
  const hold = (reading: object | null) => Object.assign(device, { read: () => reading });
  const file = () => readFileSync(join(served.cwd, 'live.yaml'), 'utf8');
  const command = (...args: string[]) =>
    runCli([...args, '--bench', 'live.yaml', '--broker', served.broker], { cwd: served.cwd });
  return { ...served, device, hold, file, command };
}

test('zeroing is recorded, never subtracts twice, reaches the certificate, and is refused when it would be wrong', async () => {
  const { api, cwd, device, hold, file, command } = await startBench();
  const channels = ['pressure_in', 'pressure_out'];
  const zero = (more = {}) => api.post('/api/benches/live/zero', { channels, seconds: 0.5, ...more });
  // 8 counts of 0.25 bar are 2 bar.
  expect((await zero()).json.channels).toMatchObject([
    { tare: 2e5, taken_up: true },
    { tare: 1.5e5, taken_up: true },
  ]);
  const again = await command('zero', ...channels, '--by', WHO, '--seconds', '0.5', '--json');
  expect(JSON.parse(again.stdout).channels).toMatchObject([
    { tare: 2e5, change: 0 },
    { tare: 1.5e5, change: 0 },
  ]);
  const zeroed = file();
  expect(zeroed).toMatch(/# The cap end\.[\s\S]*# already in bar/);
  expect(parse(zeroed).channels.pressure_out).toMatchObject({ conversion: { tare: '1.5 bar' }, zeroed: { by: WHO } });
  expect(readdirSync(join(cwd, 'previous'))).toHaveLength(2);

  hold({ pressure_in: 408, pressure_out: 1.5, position: 0 });
  await api.post('/api/benches/live/start');
  expect(await zero()).toMatchObject({ status: 409, json: { error: expect.stringMatching(/run is open/) } });
  const events = api.listen('live');
  await eventually(() => expect(events.samples.length).toBeGreaterThan(20));
  const { id } = (await api.post('/api/benches/live/stop')).json;
  const run = (await api.get(`/api/runs/${id}`)).json;
  expect(run.instruments.find(({ channel }) => channel === 'pressure_in').zeroed).toMatchObject({ by: WHO, tare: 2e5 });
  expect(run.events[0].metrics.top.value).toBeCloseTo(100e5, 3);
  const pdf = (await api.get(`/api/runs/${id}/certificate?lang=es`)).bytes;
  expect(readPdf(pdf).text).toMatch(/Última puesta a cero.*Íñigo <b>.* 2 bar.*Íñigo <b>.* 1,5 bar/);
  expect((await runCli(['verify'], { cwd })).status).toBe(0);

  device.read = (time) => ({ pressure_in: 8, pressure_out: 50 + 40 * Math.sin(9 * time) });
  await eventually(() => expect(events.samples.at(-1).channels.pressure_out.values[0]).toBeGreaterThan(0));
  expect((await zero({ lang: 'es' })).json.error).toMatch(/pressure_out no está estable/);
  hold(null);
  await eventually(async () => expect((await api.get('/api/benches/live/status')).json.data).not.toBe('live'));
  expect(await zero()).toMatchObject({ status: 409, json: { error: expect.stringMatching(/silent/) } });
  for (const bad of [
    { channels: ['force'] },
    { channels: ['drive_command'] },
    { channels: [] },
    { seconds: 61 },
    { by: 'a\nb' },
  ]) {
    expect((await zero(bad)).status).toBe(400);
  }
  expect(file()).toBe(zeroed);
});

test('an agent takes up a zero, and the command calibrates by least squares', async () => {
  const { cwd, broker, hold, file, command } = await startBench();
  hold(null);
  const agent = startCli(['agent', '--bench', 'live.yaml', '--source', 'stdin', '--broker', broker], { cwd });
  let counts = 100;
  const timer = setInterval(() => agent.child.stdin.write(`{"pressure_in":${counts},"pressure_out":3}\n`), 20);
  onTestFinished(() => clearInterval(timer));
  await eventually(async () => expect((await command('run', 'status')).stdout).toContain('pressure_out'));
  const zeroed = await command('zero', 'pressure_out', 'pressure_in', '--seconds', '0.5', '--json');
  expect(JSON.parse(zeroed.stdout).channels).toMatchObject([
    { tare: 3e5, taken_up: true, large: false },
    { tare: 25e5, taken_up: true, large: true },
  ]);

  const calibrate = (...args: string[]) => command('calibrate', 'pressure_in', '--seconds', '0.5', ...args);
  const point = async (reading: number, reference: string) => {
    counts = reading;
    await eventually(async () => expect((await command('run', 'status')).stdout).toContain(`${reading} counts`));
    return calibrate('--at', reference);
  };
  await point(100, '0bar');
  expect((await calibrate('--save', '--against', 'G-1')).stderr).toMatch(/two or more points/);
  await point(500, '100.3bar');
  await point(900, '20MPa');
  expect((await point(700, '160bar')).stdout).toMatch(/beyond its accuracy/);
  expect((await calibrate('--save', '--against', 'G-1')).stderr).toMatch(/further from the line/);
  await calibrate('--discard', '4');
  // By hand: the slope is 200 / 800, and the line passes through the means, 500 counts and 100.1 bar.
  const saved = JSON.parse((await calibrate('--save', '--against', 'G-1', '--json')).stdout);
  expect(saved.points.map(({ residual }) => Math.round(residual))).toEqual([1e4, -2e4, 1e4]);
  const { conversion, calibrated, zeroed: zero } = parse(file()).channels.pressure_in;
  expect(conversion).toEqual({ type: 'linear', raw_unit: 'counts', scale: 0.25, offset: '-24.9 bar' });
  expect([calibrated.against, calibrated.points[1], zero]).toEqual(['G-1', ['500 counts', '100.3 bar'], undefined]);
});

test('a calibration is seen to be taken up, though its values are rounded', async () => {
  const { hold, command } = await startBench();
  const calibrate = (...args: string[]) => command('calibrate', 'pressure_in', '--seconds', '0.5', ...args);
  const show = async (counts: number) => {
    hold({ pressure_in: counts });
    await eventually(async () => expect((await command('run', 'status')).stdout).toContain(`${counts} counts`));
  };
  await show(100);
  await calibrate('--at', '0bar');
  await show(700);
  await calibrate('--at', '200bar');
  // At a third of a bar for each count, this is 166.666… bar.
  await show(600);
  expect(JSON.parse((await calibrate('--save', '--against', 'G-1', '--json')).stdout).taken_up).toBe(true);
});

test('a console that may not edit changes nothing', async () => {
  const { api, file } = await startBench('console: { editing: false }');
  expect((await api.post('/api/benches/live/zero', { channels: ['position'] })).status).toBe(403);
  expect((await api.get('/api/benches/live/sensors')).json.locked).toBe('not-allowed');
  expect(file()).toBe(BENCH);
});

test.skipIf(lacksBrowser)('in Spanish on a tablet: zero, calibrate, and watch a run without scrolling', async () => {
  const { url, device, hold } = await startBench();
  const { page, problems } = await openPage(`${url}#/benches/live`, {
    viewport: TABLET,
    locale: 'es-ES',
    hasTouch: true,
  });
  await page.getByRole('link', { name: 'Cero y calibración' }).click();
  const raw = page.locator('[data-raw="pressure_in"]');
  await shows(raw, /^8\scounts$/);
  await page.getByLabel('Su nombre').fill(WHO);
  await page.getByRole('checkbox', { name: 'Presión de salida' }).check();
  await press(page, 'Poner a cero los marcados');
  await shows(page.getByRole('status'), /se resta 1,5\sbar/);
  await shows(page.locator('[data-value="pressure_out"]'), '0,0 bar');
  await shows(page.locator('tbody'), WHO);

  await page.getByRole('combobox', { name: 'Sensor' }).selectOption('pressure_in');
  for (const [i, [counts, bar]] of [
    [8, '0'],
    [408, '100,3'],
    [808, '200'],
  ].entries()) {
    hold({ position: 0, pressure_in: counts, pressure_out: 1.5 });
    await shows(raw, new RegExp(`^${counts}\\s`));
    await page.getByLabel('El patrón indica (bar)').fill(bar);
    await press(page, 'Tomar punto');
    await page.getByRole('button', { name: 'Descartar' }).nth(i).waitFor();
  }
  await shows(page.locator('tbody'), /−0,2\sbar/);
  await page.getByLabel('Instrumento patrón').fill(WHO);
  await press(page, 'Guardar calibración');
  await shows(page.getByRole('status'), 'Se ha guardado la calibración de Lado del <b>émbolo</b>');

  const start = Date.now() / 1000;
  device.read = (time) => ({ position: 20 * (time - start), pressure_in: 408, pressure_out: 31.5, drive_command: 1 });
  await page.setViewportSize({ width: 1024, height: 768 });
  await page.getByRole('link', { name: 'Volver al banco' }).click();
  // 100.1 bar less 30 bar, and 100.1 bar on 10 cm².
  await shows(readout(page, 'delta_p'), '70,10');
  await shows(readout(page, 'force'), '10,01');
  await shows(page.locator('[data-channel="speed"]'), /20,00\s+mm\/s/);
  await shows(page.locator('.key.limit'), 'Máxima ≤ 180,5 bar');
  expect(await page.locator('[data-channel$="_raw"]').count()).toBe(0);
  await press(page, 'Iniciar ensayo');
  await shows(page.getByRole('timer'), /0:0[1-9]|0:[1-5]/);
  await page.locator('.run-bar .stop').click();
  await page.locator('.verdict-word').waitFor();
  await expectFit(page);
  expect(problems).toEqual([]);
});
