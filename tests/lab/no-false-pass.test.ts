import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readAttachments } from '../../reports/signing/read.js';
import { landingLab } from '../support/landings.js';
import { inDatabase, rewrite } from '../support/tampering.js';
import { tempFolder } from '../support/temp.js';

const WHY = ['--reason', 'Test', '--by', 'Ana'];
const EDITS = [
  ['runs.db', "UPDATE runs SET campaign = NULL WHERE verdict = 'fail'"],
  ['runs.db', "UPDATE runs SET verdict = 'pass', campaign = 'c', superseded_by = NULL, key = key || 'x'"],
  ['runs.db', "DELETE FROM runs WHERE verdict = 'fail'; DELETE FROM names"],
  ['runs.db', 'DELETE FROM voids; DELETE FROM certificates'],
  ['runs.db', "REPLACE INTO voids SELECT 'run', id, 'x' FROM runs WHERE verdict = 'fail'"],
  ['campaigns.db', `UPDATE plans SET plan = replace(plan, '"may_fail":0', '"may_fail":1')`],
  ['campaigns.db', `UPDATE plans SET plan = replace(plan, '"stops":2', '"stops":1')`],
  ['campaigns.db', 'DELETE FROM plans'],
  ['ledger.db', `UPDATE entries SET text = replace(text, '"c"', '"other"') WHERE text LIKE '%"fail"%'`],
  ['ledger.db', `DELETE FROM entries WHERE text LIKE '%"fail"%' AND sequence < (SELECT max(sequence) FROM entries)`],
];

const pick = fc.nat(999);
const step = (kind: string, weight: number) => ({ weight, arbitrary: fc.record({ kind: fc.constant(kind), pick }) });
const steps = fc.array(
  fc.oneof(
    ...Object.entries({ pass: 3, fail: 2, move: 2, void: 2, report: 2, certify: 2, plan: 1 }).map((one) =>
      step(...one),
    ),
    ...Object.entries({ lose: 3, garble: 2, edit: 3, restore: 3 }).map((one) => step(...one)),
  ),
  { minLength: 6, maxLength: 14 },
);

/** The model knows only what the commands said that they did. */
async function live(history: { kind: string; pick: number }[]) {
  const { cwd, data, cli, land, plan, issue } = await landingLab('pass');
  const runs = [{ id: 'R00001', revision: 1, verdict: 'pass', campaign: 'c', void: false }];
  /** Damaged files, and where a sound copy of each is. */
  const kept = new Map<string, string>();
  const keep = (path: string) => {
    if (kept.has(path) || !existsSync(path)) return;
    kept.set(path, join(tempFolder(), 'kept'));
    cpSync(path, kept.get(path), { recursive: true });
  };
  let signed = 0;

  const report = async () => {
    if ((await issue()).status !== 0) return;
    const attached = readAttachments(readFileSync(join(cwd, 'report.pdf'))).find(
      ({ name }) => name === 'campaign.json',
    );
    const { verdict, stops, absences } = JSON.parse(Buffer.from(attached.content).toString());
    const counted = runs.filter((run) => run.campaign === 'c' && !run.void);
    const due = counted.some((run) => run.verdict === 'fail') ? 'fail' : counted.length < 2 ? 'incomplete' : 'pass';
    expect(verdict).toBe(due);
    expect([...stops, ...absences].map(({ run }) => run).sort()).toEqual(runs.map(({ id }) => id));
    signed++;
  };

  for (const { kind, pick } of history) {
    const run = runs[pick % runs.length];
    const stored = readdirSync(data, { recursive: true })
      .map((name) => join(data, name))
      .sort();
    const path = stored[pick % stored.length];
    const done = ({ status, stderr }) => {
      expect(stderr).not.toMatch(/\n\s+at /);
      return status !== 2;
    };
    if (kind === 'pass' || kind === 'fail') {
      const outcome = await land(kind);
      const id = `R${String(runs.length + 1).padStart(5, '0')}`;
      if (done(outcome)) runs.push({ id, revision: 1, verdict: kind, campaign: 'c', void: false });
    } else if (kind === 'move') {
      const campaign = run.campaign === 'c' ? 'other' : 'c';
      const outcome = await cli('amend', run.id, '--campaign', campaign, ...WHY);
      // The revision stays although its document may fail.
      done(outcome);
      if (existsSync(join(data, 'runs', `${run.id}.${run.revision + 1}`)))
        Object.assign(run, { campaign, revision: run.revision + 1 });
    } else if (kind === 'void') {
      if (done(await cli('void', run.id, ...WHY))) run.void = true;
    } else if (kind === 'certify') {
      const revision = 1 + (pick % run.revision);
      const issued = done(await cli('report', `${run.id}.${revision}`, '--issue', 'Ana', '--reason', 'Again'));
      if (issued) expect([run.void, revision]).toEqual([false, run.revision]);
    } else if (kind === 'report') await report();
    else if (kind === 'plan') expect(done(await plan(1))).toBe(false);
    else if (kind === 'edit') {
      const [name, sql] = EDITS[pick % EDITS.length];
      // A copy of the ledger would go out of date, and going back to one is tested apart.
      if (name !== 'ledger.db') keep(join(data, name));
      try {
        if (existsSync(join(data, name))) inDatabase(join(data, name), sql);
      } catch (error) {
        if (error.name !== 'SqliteError') throw error;
      }
    } else if (kind === 'restore') {
      for (const [to, from] of [...kept].reverse()) cpSync(from, to, { recursive: true });
      kept.clear();
    } else if (path.endsWith('ledger.db') || path.endsWith('runs')) continue;
    else if (kind === 'lose') {
      keep(path);
      rmSync(path, { recursive: true });
    } else if (statSync(path).isFile()) {
      keep(path);
      if (path.endsWith('.json'))
        rewrite(path, (bytes) => `${bytes}`.replaceAll('"fail"', '"pass"').replace('"c"', '"d"'));
      else rewrite(path, (bytes) => bytes.fill(pick, bytes.length >> 2, bytes.length >> 1));
    }
    writeFileSync(join(cwd, 'report.pdf'), '');
  }
  await report();
  return signed;
}

test('no mix of work and mishaps gives a signed document that the history contradicts', async () => {
  const numRuns = Number(process.env.BENCHCERT_PROPERTY_RUNS ?? 30);
  let signed = 0;
  const property = fc.asyncProperty(steps, async (history) => {
    signed += await live(history);
  });
  await fc.assert(property, { numRuns, seed: 14, endOnFailure: true });
  // Refusing everything would hold too.
  expect(signed).toBeGreaterThan(numRuns / 2);
}, 3_600_000);
