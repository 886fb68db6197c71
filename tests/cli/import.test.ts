import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { originalName } from '../../archive/runs/folder.js';
import { walk } from '../../lab/import/walk.js';
import { runCli } from '../support/cli.js';
import { tripCsv } from '../support/history.js';
import { lacks } from '../support/needs.js';
import { tempFolder } from '../support/temp.js';

function siteWith(files: Record<string, string>) {
  const cwd = tempFolder();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }
  const cli = (...args: string[]) => runCli(args, { cwd });
  const importing = async (...args: string[]) => {
    const outcome = await cli('import', '--bench', 'generic', '--json', ...args);
    return { ...outcome, ...JSON.parse(outcome.stdout || '{}') };
  };
  const sealed = (run: string, file: string) => readFileSync(join(cwd, 'benchcert-data/runs', run, file), 'utf8');
  return { cwd, cli, importing, sealed };
}

test('a folder is imported in order, past a bad file, and only once', async () => {
  const { importing, sealed } = siteWith({
    'old/stop10.csv': tripCsv(10),
    'old/stop2.csv': tripCsv(2),
    'old/stop3.csv': 'time,speed\n0,1\n1,2\n',
    'old/z/copy of stop2.txt': tripCsv(2),
    'old/photo.JPG': 'x',
  });
  const first = await importing('.', '--specimen', 'Freno ñ', '--date', '2021-05-04');
  expect(first.status).toBe(2);
  expect(first.imported).toMatchObject([
    { source: 'old/stop2.csv', run: 'R00001' },
    { source: 'old/stop10.csv', run: 'R00002' },
  ]);
  expect(first.duplicates).toMatchObject([{ source: 'old/z/copy of stop2.txt', run: 'R00001' }]);
  expect(first.failed).toMatchObject([{ source: 'old/stop3.csv', reason: expect.stringContaining('unit') }]);
  expect(first.skipped.map(({ source }) => source)).toEqual(['benchcert-data', 'old/photo.JPG']);
  expect(first.stderr.match(/→ speed in m\/s/g)).toHaveLength(1);

  const sha256 = createHash('sha256').update(tripCsv(10)).digest('hex');
  expect(sealed('R00002.1', 'original.csv')).toBe(tripCsv(10));
  expect(JSON.parse(sealed('R00002.1', 'manifest.json'))).toMatchObject({
    imported: { from: 'stop10.csv', sha256 },
    sha256: { 'original.csv': sha256 },
    start_us: Date.parse('2021-05-04') * 1000,
  });
  expect(JSON.parse(sealed('R00002.1', 'mapping.json')).columns[1]).toMatchObject({ channel: 'speed', unit: 'm/s' });
  const stop = JSON.parse(sealed('R00002.1', 'result.json')).events.find(({ kind }) => kind === 'stop');
  expect(stop.metrics.braking_distance.value).toBeCloseTo(25, 0);

  const second = await importing('old', '--map', 'speed=2:m/s', '--map', 'time=1:s');
  expect(second.imported.map(({ source }) => source)).toEqual(['old/stop3.csv']);
  expect(second.duplicates).toHaveLength(3);
});

test('a file imported with a wrong unit is voided and imported again, but only when asked', async () => {
  const { cli, importing, sealed } = siteWith({ 'a.csv': tripCsv(36) });
  await importing('a.csv');
  const repeat = await cli('import', 'a.csv', '--bench', 'generic', '--map', 'speed=2:km/h', '--again');
  expect(repeat).toMatchObject({ status: 0, stdout: expect.stringMatching(/Imported 0 runs.*benchcert void/s) });
  await cli('void', 'R00001', '--reason', 'wrong unit', '--by', 'QA');
  expect((await importing('a.csv')).duplicates).toMatchObject([{ run: 'R00001', voided: 'wrong unit' }]);
  expect((await importing('a.csv', 'a.csv', '--map', 'speed=2:km/h', '--again')).imported).toHaveLength(1);
  expect(JSON.parse(sealed('R00002.1', 'mapping.json')).options.map).toEqual(['speed=2:km/h']);
});

test.skipIf(lacks('pdftotext'))('a certificate is made on demand, and says where the data came from', async () => {
  const name = 'parada <b>ñ$(x).CSV';
  const { cwd, cli, importing } = siteWith({ [name]: tripCsv(8) });
  await importing(name);
  const stored = readdirSync(join(cwd, 'benchcert-data'), { recursive: true });
  expect(stored.filter((file) => String(file).endsWith('.pdf'))).toEqual([]);
  await cli('report', 'R00001', '--out', 'c.pdf');
  const text = spawnSync('pdftotext', ['-l', '1', join(cwd, 'c.pdf'), '-']).stdout.toString();
  expect(text).toMatch(/Imported on \d{4}-\d\d-\d\d/);
  expect(text).toContain(name);
});

test('one date for a folder does not replace the times that a file states', async () => {
  const dated = tripCsv(3).replace(/^[\d.]+(?=,)/gm, (time) => (1_600_000_000 + Number(time)).toFixed(2));
  const { importing, sealed } = siteWith({ 'old/a.csv': tripCsv(2), 'old/b.csv': dated });
  await importing('old', '--date', '2021-05-04');
  const starts = ['R00001.1', 'R00002.1'].map((run) => JSON.parse(sealed(run, 'manifest.json')).start_us);
  expect(starts).toEqual([Date.parse('2021-05-04') * 1000, 1.6e15]);
});

test('a table of readings is sealed, and the exit status follows its verdict on every try', async () => {
  const { cli, sealed } = siteWith({ 'lifts.csv': 'travel_time (s),peak_acceleration (g)\n3,5\n3,5\n' });
  const flags = ['lifts.csv', '--bench', 'platform-lift', '--readings'];
  const { status } = await cli('analyse', ...flags);
  expect([1, 3]).toContain(status);
  for (const count of [1, 0]) {
    expect(await cli('import', ...flags)).toMatchObject({
      status,
      stdout: expect.stringContaining(`Imported ${count}`),
    });
  }
  expect(JSON.parse(sealed('R00001.1', 'result.json')).input).toBe('readings');
});

test('flags of the other kind of import are refused', async () => {
  const { importing } = siteWith({ 'a.csv': tripCsv(8) });
  expect(await importing('a.csv', '--whole')).toMatchObject({ status: 2, stderr: expect.stringContaining('--whole') });
  expect(await importing()).toMatchObject({ status: 2, stderr: expect.stringContaining('give files or folders') });
});

test('links that loop or lead nowhere do not stop a walk', () => {
  const { cwd } = siteWith({ 'a/1.csv': '', 'a/b/2.csv': '', 'a/.hidden.csv': '', 'a/~$open.xlsx': '' });
  symlinkSync('..', join(cwd, 'a/b/up'));
  symlinkSync('gone', join(cwd, 'a/c.csv'));
  symlinkSync('self', join(cwd, 'a/self'));
  expect(walk([join(cwd, 'a')], tempFolder())).toMatchObject([
    join(cwd, 'a/1.csv'),
    join(cwd, 'a/b/2.csv'),
    { status: 'failed', reason: expect.stringContaining('no such file') },
    { status: 'failed', reason: expect.stringContaining('leads back to itself') },
  ]);
});

test.each([
  ['../../manifest.json', 'original.json'],
  ['Ensayo 1.LVM', 'original.lvm'],
  ['a.b c\\d', 'original'],
])('%s is kept as %s', (path, name) => expect(originalName(path)).toBe(name));
