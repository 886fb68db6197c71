import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { siteWithRuns } from '../support/archive.js';
import { spawnCli } from '../support/cli.js';
import { lacks } from '../support/servers.js';

const tool = (program: string, ...args: string[]) => execFileSync(program, args, { encoding: 'utf8' });
const pagesOf = (path: string) => tool('pdftotext', '-layout', path, '-').split('\f').slice(0, -1);

const LAB = `laboratory:
  name: Example laboratory
  numbering: LAB/{serial:3}
  signatories: [{ name: Signatory Ñ, role: Head of testing }]
`;

describe.skipIf(lacks('pdftotext', 'pdfsig', 'pdfdetach', 'qpdf'))('certificates of sealed runs', () => {
  test('are drafts, the same each time, until a listed person issues them', async () => {
    const { cwd, cli, json } = await siteWithRuns([{}], LAB);
    const draft = pagesOf((await json('report', 'R00001')).path);
    for (const page of draft) expect(page).toContain('DRAFT');
    expect(pagesOf((await json('report', '1', '--out', 'again.pdf')).path)).toEqual(draft);

    expect(await cli('report', '1', '--issue', 'Nobody')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('not a signatory'),
    });
    const issued = await json('report', '1', '--issue', 'signatory ñ');
    expect(issued).toMatchObject({ draft: false, number: 'LAB/001', authorised_by: 'Signatory Ñ' });
    for (const page of pagesOf(issued.path))
      expect([page.includes('LAB/001'), page.includes('DRAFT')]).toEqual([true, false]);
    expect(tool('pdfsig', '-nocert', issued.path)).toMatch(/Total document signed.*Signature is Valid/s);
    tool('qpdf', '--check', issued.path);

    expect((await json('report', '1')).path).toBe(issued.path);
    expect((await cli('report', '1', '--issue', 'Signatory Ñ')).stderr).toContain('was issued as LAB/001');
    expect(await json('report', '1', '--issue', 'Signatory Ñ', '--lang', 'es')).toMatchObject({
      number: 'LAB/002',
      replaces: [],
    });

    tool('pdfdetach', '-saveall', '-o', cwd, issued.path);
    const hash = (file: string) =>
      createHash('sha256')
        .update(readFileSync(join(cwd, file)))
        .digest('hex');
    const { sha256 } = JSON.parse(readFileSync(join(cwd, 'manifest.json'), 'utf8'));
    expect(Object.keys(sha256)).toEqual(expect.arrayContaining(['result.json', 'samples-1.csv.gz']));
    for (const [file, expected] of Object.entries(sha256)) expect(hash(file)).toBe(expected);
    expect(pagesOf(issued.path).join('')).toContain(hash('manifest.json'));
  });

  test('are amended under a new number that names the old one, what changed and why', async () => {
    const { json, cli } = await siteWithRuns([{ specimen: 'Disc 6' }]);
    const first = await json('report', '1', '--issue', 'Engineer');
    const original = readFileSync(first.path);
    const change = [
      '--specimen',
      'Disc 9',
      '--set',
      'energy=2000kJ',
      '--reason',
      'The tag was misread',
      '--by',
      'Engineer',
    ];
    const amended = await json('amend', '1', ...change);
    // The stop held 2750 kJ, far more than the 110 % of 2000 kJ that the test allows.
    expect(amended).toMatchObject({ number: 'C-00002', replaces: ['C-00001'], run: 'R00001.2', verdict: 'invalid' });
    const text = pagesOf(amended.path).join('');
    for (const words of ['C-00001', 'The tag was misread', 'Disc 6', 'Disc 9']) expect(text).toContain(words);
    expect(readFileSync(first.path)).toEqual(original);

    for (const page of pagesOf((await json('report', 'R00001.1')).path)) expect(page).toContain('SUPERSEDED');
    expect((await cli('report', 'R00001.1', '--issue', 'Engineer')).stderr).toContain('superseded by R00001.2');
  });

  test('get numbers without holes or repeats when issued at the same moment', async () => {
    const { cwd } = await siteWithRuns([{}, {}, {}]);
    const issue = (run) => spawnCli(['report', run, '--issue', 'Engineer', '--json'], { cwd });
    const issued = (await Promise.all(['1', '2', '3'].map(issue))).map(({ stdout }) => JSON.parse(stdout));
    expect(issued.map(({ number }) => number).sort()).toEqual(['C-00001', 'C-00002', 'C-00003']);
    for (const { number, path } of issued) expect(pagesOf(path)[0]).toContain(number);
  });

  test('refuse what would be a mistake', async () => {
    const { cli, cwd } = await siteWithRuns([{}]);
    writeFileSync(join(cwd, 'x'), '');
    for (const [args, reason] of [
      [['report', '7'], 'no run "7"'],
      [['report'], 'either a run or --campaign'],
      [['report', '1', '--out', 'benchcert-data/ledger.db'], 'inside the archive'],
      [['report', '1', '--out', 'benchcert-data/ledger.db-shm'], 'inside the archive'],
      [['report', '1', '--data', 'elsewhere'], 'no archive'],
      [['amend', '1', '--reason', 'none', '--by', 'Engineer'], 'nothing would change'],
    ] as const) {
      expect(await cli(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(reason) });
    }
  });
});
