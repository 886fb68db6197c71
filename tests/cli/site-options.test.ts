import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { dataFolderOf } from '../../cli/options/site.js';
import { tempFolder } from '../support/temp.js';

test.each([
  ['version: 1\n', 'benchcert-data'],
  ['# data: b\r\nversion: 1\r\n\r\ndata: a # or b\r\nbenches:\r\n  - generic\r\n', 'a'],
  ['version: 1\nlaboratory:\n  name: |\n    data: a\n', 'benchcert-data'],
  ['version: 1\ndata: a\n  b\n', 'a b'],
  ['version: 1\ndata:\n  a\n', 'a'],
  ['version: 1\ndata: "a #b"\n', 'a #b'],
  ['version: 1\ndata: a#b\n', 'a#b'],
  ['version: 1\n"data": a\n', 'a'],
  ['version: 1\ndata : a\n', 'a'],
  ['version: 1\nbenches: []\rdata: a\n', 'a'],
  ['  version: 1\n  data: a\n', 'a'],
  ['{ version: 1, data: a }', 'a'],
])('the quick look at the config %j finds the folder %j', async (text, expected) => {
  const folder = tempFolder();
  for (const name of ['benchcert-data', 'a', 'b', 'a b', 'a #b', 'a#b']) mkdirSync(join(folder, name));
  writeFileSync(join(folder, 'site.yaml'), text);
  expect(await dataFolderOf({ config: join(folder, 'site.yaml') }, {})).toBe(join(folder, expected));
});
