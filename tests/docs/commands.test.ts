import { createHash, createPublicKey } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'vitest';
import { cannotRun, commandsOf, LOOKUP_PAGES, needsServers } from '../support/manual.js';
import { expectToRun, useManualSite } from '../support/manual-site.js';

const newSite = useManualSite();
const runnable = (page: string) => commandsOf(page).filter((shown) => !cannotRun(shown));

function fingerprintIn(site: string): string {
  const key = createPublicKey(readFileSync(join(site, 'benchcert-data/keys/ledger-public.pem')));
  return createHash('sha256')
    .update(key.export({ type: 'spki', format: 'der' }))
    .digest('hex');
}

test.each(LOOKUP_PAGES.filter((page) => runnable(page).length > 0 && !needsServers(page)))('%s', async (page) => {
  const cwd = newSite();
  const standIns = new Map([
    ['R00012', 'R00001'],
    ['FINGERPRINT', fingerprintIn(cwd)],
    ['run.csv', `${basename(page, '.md')}.csv`],
  ]);
  for (const { args } of runnable(page)) {
    await expectToRun(
      args.map((word) => standIns.get(word) ?? word),
      { cwd },
    );
  }
});
