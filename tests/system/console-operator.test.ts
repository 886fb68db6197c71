import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { lacksBrowser, openPage, TABLET } from '../support/browser.js';
import { startCli } from '../support/cli.js';
import { expectFit, press, readout, shows, tabTo } from '../support/console-page.js';
import { lacks } from '../support/needs.js';

const HOSTILE = '<img src=x onerror=alert(1)>"Ñ&';

const startDemo = async () => (await startCli(['demo', '--port', '0']).waitFor(/Console: (\S+)/))[1];

async function pdfText(page, link) {
  const response = await page.request.get(new URL(await link.getAttribute('href'), page.url()).href);
  return execFileSync('pdftotext', ['-', '-'], { input: await response.body() }).toString();
}

const skip = lacksBrowser || lacks('pdftotext');

test.skipIf(skip)('an operator runs a simulated bench to its certificate, reloading in mid-run', async () => {
  const { page } = await openPage(await startDemo());
  await shows(page.locator('footer'), 'not a safety or control system');
  await page.getByRole('link', { name: 'demo-1' }).click();
  await shows(page.getByRole('region', { name: 'Progress' }), /Normal landings\s+PASS\s+2 of 2 stops/);
  await page.getByRole('link', { name: 'Benches' }).click();
  await page.getByRole('link', { name: /platform lift/ }).click();
  await shows(page.locator('.title'), /LIVE\s+SIMULATED DATA/);
  await shows(readout(page, 'pressure_in'), /^-?\d+\.\d+$/);

  await page.getByRole('textbox', { name: 'Load' }).fill('2');
  await page.getByLabel('Load: unit').selectOption('kN');
  await shows(page.getByRole('region', { name: 'Set-up' }), /Load\s+2000 N/);
  await shows(page.getByRole('region', { name: 'Predictions' }), /m\/s/);
  await page.getByLabel('Specimen').fill(HOSTILE);
  await page.getByLabel('Operator').fill('Operator 7');
  await shows(page.locator('.outcome'), 'R00005');
  await page.getByRole('button', { name: 'Start run' }).dblclick();
  await shows(page.locator('.run-bar'), 'RECORDING');
  expect(await page.locator('.verdict').count()).toBe(0);

  // With the browser's own memory gone, the run's details can only come from the server.
  await page.evaluate(() => localStorage.clear());
  await page.reload();
  await shows(page.locator('.run-bar'), 'RECORDING');
  expect(await page.getByLabel('Specimen').inputValue()).toBe(HOSTILE);

  await shows(page.locator('.outcome'), 'Latest run: R00008');
  // The simulator is not seeded here, so the verdict to expect is the archive's.
  const { verdict } = await (await page.request.get(new URL('/api/runs/R00008', page.url()).href)).json();
  expect(await page.locator('.verdict-word').innerText()).toBe(verdict.toUpperCase());
  await shows(page.locator('.outcome'), HOSTILE);
  expect(await page.locator('img').count()).toBe(0);
  const certificate = await pdfText(page, page.getByRole('link', { name: 'Certificate (PDF)' }));
  const squeezed = (text) => text.replace(/\s+/g, '');
  for (const said of [HOSTILE, 'Operator 7', '2000 N', await page.locator('.verdict li').first().innerText()]) {
    expect(squeezed(certificate)).toContain(squeezed(said));
  }

  await press(page, 'US');
  await shows(page.locator('[data-channel="pressure_in"] b'), 'psi');
});

test.skipIf(skip)('by keyboard alone, in Spanish, on a tablet: a stop cut short does not pass', async () => {
  const { page } = await openPage(await startDemo(), { locale: 'es-AR', viewport: TABLET });
  const { keyboard } = page;
  await tabTo(page.getByRole('link', { name: /brake-dynamometer/ }));
  await keyboard.press('Enter');
  await shows(page.locator('h1:focus'), /Dinam/i);
  await shows(readout(page, 'brake_pressure'), /^-?\d+,\d$/);
  for (const [name, text] of Object.entries({ 'Ítem ensayado': 'Freno nº 4', Campaña: 'demo-1' })) {
    await tabTo(page.getByLabel(name).first());
    await keyboard.type(text);
  }
  await shows(page.getByRole('region', { name: 'Campaña' }), /Aterrizajes normales\s+CUMPLE\s+2 de 2 frenadas/);
  await tabTo(page.getByRole('button', { name: 'Iniciar ensayo' }));
  await keyboard.press('Enter');
  await shows(page.getByRole('status'), 'REGISTRANDO');
  await tabTo(page.getByRole('button', { name: 'Terminar ensayo' }));
  await keyboard.press('Space');

  await shows(page.getByRole('status'), 'R00008: NO VÁLIDO');
  await shows(page.getByRole('region', { name: 'Campaña' }), 'sin contar 1');
  const link = page.getByRole('link', { name: 'Certificado (PDF)' });
  await tabTo(link);
  expect(await pdfText(page, link)).toMatch(/NO VÁLIDO[\s\S]*Freno nº 4/);
  expect(await page.locator('html').getAttribute('lang')).toBe('es');
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(TABLET.width);

  await page.setViewportSize({ width: 1024, height: 768 });
  await page.evaluate(() => scrollTo(0, 0));
  await expectFit(page);
});
