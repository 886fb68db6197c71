import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as requests from '../../dashboards/console/server/requests.js';
import { decodeRequest } from '../../ingest/protocol/control.js';
import { markSchema } from '../../ingest/protocol/mark.js';
import { analyseFile, loadBench } from '../../lab/library.js';
import { runCli } from '../support/cli.js';
import { tempFolder } from '../support/temp.js';

const BENCH = `version: 1
name: cart
rig: generic
channels: { speed: { unit: m/s, accuracy: 0.1 % of reading } }
procedures: { motion: { requirements: [{ metric: braking_distance, max: 60 m, source: Test }] } }
`;
const WHY = ['--reason', 'The pedal was pressed earlier', '--by', 'Engineer'];
const EARLY = { events: [{ kind: 'stop', from_s: 3 }] };

/** 20 m/s until 4 s, then 4 m/s²: 50 m from the knee, and 70 m from a second before it. */
function site() {
  const cwd = tempFolder();
  const rows = Array.from(
    { length: 600 },
    (_, i) => `${i / 50},${Math.max(0, Math.min(20, 36 - i / 12.5)).toFixed(3)}`,
  );
  writeFileSync(join(cwd, 'stop.csv'), `time [s],speed [m/s]\n${rows.join('\n')}\n`);
  writeFileSync(join(cwd, 'readings.csv'), 'braking_distance [m]\n50\n');
  writeFileSync(join(cwd, 'cart.yaml'), BENCH);
  const cli = (...args: string[]) => runCli(args, { cwd });
  const json = async (...args: string[]) => {
    const { stdout, stderr } = await cli(...args, '--json');
    if (stdout === '') throw new Error(stderr);
    return JSON.parse(stdout);
  };
  const stored = (run: string, file: string) =>
    JSON.parse(readFileSync(join(cwd, 'benchcert-data/runs', run, file), 'utf8'));
  return { cwd, cli, json, stored };
}
const FILE = ['stop.csv', '--bench', 'cart.yaml'];

test('a mark moves the onset, and the terminal gives both readings', async () => {
  const { status, stdout } = await site().cli('analyse', ...FILE, '--mark', 'stop@3,0s');
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /onset by mark.*Braking distance +70\.0.*--mark stop@3\n.*Without the marks.*Braking distance +50\.0.*would be pass.*Verdict: FAIL/s,
  );
});

test('the library takes marks, and refuses malformed ones', async () => {
  const { cwd } = site();
  const analysed = (marks: object) => analyseFile(join(cwd, 'stop.csv'), loadBench(join(cwd, 'cart.yaml')), { marks });
  await expect(analysed({ window: { from_s: 5, to_s: 1 } })).rejects.toThrow('marks.window: must end after');
  await expect(analysed({ event: [] })).rejects.toThrow('marks.event: is not a known key');
  expect((await analysed(EARLY)).result.summary.braking_distance.mean).toBeCloseTo(70, 1);
});

test('marks are sealed, shown and repeated by verify, from the archive, a bundle and a PDF', async () => {
  const { cli, json, stored } = site();
  expect((await json('import', ...FILE, '--mark', 'stop@3')).imported).toMatchObject([{ verdict: 'fail' }]);
  expect(stored('R00001.1', 'details.json').marks).toEqual(EARLY);
  expect((await cli('show', '1')).stdout).toMatch(/marked +--mark stop@3\n.*Without the marks/s);
  await json('report', '1', '--issue', 'Engineer', '--out', 'c.pdf');
  await cli('export', '1', '--out', 'b.zip');
  for (const target of [[], ['b.zip'], ['c.pdf', '--alone']]) {
    const { verified, checked, facts } = await json('verify', ...target);
    expect({ verified, recomputed: checked.recomputed }).toEqual({ verified: true, recomputed: 1 });
    expect(facts).toContainEqual(expect.stringContaining('--mark stop@3'));
  }
  expect((await json('reanalyse', '--dry-run')).runs).toMatchObject([{ differs: false, to: 'fail' }]);
});

test('an amendment sets marks, keeps them and clears them, and only a marked revision has format 2', async () => {
  const { cli, json, stored } = site();
  await json('import', ...FILE);
  const marked = await json('amend', '1', '--mark', 'stop@3', ...WHY);
  expect(marked.changes.slice(0, 2)).toEqual([
    { what: 'verdict', from: 'pass', to: 'fail' },
    { what: 'marks', from: null, to: '--mark stop@3' },
  ]);
  expect((await cli('amend', '1', '--mark', 'stop@3.0', ...WHY)).stderr).toContain('nothing would change');
  expect((await cli('amend', '1', '--mark', 'stop@300', ...WHY)).status).toBe(2);
  expect((await json('amend', '1', '--specimen', 'Cart 3', ...WHY)).verdict).toBe('fail');
  await json('amend', '1', '--window', '1..11', ...WHY);
  expect(stored('R00001.4', 'details.json').marks).toEqual({ ...EARLY, window: { from_s: 1, to_s: 11 } });
  expect((await json('amend', '1', '--clear-marks', ...WHY)).verdict).toBe('pass');
  expect(stored('R00001.5', 'details.json')).not.toHaveProperty('marks');
  expect([1, 2, 3, 4, 5].map((n) => stored(`R00001.${n}`, 'manifest.json').version)).toEqual([1, 2, 2, 2, 1]);
  expect((await json('verify')).problems).toEqual([]);
});

test('importing a file again with other marks changes nothing, and gives the command that would', async () => {
  const { cli, json } = site();
  await json('import', ...FILE, '--mark', 'stop@3');
  for (const same of [[], ['--mark', 'stop@3']]) {
    expect((await json('import', ...FILE, ...same)).duplicates).toMatchObject([{ run: 'R00001' }]);
  }
  const { status, stdout } = await cli('import', ...FILE, '--window', '1..11');
  expect(status).toBe(2);
  expect(stdout).toContain('benchcert amend R00001 --clear-marks --window 1..11 --reason');
});

test('marks are refused where there is not just one recording', async () => {
  const { cwd, cli, json } = site();
  const refusal = async (...args: string[]) => {
    const { status, stderr } = await cli(...args, '--window', '1..11');
    expect(status).toBe(2);
    return stderr;
  };
  const readings = ['readings.csv', '--bench', 'cart.yaml', '--readings'];
  expect(await refusal('analyse', ...readings)).toContain('a table of readings has no times');
  expect(await refusal('import', ...readings)).toContain('a table of readings has no times');
  await json('import', ...readings);
  expect(await refusal('amend', '1', ...WHY)).toContain('a table of readings has no times');
  mkdirSync(join(cwd, 'more'));
  writeFileSync(join(cwd, 'more/other.csv'), 'time [s],speed [m/s]\n0,1\n');
  expect(await refusal('import', 'more', ...FILE)).toContain('import that file by itself');
});

test('nothing that opens a run can mark it', () => {
  const details = { settings: {}, marks: EARLY };
  for (const action of ['start', 'arm']) {
    const request = Buffer.from(JSON.stringify({ version: 1, id: '12345678', action, details }));
    expect(() => decodeRequest(request)).toThrow('only once it is recorded');
  }
  for (const schema of [requests.start, requests.details]) {
    expect(() => requests.read<unknown>(schema, details)).toThrow('marks: is not a known key');
  }
  // Refusing a frame would lose its samples.
  expect(markSchema.parse({ startUs: 1, endUs: null, details }).details).toEqual({ settings: {} });
});
