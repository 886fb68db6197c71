import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { EXAMPLES } from '../../lab/site/examples.js';
import { runCli } from '../support/cli.js';
import { readPage } from '../support/manual.js';
import { drawPage } from '../support/manual-pictures.js';
import { expectShown, Reader, sectionsOf } from '../support/manual-tutorial.js';
import { PINS } from '../support/manual-uno.js';
import { lacks } from '../support/needs.js';
import { readPdf } from '../support/pdf.js';
import { tempFolder } from '../support/temp.js';

test.skipIf(lacks('pdftotext', 'qpdf'))('from a file to a certificate', async () => {
  const page = 'docs/tutorials/file-to-certificate.md';
  const reader = new Reader();
  await reader.follow(sectionsOf(page).flat());
  expect(reader.unsuccessful).toEqual(['3 analyse winch-simulated.csv']);
  const pdf = join(reader.cwd, 'winch.pdf');
  expect(readPdf(readFileSync(pdf)).text).toMatch(/W-17.*SIMULATED DATA/s);
  drawPage(pdf, 'winch-certificate', { bottom: 0.589 });

  const { stdout } = await runCli(['analyse', 'winch-simulated.csv', '--bench', 'winch', '--json'], {
    cwd: reader.cwd,
  });
  const metrics = Object.assign({}, ...JSON.parse(stdout).events.map((event) => event.metrics));
  // What the simulated winch really did, in SI.
  const truth = { steady_speed: 0.75, acceleration_time: 0.79, steady_delta_p: 34.13e5, braking_time: 0.592 };
  const braking_distance = Number(/stopped in (\S+) mm/.exec(readPage(page))[1]) / 1000;
  for (const [name, value] of Object.entries({ ...truth, braking_distance })) {
    expect(Math.abs(metrics[name].value - value), name).toBeLessThan(metrics[name].uncertainty);
  }
});

test('the Spanish tutorial has the same commands, output and files as the English', () => {
  const [english, spanish] = ['', '.es'].map((suffix) =>
    JSON.stringify(sectionsOf(`docs/tutorials/arduino-cylinder${suffix}.md`), null, 1),
  );
  expect(spanish).toContain(' --lang es');
  expect(spanish.replace(' --lang es', '').replaceAll('Su nombre', 'Your name')).toBe(english);
});

test('both wiring diagrams have the pins that the sketch is tested on', () => {
  const drawings = ['', '.es'].map((suffix) => readPage(`docs/images/tutorials/wiring${suffix}.svg`));
  for (const drawing of drawings) {
    const wires = [...drawing.matchAll(/<g id="(.+?)">.*>(\w+)<\/text><\/g>/g)].map(([, id, pin]) => [id, pin]);
    expect(Object.fromEntries(wires)).toEqual(PINS);
  }
  const [english, spanish] = drawings.map((drawing) => drawing.replace(/>[^<]*<\/(text|title)>/g, '/>'));
  expect(spanish).toBe(english);
});

test('an example names its tutorial, and overwrites nothing', async () => {
  for (const [name, { page }] of EXAMPLES) expect(readPage(`docs/tutorials/${page}`)).toContain(`--example ${name}\n`);
  const cwd = tempFolder();
  const init = (...args: string[]) => runCli(['init', '--example', ...args], { cwd });
  expect(await init('winch')).toMatchObject({ status: 0 });
  expect(await init('winch')).toMatchObject({ status: 2, stderr: expect.stringContaining('exists already') });
  expect(await init('crane')).toMatchObject({ status: 2, stderr: expect.stringContaining('winch, arduino, brake') });
  expect(await init('brake', '--bench', 'other')).toMatchObject({ status: 2 });
});

test('output that differs from the page is noticed', () => {
  expectShown('a … c\nd', 'a  b c\nx\n  d');
  for (const shown of ['d\na b c', 'a b', 'a . c']) expect(() => expectShown(shown, 'a b c\nd')).toThrow();
});
