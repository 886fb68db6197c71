import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { lacksBrowser } from '../../support/browser.js';
import { speedAt, timesIn } from '../../support/history.js';
import { open, site } from '../../support/history-page.js';

describe.skipIf(lacksBrowser)('the trends', () => {
  test('a trend shows U, the limit and drift, in either language and units', async () => {
    const { cwd, cli } = await site([]);
    const channels = 'channels:\n  speed: { unit: m/s, range: [0 m/s, 20 m/s], accuracy: 0.1 % of reading }';
    const limit =
      'procedures:\n  stop:\n    requirements:\n      - { metric: braking_distance, max: 30.48 m, source: Drawing }';
    writeFileSync(join(cwd, 'cart.yaml'), `version: 1\nname: cart\nrig: generic\n${channels}\n${limit}\n`);
    // The distance is 2.5 s times the speed, so it grows by 1 m a day from 25 m.
    const files = [1, 2, 3, 4, 5].map((day) => {
      const trip = { at: 2, top: 9.6 + 0.4 * day };
      const stamp = (time: number) => new Date(Date.UTC(2026, 2, day) + Math.round(time * 1000)).toISOString();
      const rows = timesIn(0, 20, 50).map((time) => `${stamp(time)},${speedAt([trip], time)}\n`);
      writeFileSync(join(cwd, `${day}.csv`), `time,speed (m/s)\n${rows.join('')}`);
      return `${day}.csv`;
    });
    expect(await cli('import', ...files, '--bench', 'cart.yaml')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('R00005'),
    });
    const { page, says, go, press } = await open(cwd, '/trends');
    await page.getByLabel('Metric').selectOption('braking_distance');
    await press('Apply');
    await says('.notice', /DRIFT: \+4\.0+ ± [\d.]+ m at \+1 m a day\..* 30\.48 m about 2026-03-06/);
    // U is less than the 0.2 m that the cart covers between two samples.
    await says('tr:has-text("R00001")', /25\.00\d? ± 0\.[01]\d+ m/);
    await press('Español');
    await press('US');
    await says('.notice', /DERIVA: \+13,1\d* ± [\d,]+ ft a razón de \+3,281 ft al día/);
    await says('.legend', 'Límite: ≤ 100 ft');
    await go('/trends?metric=braking_distance&to=2026-03-03');
    await says('.notice', 'No se evalúa la deriva');
    await go('/trends?metric=braking_distance&specimen=none');
    await says('.notice', 'Ningún ensayo');
  });
});
