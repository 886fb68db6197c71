import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { lacksBrowser, TABLET } from '../../support/browser.js';
import { speedAt, timesIn } from '../../support/history.js';
import { HOSTILE, open, site } from '../../support/history-page.js';
import { lacks } from '../../support/needs.js';
import { readPdf } from '../../support/pdf.js';
import { eventually } from '../../support/servers.js';
import { rewrite } from '../../support/tampering.js';

describe.skipIf(lacksBrowser)("a run's page", () => {
  test('plots zoom down to single samples by mouse, keyboard and touch, and leave a gap open', async () => {
    const { cwd, cli } = await site([]);
    const trip = { at: 2, top: 10 };
    const times = timesIn(0, 20, 1000).filter((time) => time < 8 || time > 9);
    const rows = times.map((time) => `${time},${speedAt([trip], time)}\n`);
    writeFileSync(join(cwd, 'trip.csv'), `time (s),speed (m/s)\n${rows.join('')}`);
    await cli('import', 'trip.csv', '--bench', 'generic');
    const { page, says, go, press } = await open(cwd, '/runs/R00001', { viewport: TABLET, hasTouch: true });
    const view = async () => (await page.locator('.window').innerText()).match(/[\d.]+/g).map(Number);
    await says('.window', 'thinned');
    await says('.legend', /Event: Start, Stop/);
    const area = page.locator('.u-over').first();
    await area.scrollIntoViewIfNeeded();
    const [box, [first, last]] = [await area.boundingBox(), await view()];
    const at = (share: number, id = 0) => ({ x: box.x + share * box.width, y: box.y + 50, id });
    const shows = (...shares: number[]) =>
      eventually(async () =>
        expect(await view()).toEqual(shares.map((share) => expect.closeTo(first + share * (last - first), 0))),
      );

    await page.mouse.move(at(0.25).x, at(0).y);
    await page.mouse.down();
    await page.mouse.move(at(0.5).x, at(0).y, { steps: 3 });
    await page.mouse.up();
    await shows(0.25, 0.5);
    await page.mouse.dblclick(at(0.5).x, at(0).y);
    await shows(0, 1);
    await page.keyboard.down('Control');
    await page.mouse.wheel(0, -100);
    await page.keyboard.up('Control');
    await shows(0.25, 0.75);
    await page.locator('.plot').first().press('ArrowRight');
    await shows(0.375, 0.875);
    await page.keyboard.press('0');
    await shows(0, 1);

    const screen = await page.context().newCDPSession(page);
    const gesture = async (...steps) => {
      for (const [i, touchPoints] of [...steps, []].entries()) {
        const type = i === 0 ? 'touchStart' : i < steps.length ? 'touchMove' : 'touchEnd';
        await screen.send('Input.dispatchTouchEvent', { type, touchPoints });
      }
    };
    await gesture([at(0.4), at(0.6, 1)], [at(0.3), at(0.7, 1)], [at(0.1), at(0.9, 1)]);
    await shows(0.375, 0.625);
    await gesture([at(0.9)], [at(0.6)], [at(0.1)]);
    await shows(0.575, 0.825);
    await eventually(() => expect(page.url()).toMatch(/\?from=[\d.]+&to=[\d.]+$/));

    await page.touchscreen.tap(at(0.5).x, at(0).y);
    await says('.at-cursor', / s · [\d.]+ m\/s/);

    // Braking from 10 m/s at 2 m/s² begins at 12 s.
    await go('/runs/R00001?from=13.99&to=14.01');
    await says('.window', '13.9900 s to 14.0100 s · every sample');
    await page.locator('.plot').first().press('Shift+ArrowRight');
    await says('.at-cursor', / s · [\d.]+ m\/s/);
    const [time, speed] = (await page.locator('.at-cursor').first().innerText()).match(/[\d.]+/g).map(Number);
    expect(speed).toBeCloseTo(10 - 2 * (time - 12), 5);
    await page.keyboard.press('Shift+ArrowRight');
    await says('.at-cursor', `${Number((time + 0.001).toFixed(3))} s`);

    const curveInMiddle = () =>
      page
        .locator('.plot canvas')
        .first()
        .evaluate((canvas) => {
          const { data } = canvas.getContext('2d').getImageData(canvas.width / 2, 0, 1, canvas.height);
          return data.some((red, i) => i % 4 === 0 && red < 40 && data[i + 2] > 150 && data[i + 3] > 150);
        });
    expect(await curveInMiddle()).toBe(true);
    for (const [from, to] of [
      ['5.00', '12.00'],
      ['8.400', '8.600'],
    ]) {
      await go(`/runs/R00001?from=${from}&to=${to}`);
      await says('.window', new RegExp(`${from} s to ${to} s · (thinned|every)`));
      expect(await curveInMiddle()).toBe(false);
    }
    await press('Español');
    await says('.window', 'de 8,400 s a 8,600 s');
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(TABLET.width);
  });

  test.skipIf(lacks('pdftotext'))('a run is issued, downloaded and verified, and tampering shows', async () => {
    const { cwd, data } = await site([{}, { fault: 'fading-brake' }]);
    const { page, says, go, press, download, allowRefusals } = await open(cwd, '/runs/R00001');
    await says('.legend', /Limit: Wheel load ≥.*Peak brake torque/s);
    await page.getByText('Issue a certificate').press('Enter');
    await page.getByLabel('Authorised by').fill(HOSTILE);
    await press('Sign and issue');
    await says('tr:has-text("IN FORCE")', HOSTILE);
    await page.getByLabel('Authorised by').fill('Test engineer');
    await press('Sign and issue');
    await says('[role=alert]', 'was issued as C-00001');
    await page.getByLabel('Reason').fill('Wrong name');
    await press('Sign and issue');
    await says('table', /C-00001\s+REPLACED.*C-00002\s+IN FORCE/s);

    const pdf = await download('Certificate (PDF)');
    expect(pdf.bytes.equals(readFileSync(join(data, 'certificates/issued', pdf.name)))).toBe(true);
    expect(readPdf(pdf.bytes).text).toContain('C-00002');
    expect(Object.keys(unzipSync((await download('bundle')).bytes))).toContainEqual(
      expect.stringContaining('R00001.1/result.json'),
    );
    expect((await download('CSV')).bytes.toString('utf8', 0, 400)).toContain('wheel_load');
    const workbook = await download('Excel');
    expect(workbook.name).toBe('R00001.1.xlsx');
    expect(Buffer.from(unzipSync(workbook.bytes)['xl/worksheets/sheet2.xml']).toString()).toContain('wheel_load');
    await press('Verify');
    await says('[aria-label=Evidence]', /Verified: nothing has changed.*Not proved/s);

    rewrite(join(data, 'certificates/issued', pdf.name), (bytes) => Buffer.concat([bytes, Buffer.from(' ')]));
    await press('Verify');
    await says('[aria-label=Evidence]', /NOT VERIFIED.*C-00002/s);
    expect(await page.locator('.verdict.pass').count()).toBe(0);

    rewrite(join(data, 'runs/R00002.1/result.json'), (bytes) => String(bytes).replaceAll('"fail"', '"pass"'));
    await go('/runs/R00002');
    await says('[role=alert]', 'has changed since it was sealed');
    await press('Verify');
    await says('[aria-label=Evidence]', /NOT VERIFIED.*stored "pass", recomputed "fail"/s);
    allowRefusals();
  });
});
