import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { unpackBundle } from '../../archive/bundle/bundle.js';
import { Archive } from '../../archive/runs/runs.js';
import { exportBundle, selectRuns } from '../../lab/export/export.js';
import { runCli } from '../support/cli.js';
import { lacks } from '../support/needs.js';
import { hash, issuedArchive, rewrite } from '../support/tampering.js';
import { tempFolder } from '../support/temp.js';

const fresh = issuedArchive();
const like = (pattern) => expect.stringMatching(pattern);

test.skipIf(lacks('unzip'))(
  'a bundle opens with unzip, and verifies on a bare machine without creating anything',
  async () => {
    const { cwd, check } = await fresh();
    await runCli(['amend', '1', '--specimen', 'Disc 9', '--reason', 'Misread', '--by', 'Engineer'], { cwd });
    const elsewhere = tempFolder();
    const zip = join(elsewhere, 'Q.zip');
    expect((await runCli(['export', '--campaign', 'Q', '--out', zip], { cwd })).status).toBe(0);
    const [key] = (await check('1')).keys;
    const { status, stdout } = await runCli(['verify', 'Q.zip', '--key', key, '--json'], { cwd: elsewhere });
    expect(JSON.parse(stdout)).toMatchObject({
      problems: [],
      pinned: true,
      checked: { entries: 8, recomputed: 3, documents: 3 },
    });
    expect(status).toBe(0);
    expect(readdirSync(elsewhere)).toEqual(['Q.zip']);

    execFileSync('unzip', ['-q', zip], { cwd: elsewhere });
    expect(readFileSync(join(elsewhere, 'samples/R00001.2.csv'), 'utf8')).toMatch(/^time \[s\],.*speed/);
    expect(readFileSync(join(elsewhere, 'campaign/notes.json'), 'utf8')).toContain('Linings glazed');
    expect(readFileSync(join(elsewhere, 'README.txt'), 'utf8')).toContain(key);
  },
);

test('any change to a bundle is named', async () => {
  const { cwd, data, check, problems } = await fresh();
  const archive = Archive.open(data);
  archive.void({ run: 'R00002', reason: 'Wrong disc' }, 'Engineer');
  const zip = Buffer.concat([...exportBundle(archive, selectRuns(archive, ['2'], {})).zip]);
  archive.close();
  const altered = (change) => {
    const files = unzipSync(zip);
    change(files);
    writeFileSync(join(cwd, 'b.zip'), zipSync(files, { level: 0 }));
    return problems('b.zip');
  };
  const edit = (files, name, change) => {
    files[name] = Buffer.from(JSON.stringify(change(JSON.parse(Buffer.from(files[name]).toString()))));
  };
  expect(await altered(() => {})).toEqual([]);
  expect((await check('b.zip')).withdrawn).toEqual([like(/R00002 was voided/)]);
  expect(await problems('b.zip', { pins: ['0'.repeat(64)] })).toEqual([like(/not a pinned key/)]);
  expect(await altered((files) => files['samples/R00002.1.csv'].fill(57, 400, 404))).toEqual([
    'samples/R00002.1.csv: has changed since it was exported',
  ]);
  expect(
    await altered((files) => edit(files, 'runs/R00002.1/result.json', (result) => ({ ...result, verdict: 'pass' }))),
  ).toContainEqual(like(/verdict: stored "pass", recomputed "fail"/));
  expect(await altered((files) => Object.assign(files, { '../outside': Buffer.from('x') }))).toEqual([
    '../outside: was added after the export',
  ]);
  const withoutVoiding = (files) => {
    edit(files, 'ledger.json', (ledger) => ({ ...ledger, entries: ledger.entries.slice(0, -1) }));
    edit(files, 'bundle.json', (list) => ({
      ...list,
      sha256: { ...list.sha256, 'ledger.json': hash(files['ledger.json']) },
    }));
  };
  expect(await altered(withoutVoiding)).toEqual([like(/bundle.json: does not match its signature/)]);
  expect(await altered((files) => edit(files, 'bundle.json', (list) => ({ ...list, version: 2 })))).toEqual([
    like(/upgrade benchcert/),
  ]);
  writeFileSync(join(cwd, 'b.zip'), zip.subarray(0, zip.length >> 1));
  expect(await problems('b.zip')).toEqual([like(/damaged or cut short/)]);
});

test('a bundle past its limits is refused before it is unpacked', () => {
  const large = Buffer.from(zipSync({ a: randomBytes(1_100_000) }, { level: 1 }));
  // The unpacked size is 24 bytes into a file's record in the central directory.
  large.writeUInt32LE(2 ** 30 + 1, large.lastIndexOf('PK\x01\x02') + 24);
  const many = zipSync(Object.fromEntries(Array.from({ length: 20_001 }, (_, i) => [`f${i}`, new Uint8Array()])), {
    level: 0,
  });
  const path = join(tempFolder(), 'b.zip');
  for (const zip of [large, many]) {
    writeFileSync(path, zip);
    expect(() => unpackBundle(path)).toThrow('limit of 1 GiB and 20,000 files');
  }
});

test('the format follows from the name, filters select runs, and damaged evidence is not exported', async () => {
  const { cwd, data } = await fresh();
  const cli = (...args) => runCli(['export', ...args], { cwd });
  await cli('1', '--out', 'one.CSV');
  expect(readFileSync(join(cwd, 'one.CSV'), 'utf8')).toMatch(/^time \[s\],/);
  const { stdout } = await cli('--verdict', 'fail', '--format', 'metrics');
  expect(new Set(stdout.match(/^R[\d.]+/gm))).toEqual(new Set(['R00002.1']));
  expect(await cli()).toMatchObject({ status: 2, stderr: like(/give either runs/) });
  expect(await cli('1', '2', '--format', 'samples')).toMatchObject({ status: 2, stderr: like(/holds one run/) });
  rewrite(join(data, 'runs/R00001.1/details.json'), () => '{}');
  expect(await cli('1')).toMatchObject({ status: 2, stderr: like(/details.json: has changed/) });
  expect(readdirSync(cwd)).not.toContain('R00001.zip');
});
