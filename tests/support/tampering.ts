import { createHash, createPublicKey, type KeyObject, sign } from 'node:crypto';
import { chmodSync, cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { afterAll } from 'vitest';
import { Campaigns } from '../../archive/campaigns.js';
import { Archive } from '../../archive/runs/runs.js';
import { startCampaign } from '../../lab/campaign/progress.js';
import { campaignSubject, runSubject } from '../../lab/documents/documents.js';
import { issue, saveDraft } from '../../lab/documents/issuing.js';
import { documentOptionsFor } from '../../lab/documents/options.js';
import { loadSite } from '../../lab/site/site.js';
import { verify } from '../../lab/verify/index.js';
import { siteWithRuns } from './archive.js';
import { planText } from './campaign.js';
import { tempFolder } from './temp.js';

export const hash = (content) => createHash('sha256').update(content).digest('hex');

export function rewrite(path: string, change: (bytes: Buffer) => Buffer | string) {
  chmodSync(path, 0o644);
  writeFileSync(path, change(readFileSync(path)));
}

/** As someone with an SQLite client would, past the append-only triggers. */
export function inDatabase(path: string, work) {
  const db = new Sqlite(path);
  for (const name of db.prepare("SELECT name FROM sqlite_schema WHERE type = 'trigger'").pluck().all())
    db.exec(`DROP TRIGGER ${name}`);
  const outcome = typeof work === 'string' ? db.exec(work) : work(db);
  db.close();
  return outcome;
}

/** Links and signs the entries anew, from entry `from` on. */
export function resign(data: string, secret: KeyObject, { from = 1 } = {}) {
  const key = createPublicKey(secret).export({ type: 'spki', format: 'der' }).toString('base64');
  inDatabase(join(data, 'ledger.db'), (db) => {
    let previous = null;
    for (let { sequence, text } of db.prepare('SELECT * FROM entries ORDER BY sequence').all()) {
      if (sequence >= from) {
        const body = { ...JSON.parse(text), previous, key };
        text = JSON.stringify(body);
        const signature = sign(null, Buffer.from(text), secret).toString('base64');
        db.prepare('REPLACE INTO entries VALUES (?, ?, ?)').run(sequence, text, signature);
      }
      previous = hash(text);
    }
  });
}

/** Every file under a folder, with its hash. */
export const snapshot = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .sort()
    .map((name) => [name, statSync(join(folder, name)).isFile() && hash(readFileSync(join(folder, name)))]);

/**
 * Gives a function that makes a fresh copy of one archive. Its ledger: 1 and 2 seal R00001 and R00002 (which fails),
 * both of campaign Q; 3 is the plan, 4 a note; 5 issues R00001's certificate, and 6 the campaign's report.
 */
export function issuedArchive() {
  const kept = mkdtempSync(join(tmpdir(), 'benchcert-issued-'));
  afterAll(() => rmSync(kept, { recursive: true, force: true }));
  async function build() {
    const { cwd, data } = await siteWithRuns([{ campaign: 'Q' }, { campaign: 'Q', fault: 'fading-brake' }]);
    writeFileSync(join(cwd, 'plan.yaml'), planText('  - { name: Landings, condition: landing, stops: 2 }'));
    const site = loadSite({ data }, {});
    startCampaign(site, 'Q', join(cwd, 'plan.yaml'));
    const note = { at: '2026-03-03T10:00:00Z', operator: null, after_run: 'R00002', text: 'Linings glazed', wear: [] };
    Campaigns.using(data, (campaigns) => campaigns.addNote('Q', note));
    const options = await documentOptionsFor(site, {}, { keepKey: true });
    const archive = Archive.open(data);
    const issueAs = async (name, subject) => {
      const { file, certificate } = await issue(site, archive, subject, { by: { name: 'Engineer' }, options });
      writeFileSync(join(cwd, name), readFileSync(join(data, file)));
      return certificate;
    };
    const number = await issueAs('certificate.pdf', runSubject(archive, archive.get('R00001')));
    await issueAs('report.pdf', campaignSubject(archive, 'Q'));
    await saveDraft(archive, runSubject(archive, archive.get('R00002')), options);
    archive.close();
    cpSync(cwd, kept, { recursive: true });
    return number;
  }
  let built: Promise<string> | undefined;
  return async () => {
    built ??= build();
    const number = await built;
    const cwd = tempFolder();
    cpSync(kept, cwd, { recursive: true });
    const data = join(cwd, 'benchcert-data');
    const check = (target?: string, options = {}) =>
      verify(loadSite({ data }, {}), target && /\.(pdf|zip)$/.test(target) ? join(cwd, target) : target, options);
    const problems = async (target?: string, options = {}) =>
      (await check(target, options)).problems.map(({ subject, message, details }) =>
        [`${subject}: ${message}`, ...details].join('\n'),
      );
    return { cwd, data, number, check, problems };
  };
}
