import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { expect, test } from 'vitest';

const MAY_IMPORT = {
  core: [],
  analysis: ['core'],
  archive: ['core'],
  ingest: ['core', 'archive'],
  reports: ['core'],
  dashboards: ['core'],
  fixtures: ['core'],
};

function importsIn(folder: string): [file: string, imported: string][] {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.ts'));
  return files.flatMap((name) => {
    const file = join(folder, name);
    return [...readFileSync(file, 'utf8').matchAll(/(?:from |import\()'([^']+)'/g)].map(([, imported]) => [
      file,
      imported,
    ]);
  });
}

test.each(Object.entries(MAY_IMPORT))('%s imports only from %j', (folder, allowed) => {
  const own = importsIn(folder).filter(([, imported]) => imported.startsWith('.'));
  expect(own.length).toBeGreaterThan(0);
  expect(
    own.filter(([file, imported]) => ![folder, ...allowed].includes(join(dirname(file), imported).split(sep)[0])),
  ).toEqual([]);
});

test.each(['core', 'analysis'])('%s does no input or output', (folder) => {
  expect(importsIn(folder).filter(([, imported]) => /^node:(fs|net|http|child_process)/.test(imported))).toEqual([]);
});
