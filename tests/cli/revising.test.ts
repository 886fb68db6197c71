import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Archive } from '../../archive/runs/runs.js';
import { csvOf } from '../../core/csv.js';
import { metricRows, sampleRows } from '../../lab/export/tables.js';
import { loadBench } from '../../lab/site/benches.js';
import { siteWithRuns } from '../support/archive.js';
import { exampleRun } from '../support/sealed.js';

const shipped = loadBench('brake-dynamometer');
const WHY = ['--reason', 'Found at recalibration', '--by', 'Engineer'];

function opened(data: string) {
  const archive = Archive.open(data);
  onTestFinished(() => archive.close());
  return archive;
}

test('new limits make new revisions, and the verdicts that change are listed', async () => {
  const { cwd, data, json } = await siteWithRuns([{}, { fault: 'fading-brake' }, { bench: loadBench('drum-tipper') }]);
  await json('report', '1', '--issue', 'Engineer');
  // The sound brake gives about 3.28 m/s², and 11 ft/s² is 3.353.
  writeFileSync(join(cwd, 'strict.yaml'), shipped.text.replace('min: 10 ft/s²', 'min: 11 ft/s²'));
  const expected = [
    { from: 'pass', to: 'fail', outdated: ['C-00001'] },
    { from: 'fail', to: 'fail', outdated: [] },
  ];

  expect((await json('reanalyse', '--bench', 'strict.yaml', '--dry-run')).runs).toMatchObject(expected);
  expect(opened(data).get('R00001')?.revision).toBe(1);
  expect((await json('reanalyse', '--bench', 'strict.yaml', ...WHY)).runs).toMatchObject([
    { revision: 'R00001.2' },
    { revision: 'R00002.2' },
  ]);
  expect(opened(data).get('R00001.1')).toMatchObject({ verdict: 'pass', supersededBy: 'R00001.2' });
  expect((await json('reanalyse', '--bench', 'strict.yaml', ...WHY)).runs).toMatchObject(
    Array(2).fill({ revision: null }),
  );
  expect(await json('report', '1', '--issue', 'Engineer')).toMatchObject({ number: 'C-00002', replaces: ['C-00001'] });
});

test('a corrected calibration is applied to what was recorded, never twice, and can be taken back', async () => {
  const { cwd, data, json } = await siteWithRuns([{}]);
  const energy = () => opened(data).folderOf(opened(data).get('R00001')).result().summary.kinetic_energy.mean;
  const recorded = energy();
  const correct = async (conversion: string) => {
    writeFileSync(join(cwd, 'b.yaml'), shipped.text.replace('{ unit: rpm,', `{ unit: rpm, ${conversion}`));
    return json('reanalyse', '1', '--bench', 'b.yaml', ...WHY);
  };
  const line = (truth: number) =>
    `conversion: { type: linear, raw_unit: rpm, points: [[0 rpm, 0 rpm], [1000 rpm, ${truth} rpm]] },`;
  expect((await correct(line(970))).runs).toMatchObject([{ from: 'pass', to: 'invalid' }]);
  expect(energy() / recorded).toBeCloseTo(0.97 ** 2, 4);
  await correct(line(1010));
  expect(energy() / recorded).toBeCloseTo(1.01 ** 2, 4);
  await correct('');
  expect(energy()).toBe(recorded);
  expect((await correct('conversion: { type: 4-20mA },')).skipped).toMatchObject([
    { reason: expect.stringContaining('no raw readings') },
  ]);
});

test('a void run stays, says why, and can be neither issued nor changed', async () => {
  const { data, cli, json } = await siteWithRuns([{}, {}]);
  for (const run of ['1', '2']) await json('report', run, '--issue', 'Engineer');
  expect(await json('void', '1', ...WHY)).toMatchObject({ voided: 'R00001', affected: ['C-00001'] });
  await json('void', 'C-00002', ...WHY);
  const archive = opened(data);
  expect(archive.find().map(({ voided }) => voided)).toEqual([WHY[1], null]);
  expect(['C-00001', 'C-00002'].map((number) => archive.certificate(number)?.voided)).toEqual([WHY[1], WHY[1]]);
  expect(JSON.parse(archive.ledger.head().text)).toMatchObject({ action: 'void', by: 'Engineer' });
  for (const args of [
    ['report', '1', '--issue', 'Engineer'],
    ['amend', '1', '--specimen', 'x', ...WHY],
    ['void', '1', ...WHY],
  ]) {
    expect(await cli(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining('void') });
  }
});

test('a backup taken while runs are being sealed restores to an archive that verifies and goes on', async () => {
  const { cwd, data, cli, json } = await siteWithRuns([{}]);
  await json('report', '1', '--issue', 'Engineer');
  const live = opened(data);
  const folder = live.folderOf(live.get('R00001'));
  const content = {
    software: 's',
    benchText: folder.benchText(),
    details: folder.details(),
    result: folder.result(),
    ...folder.data(),
  };
  let done = false;
  const backup = json('backup', 'safe').finally(() => {
    done = true;
  });
  for (let i = 0; !done; i++) await live.seal({ ...content, key: `more ${i}` });
  const { revisions, ...rest } = await backup;
  expect(rest).toMatchObject({ certificates: 1, damaged: [] });

  expect(await json('restore', 'safe', '--data', 'again')).toMatchObject({ revisions, damaged: [] });
  expect((await cli('verify', '--data', 'again')).status).toBe(0);
  expect(statSync(join(cwd, 'again/keys/ledger-key.pem')).mode & 0o077).toBe(0);
  expect(Number((await opened(join(cwd, 'again')).seal(exampleRun('next'))).id.slice(1))).toBe(revisions + 1);

  expect(await cli('restore', 'safe')).toMatchObject({ status: 2, stderr: expect.stringContaining('not empty') });
  rmSync(join(cwd, 'safe/runs/R00001.1/samples-1.csv.gz'));
  expect(await cli('restore', 'safe', '--data', 'third')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('R00001.1'),
  });
});

test("CSV of samples gives the same result again, and CSV of metrics keeps users' text as text", async () => {
  const specimen = '=cmd|"x", Ñ\n2';
  const { cwd, data, json } = await siteWithRuns([{ specimen }]);
  const archive = opened(data);
  const [run] = archive.find();
  const result = archive.folderOf(run).result();
  writeFileSync(join(cwd, 's.csv'), [...csvOf(sampleRows(archive.folderOf(run).data(), shipped))].join(''));
  expect(readFileSync(join(cwd, 's.csv'), 'utf8')).toMatch(/^time \[s\],speed \[rpm\],/);
  const again = await json(
    'analyse',
    's.csv',
    '--bench',
    shipped.name,
    '--set',
    'aircraft=ia63-pampa',
    '--set',
    'condition=landing',
  );
  expect(again.summary.braking_distance.mean).toBeCloseTo(result.summary.braking_distance.mean, 6);

  const input = [...csvOf(metricRows([{ run, result }]))].join('');
  const rows = JSON.parse(
    execFileSync('python3', ['-c', 'import csv,json,sys; print(json.dumps(list(csv.DictReader(sys.stdin))))'], {
      input,
      encoding: 'utf8',
    }),
  );
  expect(rows.find(({ metric }) => metric === 'mean_deceleration')).toMatchObject({
    specimen: `'${specimen}`,
    min: expect.toSatisfy((min) => Math.abs(min - 3.048) < 1e-12),
    outcome: 'pass',
  });
});

test("a campaign's issued report gives way to a draft once one of its runs is void", async () => {
  const { cli, json } = await siteWithRuns([{ campaign: 'A' }, { campaign: 'A' }]);
  const report = ['report', '--campaign', 'A'];
  await json(...report, '--issue', 'Engineer');
  expect(await json(...report)).toMatchObject({ number: 'C-00001' });
  expect(await json('void', '2', ...WHY)).toMatchObject({ affected: ['C-00001'] });
  expect(await json(...report)).toMatchObject({ draft: true });
  expect((await cli(...report, '--issue', 'Engineer')).stderr).toContain('--reason');
  expect(await json(...report, '--issue', 'Engineer', '--reason', 'A stop was voided')).toMatchObject({
    replaces: ['C-00001'],
  });
});
