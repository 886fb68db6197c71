import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { backUp } from '../../archive/backup.js';
import { Campaigns, PENDING_FILE } from '../../archive/campaigns.js';
import { Ledger } from '../../archive/ledger/ledger.js';
import { withArchive } from '../../lab/history/sealed-run.js';
import { loadSite } from '../../lab/site/site.js';
import { verify } from '../../lab/verify/index.js';
import { testPlan } from '../support/campaign.js';
import { tempFolder } from '../support/temp.js';

const NOTE = { at: '2026-03-01T10:00:00.000Z', operator: null, after_run: null, text: 'New linings', wear: [] };
const PLAN = testPlan('  - { name: Landings, condition: landing, stops: 2 }');
const addNote = (campaigns) => campaigns.addNote('Q', NOTE);

/** The data folder as it is on disk just before the ledger entry of `act`, and just after. It has one note already. */
function cutDuring(act) {
  const [data, before, after] = [tempFolder(), tempFolder(), tempFolder()];
  Campaigns.using(data, (campaigns) => campaigns.addNote('Q', { ...NOTE, text: 'First' }));
  const { append } = Ledger.prototype;
  const spy = vi.spyOn(Ledger.prototype, 'append').mockImplementation(function (...args) {
    cpSync(data, before, { recursive: true });
    const entry = append.apply(this, args);
    cpSync(data, after, { recursive: true });
    return entry;
  });
  Campaigns.using(data, act);
  spy.mockRestore();
  return { data, before, after };
}

const problemsIn = async (data) => (await verify(loadSite({ data }, {}), undefined)).problems;
const countsIn = (data) => Campaigns.using(data, (all) => [all.names().length, all.records().notes.length]);

test.each([
  ['note', addNote, [0, 2]],
  ['plan', (campaigns) => campaigns.start('Q', PLAN, 'text'), [1, 1]],
])('after a power cut, a %s is stored if the ledger has it, and only then', async (_, act, counts) => {
  const { data, before, after } = cutDuring(act);
  expect(await problemsIn(after)).toMatchObject([{ message: expect.stringContaining('is missing') }]);
  expect([data, before, after].map(countsIn)).toEqual([counts, [0, 1], counts]);
  for (const folder of [data, before, after]) {
    expect(await problemsIn(folder)).toEqual([]);
    expect(existsSync(join(folder, PENDING_FILE))).toBe(false);
  }
});

test('a pending note that is not the one in the ledger is not stored', async () => {
  const { after } = cutDuring(addNote);
  const path = join(after, PENDING_FILE);
  writeFileSync(path, readFileSync(path, 'utf8').replace('New', 'Old'));
  expect(Campaigns.using(after, (all) => all.records().notes)).toMatchObject([
    { note: expect.stringContaining('First') },
  ]);
  expect(await problemsIn(after)).toHaveLength(1);
});

test('a backup made straight after the power cut has the note', async () => {
  const { after } = cutDuring(addNote);
  const backup = join(tempFolder(), 'safe');
  mkdirSync(join(after, 'runs'));
  await withArchive(after, (archive) => {
    expect(() => backUp(archive, join(after, '..safe'))).toThrow('inside the data folder');
    backUp(archive, backup);
  });
  expect(await problemsIn(backup)).toEqual([]);
});
