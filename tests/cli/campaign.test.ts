import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { Archive } from '../../archive/runs/runs.js';
import { campaignReport } from '../../lab/campaign/report.js';
import { dynamometer, planText, simulatedStop } from '../support/campaign.js';
import { runCli } from '../support/cli.js';
import { readPdf } from '../support/pdf.js';
import { lacks } from '../support/servers.js';
import { tempFolder } from '../support/temp.js';

const NAME = "../Año 2026/Pampa's";
const PLAN = planText('  - { name: Landings, condition: landing, stops: 2 }');

async function started(plan: string | Buffer = PLAN) {
  const cwd = tempFolder();
  const data = join(cwd, 'benchcert-data');
  const cli = (...args) => runCli(['campaign', ...args], { cwd });
  writeFileSync(join(cwd, 'plan.yaml'), plan);
  const start = await cli('start', NAME, '--plan', 'plan.yaml');
  expect(start.status, start.stderr).toBe(0);
  const using = async (work) => {
    const archive = Archive.open(data);
    return Promise.resolve(work(archive)).finally(() => archive.close());
  };
  const seal = (seed, campaign = NAME) => {
    const { settings, recording, result } = simulatedStop({ seed });
    const content = { benchText: dynamometer.text, details: { settings, campaign }, recording, result };
    return using((archive) => archive.seal({ key: `k${seed}`, software: 'test', ...content }));
  };
  return { cwd, data, cli, start, seal, using };
}

test('a campaign keeps its plan, whatever becomes of the file, and exits 0 only once it is met', async () => {
  const { cwd, cli, start, seal } = await started(Buffer.from(`\ufeff${PLAN.replaceAll('\n', '\r\n')}`, 'utf16le'));
  expect(start.stdout).toContain(
    "--set aircraft=ia63-pampa --set condition=landing --campaign '../Año 2026/Pampa'\\''s'",
  );
  writeFileSync(join(cwd, 'plan.yaml'), PLAN.replace('stops: 2', 'stops: 1'));
  expect(await cli('start', NAME, '--plan', 'plan.yaml')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('never changes'),
  });
  await seal(1);
  await seal(2, 'loose');
  const half = await cli('status', NAME, '--json');
  expect(half.status).toBe(3);
  expect(JSON.parse(half.stdout)).toMatchObject({ verdict: 'incomplete', done: 1, next: { block: 0, stop: 2 } });
  await seal(3);
  expect((await cli('status', NAME)).status).toBe(0);
  expect((await cli('list')).stdout).toMatch(/Pampa's +2 +2 of 2 +pass \(simulated\)\nloose +1 +no plan +none/);
  expect(readdirSync(cwd).sort()).toEqual(['benchcert-data', 'plan.yaml']);
});

test('notes need a campaign and units, and are never changed', async () => {
  const { data, cli } = await started();
  expect((await cli('note', NAME, 'New linings', '--wear', 'Lining=0,5 in')).status).toBe(0);
  for (const [args, message] of [
    [['nobody', 'x'], 'there is no campaign'],
    [[NAME, '--wear', 'Lining=12'], 'needs a unit'],
    [[NAME, '--wear', 'Lining=12 g'], 'was measured in m before'],
  ]) {
    expect(await cli('note', ...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  }
  const { notes } = JSON.parse((await cli('status', NAME, '--json')).stdout);
  expect(notes).toMatchObject([{ text: 'New linings', wear: [{ what: 'Lining', value: 0.0127, unit: 'm' }] }]);
  const db = new Sqlite(join(data, 'campaigns.db'));
  for (const sql of ['DELETE FROM notes', "UPDATE plans SET text = ''"])
    expect(() => db.exec(sql)).toThrow('append-only');
  db.close();
});

test.skipIf(lacks('pdftotext', 'pdfdetach', 'qpdf'))('the attached results answer to the printed hashes', async () => {
  const { seal, using } = await started();
  await seal(1);
  const { path, text } = readPdf((await using((archive) => campaignReport(archive, NAME).render({}))).pdf);
  const folder = tempFolder();
  execFileSync('pdfdetach', ['-saveall', '-o', folder, path]);
  const attached = (name) => readFileSync(join(folder, name), 'utf8');
  const sha256 = (content) => createHash('sha256').update(content).digest('hex');
  const asSealed = (value) => `${JSON.stringify(value, null, 2)}\n`;
  const [{ manifest, result }] = JSON.parse(attached('results.json')).runs;
  expect(text).toContain(sha256(asSealed(manifest)));
  expect(manifest.sha256['result.json']).toBe(sha256(asSealed(result)));
  expect(attached('plan.yaml')).toBe(PLAN);
  expect(text).toContain(sha256(PLAN));
});

test.each([
  ['its result is lost', 'R00002.1/result.json'],
  ['its folder is lost', 'R00002.1'],
])('a rebuilt index does not let a campaign pass without a run when %s', async (_, lost) => {
  const { data, cli, seal } = await started();
  for (const seed of [1, 2, 3]) await seal(seed);
  await seal(4, 'later');
  rmSync(join(data, 'runs', lost), { recursive: true });
  rmSync(join(data, 'runs.db'));
  expect(await cli('status', NAME)).toMatchObject({ status: 2, stderr: expect.stringContaining('R00002.1 cannot be') });
  expect((await cli('status', 'later')).status).toBe(0);
});

test('voiding a run names the report of a campaign that it has since left', async () => {
  const { cwd, seal } = await started();
  await seal(1);
  const json = async (...args) => JSON.parse((await runCli([...args, '--json'], { cwd })).stdout);
  const { number } = await json('report', '--campaign', NAME, '--issue', 'Engineer');
  const why = ['--reason', 'Mistake', '--by', 'Engineer'];
  await json('amend', '1', '--campaign', 'other', ...why);
  expect((await json('void', '1', ...why)).affected).toEqual([number]);
});
