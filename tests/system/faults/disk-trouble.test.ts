import { join } from 'node:path';
import { expect, test } from 'vitest';
import { siteWithRuns } from '../../support/archive.js';
import { runCli } from '../../support/cli.js';
import { lacksSmallDisk, onSmallDisk } from './small-disk.js';

const PLAN = join(import.meta.dirname, '../../../fixtures/plans/demo.yaml');
const BY = ['--reason', 'Why', '--by', 'Engineer'];
const ON_DISK = [
  ['report', '1'],
  ['report', '1', '--issue', 'Engineer'],
  ['amend', '1', '--specimen', 'Drum', ...BY],
  ['void', '1', ...BY],
  ['campaign', 'start', 'Q', '--plan', PLAN],
  ['serve', '--port', '0'],
].map((args) => [...args, '--data', 'disk/data']);
const ONTO_DISK = [
  ['backup', 'disk/copy'],
  ['restore', 'safe', '--data', 'disk/copy'],
  ['report', '1', '--out', 'disk/a.pdf'],
  ['export', '1', '--out', 'disk/a.zip'],
  ['export', '1', '--out', 'disk/a.csv'],
  ['dashboards', '--out', 'disk/grafana'],
  ['init', 'disk/lab', '--bench', 'press'],
];

test.skipIf(lacksSmallDisk()).each([
  ['full', 'cat /dev/zero > disk/ballast 2> /dev/null', /disk is full.*; (free some room|check its free room)/],
  [
    'read-only',
    'mount -o remount,ro disk',
    /is read-only(.*make it writable|, so nothing can be added|; say with --out)|check that the disk is .*neither read-only/,
  ],
])('on a %s disk, each command says so and what to do', async (_, spoil, words) => {
  const { cwd, json } = await siteWithRuns([{}], 'broker:\n  embedded_port: 0\n');
  await json('report', '1');
  await json('backup', 'safe');
  const wrapper = [
    ...onSmallDisk(join(cwd, 'disk')),
    'sh',
    '-c',
    `cp -a benchcert-data disk/data; ${spoil}; exec "$@"`,
    'sh',
  ];
  for (const args of [...ON_DISK, ...ONTO_DISK]) {
    const { status, stderr } = await runCli(args, { cwd, wrapper });
    expect.soft(stderr, args.join(' ')).toMatch(words);
    expect.soft(stderr).not.toMatch(/\n +at /);
    expect.soft(status).toBe(2);
  }
});

test.runIf(process.platform === 'linux')('output that cannot be written ends a command the same way', async () => {
  const { cwd } = await siteWithRuns([{}]);
  const { status, stderr } = await runCli(['runs'], { cwd, wrapper: ['sh', '-c', 'exec "$@" > /dev/full', 'sh'] });
  expect(stderr).toMatch(/^benchcert: the disk is full .*$/m);
  expect(stderr).not.toMatch(/\n +at /);
  expect(status).toBe(2);
});
