import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { misplacedWords } from '../reports/boxes.js';
import { runCli } from '../support/cli.js';
import { lacks, lacksShared, sharedPath } from '../support/needs.js';
import { readPdf } from '../support/pdf.js';
import { tempFolder } from '../support/temp.js';

const MAP = ['time=time_s:s', 'speed=velocity_kmh:km/h', 'brake_command=event_marker'].flatMap((one) => ['--map', one]);

/** The known values of this recording, in m/s, s, m and m/s². */
const KNOWN = {
  'Initial speed': 112.13 / 3.6,
  'Braking time': 3.73,
  'Braking distance': 60.99,
  'Mean deceleration over distance': 7.95,
  'Mean deceleration over time': 8.32,
  'Mean fully developed deceleration': 8.53,
};

test.skipIf(lacksShared || lacks('pdftotext', 'qpdf'))(
  'a measured car stop reaches a certificate that verifies',
  async () => {
    const cwd = tempFolder();
    const file = sharedPath('data/racelogic-brake-stop.csv');
    const made = await runCli(['analyse', file, '--bench', 'generic', ...MAP, '--pdf', 'car.pdf'], { cwd });
    expect(made.status, made.stderr).toBe(0);

    const { text, words } = readPdf(readFileSync(join(cwd, 'car.pdf')));
    const stop = text.slice(text.search(/Measured values: (Event \d+, )?Stop/));
    for (const [label, known] of Object.entries(KNOWN)) {
      expect(Number(new RegExp(`${label} ([\\d.]+)`).exec(stop)?.[1]) / known, label).toBeCloseTo(1, 2);
    }
    expect(stop).toMatch(/From 77\.5\d\d s to 81\.[23]\d\d s\. Onset taken from the brake command/);
    expect(text).toMatch(/NOT JUDGED.*Phases.*Brake command.*close up: (event \d+, )?stop/);
    expect(misplacedWords(words())).toEqual([]);
    expect((await runCli(['verify', 'car.pdf'], { cwd })).status).toBe(0);
  },
);
