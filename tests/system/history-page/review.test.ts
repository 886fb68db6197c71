import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { RELEASES } from '../../promises/release.mjs';
import { lacksBrowser, TABLET } from '../../support/browser.js';
import { startCli } from '../../support/cli.js';
import { brakeAt, speedAt, timesIn, tripCsv } from '../../support/history.js';
import { HOSTILE, open, site } from '../../support/history-page.js';
import { eventually, freePort } from '../../support/servers.js';
import { tempFolder } from '../../support/temp.js';

// The cart reaches 10 m/s at 6 s, and brakes at 2 m/s² from 12 s to 17 s.
async function siteWithTrip(csv = tripCsv(10)) {
  const made = await site([]);
  writeFileSync(join(made.cwd, 'trip.csv'), csv);
  await made.cli('import', 'trip.csv', '--bench', 'generic', '--specimen', 'Cart', '--customer', 'Acme');
  return made;
}

const stopOf = ({ events }) => events.find(({ kind }) => kind === 'stop');

test('the routes read samples, try a correction without storing it, and change only the revision named', async () => {
  const times = timesIn(0, 20, 50).filter((time) => time < 8 || time > 9);
  const rows = times.map((time) => `${time},${speedAt([{ at: 2, top: 10 }], time)}\n`);
  const { cwd, json } = await siteWithTrip(`time (s),speed (m/s)\n${rows.join('')}`);
  const [url] = await startCli(['serve', '--port', '0'], { cwd }).waitFor(/http:\/\/127\.0\.0\.1:\d+/);
  const ask = async (path: string, body?: object) => {
    const init = body && {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
    };
    const reply = await fetch(`${url}/api/runs/${path}`, init);
    return { status: reply.status, ...(await reply.json()) };
  };

  expect(await ask('R00001/channels')).toMatchObject({
    from_s: 0,
    to_s: 19.98,
    curves: [{ name: 'speed', time: times }],
  });
  const [speed] = (await ask('R00001/cursors?a=13&b=15')).channels;
  expect(speed).toMatchObject({ a: { value: 8 }, b: { value: 4 }, between: { n: 101, min: 4, max: 8 } });
  expect(speed.between.mean).toBeCloseTo(6, 9);
  expect((await ask('R00001/cursors?a=8.5&b=8.6')).channels[0]).toMatchObject({ a: null, b: null, between: null });

  // From 8 m/s at 2 m/s², v²/2a is 16 m.
  const marks = { events: [{ kind: 'stop', from_s: 13 }] };
  const preview = await ask('R00001.1/preview', { marks });
  expect(stopOf(preview.result).metrics.braking_distance.value).toBeCloseTo(16, 1);
  expect(await ask('R00001.1/preview', { marks: {}, specimen: 'Cart' })).toMatchObject({ changed: false, changes: [] });
  expect((await json('show', 'R00001')).revision).toBe(1);

  const signed = { reason: HOSTILE, by: 'Ana' };
  for (const [body, error] of [
    [{ marks: { events: [{ kind: 'stop', from_s: 99 }] } }, /what is judged runs from/],
    [{ marks: { events: [{ kind: 'stop', from_s: 13, to: 15 }] } }, /marks\.events\.0/],
    [{ marks: { exclude: [{ channel: 'torque', from_s: 1, to_s: 2 }] } }, /no channel/],
    [{ marks, reason: ' ' }, /reason/],
    [{ out: 'copy.pdf' }, /out/],
    [{}, /nothing would change/],
  ] as const)
    expect(await ask('R00001.1/amend', { ...signed, ...body })).toEqual({
      status: 400,
      error: expect.stringMatching(error),
    });

  await ask('R00001.1/issue', { by: 'Ana' });
  const amended = await ask('R00001.1/amend', { ...signed, marks, customer: null, serial_number: HOSTILE });
  expect(amended).toMatchObject({ status: 200, run: 'R00001.2', number: expect.any(String), problem: null });
  const sealed = await json('show', 'R00001');
  expect(sealed.events).toEqual(preview.result.events);
  expect(sealed.details).toMatchObject({ specimen: 'Cart', serial_number: HOSTILE, marks });
  expect(sealed.details).not.toHaveProperty('customer');

  expect((await ask('R00001.1/amend', { ...signed, specimen: 'Late' })).status).toBe(409);
  expect((await ask('R00001.1/void', signed)).status).toBe(409);
  expect((await ask('R00009/void', signed)).status).toBe(404);
  expect((await ask('R00001/void', { by: 'Ana' })).status).toBe(400);
  expect(await ask('R00001/void', signed)).toMatchObject({ status: 200, voided: 'R00001', affected: [amended.number] });
  expect((await ask('R00001/void', signed)).status).toBe(409);
  expect((await json('verify')).problems).toEqual([]);
});

test('every run that release 0.2.0 stored can be reviewed, and shows the result that was sealed', async () => {
  const cwd = tempFolder();
  cpSync(join(RELEASES, '0.2.0', 'stored'), cwd, { recursive: true });
  writeFileSync(join(cwd, 'review.yaml'), `version: 1\ndata: data\nbroker: { embedded_port: ${await freePort()} }\n`);
  const server = startCli(['serve', '--port', '0', '--config', 'review.yaml'], { cwd });
  const [url] = await server.waitFor(/http:\/\/127\.0\.0\.1:\d+/);
  const get = async (path: string, init?: RequestInit) => (await fetch(`${url}/api/runs${path}`, init)).json();
  const { runs } = await get('');
  expect(runs.length).toBeGreaterThan(1);
  for (const { name } of runs) {
    const { events, input } = await get(`/${name}`);
    const preview = await get(`/${name}/preview`, { method: 'POST' });
    expect(preview, name).toMatchObject({ changed: false, changes: [], result: { events } });
    if (input === 'recording') expect((await get(`/${name}/channels?width=10`)).curves.length).toBeGreaterThan(0);
  }
});

describe.skipIf(lacksBrowser)('reviewing a run', () => {
  test('many events keep their numbers and have statistics, and a command logged on change is held', async () => {
    // Stops of v·t/2 = 20, 25 and 30 m, twice: a mean of 25 m, and a standard deviation of √20 m.
    const trips = [8, 10, 12, 8, 10, 12].map((top, i) => ({ at: 2 + 20 * i, top }));
    const rows = timesIn(0, 120, 20).map((time, i, all) => {
      const [now, before] = [time, all[i - 1]].map((at) => Number(brakeAt(trips, at)));
      return `${time},${speedAt(trips, time)},${i === 0 || now !== before ? now : ''}\n`;
    });
    const { cwd } = await siteWithTrip(`time (s),speed (m/s),brake_command\n${rows.join('')}`);
    const { page, says } = await open(cwd, '/runs/R00001/review');
    await says('[aria-label=Events]', /Braking distance\s+6\s+25 m\s+4\.5 m/);
    await page.getByLabel('Events shown').selectOption('11–12');
    await says('[aria-label=Events]', /12\. Stop\s+the brake command/);
    await page.getByLabel('Cursor A').fill('17,5');
    await page.keyboard.press('Enter');
    await says('[aria-label=Cursors]', /Brake command\s+1\s+0\s+-1/);
    await page.locator('.u-over').first().hover();
    await eventually(async () => expect(await page.locator('.at-cursor:not(:empty)').count()).toBe(2));
  });

  test('a setting is corrected, of a table of readings too', async () => {
    const { cwd, cli, json } = await site([]);
    writeFileSync(join(cwd, 'lifts.csv'), 'travel_time (s)\n6\n6.1\n');
    await cli('import', 'lifts.csv', '--bench', 'platform-lift', '--readings', '--set', 'load=3500N');
    const { page, says, press } = await open(cwd, '/runs/R00001/review');
    await page.getByRole('textbox', { name: 'Load' }).fill('2000');
    await page.getByLabel('Reason').fill('Weighed again');
    await page.getByLabel('Your name').fill('Ana');
    await says('[aria-label=Result]', /Load\s+3500N\s+2000 N/);
    await press('Seal the amendment');
    await says('.notice', 'sealed as R00001.2');
    expect((await json('show', 'R00001')).details.settings).toEqual({ load: '2000 N' });
  });

  test('with a mouse: cursors, a dragged onset, a refused one, and a page that is out of date', async () => {
    const { cwd, cli } = await siteWithTrip();
    const { page, says, press, allowRefusals } = await open(cwd, '/runs/R00001/review');
    const type = async (name: string, text: string) => {
      await page.getByRole('textbox', { name }).fill(text);
      await page.keyboard.press('Enter');
    };
    await says('[aria-label=Events]', /2\. Stop\s+the motion/);
    const area = await page.locator('.u-over').first().boundingBox();
    const tab = await page.locator('[data-handle=onset-2] span').first().boundingBox();
    await page.mouse.move(tab.x + 5, tab.y + 5);
    await page.mouse.down();
    await page.mouse.move(tab.x + 5 + area.width / 20, tab.y + 5, { steps: 3 });
    await page.mouse.up();
    await says('[aria-label=Events]', /an engineer’s mark/);
    expect(Number(await page.getByLabel('Onset of event 2').inputValue())).toBeCloseTo(13, 1);
    await says('.window', '0.0 s to 20.0 s');

    await type('Cursor A', '13');
    await type('Cursor B', '15');
    await says('[aria-label=Cursors]', /B − A = 2\.000 s[\s\S]*Speed \(m\/s\)\s+8\s+4\s+-4\s+-2\s+4\s+8\s+6\s+101/);

    await type('Onset of event 2', '99');
    await says('.outcome-bar', /what is judged runs from/);
    await type('Your name', 'Ana');
    await type('Reason', 'Late');
    await says('form .outcome', /nothing to seal/);
    await type('Onset of event 2', '14');
    // From 6 m/s, 9 m in place of 25 m.
    await says('[aria-label=Result]', /Braking distance\s+25\.00 m\s+9\.00\d m/);
    expect(await page.locator('.mark-list li').count()).toBe(1);

    await cli('amend', 'R00001', '--specimen', 'Other', '--reason', 'Meanwhile', '--by', 'Luis');
    await press('Seal the amendment');
    await says('form .outcome', /superseded by R00001\.2/);
    allowRefusals();
  });

  test('in Spanish on a tablet: marks by touch, details, an amendment, and voiding', async () => {
    const { cwd, json } = await siteWithTrip();
    const options = { viewport: TABLET, hasTouch: true, locale: 'es-ES' };
    const { page, says, press } = await open(cwd, '/runs/R00001', options);
    await page.getByRole('link', { name: 'Examinar y enmendar' }).click();
    await says('[aria-label=Eventos]', /el movimiento/);
    const screen = await page.context().newCDPSession(page);
    const swipe = async (y: number, from: number, to: number) => {
      for (const [type, x] of [
        ['touchStart', from],
        ['touchMove', (from + to) / 2],
        ['touchMove', to],
      ] as const)
        await screen.send('Input.dispatchTouchEvent', { type, touchPoints: [{ x, y }] });
      await screen.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
    };
    await eventually(async () => expect((await page.locator('.u-over').boundingBox()).width).toBeGreaterThan(500));
    const area = await page.locator('.u-over').boundingBox();
    const x = (time: number) => area.x + (area.width * time) / 19.98;
    await swipe(area.y - 6, x(12), x(13));
    await says('[aria-label=Eventos]', /una marca del ingeniero/);
    await page.getByLabel('Al arrastrar').selectOption('exclude');
    await swipe(area.y + 60, x(8), x(9));
    await says('.mark-list', /Excluido, Velocidad/);

    await page.getByText('Corregir los datos').click();
    await page.getByLabel('Ítem ensayado').fill(HOSTILE);
    await page.getByLabel('Cliente').fill('');
    await page.getByLabel('Cliente').blur();
    await says('[aria-label=Resultado]', /Cliente\s+Acme\s+–/);
    await press('English');
    await says('[aria-label=Result]', HOSTILE);
    await press('Español');
    await says('.outcome-bar', 'sin sellar');
    await page.getByLabel('Motivo').fill(HOSTILE);
    await page.getByLabel('Su nombre').fill('<b>Ana</b>');
    await press('Sellar la enmienda');
    await says('.notice', 'sellada como R00001.2');
    const { details, revisions } = await json('show', 'R00001');
    expect(details.specimen).toBe(HOSTILE);
    expect(details.marks).toEqual({
      events: [{ kind: 'stop', from_s: expect.closeTo(13, 0) }],
      exclude: [{ channel: 'speed', from_s: expect.closeTo(8, 0), to_s: expect.closeTo(9, 0) }],
    });
    expect(revisions[1]).toMatchObject({ by: '<b>Ana</b>', reason: HOSTILE });

    await page.getByText('Anular este ensayo').click();
    await page.getByLabel('Motivo', { exact: true }).fill(HOSTILE);
    await page.getByLabel('Su nombre').fill('Ana');
    await press('Anular definitivamente');
    await says('.notice', `Motivo: ${HOSTILE}`);
    await page.getByRole('link', { name: 'Examinar', exact: true }).click();
    await says('.notice', 'no enmendarse');
    expect(await page.getByLabel('Inicio del evento 2').isDisabled()).toBe(true);
  });
});
