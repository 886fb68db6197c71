import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openPage } from '../support/browser.js';
import { spawnCli } from '../support/cli.js';
import { drawPage, REDRAW, tutorialPicture } from '../support/manual-pictures.js';
import { Reader, sectionsOf } from '../support/manual-tutorial.js';
import { playOn, runOnUno, STROKE } from '../support/manual-uno.js';
import { readPdf } from '../support/pdf.js';
import { eventually, lacks } from '../support/servers.js';
import { tempFolder } from '../support/temp.js';

/** `height` is where the console's verdict ends, in its picture. */
const VERSIONS = [
  { suffix: '', locale: 'en-GB', height: 534, certifies: /Press cylinder.*PASS/s },
  { suffix: '.es', locale: 'es', height: 584, certifies: /Cilindro de prensa.*CUMPLE/s },
];
const NO_HARDWARE = 10;

function stepsOf(suffix: string) {
  const sections = sectionsOf(`docs/tutorials/arduino-cylinder${suffix}.md`);
  return (...numbers: number[]) => numbers.flatMap((number) => sections[number - 1]);
}
const certificateOf = ({ cwd }: Reader) => readPdf(readFileSync(join(cwd, 'press.pdf'))).text;

let printed: string[] | undefined;

test.skipIf(lacks('arduino-builder', 'avr-gcc', 'socat', 'pdftotext', 'qpdf')).each(VERSIONS)(
  'the tutorial, with its sketch on a simulated Uno, certifies the motion that drove the pins: $locale',
  async ({ suffix, locale, height, certifies }) => {
    const [steps, port] = [stepsOf(suffix), join(tempFolder(), 'tty')];
    const reader = new Reader(port);
    await reader.follow(steps(1, 2, 3, 4, 5));
    const { cwd } = reader;
    printed ??= runOnUno(join(cwd, 'arduino/arduino.ino'));

    const uno = await playOn(port, printed);
    const [connect, ...check] = steps(6);
    await reader.follow([connect]);
    // The reader is still opening a third terminal.
    await eventually(async () => expect((await spawnCli(['doctor'], { cwd })).status).toBe(0));
    const [open, ...close] = steps(8);
    await reader.follow([...check, ...steps(7), open]);
    const address = `${/Console +(\S+)/.exec(reader.recorder.output.stderr)[1]}#/benches/press`;
    const view = REDRAW && (await openPage(address, { locale, viewport: { width: 1100, height } }));
    await uno.stroke();
    await reader.follow(close);
    if (view) {
      await view.page.getByText('R00001').first().waitFor();
      await view.page.screenshot({ path: tutorialPicture(`press-console${suffix}.png`) });
    }
    await reader.follow(steps(9));
    expect(reader.unsuccessful).toEqual([]);

    const { events } = JSON.parse(readFileSync(join(cwd, 'benchcert-data/runs/R00001.1/result.json'), 'utf8'));
    expect(events.map(({ kind }) => kind)).toEqual(['start', 'stop']);
    const [start, stop] = events.map(({ metrics }) => metrics);
    const { speed, stopS, peakBar, steadyBar } = STROKE;
    expect(start.steady_speed.value).toBeCloseTo(speed, 2);
    // Within one sample's travel, and two counts of the converter.
    expect(Math.abs(stop.braking_distance.value - (speed * stopS) / 2)).toBeLessThan(speed / 200);
    expect(Math.abs(stop.braking_time.value - stopS)).toBeLessThan(0.02);
    expect(Math.abs(start.peak_delta_p.value / 1e5 - peakBar)).toBeLessThan(1.1);
    expect(Math.abs(start.steady_delta_p.value / 1e5 - steadyBar)).toBeLessThan(1.1);
    expect(certificateOf(reader)).toMatch(certifies);
    drawPage(join(cwd, 'press.pdf'), `press-certificate${suffix}`, { bottom: 0.543 });
  },
);

test.skipIf(lacks('pdftotext', 'qpdf'))('with no hardware, it gives a certificate marked simulated', async () => {
  const reader = new Reader();
  await reader.follow(stepsOf('')(1, 4, 5, NO_HARDWARE, 9));
  expect(reader.unsuccessful).toEqual([]);
  expect(certificateOf(reader)).toMatch(VERSIONS[0].certifies);
  expect(certificateOf(reader)).toMatch(/SIMULATED DATA/);
});
