import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lacksBrowser, openPage, TABLET } from '../support/browser.js';
import { runCli, startCli } from '../support/cli.js';
import { apiAt } from '../support/console-api.js';
import { press, shows } from '../support/console-page.js';
import { lacks } from '../support/needs.js';
import { readPdf } from '../support/pdf.js';
import { picture, turned } from '../support/pictures.js';
import { tempFolder } from '../support/temp.js';

const BENCH = 'hydraulic-motor';
const TEXT = '<b>"Fuga" & más</b> #?%';

test.skipIf(lacksBrowser || lacks('pdftotext', 'qpdf'))(
  'an operator adds photographs and remarks on a tablet, in Spanish',
  async () => {
    const cwd = tempFolder();
    const data = join(cwd, 'data');
    const demo = startCli(['demo', '--bench', BENCH, '--port', '0', '--data', data], { cwd });
    const [url] = await demo.waitFor(/http:\/\/127\.0\.0\.1:\d+\//);
    await demo.waitFor(/Ctrl-C/);
    const [api, bench] = [apiAt(url), `/api/benches/${BENCH}`];
    expect((await api.post(`${bench}/remarks`, { text: 'x' })).status).toBe(409);
    expect((await api.post(`${bench}/remarks?key=unknown`, { text: 'x' })).status).toBe(404);
    expect((await api.post('/api/runs/R1/photos', Buffer.of(1), { 'content-length': 2 ** 24 })).status).toBe(413);

    const { page, problems } = await openPage(`${url}#/benches/${BENCH}`, {
      viewport: TABLET,
      locale: 'es',
      hasTouch: true,
    });
    const card = page.locator('.remarks');
    const choose = (buffer: Buffer) =>
      card.locator('input[capture]').setInputFiles({ name: 'a.jpg', mimeType: 'image/jpeg', buffer });
    await card.locator('summary').click();
    await shows(card, 'Para el ensayo R');
    const { run: id } = (await api.get(`${bench}/remarks`)).json;
    await card.locator('textarea').fill(TEXT);
    await card.getByLabel('Añadida por').fill('<i>Ana</i>');
    await choose(picture('baseline.jpg').subarray(0, -30));
    await press(page, 'Añadir a las evidencias');
    await shows(card, 'No se guardó nada');
    problems.splice(0, Infinity, ...problems.filter((one) => !one.includes('415')));
    await choose(turned(6));
    await press(page, 'Añadir a las evidencias');
    await shows(card.locator('figure'), '<i>Ana</i>');

    // What is begun for one run stays with it, though another has begun by the time that it is sent.
    await card.locator('textarea').fill('Terminada después');
    expect((await api.post(`${bench}/start`, { campaign: 'c' })).status).toBe(200);
    await press(page, 'Añadir a las evidencias');
    await shows(page.locator('.bench'), /Para el ensayo R\d+\.\s+Observación/);

    await page.goto(`${url}#/runs/${id}`);
    await shows(card.locator('figure'), /Fuga.*Terminada después/s);
    await shows(card.locator('figure'), TEXT);
    await card.scrollIntoViewIfNeeded();
    await page.waitForFunction(() => document.querySelector('.remark-list img')?.naturalWidth === 36);
    await page.goto(`${url}#/campaigns/c`);
    await shows(page.locator('h1'), ': c');
    await card.locator('textarea').fill('De la campaña');
    await press(page, 'Añadir a las evidencias');
    await shows(card.locator('figure'), 'De la campaña');

    const { text } = readPdf(readFileSync(join(data, 'certificates', `${id}.1.pdf`)));
    expect(text).toContain(`Photograph 1. ${TEXT}`);
    expect(text).toContain('Simulated Test Laboratory');
    await runCli(['export', id, '--data', data, '--out', join(cwd, 'run.zip')]);
    expect((await runCli(['verify', join(cwd, 'run.zip')])).stdout).toMatch(
      /^Verified.*Photographs: 1\. Remarks: 1\./s,
    );
  },
  120_000,
);
