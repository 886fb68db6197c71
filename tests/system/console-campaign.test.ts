import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lacksBrowser, openPage, TABLET } from '../support/browser.js';
import { planText } from '../support/campaign.js';
import { startCli } from '../support/cli.js';
import { apiAt, startServe } from '../support/console-api.js';
import { press, shows } from '../support/console-page.js';
import { lacks } from '../support/needs.js';
import { eventually } from '../support/servers.js';

const ODD = '<b>"Ñ" & \'x\'</b>';
const NAME = `Freno/7 ${ODD} #?%`;

test('plans are checked by line and name no file, and notes are held to their limits', async () => {
  const own = readFileSync('fixtures/benches/brake-dynamometer.yaml', 'utf8').replace(/^name: .*/m, 'name: mine');
  const { api, cwd } = await startServe(['--bench', 'mine.yaml'], { files: { 'mine.yaml': own } });
  const on = (bench: string) =>
    planText('  - { name: A, condition: landing, stops: 2 }').replace('brake-dynamometer', bench);

  for (const path of ['mine.yaml', join(cwd, 'mine.yaml')]) {
    const { json } = await api.post('/api/plans/check', { text: on(path) });
    expect(json.plan).toBeNull();
    expect(json.problems).toContainEqual({ line: 3, message: expect.stringContaining('there is no bench') });
    expect((await api.post('/api/campaigns', { name: 'Q', text: on(path) })).status).toBe(400);
  }
  for (const name of ['', ' Q', '..'])
    expect((await api.post('/api/campaigns', { name, text: on('mine') })).status).toBe(400);
  expect((await api.get('/api/campaigns')).json).toEqual([]);
  expect((await api.post('/api/campaigns/Q/notes', { text: 'early' })).status).toBe(404);

  const begin = (headers = {}) => api.post('/api/campaigns', { name: 'Q', text: on('mine') }, headers);
  expect((await begin({ 'sec-fetch-site': 'cross-site' })).status).toBe(403);
  expect((await begin()).json).toMatchObject({ name: 'Q', planned: 2, done: 0, plan: { bench: { name: 'mine' } } });
  expect((await begin()).json.error).toContain('already has a plan');
  expect((await api.get('/api/campaigns/Q/plan')).json).toEqual({ text: on('mine') });

  for (const note of [{}, { text: 'x'.repeat(4001) }, { wear: ['Pin=3'] }, { txt: 'a' }])
    expect((await api.post('/api/campaigns/Q/notes', note)).status).toBe(400);
  expect(await api.post('/api/campaigns/Q/notes', { text: ODD })).toMatchObject({ status: 200, json: { number: 1 } });
  expect((await api.get('/api/campaigns/Q/log')).json).toMatchObject({
    notes: [{ text: ODD }],
    values: [],
    reports: [],
  });
});

test.skipIf(lacksBrowser || lacks('pdftotext'))(
  "the dynamometer's day, in Spanish on a tablet: plan, stops, note, report",
  async () => {
    const [, url] = await startCli(['demo', '--port', '0']).waitFor(/Console: (\S+)/);
    const api = apiAt(url);
    const path = `/api/campaigns/${encodeURIComponent(NAME)}`;
    const { page, problems } = await openPage(url, { locale: 'es-AR', viewport: TABLET });
    page.setDefaultTimeout(120_000);
    const region = (name: string) => page.getByRole('region', { name, exact: true });
    const list = (name: string) => page.getByRole('combobox', { name });
    const fits = async () => {
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(TABLET.width);
      expect(await page.locator('b', { hasText: 'Ñ' }).count()).toBe(0);
    };

    await page.getByRole('link', { name: 'Nueva campaña' }).click();
    const editor = page.getByLabel('El plan, en YAML');
    await list('Partir de').selectOption({ label: 'Un esquema para completar: brake-dynamometer' });
    await shows(page.locator('.problems'), /Línea 2\s+title: debe ser un texto/);
    await fits();
    await list('Partir de').selectOption({ label: 'Campaña demo-1: Plan breve de demostración' });
    await shows(region('Plan de ensayo'), 'El plan no tiene errores');
    const plan = (await editor.inputValue())
      .replace(/^title: .*/m, `title: ${JSON.stringify(ODD)}`)
      .replace('stops: 2\n    may_fail: 1', 'stops: 1');
    await editor.fill(plan.replace('1000 °C', '1000 bar'));
    const line = `Línea ${plan.split('\n').findIndex((text) => text.includes('1000 °C')) + 1}`;
    await shows(
      page.locator('.problems'),
      new RegExp(`${line}\\s+.*"1000 bar" es una presión, pero se necesita una temp`),
    );
    await press(page, line);
    expect(await editor.evaluate((area) => area.value.slice(area.selectionStart, area.selectionEnd))).toContain(
      '1000 bar',
    );

    await editor.fill(plan);
    await page.getByLabel('Nombre de la campaña').fill('demo-1');
    await press(page, 'Iniciar la campaña');
    await shows(page.getByRole('alert'), 'la campaña "demo-1" ya tiene un plan');
    for (const problem of problems.splice(0)) expect(problem).toContain('400');
    await fits();
    await page.getByLabel('Nombre de la campaña').fill(NAME);
    await page.reload();
    await press(page, 'Iniciar la campaña');
    await shows(page.locator('h1'), `Campaña: ${NAME}`);

    await page.getByRole('link', { name: 'Ir al banco' }).click();
    expect(await list('Campaña').inputValue()).toBe(NAME);
    await page.getByLabel('Ítem ensayado').first().fill(ODD);
    for (const [done, condition] of ['landing', 'rejected-takeoff'].entries()) {
      await shows(page.locator('.campaign'), done === 0 ? /frenada 1 de .Aterrizajes/ : /frenada 1 de .Despegue/);
      expect(await list('Condición').inputValue()).toBe(condition);
      await press(page, 'Iniciar ensayo');
      await eventually(async () => expect((await api.get(path)).json.done).toBe(done + 1));
    }
    await shows(page.locator('.campaign'), /Despegue abortado\s+CUMPLE/);
    await list('Campaña').selectOption({ label: 'Otra, sin plan…' });
    await shows(page.locator('.unplanned'), 'campaña sin plan');
    await fits();
    await list('Campaña').selectOption(NAME);
    await page.getByRole('link', { name: NAME }).click();

    // The log's figures are those of the runs.
    const log = (await api.get(`${path}/log`)).json;
    expect(log.stops.map(({ standing, block }) => [standing, block])).toEqual([
      ['counted', 0],
      ['counted', 1],
    ]);
    for (const [i, { run, event }] of log.stops.entries()) {
      const { value } = (await api.get(`/api/runs/${run}`)).json.events[event].metrics.braking_distance;
      const cell = page
        .locator('.log tbody tr')
        .nth(i)
        .locator('.measured')
        .nth(log.columns.indexOf('braking_distance'));
      expect(Number.parseFloat((await cell.innerText()).replace(',', '.'))).toBeCloseTo(value, 0);
    }

    await page.getByText('Emitir el informe').click();
    await page.getByLabel('Autorizado por').fill(ODD);
    await press(page, 'Firmar y emitir');
    await shows(region('Informe'), /C-00001\s+VIGENTE/);

    await page.getByLabel('Nota', { exact: true }).fill(`Vibra ${ODD}`);
    await page.getByLabel('Escrita por').fill(ODD);
    await press(page, 'Añadir una medida de desgaste');
    await page.getByLabel('Punto medido').fill(`Pastilla=${ODD}`);
    await page.getByLabel('Medida', { exact: true }).fill('12,400');
    await press(page, 'Guardar la nota');
    await shows(page.getByRole('alert'), 'es ambiguo');
    for (const problem of problems.splice(0)) expect(problem).toContain('400');
    await fits();
    await page.getByLabel('Medida', { exact: true }).fill('12,4');
    await press(page, 'Guardar la nota');
    await shows(page.locator('.note'), `Pastilla=${ODD}: 12,4 mm`);
    await shows(region('Informe'), /C-00001\s+DESACTUALIZADO/);

    await api.post(`${path}/notes`, { text: 'From another tablet' });
    await page.getByLabel('Autorizado por').fill(ODD);
    await page.getByLabel('Motivo').fill(`Desgaste ${ODD}`);
    await press(page, 'Firmar y emitir');
    await shows(region('Informe'), 'No se emitió nada');
    await shows(page.locator('.note'), 'From another tablet');
    await fits();
    await press(page, 'Firmar y emitir');
    await shows(region('Informe'), /C-00001\s+REEMPLAZADO[\s\S]*C-00002\s+VIGENTE/);

    const [file] = await Promise.all([page.waitForEvent('download'), press(page, 'Informe (PDF)')]);
    expect(file.suggestedFilename()).toBe('C-00002.pdf');
    const text = execFileSync('pdftotext', [await file.path(), '-']).toString();
    for (const printed of [`Vibra ${ODD}`, '12,4', 'C-00001']) expect(text).toContain(printed);
  },
);
