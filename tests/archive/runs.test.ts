import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { Archive } from '../../archive/runs/runs.js';
import { exampleRun } from '../support/sealed.js';
import { tempFolder } from '../support/temp.js';

function open(data = tempFolder()) {
  const runs = Archive.open(data);
  onTestFinished(() => runs.close());
  return { runs, data };
}

test('a sealed run gives back all that went in', async () => {
  const { runs } = open();
  const given = exampleRun('a');
  const run = await runs.seal(given);
  expect(run).toMatchObject({ id: 'R00001', revision: 1, bench: 'rig-1', endUs: 1_700_000_002_000_001 });
  const folder = runs.folderOf(run);
  expect([folder.benchText(), folder.details(), folder.result(), folder.recording()]).toEqual([
    given.benchText,
    given.details,
    given.result,
    given.recording,
  ]);
});

test('every bit of every sample survives, on any time bases', async () => {
  const { runs } = open();
  const series = fc.array(fc.tuple(fc.double({ noNaN: true }), fc.double({ noNaN: true })), { maxLength: 30 });
  let key = 0;
  const survives = fc.asyncProperty(fc.array(series, { maxLength: 3 }), async (all) => {
    const channel = (rows, column) => ({
      time: Float64Array.from(rows, (row) => row[0]),
      values: Float64Array.from(rows, (row) => row[column]),
      unit: 'Pa',
      givenUnit: 'psi',
    });
    const channels = new Map(
      [0, 1].flatMap((column) => all.map((rows, i) => [`c${i}_${column}`, channel(rows, column)])),
    );
    const recording = { startUs: null, simulated: false, findings: [], channels };
    const run = await runs.seal(exampleRun(`${key++}`, { recording }));
    expect([...runs.folderOf(run).recording().channels]).toStrictEqual([...channels]);
  });
  await fc.assert(survives, { seed: 1, numRuns: 25 });
});

test('gzip and sha256sum read a run without benchcert', async () => {
  const { runs } = open();
  const { path: cwd, manifest } = runs.folderOf(await runs.seal(exampleRun('a')));
  const shell = (program, args, input?) => execFileSync(program, args, { cwd, input, encoding: 'utf8' });
  expect(shell('gzip', ['-dc', 'samples-1.csv.gz'])).toBe('time (s),speed (m/s)\n0,20\n1,10\n2,0\n');
  const sums = Object.entries(manifest.sha256).map(([file, hash]) => `${hash}  ${file}\n`);
  expect(shell('sha256sum', ['-c'], sums.join('')).match(/OK/g)).toHaveLength(readdirSync(cwd).length - 1);
});

test('a key is sealed once and ids have no holes, even from two archives at once', async () => {
  const { runs, data } = open();
  const other = open(data).runs;
  const sealed = await Promise.all(['a', 'b'].flatMap((key) => [runs, other].map((r) => r.seal(exampleRun(key)))));
  expect([sealed[0], sealed[2]]).toEqual([sealed[1], sealed[3]]);
  expect(readdirSync(join(data, 'runs'))).toEqual(['R00001.1', 'R00002.1']);
});

test('a lost index is rebuilt from the folders, and no id is given twice', async () => {
  const { runs, data } = open();
  const first = await runs.seal(exampleRun('a'));
  runs.close();
  rmSync(join(data, 'runs.db'));
  const reopened = open(data).runs;
  expect(await reopened.seal(exampleRun('a'))).toEqual(first);
  expect((await reopened.seal(exampleRun('b'))).id).toBe('R00002');
});

test('a sealing that fails leaves nothing behind', async () => {
  const { runs, data } = open();
  await expect(runs.seal(exampleRun('a', { result: { unwritable: 1n } }))).rejects.toThrow();
  expect(readdirSync(join(data, 'runs'))).toEqual([]);
});

test('an altered file is refused by name', async () => {
  const { runs } = open();
  const folder = runs.folderOf(await runs.seal(exampleRun('a')));
  const path = join(folder.path, 'result.json');
  chmodSync(path, 0o644);
  writeFileSync(path, readFileSync(path, 'utf8').replace('pass', 'fail'));
  expect(() => folder.result()).toThrow(/result.json: has changed since it was sealed/);
});

test('a crash between the ledger entry and the renaming of the folder is made good at the next start', async () => {
  const { runs, data } = open();
  const first = await runs.seal(exampleRun('a'));
  runs.close();
  renameSync(join(data, 'runs/R00001.1'), join(data, 'runs/.sealing-x'));
  rmSync(join(data, 'runs.db'));
  expect(open(data).runs.get('R00001')).toEqual(first);
  expect(readdirSync(join(data, 'runs'))).toEqual(['R00001.1']);
});

test('the id of a run whose folder is lost is not given again', async () => {
  const { runs, data } = open();
  await runs.seal(exampleRun('a'));
  runs.close();
  for (const path of ['runs/R00001.1', 'runs.db']) rmSync(join(data, path), { recursive: true });
  expect((await open(data).runs.seal(exampleRun('b'))).id).toBe('R00002');
});

test('openssl and sha256sum confirm each ledger entry and its link to the one before', async () => {
  const { runs, data: cwd } = open();
  for (const key of ['a', 'b']) await runs.seal(exampleRun(key));
  const [first, second] = runs.ledger.after(0);
  writeFileSync(join(cwd, 'text'), second.text);
  writeFileSync(join(cwd, 'signature'), Buffer.from(second.signature, 'base64'));
  const verify = 'pkeyutl -verify -pubin -inkey keys/ledger-public.pem -rawin -in text -sigfile signature'.split(' ');
  expect(execFileSync('openssl', verify, { cwd, encoding: 'utf8' })).toContain('Success');
  expect(execFileSync('sha256sum', { input: first.text, encoding: 'utf8' })).toContain(
    JSON.parse(second.text).previous,
  );
});

test('a long undated run is stored whole, and has the same length in the index when that is rebuilt', async () => {
  const { runs, data } = open();
  const time = Float64Array.from({ length: 6001 }, (_, i) => 1 + i / 1000);
  const values = time.map((seconds, i) => (i === 3000 ? -0 : Math.sin(seconds)));
  const channels = new Map([['speed', { time, values, unit: 'm/s', givenUnit: 'm/s' }]]);
  const recording = { startUs: null, simulated: false, findings: [], channels };
  const given = exampleRun('a', { recording });
  const run = await runs.seal({ ...given, result: { ...given.result, simulated: false } });
  expect(runs.folderOf(run).recording()).toStrictEqual(recording);
  expect(runs.search.totals()).toMatchObject([{ seconds: 6 }]);
  runs.close();
  rmSync(join(data, 'runs.db'));
  expect(open(data).runs.search.totals()).toMatchObject([{ seconds: 6 }]);
});
