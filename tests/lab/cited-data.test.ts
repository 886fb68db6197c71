import { execFileSync } from 'node:child_process';
import { createHash, randomFillSync } from 'node:crypto';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { analyse } from '../../analysis/index.js';
import { Archive } from '../../archive/runs/runs.js';
import { loadBench } from '../../lab/site/benches.js';
import { readAttachments } from '../../reports/signing/read.js';
import { runCli } from '../support/cli.js';
import { lacks } from '../support/servers.js';
import { tempFolder } from '../support/temp.js';

const hash = (bytes: Uint8Array) => createHash('sha256').update(bytes).digest('hex');
const like = (pattern: RegExp) => expect.stringMatching(pattern);

/** A simulated start, with noise in all 17 digits, which does not compress. */
async function sealed(rows: number, original?: Uint8Array) {
  const cwd = tempFolder();
  const time = new Float64Array(rows).map((_, i) => (10 * i) / rows);
  const values = time.map((t, i) => Math.max(0, Math.min(100, 50 * (t - 2))) + 0.01 * Math.sin(i * i));
  const channels = new Map([['speed', { time, values, unit: 'rad/s', givenUnit: 'rad/s' }]]);
  const recording = { startUs: 1.7e15, channels, simulated: true, findings: [] };
  const [bench, details] = [loadBench('generic'), { settings: {} }];
  const archive = Archive.open(join(cwd, 'benchcert-data'));
  const content = { benchText: bench.text, details, recording, result: analyse(recording, bench, details) };
  const originals = new Map(original && [['original.bin', original]]);
  await archive.seal({ key: 'k', software: 'test', originals, ...content });
  archive.close();
  const cli = (...args: string[]) => runCli(args, { cwd });
  const verify = async (...args: string[]) => JSON.parse((await cli('verify', 'a.pdf', '--json', ...args)).stdout);
  return { cwd, cli, verify, folder: join(cwd, 'benchcert-data/runs/R00001.1') };
}

const attachedTo = (pdf: string) => readAttachments(readFileSync(pdf)).map(({ name }) => name);

test.skipIf(lacks('pdftotext'))(
  'samples too large to attach are cited, and verify claims only what it saw',
  async () => {
    const { cwd, cli, verify, folder } = await sealed(800_000);
    const path = join(folder, 'samples-1.csv.gz');
    const samples = readFileSync(path);
    const file = { name: 'samples-1.csv.gz', bytes: samples.length, sha256: hash(samples) };
    expect(file.bytes).toBeGreaterThan(8e6);

    for (const [lang, words] of Object.entries({ es: 'Dónde obtenerlo', en: 'Where to get it' })) {
      expect((await cli('report', '1', '--lang', lang, '--out', 'a.pdf')).status).toBe(0);
      const text = execFileSync('pdftotext', ['a.pdf', '-'], { cwd, encoding: 'utf8' }).replace(/\s/g, '');
      for (const said of [words, `${file.name},${file.bytes}bytes`, file.sha256, 'runs/R00001.1'])
        expect(text).toContain(said.replace(/\s/g, ''));
    }
    expect(readFileSync(join(cwd, 'a.pdf')).length).toBeLessThan(1e6);
    expect(attachedTo(join(cwd, 'a.pdf'))).toEqual(expect.arrayContaining(['manifest.json', 'cited-files.json']));

    const alone = await verify('--alone');
    expect(alone).toMatchObject({
      problems: [],
      checked: { recomputed: 0 },
      cited_files: [{ ...file, checked: false }],
    });
    expect(alone.not_proved).toContainEqual(like(/^That its result follows from its samples/));
    expect((await cli('verify', 'a.pdf', '--alone')).stdout).toMatch(/^Verified by itself only, without the data/);

    const whole = { problems: [], checked: { recomputed: 1 }, cited_files: [{ ...file, checked: true }] };
    expect(await verify()).toMatchObject(whole);
    await cli('export', '1', '--out', 'a.zip');
    expect(await verify('--bundle', 'a.zip')).toMatchObject(whole);

    chmodSync(path, 0o644);
    writeFileSync(path, samples.subarray(0, 1000));
    expect(await verify()).toMatchObject({ verified: false, cited_files: [{ checked: false }] });
    const bundle = hash(readFileSync(join(cwd, 'a.zip')));
    for (const args of [
      ['report', '1'],
      ['export', '1', '--out', 'a.zip'],
    ])
      expect((await cli(...args)).stderr).toMatch(/samples-1.csv.gz: has changed since it was sealed/);
    expect([hash(readFileSync(join(cwd, 'a.zip'))), readdirSync(cwd).length]).toEqual([bundle, 3]);
    rmSync(path);
    expect(await verify()).toMatchObject({ verified: false, cited_files: [{ checked: false }] });
  },
);

test('a large original is cited, and the result still follows from the attached samples', async () => {
  const { cwd, cli, verify } = await sealed(1000, randomFillSync(new Uint8Array(8e6)));
  await cli('report', '1', '--out', 'a.pdf');
  expect(attachedTo(join(cwd, 'a.pdf'))).toContain('samples-1.csv.gz');
  const alone = await verify('--alone');
  const cited_files = [{ name: 'original.bin', bytes: 8e6, checked: false }];
  expect(alone).toMatchObject({ problems: [], checked: { recomputed: 1 }, cited_files });
  expect(alone.not_proved).toContainEqual(like(/^That original.bin \(8000000 bytes.* still exists unchanged/));
});

test.skipIf(lacks('zip', 'unzip'))('a bundle that another program has packed again, as ZIP64, verifies', async () => {
  const { cwd, cli } = await sealed(1000);
  await cli('export', '1', '--out', 'a.zip');
  execFileSync('unzip', ['-q', 'a.zip', '-d', 'files'], { cwd });
  execFileSync('zip', ['-qr', '-fz', '../b.zip', '.'], { cwd: join(cwd, 'files') });
  expect(readFileSync(join(cwd, 'b.zip')).includes('PK\x06\x06')).toBe(true);
  expect((await cli('verify', 'b.zip')).stdout).toMatch(/^Verified/);
});
