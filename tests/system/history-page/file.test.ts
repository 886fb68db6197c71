import { describe, expect, test } from 'vitest';
import { lacksBrowser } from '../../support/browser.js';
import { brakingDistance, tripCsv } from '../../support/history.js';
import { open, site } from '../../support/history-page.js';
import { lacks } from '../../support/needs.js';
import { readPdf } from '../../support/pdf.js';

describe.skipIf(lacksBrowser)('analysing a file', () => {
  test.skipIf(lacks('pdftotext'))(
    'a file is dropped or chosen, mapped and analysed, and nothing is stored',
    async () => {
      const { cwd } = await site([]);
      const { page, server, says, go, press, download, allowRefusals } = await open(cwd, '/file');
      await page.getByLabel('Bench').selectOption('generic');
      expect(await page.getByLabel('Procedure').inputValue()).toBe('motion');
      await press('Analyse');
      await says('[role=alert]', 'Choose a file first');
      const dataTransfer = await page.evaluateHandle(
        ([name, text]) => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([text], name));
          return transfer;
        },
        ['<b>trip & #1.csv', tripCsv(10).replace('speed (m/s)', 'ch7')],
      );
      await page.dispatchEvent('.drop', 'drop', { dataTransfer });
      await says('[role=alert]', '--map');
      await page.getByLabel('Speed: Column').fill('ch7');
      await page.getByLabel('Speed: Unit').fill('m/s');
      await page.keyboard.press('Enter');
      await says('pre', /ch7.*→ speed in m\/s/);
      await says('h2', 'Result for <b>trip & #1.csv');
      await says('.facts > div:has-text("Braking distance")', `${brakingDistance({ at: 2, top: 10 })}.00 m`);
      await says('.chart h3', 'Speed (m/s)');
      await press('US');
      await says('.facts > div:has-text("Braking distance")', /82\.0\d ft/);
      expect(readPdf((await download('Draft certificate')).bytes).text).toMatch(/82\.0\d/);

      await page.getByLabel('Bench').selectOption('brake-dynamometer');
      await says('.notice', 'The choices have changed');
      expect(await page.locator('.verdict').count()).toBe(0);
      await page.getByLabel(/^Aircraft/).selectOption('t34-mentor');
      await page.getByLabel('Condition').selectOption('landing');
      await page.getByLabel('table of readings').check();
      const buffer = Buffer.from('mean_deceleration [m/s2]\n2.0\n');
      await page.getByLabel('Choose a file').setInputFiles({ name: 'readings.csv', mimeType: 'text/csv', buffer });
      await says('[aria-label=Set-up]', 't34-mentor');
      await says('[aria-label=Requirements]', /6\.562 ft\/s²\s+≥ 10 ft\/s²/);

      await go('/runs');
      await says('.notice', 'No run has been recorded yet');
      await go('/trends');
      await says('.notice', 'no trend to show');
      await server.stop();
      await page.getByRole('link', { name: 'Runs' }).click();
      await says('[role=alert]', 'The server does not answer');
      allowRefusals();
    },
  );
});
