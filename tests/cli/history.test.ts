import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { analyse, parseBench } from '../../analysis/index.js';
import { Archive } from '../../archive/runs/runs.js';
import { filterOf } from '../../lab/history/filters.js';
import { listRuns } from '../../lab/history/list.js';
import { siteWithRuns } from '../support/archive.js';
import { runCli } from '../support/cli.js';
import { tempFolder } from '../support/temp.js';

const benchText = (certificate, date) => `version: 1
name: sled
rig: generic
parameters: { design_life: { cycles: 10, hours: 1 h } }
channels:
  speed: { unit: m/s, accuracy: 0.01 m/s, sensor: SP-101, calibration: { certificate: ${certificate}, date: ${date}, due: 2027-12-31 } }
procedures:
  stop:
    requirements: [{ metric: braking_distance, max: 40 m, source: Test }]
`;
const [OLD, NEW] = [benchText('CAL-1', '2025-01-01'), benchText('CAL-2', '2026-03-03')];

/** A 12 s recording of a stop from 10 m/s in `seconds`, so over 5 m for each second. */
function seal(archive, key, at, { text = OLD, seconds = 4, simulated = false, details: given = {}, ...rest } = {}) {
  const time = Float64Array.from({ length: 1201 }, (_, i) => i / 100);
  const values = time.map((t) => 10 * Math.min(1, Math.max(0, 1 - (t - 2) / seconds)));
  const channels = new Map([['speed', { unit: 'm/s', time, values }]]);
  const recording = { startUs: at && Date.parse(at) * 1000, simulated, findings: [], channels };
  const details = { settings: {}, ...given };
  const result = analyse(recording, parseBench(text, 'sled.yaml'), details);
  return archive.seal({ key, software: 'test', benchText: text, details, recording, result, ...rest });
}

function issue(archive, serial, runs, more = {}) {
  const issuing = {
    action: 'issue',
    certificate: `C-${serial}`,
    serial,
    file: `C-${serial}.pdf`,
    runs,
    format: 'en si A4',
    replaces: [],
  };
  archive.issue(Buffer.from('pdf'), { ...issuing, ...more }, { by: 'Engineer', at: new Date(), confirm() {} });
}

/** The sensor is recalibrated on 3 March. R00004 still names the old calibration, and R00006 has no date. */
async function history() {
  const data = tempFolder();
  const archive = Archive.open(data);
  onTestFinished(() => archive.close());
  await seal(archive, '1', '2026-03-01T00:00Z', { details: { operator: 'Técnico', specimen: "Disc '9'" } });
  await seal(archive, '2', '2026-03-02T23:59:00Z', {
    seconds: 9,
    imported: { from: 'old.csv', at: '2026-04-01T00:00Z' },
  });
  const third = await seal(archive, '3', '2026-03-03T00:00Z', { text: NEW, details: { campaign: 'Spring' } });
  await seal(archive, '4', '2026-03-04T10:00Z');
  await seal(archive, '5', '2026-02-01T10:00Z', { simulated: true });
  await seal(archive, '6', null);
  issue(archive, 1, ['R00001.1']);
  issue(archive, 2, ['R00003.1']);
  issue(archive, 3, ['R00001.1', 'R00003.1'], { campaign: 'Spring' });
  const revises = { run: third, reason: 'The tag was misread' };
  await seal(archive, '3b', '2026-03-03T00:00Z', { text: NEW, details: { campaign: 'Spring' }, revises });
  issue(archive, 4, ['R00003.2'], { action: 'amend', replaces: ['C-2'] });
  archive.void({ run: 'R00004', reason: 'Loose coupling' }, 'Engineer');
  const cli = (...args) => runCli([...args, '--data', data]);
  return { data, archive, cli, json: async (...args) => JSON.parse((await cli(...args, '--json')).stdout) };
}

test('each filter keeps its runs, in order of time', async () => {
  const { archive } = await history();
  const cases = [
    [{}, '512346'],
    [{ bench: 'sled', procedure: 'stop', verdict: 'FAIL' }, '2'],
    [{ bench: 'other' }, ''],
    [{ procedure: 'start' }, ''],
    [{ operator: 'TECNICO', specimen: "disc '9'" }, '1'],
    [{ specimen: '%' }, ''],
    [{ campaign: 'Spring' }, '3'],
    [{ from: '2026-03-01', to: '2026-03-02' }, '12'],
    [{ from: '2026-03-01', to: '2026-03-02T19:00-05:00' }, '123'],
    [{ to: '2026-12-31', limit: '2' }, '34'],
    [{ sensor: 'sp-101' }, '512346'],
    [{ sensor: 'CAL-2' }, '3'],
    [{ sensor: 'CAL-1', sinceCalibration: true }, '51246'],
    [{ sensor: 'speed', sinceCalibration: true }, '346'],
  ];
  for (const [options, ids] of cases) {
    const { runs } = listRuns(archive, filterOf(options));
    expect(runs.map(({ id }) => id.at(-1)).join(''), JSON.stringify(options)).toBe(ids);
  }
  expect(listRuns(archive, filterOf({ from: '2026-03-01' })).notes.join()).toMatch(/want of a date: 1 run/);
});

test.each([
  [{ sinceCalibration: true }, /needs a sensor/],
  [{ from: '2026-03-02', to: '2026-03-01' }, /is after/],
  [{ to: '03/04/2026' }, /not a date/],
  [{ limit: '0' }, /whole number/],
  [{ verdict: 'good' }, /not one of pass/],
])('%j is refused', (options, message) => expect(() => filterOf(options)).toThrow(message));

test('a recall lists replaced certificates and campaign reports, and runs are marked', async () => {
  const { cli } = await history();
  const { stdout, stderr } = await cli('runs', '--sensor', 'SP-101', '--since-calibration');
  expect(stdout).toMatch(/C-2 .*R00003\.1 +replaced by C-4\n.*C-3 .*campaign Spring.*\n.*C-4 .*in force/);
  expect(stdout).not.toContain('C-1');
  expect(stderr).toContain('CAL-2 of 2026-03-03');
  const bench = join(tempFolder(), 'mine.yaml');
  writeFileSync(bench, OLD);
  expect((await cli('runs', '--bench', bench)).stdout).toMatch(
    /R00005.*simulated\n.*\nR00002.*imported\n.*\nR00004.*VOID/,
  );
});

test('show gives the result with its history', async () => {
  const { cli, json } = await history();
  const run = await json('show', '3');
  expect(run).toMatchObject({ id: 'R00003', revision: 2, verdict: 'pass', bench: { name: 'sled' } });
  expect(run.summary.braking_distance.mean).toBeCloseTo(20, 1);
  expect(run.revisions.map(({ reason }) => reason)).toEqual([null, 'The tag was misread']);
  expect(run.ledger.map(({ action }) => action)).toEqual(['seal', 'issue', 'issue', 'seal', 'amend']);
  expect(run.files.toSorted()).toEqual(readdirSync(run.folder).sort());
  expect((await cli('show', '3.1')).stdout).toContain('SUPERSEDED by R00003.2');
  expect((await cli('show', '4')).stdout).toContain('Verdict: PASS (VOID)');
});

test('usage counts each measured run once', async () => {
  const { json, cli } = await history();
  const [sled] = (await json('usage')).benches;
  expect(sled).toMatchObject({ runs: 5, cycles: 5, running_time_s: 60, simulated_runs: 1, void_runs: 1 });
  expect(sled.used).toEqual({ cycles: 0.5, running_time: 1 / 60 });
  expect((await cli('usage', '--bench', 'drum-tipper')).stdout).toMatch(/0 % of 500000 cycles.*Only recorded runs/s);
  const simulated = await siteWithRuns([{}]);
  expect((await simulated.cli('usage')).stdout).toMatch(/0 % of 9309 h +1 simulated run not counted/);
});

test('trend follows a wearing brake to its limit', async () => {
  const { archive, cli } = await history();
  // 1 m a day from 20 m on 1 March, so 40 m at noon on 21 March.
  for (let day = 0; day < 6; day++) {
    await seal(archive, `w${day}`, `2026-03-0${day + 1}T12:00Z`, {
      seconds: 4 + day / 5,
      details: { specimen: 'Worn' },
    });
  }
  expect((await cli('trend', 'braking_distance', '--specimen', 'worn')).stdout).toMatch(/DRIFT.*40 m about 2026-03-21/);
  expect((await cli('trend', 'braking_distance')).stdout).toMatch(/SIMULATED.*Left out as void: R00004/s);
  expect(await cli('trend', 'braking')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('braking_distance'),
  });
});

test('a lost index is rebuilt to the same answers, and names a lost run', async () => {
  const { data, archive, cli, json } = await history();
  const ask = async () => [
    await json('runs', '--sensor', 'SP-101'),
    await json('trend', 'braking_distance'),
    await json('usage'),
    await json('show', '3'),
  ];
  const before = await ask();
  archive.close();
  rmSync(join(data, 'runs.db'));
  await cli('runs');
  expect(await ask()).toEqual(before);
  for (const lost of ['runs.db', 'runs/R00002.1']) rmSync(join(data, lost), { recursive: true });
  expect((await cli('runs')).stderr).toContain('Could not be read, so left out: R00002.1');
});

test('an absent archive lists nothing and is not made', async () => {
  const data = join(tempFolder(), 'none');
  expect(await runCli(['runs', '--json', '--data', data])).toMatchObject({ status: 0, stdout: '[]\n' });
  for (const args of [['runs'], ['usage'], ['trend', 'mfdd']]) {
    expect(await runCli([...args, '--data', data])).toMatchObject({ status: 0, stdout: '' });
  }
  expect(existsSync(data)).toBe(false);
});
