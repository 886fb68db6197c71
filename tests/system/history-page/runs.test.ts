import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { lacksBrowser } from '../../support/browser.js';
import { tripCsv } from '../../support/history.js';
import { HOSTILE, open, site } from '../../support/history-page.js';

const BY = ['--by', 'Test engineer'];

describe.skipIf(lacksBrowser)('the list of runs', () => {
  test('runs are marked, filtered through the address, and overlaid', async () => {
    const { cwd, cli } = await site([{ specimen: HOSTILE }, { fault: 'fading-brake' }, {}]);
    writeFileSync(join(cwd, 'trip.csv'), tripCsv(10));
    await cli('amend', '2', '--specimen', 'Disc 9', '--reason', 'Tag misread', ...BY);
    await cli('void', '3', '--reason', HOSTILE, ...BY);
    await cli('import', 'trip.csv', '--bench', 'generic');
    const { page, says, go, allowRefusals } = await open(cwd, '/runs');
    await says('tr:has-text("R00004")', 'IMPORTED');
    await says('tr:has-text("R00003")', /VOID\s+SIMULATED/);
    await says('tr:has-text("R00002")', /FAIL.*supersedes R00002\.1/s);
    expect(await page.locator('tr:has-text("R00003") .badge.pass').count()).toBe(0);

    await page.getByLabel('Choose R00002').press('Space');
    await page.getByLabel('Specimen').fill(HOSTILE);
    await page.keyboard.press('Enter');
    await says('tbody th', /^R00001$/);
    await page.getByLabel('Choose R00001').check();
    const filtered = page.url();
    await page.getByRole('link', { name: 'Overlay' }).press('Enter');
    await says('.chart:first-child .legend', /R00002\.2\s+R00001\.1/);
    // A sound brake stops in less distance than a fading one.
    await says('tr:has-text("Braking distance")', /-\d+.* m exceeds U/);
    await says('main', HOSTILE);
    // The plots run on to the peak of the heat soak, so one step is not enough.
    await page.locator('.plot').first().press('+');
    await page.locator('.plot').first().press('+');
    await says('.window', 'every sample');
    await page.goBack();
    await page.reload();
    await says('tbody th', /^R00001$/);
    expect([page.url(), await page.getByLabel('Specimen').inputValue()]).toEqual([filtered, HOSTILE]);

    for (const [hash, selector, text] of [
      ['/runs/R00002.1', '.notice', 'superseded by R00002.2'],
      ['/runs/R00003', '.notice', `Reason: ${HOSTILE}`],
      ['/runs?verdict=inconclusive', '.notice', 'No run matches'],
      ['/runs?limit=1', 'main', 'show more'],
      ['/runs?from=yesterday', '[role=alert]', 'yesterday'],
      ['/runs/R00099', '[role=alert]', 'R00099'],
      ['/overlay', '.notice', 'Tick 2 to 6 runs'],
    ]) {
      await go(hash);
      await says(selector, text);
      expect(await page.locator('main img, .verdict.pass, .verdict.fail, [name=by]').count()).toBe(0);
    }
    allowRefusals();
  });
});
