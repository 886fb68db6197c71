import { readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { keepSigningKey, readSigningKey, signingKeyPath } from '../../archive/signing-key.js';
import { tempFolder } from '../support/temp.js';

test('of many first uses at once, all get the one key that is kept, and only its owner may read it', async () => {
  const data = join(tempFolder(), 'data');
  expect(await readSigningKey(data)).toBeUndefined();
  const offered = Array.from({ length: 12 }, (_, i) => `key ${i}`);
  const kept = await Promise.all(offered.map((pem) => keepSigningKey(data, pem)));
  expect(new Set(kept)).toEqual(new Set([await readSigningKey(data)]));
  expect(offered).toContain(kept[0]);
  expect(statSync(signingKeyPath(data)).mode & 0o777).toBe(0o600);
  expect(readdirSync(dirname(signingKeyPath(data)))).toEqual(['pdf-signing.pem']);
});
