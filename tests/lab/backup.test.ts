import { generateKeyPairSync } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Campaigns } from '../../archive/campaigns.js';
import { Journal } from '../../archive/journal/journal.js';
import { buildFolder, UNFINISHED } from '../../archive/storage/whole-folder.js';
import { siteWithRuns } from '../support/archive.js';
import { runCli } from '../support/cli.js';
import { tempFolder } from '../support/temp.js';
import { lacksSmallDisk } from '../system/faults/small-disk.js';

/** Two runs, a certificate, a campaign's note and a journal, with a backup in `safe`. */
async function backedUp() {
  const site = await siteWithRuns([{}, {}]);
  await site.json('report', '1', '--issue', 'Engineer');
  const note = { at: '2026-03-01T10:00:00.000Z', operator: null, after_run: null, text: 'New linings', wear: [] };
  Campaigns.using(site.data, (campaigns) => campaigns.addNote('Q', note));
  Journal.open(join(site.data, 'journal.db')).close();
  writeFileSync(join(site.data, 'recorder.lock'), '');
  expect(await site.json('backup', 'safe')).toMatchObject({ revisions: 2, certificates: 1, damaged: [], problems: [] });
  return site;
}

const lose = (path: string) => rmSync(path, { recursive: true });
const spoil = (path: string) => {
  rmSync(path);
  writeFileSync(path, 'something else altogether, and long enough to have a header');
};
const otherKey = (path: string) =>
  writeFileSync(path, generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'pem' }));
const FILES = [
  'keys/ledger-key.pem',
  'keys/pdf-signing.pem',
  'campaigns.db',
  'journal.db',
  'certificates/issued/C-00001.pdf',
];
const MISHAPS = [
  ...FILES.flatMap((path) => [lose, spoil].map((mishap) => ({ path, mishap }))),
  { path: 'runs/R00002.1', mishap: lose },
  { path: 'keys/ledger-key.pem', mishap: otherKey },
  { path: 'campaigns.db', mishap: (path: string) => writeFileSync(path, '') },
];

test('backup and restore name each thing that is lost or spoilt, and copy the rest', async () => {
  const { cwd, data, cli } = await backedUp();
  for (const { path, mishap } of MISHAPS) {
    for (const command of ['backup', 'restore']) {
      const [from, to] = [tempFolder(), join(tempFolder(), 'copy')];
      cpSync(command === 'backup' ? data : join(cwd, 'safe'), from, { recursive: true });
      mishap(join(from, path));
      const [target, folder] = command === 'backup' ? [to, from] : [from, to];
      const { status, stdout, stderr } = await cli(command, target, '--data', folder, '--json');
      const what = `${command} after ${mishap.name} of ${path}: ${stderr}`;
      expect(status, what).toBe(1);
      expect(JSON.parse(stdout).damaged, what).toEqual([path]);
      expect(stderr).toContain(`${path} is `);
      expect(existsSync(join(to, 'runs/R00001.1/manifest.json'))).toBe(true);
    }
  }
});

test('a run that the ledger lacks is named and kept, and a backup with no ledger is refused', async () => {
  const { cwd, cli } = await backedUp();
  cpSync(join(cwd, 'safe/runs/R00002.1'), join(cwd, 'safe/runs/R00003.1'), { recursive: true });
  expect(await cli('restore', 'safe', '--data', 'a')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('NOT COMPLETE'),
    stderr: expect.stringContaining('ledger.db has no entry for runs/R00003.1'),
  });
  expect(readdirSync(join(cwd, 'a/runs'))).toHaveLength(3);
  mkdirSync(join(cwd, 'b'));
  for (const mishap of [spoil, lose]) {
    mishap(join(cwd, 'safe/ledger.db'));
    const refused = await cli('restore', 'safe', '--data', 'b');
    expect(refused).toMatchObject({ status: 2, stderr: expect.stringMatching(/ledger.db is (damaged|missing)/) });
    expect(readdirSync(join(cwd, 'b'))).toEqual([]);
  }
});

test('restore fills an empty folder in place, and touches nothing beside it', async () => {
  const { cli } = await backedUp();
  const parent = tempFolder();
  const data = join(parent, 'volume');
  mkdirSync(join(data, 'lost+found'), { recursive: true });
  const identity = () => [statSync(data).ino, statSync(parent, { bigint: true }).mtimeNs];
  const before = identity();
  expect((await cli('restore', 'safe', '--data', data)).status).toBe(0);
  expect(identity()).toEqual(before);
  expect(readdirSync(data)).not.toContain(UNFINISHED);
  expect((await cli('verify', '--data', data)).status).toBe(0);
});

test.skipIf(lacksSmallDisk())('restore reads a read-only backup into a volume under a read-only parent', async () => {
  const { cwd } = await backedUp();
  const volume = tempFolder();
  mkdirSync(join(cwd, 'volume'));
  const mounts =
    'mount --bind . . && mount -o remount,bind,ro "$PWD" && cd "$PWD" && mount --bind "$0" volume && ! touch x && exec "$@"';
  const wrapper = ['unshare', '--map-root-user', '--mount', 'sh', '-c', mounts, volume];
  const { status, stderr } = await runCli(['restore', 'safe', '--data', 'volume'], { cwd, wrapper });
  expect(status, stderr).toBe(0);
  expect((await runCli(['verify', '--data', volume])).status).toBe(0);
});

test('a copy that is cut short is no archive and no backup, and says so', async () => {
  const [place, crashed] = [tempFolder(), tempFolder()];
  const build = (folder: string) => {
    mkdirSync(join(folder, 'runs'));
    cpSync(place, crashed, { recursive: true });
    throw new Error('cut short');
  };
  expect(() => buildFolder(place, ['runs'], build)).toThrow('cut short');
  expect(readdirSync(place)).toEqual([]);
  expect(() => buildFolder(crashed, ['runs'], build)).toThrow('has not finished');
  expect((await runCli(['verify', '--data', crashed])).status).toBe(2);
  expect((await runCli(['restore', crashed])).stderr).toContain('has not finished');
});
