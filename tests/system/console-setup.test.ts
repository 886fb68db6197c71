import { appendFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { closeBrowser, lacksBrowser, openPage, TABLET } from '../support/browser.js';
import { startServe } from '../support/console-api.js';
import { press, shows } from '../support/console-page.js';
import { plugIn } from '../support/pty.js';
import { eventually, lacks } from '../support/servers.js';
import { tempFolder } from '../support/temp.js';

afterAll(closeBrowser);

const TITLE = '<b>Cilindro</b> "nº 1" \'a\'';
const PRESS = `# Our press
version: 1
name: press
rig: generic
channels:
  position: { unit: mm } # the wire sensor
  pressure_in: { unit: bar }
`;
const files = { 'press.yaml': PRESS };
const shot = (page, name: string) =>
  process.env.SHOTS && page.screenshot({ path: `${process.env.SHOTS}/${name}.png`, fullPage: true });

test.skipIf(lacksBrowser)('a newcomer makes a bench, runs it, and tries and saves a limit, in Spanish', async () => {
  const { url, cwd, api } = await startServe([], { config: 'benches: [press.yaml] # ours\n', files });
  const { page, problems } = await openPage(url, { viewport: TABLET, locale: 'es-ES' });
  await page.getByRole('link', { name: 'Nuevo banco' }).click();
  await page.getByLabel('Nombre corto').fill('<b>"x"');
  await page.getByLabel('Título').fill(TITLE);
  await press(page, 'Crear el banco');
  await shows(page.getByRole('alert'), 'Hasta 64 letras');
  await shot(page, 'new');
  await page.getByLabel('Nombre corto').fill('cil');
  await press(page, 'Crear el banco');
  await shows(page.locator('h1'), `Configurar ${TITLE}`);
  const config = readFileSync(join(cwd, 'benchcert.yaml'), 'utf8');
  expect(config).toContain('benches/cil.yaml ] # ours\nagents:\n  - { bench: cil, source: simulator }');
  await press(page, 'Probar con el último ensayo');
  await shows(page.locator('main'), 'aún no tiene ningún ensayo');

  const path = join(cwd, 'benches/cil.yaml');
  const text = readFileSync(path, 'utf8');
  expect((await api.post('/api/benches/cil/start')).status).toBe(200);
  const { version } = (await api.get('/api/benches/cil/file')).json;
  expect((await api.post('/api/benches/cil/file', { text: `${text}#\n`, base: version })).json.code).toBe('run-open');
  await expect
    .poll(async () => (await api.get('/api/runs')).bytes.toString(), { timeout: 200_000, interval: 1000 })
    .toContain('R00001');

  const area = page.getByRole('textbox', { name: 'Archivo del banco' });
  await area.fill(text.replace('min: 90 %', 'min: <b>"90"'));
  await press(page, `Línea ${text.split('\n').findIndex((line) => line.includes('min: 90 %')) + 1}`);
  await shot(page, 'error');
  // No cylinder is free of friction.
  const strict = text.replace('min: 90 %', 'min: 99.9 %');
  await area.fill(strict);
  await press(page, 'Probar con el último ensayo');
  await page.locator('.setup-trial .verdict.fail').waitFor();
  await page.locator('.setup-trial .notice .badge.pass').waitFor();
  await shot(page, 'trial');

  appendFileSync(path, '# theirs\n');
  await press(page, 'Guardar el archivo');
  await shows(page.getByRole('alert'), 'No se guardó nada');
  expect(problems.splice(0)).toEqual([expect.stringContaining('412')]);
  await press(page, 'Descartar mis cambios');
  await eventually(async () => expect(await area.inputValue()).toBe(`${text}# theirs\n`));
  await area.fill(strict);
  await press(page, 'Guardar el archivo');
  await shows(page.locator('main'), 'La versión anterior');
  expect(readFileSync(path, 'utf8')).toBe(strict);
  const kept = join(cwd, 'benches/previous');
  expect(readdirSync(kept).map((file) => readFileSync(join(kept, file), 'utf8'))).toEqual([`${text}# theirs\n`]);
  await page.getByRole('link', { name: 'Bancos' }).click();
  await shows(page.locator('.tiles'), TITLE);
  await shot(page, 'chooser');
});

async function serialBench(line: (ms: number) => string) {
  const port = join(tempFolder(), 'port');
  const device = await plugIn(port);
  const config = `benches: [press.yaml]\nagents: [{ bench: press, source: "serial:${port}" }]\n`;
  const served = await startServe([], { config, files });
  await served.cli.waitFor(/reading .* baud/);
  const timer = setInterval(() => device.write(line(Math.round(performance.now()))), 50);
  onTestFinished(() => clearInterval(timer));
  const { samples } = served.api.listen('press');
  // 100 psi is 689 475.7 Pa.
  const isRecorded = () => eventually(() => expect(JSON.stringify(samples)).toMatch(/pressure_in.*68947[56]/));
  return { ...served, port, isRecorded };
}

test.skipIf(lacksBrowser || lacks('socat'))(
  'serve reads a device, whose columns are assigned on the page',
  async () => {
    const { url, cwd, cli, isRecorded } = await serialBench((ms) => `${ms},12.5,<b>x</b>,100\n`);
    const { page } = await openPage(`${url}#/benches/press/setup`, { viewport: TABLET, locale: 'es-ES' });
    await shows(page.locator('.setup-lines'), ',12.5,<b>x</b>,100');
    for (const [column, channel, unit] of [
      [1, 'time', 'ms'],
      [2, 'position', ''],
      [4, 'pressure_in', 'psi'],
    ]) {
      await page.getByLabel(`Canal de la columna ${column}`).selectOption(channel);
      await page.getByLabel(`Unidad de la columna ${column}`).fill(unit);
    }
    await press(page, 'Guardar las columnas');
    await shows(page.locator('main'), 'guardadas y en uso');
    const text = readFileSync(join(cwd, 'press.yaml'), 'utf8');
    expect(text.startsWith(PRESS)).toBe(true);
    expect(await page.getByRole('textbox', { name: 'Archivo del banco' }).inputValue()).toBe(text);
    await isRecorded();
    await shot(page, 'columns');
    await page.getByRole('combobox', { name: 'Fuente' }).selectOption('none');
    await press(page, 'Usar esta fuente');
    await shows(page.locator('main'), 'no lee ningún dispositivo');
    expect(readFileSync(join(cwd, 'benchcert.yaml'), 'utf8')).not.toContain('serial');
    await page.close();
    expect((await cli.stop()).status).toBe(0);
  },
);

test.skipIf(lacks('socat'))('named values are assigned by a map, and the agent ends with serve', async () => {
  const { api, port, cwd, cli, isRecorded } = await serialBench(() => 'p=100 x=3\n');
  await eventually(async () =>
    expect((await api.get('/api/benches/press/agents')).json.agents[0].columns).toHaveLength(2),
  );
  const columns = [{ channel: 'pressure_in', unit: 'psi' }, { channel: null }];
  expect((await api.post('/api/benches/press/columns', { source: `serial:${port}`, columns })).status).toBe(200);
  await isRecorded();
  for (const source of [`serial:${cwd}/press.yaml`, `file:${cwd}/press.yaml`]) {
    expect((await api.post('/api/benches/press/agents', { source })).status).toBe(400);
  }
  expect((await api.post('/api/setup/benches', { name: '../x', template: 'pump' })).status).toBe(400);
  expect((await api.post('/api/setup/benches', { name: 'x', template: '../bench' })).status).toBe(400);
  expect((await api.post('/api/setup/benches', { name: 'Press', template: 'pump' })).status).toBe(409);
  // The agent shares serve's standard error, so this waits for both.
  expect((await cli.stop()).status).toBe(0);
});

test('with editing off, every change is refused', async () => {
  const { api, cwd } = await startServe([], { config: 'benches: [press.yaml]\nconsole: { editing: false }\n', files });
  const { version } = (await api.get('/api/benches/press/file')).json;
  const replies = await Promise.all([
    api.post('/api/benches/press/file', { text: `${PRESS}#\n`, base: version }),
    api.post('/api/benches/press/agents', { source: 'simulator' }),
    api.post('/api/benches/press/columns', { source: 'simulator', columns: [] }),
    api.post('/api/setup/benches', { name: 'x', template: 'pump' }),
  ]);
  expect(replies.map(({ status }) => status)).toEqual([403, 403, 403, 403]);
  expect(existsSync(join(cwd, 'previous'))).toBe(false);
});
