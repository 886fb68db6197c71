import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { diagnose } from '../../lab/doctor/index.js';
import { packagePath } from '../../lab/package.js';
import { refreshSchemas } from '../../lab/site/editor-schemas.js';
import { initSite, startingPoints, writeNewBench } from '../../lab/site/init.js';
import { listBench } from '../../lab/site/site-edit.js';
import { tempFolder } from '../support/temp.js';

const read = (path: string) => readFileSync(path, 'utf8');
const shipped = (kind: string) => read(packagePath(`schemas/${kind}.schema.json`));

/** As the YAML language server finds it: from the file's own folder. */
function schemaNamedBy(path: string): string {
  const [, named] = /^# yaml-language-server: \$schema=(\S+)\n/.exec(read(path)) ?? [];
  return read(resolve(dirname(path), named));
}

test("init's files lead to their schemas, after an edit and after the folder has moved", () => {
  const [first, moved] = ['first', 'moved'].map((name) => join(tempFolder(), name));
  listBench(initSite(first, { bench: 'press' }).siteFile, 'generic', []);
  renameSync(first, moved);
  expect(schemaNamedBy(join(moved, 'benches/press.yaml'))).toBe(shipped('bench'));
  expect(schemaNamedBy(join(moved, 'benchcert.yaml'))).toBe(shipped('site'));
  expect(read(join(moved, 'schemas/plan.schema.json'))).toBe(shipped('plan'));
});

test.each(startingPoints())("the console's new bench from %s leads to its schema", (from) => {
  expect(schemaNamedBy(writeNewBench(tempFolder(), 'mine', from, 'Mine').path)).toBe(shipped('bench'));
});

test("doctor replaces another release's schemas even when the config is wrong, and no file of the user's", async () => {
  const folder = tempFolder();
  const { siteFile, benchFile } = initSite(folder, { bench: 'press' });
  const [bench, plan, site] = ['bench', 'plan', 'site'].map((kind) => join(folder, `schemas/${kind}.schema.json`));
  const before = read(benchFile);
  writeFileSync(bench, shipped('bench').replace('decision_rule', 'older_key'));
  writeFileSync(plan, '{ "title": "my own" }');
  rmSync(site);
  writeFileSync(siteFile, 'version: 1\ncolour: red\n');
  await expect(diagnose({ config: siteFile })).rejects.toThrow('colour');
  expect([read(bench), read(plan), existsSync(site)]).toEqual([shipped('bench'), '{ "title": "my own" }', false]);
  expect([read(benchFile), read(siteFile)]).toEqual([before, 'version: 1\ncolour: red\n']);
});

test('a schema that cannot be read or written stops nothing', () => {
  const folder = tempFolder();
  mkdirSync(join(folder, 'schemas/bench.schema.json'), { recursive: true });
  const { siteFile } = initSite(folder, { bench: 'press' });
  refreshSchemas(siteFile);
  expect(schemaNamedBy(siteFile)).toBe(shipped('site'));
});
