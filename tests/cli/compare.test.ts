import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { analyse, planOf } from '../../analysis/index.js';
import { Archive } from '../../archive/runs/runs.js';
import { simulate } from '../../fixtures/simulators/index.js';
import { loadBench, shippedBenchPath } from '../../lab/site/benches.js';
import { siteWithRuns } from '../support/archive.js';
import { runCli } from '../support/cli.js';
import { lacks } from '../support/needs.js';
import { readPdf } from '../support/pdf.js';
import { pdfdetach, pdfsig } from '../support/signature.js';
import { tempFolder } from '../support/temp.js';

async function sealed(name: string, procedure: string, runs: Record<string, string>[]) {
  const data = tempFolder();
  const [archive, bench, benchText] = [
    Archive.open(data),
    loadBench(name),
    readFileSync(shippedBenchPath(name), 'utf8'),
  ];
  for (const [seed, settings] of runs.entries()) {
    const recording = simulate({ bench, procedure, setup: planOf(bench, procedure, settings).setup, seed });
    const result = analyse(recording, bench, { procedure, settings });
    await archive.seal({
      key: `${seed}`,
      software: 'test',
      benchText,
      details: { procedure, settings },
      recording,
      result,
    });
  }
  archive.close();
  const compare = (...args: string[]) => runCli(['compare', ...args, '--data', data], { cwd: data });
  return { compare, pdf: () => readFileSync(join(data, 'out.pdf')) };
}

test('motors in series lift about twice as fast as in parallel', async () => {
  const { compare } = await sealed('platform-lift', 'lift', [{ mode: 'parallel' }, { mode: 'series' }]);
  const { metrics } = JSON.parse((await compare('1', '2', '--json')).stdout);
  const { difference } = metrics.find(({ metric }) => metric === 'steady_speed').values[1];
  expect(difference.exceeds).toBe(true);
  expect(Math.abs(difference.relative - 1)).toBeLessThan(0.15);
  expect(await compare('R00001', 'R00002')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/differs in the set-up.*parallel +series.*Difference from R00001.1.*exceeds U/is),
  });

  for (const [runs, message] of [
    ['1', /2 to 6 runs, not 1/],
    ['1 2 3 4 5 6 7', /not 7/],
    ['1 R00001.1', /twice/],
    ['1 9', /no run "9"/],
  ]) {
    expect(await compare(...runs.split(' '))).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  }
});

test.skipIf(lacks('pdftotext', 'qpdf'))(
  'the report on three pilot modes is signed, and in Spanish and psi if asked',
  async () => {
    const pilots = ['direct', 'remote', 'mixed'].map((pilot) => ({ pilot }));
    const { compare, pdf } = await sealed('counterbalance-hoist', 'lower', pilots);
    const { stdout } = await compare('1', '2', '3', '--json', '--out', 'out.pdf', '--lang', 'es', '--units', 'us');
    const { text, pages } = readPdf(pdf());
    expect(text).toMatch(
      /Informe comparativo.*≤ 3000.*Diferencia respecto de R00001.1.*Tiempo desde el inicio.*Fin del informe/,
    );
    expect(text).not.toMatch(/\bbar\b|NaN|undefined/);
    for (const page of pages) expect(page).toContain('SIMULADOS');
    expect(pdfsig(pdf())).toMatchObject({ valid: true, coversWholeFile: true });
    expect(String(pdfdetach(pdf())['comparison.json'])).toBe(stdout);
  },
);

test('--out cannot write over the ledger', async () => {
  const { cli } = await siteWithRuns([{}, {}]);
  expect(await cli('compare', '1', '2', '--out', 'benchcert-data/ledger.db')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('inside the archive'),
  });
});
