import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { SealedRun } from '../../archive/runs/runs.js';
import { resultLines } from '../../ingest/influx/result-feed.js';
import { runCli } from '../support/cli.js';
import { lacks } from '../support/needs.js';
import { readPdf } from '../support/pdf.js';
import { tempFolder } from '../support/temp.js';

const BENCH = `version: 1
name: cart
rig: generic
channels:
  speed: { unit: m/s, accuracy: 0.1 % of reading }
  pressure_in: { unit: bar, accuracy: 0.1 bar }
procedures: { stop: { requirements: [{ metric: peak_delta_p, max: 120 bar, source: Test }] } }
`;

/** 150 bar at 3.2 s, at a steady 10 m/s. The stop, from 8 s to 10 s, reaches only 80 bar. */
function site() {
  const cwd = tempFolder();
  const rows = Array.from({ length: 1400 }, (_, i) => {
    const time = i / 100;
    const bump = (at: number) => Math.exp(-(((time - at) / 0.3) ** 2));
    const pressure = 20 + 130 * bump(3.2) + 60 * bump(9) + 0.01 * Math.sin(i * i);
    return `${time},${Math.max(0, Math.min(10, 50 - 5 * time)).toFixed(3)},${pressure.toFixed(3)}`;
  });
  writeFileSync(join(cwd, 'run.csv'), `time [s],speed [m/s],pressure_in [bar]\n${rows.join('\n')}\n`);
  writeFileSync(join(cwd, 'cart.yaml'), BENCH);
  return { cwd, cli: async (...args: string[]) => (await runCli(args, { cwd })).stdout };
}

test.skipIf(lacks('pdftotext', 'qpdf'))('a peak between events, and a mark, show in every output', async () => {
  const { cwd, cli } = site();
  const pdfText = (name: string) => readPdf(readFileSync(join(cwd, name))).text;
  const said = /Peak ΔP \(whole recording, at 3\.2 s\):? +(149\.9|150\.0)/;
  await cli('import', 'run.csv', '--bench', 'cart.yaml');
  await cli('amend', 'R00001', '--mark', 'stop@7.9', '--reason', 'Seen on film', '--by', 'Engineer');

  await cli('report', 'R00001', '--out', 'run.pdf');
  for (const text of [await cli('show', 'R00001'), pdfText('run.pdf')]) {
    expect(text).toMatch(said);
    expect(text).toContain('The limit on peak ΔP names no event');
    expect(text).not.toContain('not measured');
  }

  const compared = await cli('compare', 'R00001.1', 'R00001.2', '--out', 'both.pdf');
  for (const text of [compared, pdfText('both.pdf')]) {
    expect(text).toMatch(said);
    expect(text).toMatch(/Reading of the events +automatic +MARKED/);
  }
  const { runs } = JSON.parse(await cli('compare', 'R00001.1', 'R00001.2', '--json'));
  expect(runs).toMatchObject([
    { marked: false, automatic_verdict: null },
    { marked: true, automatic_verdict: 'fail' },
  ]);

  const csv = await cli('export', 'R00001', '--format', 'metrics');
  expect(csv).toMatch(/,,whole-recording,peak_delta_p,(1499|1500)\d{4}[\d.]*,Pa,.*,12000000,fail,,true,3\.2\n/);

  const result = JSON.parse(readFileSync(join(cwd, 'benchcert-data/runs/R00001.2/result.json'), 'utf8'));
  const run = { id: 'R00001', bench: 'cart', procedure: 'stop', verdict: 'fail', startUs: 0, position: 0 } as SealedRun;
  expect(resultLines(run, result, 0)).toMatch(
    /metric=peak_delta_p.* value=(1499|1500)\d{4}.*at_s=3\.2,.*event="whole-recording"/,
  );
});
