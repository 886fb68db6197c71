import { cpSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { parseTestPlan } from '../../analysis/history/campaign-plan.js';
import { recordsIn } from '../../archive/campaigns.js';
import { loadBench } from '../../lab/site/benches.js';
import { runCli } from '../support/cli.js';
import { tempFolder } from '../support/temp.js';
import { RELEASES } from './release.mjs';

function openCopy() {
  const cwd = tempFolder();
  cpSync(join(RELEASES, '0.2.0/stored'), cwd, { recursive: true });
  return cwd;
}

test('a plan that 0.2.0 stored parses to the very text that its ledger has the hash of', () => {
  const cwd = openCopy();
  const db = new Sqlite(join(cwd, 'data/campaigns.db'));
  const [{ text, plan }] = recordsIn(db).plans;
  db.close();
  expect(JSON.stringify(parseTestPlan(text, 'plan.yaml', () => loadBench(join(cwd, 'dynamometer.yaml'))))).toBe(plan);
});

test('the index of 0.2.0 is made anew, with every value that it had', async () => {
  const cwd = openCopy();
  const values = () => {
    const db = new Sqlite(join(cwd, 'data/runs.db'));
    const rows = db.prepare('SELECT metric, position, event, value FROM metrics ORDER BY 1, 2, 3').all();
    db.close();
    return rows;
  };
  const before = values();
  const { stdout } = await runCli(['trend', 'braking_distance', '--json'], { cwd });
  expect(JSON.parse(stdout).groups.length).toBeGreaterThan(0);
  expect(values()).toEqual(before);
});
