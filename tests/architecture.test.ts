import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { describe, expect, test } from 'vitest';
import { planOf } from '../analysis/index.js';
import { RIGS } from '../analysis/rigs/index.js';
import { RIG_WORDING } from '../core/rigs/index.js';
import { findTerm } from '../core/wording/terms.js';
import { exampleSettings, faultsOf } from '../fixtures/simulators/index.js';
import { loadBench } from '../lab/site/benches.js';

const BELOW_LAB = {
  core: [],
  analysis: ['core'],
  archive: ['core'],
  ingest: ['core', 'archive'],
  reports: ['core'],
  dashboards: ['core'],
  fixtures: ['core'],
};
const MAY_IMPORT = { ...BELOW_LAB, lab: Object.keys(BELOW_LAB), cli: [...Object.keys(BELOW_LAB), 'lab'] };

const sourcesIn = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => join(folder, file));

const textOf = (file: string) => readFileSync(file, 'utf8');
const importsOf = (text: string) => [...text.matchAll(/(?:from |import\()'([^']+)'/g)].map(([, imported]) => imported);
const ownImportsOf = (file: string, text = textOf(file)) =>
  importsOf(text)
    .filter((imported) => imported.startsWith('.'))
    .map((imported) => join(dirname(file), imported.replace(/\.js$/, '.ts')));

test.each(Object.entries(MAY_IMPORT))('%s imports only from %j', (folder, allowed) => {
  const all = sourcesIn(folder).flatMap((file) => ownImportsOf(file).map((imported) => [file, imported]));
  expect(all.length).toBeGreaterThan(0);
  expect(all.filter(([, imported]) => ![folder, ...allowed].includes(imported.split(sep)[0]))).toEqual([]);
});

test.each(['core', 'analysis'])('%s does no input or output', (folder) => {
  const doesIo = (imported: string) => /^node:(fs|net|http|child_process)/.test(imported);
  expect(sourcesIn(folder).filter((file) => importsOf(textOf(file)).some(doesIo))).toEqual([]);
});

test('lab knows no terminal', () => {
  const TERMINAL = /from 'commander'|process\.(stdout|stderr|exitCode|argv)\b|\bconsole\.(log|warn|error)\(/;
  expect(sourcesIn('lab').filter((file) => TERMINAL.test(textOf(file)))).toEqual([]);
});

test('no file imports itself by way of others, not even for a type', () => {
  const [done, circles] = [new Set<string>(), [] as string[]];
  const visit = (file: string, path: string[]) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(' → '));
    else if (!done.has(file)) {
      for (const imported of new Set(ownImportsOf(file))) visit(imported, [...path, file]);
      done.add(file);
    }
  };
  for (const file of Object.keys(MAY_IMPORT).flatMap(sourcesIn)) visit(file, []);
  expect(circles).toEqual([]);
});

describe.each([...RIGS])('the %s rig', (kind, rig) => {
  test('lacks nothing', () => {
    const [wording, benchFile] = [`core/rigs/${kind}.ts`, `fixtures/benches/${kind}.yaml`];
    const page = kind === 'generic' ? 'docs/guides/generic-bench.md' : `docs/reference/rigs/${kind}.md`;
    const lacks = [wording, benchFile, page].filter((file) => !existsSync(file));
    const bench = existsSync(benchFile) ? loadBench(kind) : undefined;
    for (const [name, { metrics }] of Object.entries(rig.procedures)) {
      if (!RIG_WORDING.get(kind)?.methods[name]) lacks.push(`the method of ${name} in ${wording}`);
      const terms = [name, ...Object.keys(metrics), ...Object.values(metrics).flat()];
      try {
        if (bench) {
          faultsOf(bench, name);
          terms.push(...Object.keys(planOf(bench, name, exampleSettings(bench, name)).setup));
        }
      } catch (error) {
        lacks.push(`a simulator of ${name}, or that procedure in ${benchFile}: ${error.message}`);
      }
      lacks.push(...terms.filter((term) => !findTerm(term)).map((term) => `the term ${term} in ${wording}`));
    }
    expect(lacks).toEqual([]);
  });
});
