import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readPdf } from '../support/pdf.js';
import { lacks } from '../support/servers.js';
import { leakCsv, SHOP_BENCH, shopLab, strokesCsv } from '../support/shop-bench.js';

const noPdfTools = lacks('qpdf', 'pdftotext');
const textOf = (cwd: string) => readPdf(readFileSync(join(cwd, 'out.pdf'))).pages.join(' ');

test.skipIf(noPdfTools)('a campaign of leak-down runs speaks of runs, and not of brakes', async () => {
  const { cwd, cli, start, record } = shopLab();
  expect((await start('  - { name: Leak, runs: 2 }')).stdout).toContain('Next: run 1 of 2');
  for (const drop of [300, 700]) await record(leakCsv(drop));
  const { status, stdout } = await cli('campaign', 'status', 'c');
  expect([status, stdout]).toEqual([1, expect.stringContaining('more runs have failed')]);
  for (const [lang, remark] of [
    ['en', /Pressure drop: 700\.0 ± [\d.]+ kPa, against ≤ 500 kPa/],
    ['es', /Caída de presión: 700,0 ± [\d,]+ kPa, frente a ≤ 500 kPa/],
  ] as const) {
    await cli('report', '--campaign', 'c', '--lang', lang, '--out', 'out.pdf');
    expect(textOf(cwd)).toMatch(remark);
    expect(textOf(cwd)).not.toMatch(/brak|\bstop|MIL-W|wheel|fren[oa]|rueda/i);
  }
});

test('trends and comparisons keep the two directions apart', async () => {
  const { json, record } = shopLab();
  for (const back of [150, 140]) await record(strokesCsv(100, back), '--procedure', 'motion');
  const inMmPerS = (values) => values.map(({ value }) => Math.round(1000 * value));
  const expected = [
    ['forward', [100, 100]],
    ['reverse', [150, 140]],
  ];
  const trend = await json('trend', 'steady_speed');
  expect(trend.groups.map(({ direction, points }) => [direction, inMmPerS(points)])).toEqual(expected);
  expect(inMmPerS((await json('trend', 'reverse.steady_speed')).groups[0].points)).toEqual([150, 140]);
  const { metrics, terms } = await json('compare', '1', '2');
  const speeds = metrics.filter(({ metric }) => metric === 'steady_speed');
  expect(speeds.map(({ direction, values }) => [direction, inMmPerS(values)])).toEqual(expected);
  expect([terms.steady_speed.unit, trend.terms.steady_speed.unit]).toEqual(['mm/s', 'mm/s']);
});

test.skipIf(noPdfTools)(
  'a corrected constant gives a revision that verifies, and an amendment that names it',
  async () => {
    const { cwd, cli, json, write, record } = shopLab();
    await record(leakCsv(300));
    expect((await cli('trend', 'drop')).stdout).toMatch(/Pressure drop.*300\.0 ± [\d.]+ kPa/s);
    await cli('report', '1', '--issue', 'Ana');
    write('corrected.yaml', SHOP_BENCH.replace('50 mm', '100 mm'));
    const { runs } = await json('reanalyse', '--bench', './corrected.yaml', '--reason', 'Bore', '--by', 'Ana');
    // 24.94 MPa on bores of 50 and 100 mm.
    expect(runs[0].changes).toEqual([
      { what: 'constant.bore', label: 'Constant bore', from: '50 mm', to: '100 mm' },
      { what: 'thrust', from: expect.stringMatching(/^48\.9\d kN$/), to: expect.stringMatching(/^195\.\d kN$/) },
    ]);
    await cli('report', '1', '--issue', 'Ana', '--reason', 'Bore', '--lang', 'es', '--out', 'out.pdf');
    expect(textOf(cwd)).toMatch(/Constante bore.{0,8}50 mm.{0,8}100 mm/);
    expect(await json('verify')).toMatchObject({ verified: true, problems: [] });
  },
);
