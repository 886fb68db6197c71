import { cpSync, existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { Archive } from '../../archive/runs/runs.js';
import { campaignSubject } from '../../lab/documents/documents.js';
import { issue } from '../../lab/documents/issuing.js';
import { withArchive } from '../../lab/history/sealed-run.js';
import { loadSite } from '../../lab/site/site.js';
import { runCli } from '../support/cli.js';
import { landingLab } from '../support/landings.js';
import { readPdf } from '../support/pdf.js';
import { lacks } from '../support/servers.js';
import { inDatabase, rewrite, snapshot } from '../support/tampering.js';
import { tempFolder } from '../support/temp.js';
import { lacksSmallDisk } from '../system/faults/small-disk.js';

const WHY = ['--reason', 'Filed wrongly', '--by', 'Ana'];
const today = () => new Date().toISOString().slice(0, 10);
const remove = (data, ...names) => {
  for (const name of names) rmSync(join(data, name), { recursive: true });
};
const reportIn = (cwd) => readPdf(readFileSync(join(cwd, 'report.pdf'))).text;
const flat = (text) => text.replace(/\s+/g, ' ');

test.skipIf(lacks('pdftotext', 'qpdf'))(
  'a failed stop that is moved away stays in the log and on the first page',
  async () => {
    const { cwd, cli, issue } = await landingLab('pass', 'fail', 'pass');
    await cli('amend', '2', '--campaign', 'other', ...WHY);
    expect((await cli('campaign', 'status', 'c')).stdout).toContain(
      `moved to other by Ana on ${today()}: Filed wrongly`,
    );
    expect((await issue()).status).toBe(0);
    const text = reportIn(cwd);
    expect(flat(text.split('\f')[0])).toContain('FAILED, and then voided or moved (see the remarks): stop 2 (R00002)');
    expect(flat(text)).toContain(`Moved to campaign other by Ana on ${today()}: Filed wrongly`);

    // What becomes of it in the other campaign is not this one's affair, and coming back is.
    await cli('amend', '2', '--specimen', 'Disc', ...WHY);
    await cli('export', '--campaign', 'c', '--out', 'c.zip');
    for (const file of ['report.pdf', 'c.zip']) expect((await cli('verify', file)).stdout).toMatch(/^Verified: /);
    await cli('amend', '2', '--campaign', 'c', ...WHY);
    expect((await cli('verify', 'report.pdf')).stdout).toContain('NO LONGER STANDS');
    expect((await cli('campaign', 'status', 'c')).status).toBe(1);
  },
);

test('a stop that failed before an amendment says so', async () => {
  const { cli } = await landingLab('pass', 'fail');
  await cli('amend', '2', '--window', '0..1', ...WHY);
  expect((await cli('campaign', 'status', 'c', '--json')).stdout).toMatch(/"failed_before": \{\s+"by": "Ana"/);
});

test('a later stop or an abandoned run outdates a report, and a stop of another campaign does not', async () => {
  const { data, cli, land, issue } = await landingLab('pass', 'pass');
  await issue();
  await land('fail', 'other');
  expect((await cli('verify', 'report.pdf')).stdout).toMatch(/^Verified: /);
  await land('fail');
  expect((await cli('verify', 'report.pdf')).stdout).toMatch(/NO LONGER STANDS.*R00004.1 came after it.*fail/s);
  await issue();
  const abandoned = { bench: 'brake-dynamometer', campaign: 'c', opened_at: today(), reason: 'Power cut' };
  await withArchive(data, (archive) => archive.abandon(abandoned, 'Ana'));
  expect((await cli('verify', 'report.pdf')).stdout).toMatch(/NO LONGER STANDS.*abandoned.*Power cut/s);
  expect((await cli('campaign', 'status', 'c')).stdout).toContain('A run was abandoned by Ana');
});

test('a note made while a report is drawn keeps it from being issued', async () => {
  const { data, cli } = await landingLab('pass', 'pass');
  await withArchive(data, async (archive) => {
    const subject = campaignSubject(archive, 'c');
    const render = (...args) => cli('campaign', 'note', 'c', 'A crack').then(() => subject.render(...args));
    const issuing = issue(
      loadSite({ data }, {}),
      archive,
      { ...subject, render },
      { by: { name: 'Ana' }, options: {} },
    );
    await expect(issuing).rejects.toThrow('has just changed');
  });
});

test.each([
  'DELETE FROM voids',
  "UPDATE runs SET superseded_by = NULL; DELETE FROM runs WHERE name = 'R00002.2'",
  'DROP TABLE voids',
])('an index edited by "%s" lets no void or superseded run be issued, and mends itself', async (sql) => {
  const { data, cli } = await landingLab('pass', 'pass');
  await cli('void', '1', ...WHY);
  await cli('amend', '2', '--specimen', 'Disc', ...WHY);
  inDatabase(join(data, 'runs.db'), sql);
  expect((await cli('report', '1', '--issue', 'Ana')).stderr).toContain('R00001 is void');
  expect((await cli('report', '2.1', '--issue', 'Ana')).stderr).toContain('superseded by R00002.2');
  expect((await cli('verify')).status).toBe(0);
});

test('an index with any one page overwritten rebuilds itself', async () => {
  const { data, cli } = await landingLab('pass', 'fail');
  const sound = readFileSync(join(data, 'runs.db'));
  for (let at = 0; at < sound.length; at += 4096) {
    writeFileSync(join(data, 'runs.db'), Buffer.from(sound).fill(0x55, at, at + 4096));
    expect(JSON.parse((await cli('runs', '--json')).stdout).map(({ verdict }) => verdict)).toEqual(['pass', 'fail']);
    expect((await cli('trend', 'braking_time')).stdout, `byte ${at}`).toContain('R00002');
  }
});

test('a lost plan is replaced only by itself, and a lost note is named', async () => {
  const { data, cli, plan } = await landingLab('pass', 'fail');
  await cli('campaign', 'note', 'c', 'A crack', '--operator', 'Ana');
  remove(data, 'campaigns.db');
  expect((await cli('campaign', 'status', 'c')).stderr).toMatch(/plan of campaign "c".*is missing/);
  expect((await plan(1)).stderr).toContain('already has a plan');
  expect((await plan()).stdout).toMatch(/Verdict: fail.*A note made by Ana on .* is lost/s);
  inDatabase(join(data, 'campaigns.db'), `UPDATE plans SET plan = replace(plan, '"may_fail":0', '"may_fail":1')`);
  expect((await cli('campaign', 'status', 'c')).stderr).toContain('has changed');
});

test('a lost run bars a verdict until it is restored, or is voided and named', async () => {
  const { data, cli, land } = await landingLab('pass', 'pass', 'fail');
  const [place, aside] = [join(data, 'runs/R00003.1'), join(tempFolder(), 'run')];
  renameSync(place, aside);
  remove(data, 'runs.db');
  expect(await cli('campaign', 'status', 'c')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('R00003.1'),
  });
  await land('fail', 'c', 3);
  cpSync(aside, place, { recursive: true });
  expect((await cli('campaign', 'status', 'c')).stderr).toContain('R00003 and R00004 hold the same recording');
  remove(data, 'runs/R00003.1');
  await cli('void', '3', ...WHY);
  expect((await cli('campaign', 'status', 'c')).stdout).toContain('R00003 is lost; its verdict was fail');
});

test.each([
  ['a run', ({ land }) => land('fail'), 'runs/R00003.1 is not in it'],
  ['a report', ({ issue }) => issue(), '.pdf is not in it'],
  ['a void', ({ cli }) => cli('void', '1', ...WHY), 'runs.db has seen entry 4'],
])('a ledger from before %s is refused, with nothing written', async (_, act, message) => {
  const lab = await landingLab('pass', 'pass');
  const { data, cli, land, issue } = lab;
  const older = readFileSync(join(data, 'ledger.db'));
  await act(lab);
  writeFileSync(join(data, 'ledger.db'), older);
  const evidence = () => snapshot(data).filter(([name]) => !name.startsWith('runs.db'));
  const before = evidence();
  for (const refused of [
    () => land('pass'),
    issue,
    () => cli('void', '2', ...WHY),
    () => cli('campaign', 'note', 'c', 'x'),
  ]) {
    expect(await refused()).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  }
  expect(evidence()).toEqual(before);
});

test('a missing or edited ledger is refused', async () => {
  const { data, land, issue } = await landingLab('pass', 'pass', 'fail');
  inDatabase(join(data, 'ledger.db'), `UPDATE entries SET text = replace(text, '"c"', '"d"') WHERE sequence = 4`);
  expect((await issue()).stderr).toContain('has changed or lost something at entry 4');
  remove(data, 'ledger.db');
  expect((await land('pass')).stderr).toContain('ledger.db is missing');
  expect(existsSync(join(data, 'ledger.db'))).toBe(false);
});

test('a PDF that was entered just before a crash is put in its place', async () => {
  const { data, issue, cli } = await landingLab('pass', 'pass');
  await issue();
  const [{ file }] = await withArchive(data, (archive) => archive.certificatesOf({ campaign: 'c' }));
  renameSync(join(data, file), join(data, `${file}.partial`));
  Archive.open(data).close();
  expect((await cli('verify')).status).toBe(0);
  rewrite(join(data, file), () => '');
  expect((await cli('verify')).status).toBe(1);
});

test('a clock behind the last entry gets a warning', async () => {
  const { cli, land } = await landingLab('pass');
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() - 3600e3 });
  try {
    expect((await land('pass')).stderr).toContain("before the ledger's last entry");
    vi.setSystemTime(Date.now() - 3600e3);
    expect((await cli('void', '1', ...WHY)).stderr).toContain("before the ledger's last entry");
  } finally {
    vi.useRealTimers();
  }
});

test.skipIf(lacksSmallDisk()).each(['as it is', 'with no index', 'copied while open'])(
  'every command that only reads works on a read-only archive, %s',
  async (state) => {
    const { cwd, data, issue, cli } = await landingLab('pass', 'pass');
    await issue();
    const copy = join(cwd, 'copy');
    await withArchive(data, async () => {
      await cli('void', '2', ...WHY);
      if (state === 'copied while open')
        cpSync(data, copy, { recursive: true, filter: (path) => !path.endsWith('-shm') });
    });
    if (!existsSync(copy)) cpSync(data, copy, { recursive: true });
    if (state === 'with no index') remove(copy, 'runs.db');
    const mount = 'mount --bind "$0" "$0" && mount -o remount,ro,bind "$0" && exec "$@"';
    const wrapper = ['unshare', '--map-root-user', '--mount', 'sh', '-c', mount, copy];
    const read = (line) => runCli([...line.split(' '), '--data', copy], { cwd, wrapper });
    expect((await read('runs')).stdout).toMatch(/R00002.*void/i);
    const others = ['show 1', 'trend braking_time', 'usage', 'campaign list', 'compare 1 2', 'report 1 --out 1.pdf'];
    for (const line of [
      ...(state === 'as it is' ? others : []),
      'verify',
      'export --campaign c --out c.zip',
      'backup safe',
    ]) {
      const { status, stderr } = await read(line);
      expect(status, `${line}: ${stderr}`).toBe(0);
    }
    expect((await read('void 1 --reason x --by Ana')).stderr).toContain('is read-only');
  },
);
