import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { rehearse } from '../../cli/rehearsal.js';
import { loadSite } from '../../lab/site/site.js';
import { tempFolder } from '../support/temp.js';

// The recorder ignores a rehearsal's failure, so only slow first certificates would show one.
test('the rehearsal goes through, and stores nothing', async () => {
  const data = tempFolder();
  await expect(rehearse(loadSite({ data }))).resolves.toBeUndefined();
  expect(readdirSync(data)).toEqual([]);
});
