import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join, win32 } from 'node:path';
import { expect, test } from 'vitest';
import { copySynced, moveIntoPlace } from '../../archive/storage/durable-files.js';
import { partsBelow } from '../../archive/storage/paths.js';
import { checkFileName, portableName } from '../../core/file-names.js';
import { checkOut } from '../../lab/documents/deliver.js';
import { fileNameFor } from '../../lab/documents/issuing.js';
import { siteWithRuns } from '../support/archive.js';
import { tempFolder } from '../support/temp.js';

// `npm run test:long` runs this file under Windows' rules.
const ROOT = join(import.meta.dirname, '../..');
const underRules = process.execArgv.some((word) => word.includes('windows-rules'));

test.runIf(process.platform === 'linux')('the shim refuses what Windows refuses', () => {
  const cwd = tempFolder();
  const script = `import fs from 'node:fs';
    import { rename } from 'node:fs/promises';
    fs.writeFileSync('new', ''); fs.writeFileSync('fixed', 'kept', { mode: 0o444 });
    fs.mkdirSync('empty'); fs.mkdirSync('busy'); fs.openSync('busy/a.db', 'w');
    const twice = async (act) => { try { await act(); } catch { await act(); } };
    for (const act of [
      () => twice(() => rename('new', 'fixed')), () => twice(() => fs.renameSync('busy', 'empty')),
      () => twice(() => fs.renameSync('busy', 'other')), () => twice(() => fs.rmSync('busy/a.db')),
      () => fs.fsyncSync(fs.openSync('new', 'r')), () => fs.writeFileSync('nul.pdf', ''), () => fs.mkdirSync('dot.'),
      () => fs.writeFileSync('FIXED', ''), () => fs.renameSync('new', 'moved'), () => fs.renameSync('new', 'moved'),
    ]) try { await act(); console.log('done'); } catch (error) { console.log(error.code); }`;
  writeFileSync(join(cwd, 'program.mjs'), script);
  const shim = join(ROOT, 'tests/support/windows-rules.cjs');
  const { stdout } = spawnSync(process.execPath, ['--require', shim, 'program.mjs'], { cwd, encoding: 'utf8' });
  expect(stdout.trim().split('\n').join(' ')).toBe('EPERM EPERM EPERM EBUSY EPERM EINVAL EINVAL EPERM EPERM done');
});

test('a file replaces a read-only one, and a folder an empty one but no other', () => {
  const at = (...names: string[]) => join(folder, ...names);
  const folder = tempFolder();
  for (const name of ['new', 'old']) writeFileSync(at(name), name, { mode: 0o444 });
  moveIntoPlace(at('new'), at('old'));
  for (const name of ['a', 'b', 'empty']) mkdirSync(at(name));
  copySynced(at('old'), at('a', 'copy'));
  moveIntoPlace(at('a'), at('empty'));
  expect(() => moveIntoPlace(at('b'), at('empty'))).toThrow('ENOTEMPTY');
  expect(readFileSync(at('empty', 'copy'), 'utf8')).toBe('new');
  expect(statSync(at('empty', 'copy')).mode & 0o222).toBe(0);
});

test('drafts that release 0.2.0 left read-only are replaced by report, amend and void', async () => {
  const { data, json, cli } = await siteWithRuns([{}, {}]);
  const draft = (name: string) => join(data, 'certificates', `${name}.pdf`);
  for (const [name, ...args] of [
    ['R00001.1', 'report', '1'],
    ['R00001.1', 'amend', '1', '--specimen', 'Drum', '--reason', 'Omitted', '--by', 'Engineer'],
    ['R00002.1', 'void', '2', '--reason', 'Repeated', '--by', 'Engineer'],
  ]) {
    await json('report', name);
    writeFileSync(draft(name), 'old');
    chmodSync(draft(name), 0o444);
    await json(...args);
    expect(readFileSync(draft(name), 'latin1')).toMatch(/^%PDF/);
  }
  expect(readdirSync(join(data, 'certificates')).filter((name) => name.endsWith('.partial'))).toEqual([]);
  expect((await cli('verify')).status).toBe(0);
});

test('a run is voided although its draft is open in a reader', async () => {
  const { json, cli } = await siteWithRuns([{}]);
  const reader = openSync((await json('report', '1')).path, 'r');
  const { status, stderr } = await cli('void', '1', '--reason', 'Repeated', '--by', 'Engineer');
  closeSync(reader);
  expect(status).toBe(0);
  expect(/OUT OF DATE.*close any program/.test(stderr)).toBe(underRules);
});

test("names made from users' text are no devices, and stay apart", () => {
  const texts = ['CON', 'con', 'nul.1', 'Aux', 'COM1', 'LPT9.a.b', 'PRN.', '_CON', 'a:b', 'a?b'];
  const names = texts.map(fileNameFor);
  for (const name of names) expect(name).not.toMatch(/^(con|prn|aux|nul|com\d|lpt\d)\.|[:?]/i);
  expect(new Set(names.map((name) => name.toLowerCase())).size).toBe(texts.length);
  expect(['R00001.1', 'CONE', 'COM10'].map(fileNameFor)).toEqual(['R00001.1.pdf', 'CONE.pdf', 'COM10.pdf']);
  expect(['nul.csv', 'stop.', 'stop 1.csv'].map(portableName)).toEqual(['_nul.csv', 'stop_', 'stop 1.csv']);
  expect(() => checkFileName('aux.pdf', '--out', 'win32')).toThrow('Windows allows no file named "aux.pdf"');
  expect(() => checkFileName('aux.pdf', '--out', 'linux')).not.toThrow();
});

test('the archive is recognised in any spelling, and another drive is outside it', () => {
  const below = (path: string) => partsBelow('C:\\Lab\\data', path, win32);
  expect(below('c:/lab/DATA/Runs./x.pdf')).toEqual(['runs', 'x.pdf']);
  expect(below('C:\\Lab\\data\\ledger.db::$DATA')).toEqual(['ledger.db']);
  for (const path of ['D:\\Lab\\data\\runs', '\\\\nas\\lab\\runs', 'C:\\Lab\\data2'])
    expect(below(path)).toBeUndefined();

  const [data, other] = [tempFolder(), tempFolder()];
  symlinkSync(data, join(other, 'link'), 'junction');
  for (const out of [join(data, 'LEDGER.DB'), join(data, 'Certificates/Issued/a.pdf'), join(other, 'link/keys/a')]) {
    expect(() => checkOut({ data }, out)).toThrow('inside the archive');
  }
  expect(checkOut({ data }, join(data, 'runs.pdf'))).toBe(join(data, 'runs.pdf'));
});

test.runIf(existsSync(join(ROOT, '.git')))('Git on Windows keeps LF in scripts, and converts no evidence', () => {
  const git = (...args: string[]) => spawnSync('git', args, { cwd: ROOT, encoding: 'utf8' }).stdout;
  const script = git('-c', 'core.autocrlf=true', 'cat-file', '--filters', 'HEAD:deploy/mosquitto/start.sh');
  expect(script).toMatch(/^#!\/bin\/sh\n[^\r]*$/);
  const stored = git('ls-files', '--eol', 'tests/promises/releases').trim().split('\n');
  expect(stored.filter((line) => !line.includes('attr/-text'))).toEqual([]);
});
