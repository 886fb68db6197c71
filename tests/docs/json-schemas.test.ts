// The shipped JSON Schemas, held against the product's own readers with an independent validator.
import { readdirSync, readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { z } from 'zod';
import { parseTestPlan } from '../../analysis/history/campaign-plan.js';
import { parseBench } from '../../analysis/rigs/index.js';
import { InputError } from '../../core/errors.js';
import { dependent, word } from '../../core/schema.js';
import { parseSiteFile } from '../../core/site/site.js';
import { loadBench } from '../../lab/site/benches.js';
import { type SchemaKind, schemaPath } from '../../lab/site/editor-schemas.js';
import { BENCH_SPECIMEN, OTHER_FORMS } from '../../scripts/manual/keys/bench-specimen.js';
import { described } from '../../scripts/manual/keys/described.js';
import { shapeOf } from '../../scripts/manual/keys/shape.js';
import { blocksOf, PAGES } from '../support/manual.js';

type Content = Record<string, unknown>;

const ajv = new Ajv({ allErrors: true, strictTypes: false, keywords: ['patternErrorMessage'] });
const schemaOf = (kind: SchemaKind) => JSON.parse(readFileSync(schemaPath(kind), 'utf8'));
const SCHEMAS = { bench: schemaOf('bench'), plan: schemaOf('plan'), site: schemaOf('site') };

function errorsOf(kind: SchemaKind, content: unknown) {
  const validate = ajv.compile(SCHEMAS[kind]);
  return validate(content) ? [] : (validate.errors ?? []).filter(({ keyword }) => keyword !== 'if');
}

const dynamometer = loadBench('brake-dynamometer');
const READERS = {
  bench: (text: string) => parseBench(text, 'file'),
  plan: (text: string) => parseTestPlan(text, 'file', () => dynamometer),
  site: (text: string) => parseSiteFile(text, 'file'),
};

function accepts(kind: SchemaKind, content: unknown): boolean {
  try {
    return Boolean(READERS[kind](JSON.stringify(content)));
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

const kindOf = (content: Content): SchemaKind => ('rig' in content ? 'bench' : 'blocks' in content ? 'plan' : 'site');

const WHOLE_SITE = `
version: 1
benches: [press]
agents: [{ bench: press, source: "serial:COM3", baud: 9600, map: [speed=1] }]
laboratory:
  { name: Lab, address: [Street], language: ES, signatories: [Name, { name: Other, role: { en: a, es: b } }] }
broker:
  embedded_port: 1884
  embedded_tls: { cert_file: a, key_file: b }
  embedded_users: { press: { password_file: a, benches: [press] } }
influx: { url: "http://influx.example:8086", version: 2.x, org: workshop }
console: { port: 0, names: [lab.example], editing: true }
journal: { keep: 2 days, max_size: 2 GB }
`;

const FILES: [string, Content][] = [
  ...readdirSync('fixtures', { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.yaml'))
    .map((file): [string, Content] => [file, parse(readFileSync(`fixtures/${file}`, 'utf8'))]),
  ['the specimen', parse(BENCH_SPECIMEN)],
  ["the specimen's other forms", { ...parse(BENCH_SPECIMEN), ...OTHER_FORMS }],
  ['a whole site config', parse(WHOLE_SITE)],
];

const pathsIn = (content: unknown): string[][] =>
  typeof content === 'object' && content !== null
    ? Object.entries(content).flatMap(([key, inner]) => [[key], ...pathsIn(inner).map((path) => [key, ...path])])
    : [];

/** A copy with what `change` makes of the value at `path`. */
function changed(content: Content, path: readonly string[], change: (old: unknown) => unknown): Content {
  const copy = structuredClone(content);
  const parent = path.slice(0, -1).reduce((inner, key) => inner[key] as Content, copy);
  parent[path[path.length - 1]] = change(parent[path[path.length - 1]]);
  return JSON.parse(JSON.stringify(copy));
}

const CHANGES: ((old: unknown) => unknown)[] = [
  ...[undefined, null, 0, 3, '3', 'word', true, {}, [], { en: 'a', es: 'b' }].map((value) => () => value),
  (old) => [old],
  (old) => (Array.isArray(old) ? old[0] : String(old).toUpperCase()),
  (old) => ({ value: old, accuracy: '1 % of value' }),
];

describe.each(FILES)('%s', (_, content) => {
  const kind = kindOf(content);

  test('is accepted, and not flagged', () => {
    expect(accepts(kind, content)).toBe(true);
    expect(errorsOf(kind, content)).toEqual([]);
  });

  test('is flagged after a change only if the product refuses it too', () => {
    const edits = fc.tuple(fc.constantFrom(...pathsIn(content)), fc.constantFrom(...CHANGES));
    fc.assert(
      fc.property(edits, ([path, change]) => {
        const edited = changed(content, path, change);
        const errors = errorsOf(kind, edited);
        if (errors.length > 0 && accepts(kind, edited)) expect(errors).toEqual([]);
      }),
      { seed: 19, numRuns: 15 },
    );
  });
});

test("the manual's examples are not flagged, but for what an excerpt leaves out", () => {
  const procedure = SCHEMAS.bench.properties.procedures.additionalProperties;
  const places: [SchemaKind, { properties: Content }, (excerpt: Content) => Content][] = [
    ['bench', SCHEMAS.bench, (excerpt) => excerpt],
    ['plan', SCHEMAS.plan, (excerpt) => excerpt],
    ['site', SCHEMAS.site, (excerpt) => excerpt],
    ['bench', procedure, (own) => ({ procedures: { own } })],
    ['bench', { properties: { brake: {} } }, (parameters) => ({ rig: dynamometer.rig, parameters })],
  ];
  const checked = PAGES.flatMap((page) =>
    blocksOf(page, 'yaml').flatMap((text) => {
      const excerpt = parse(text);
      // An import's mapping is a file of another kind.
      if ('measurement' in excerpt) return [];
      const errors = places
        .filter(([, { properties }]) => Object.keys(excerpt).some((key) => key in properties))
        .map(([kind, , place]) =>
          errorsOf(kind, place(excerpt)).filter(({ keyword }) => keyword !== 'required' || 'version' in excerpt),
        );
      return errors.length === 0 ? [] : { page, errors: errors.sort((a, b) => a.length - b.length)[0] };
    }),
  );
  expect(checked.length).toBeGreaterThan(20);
  expect(checked.filter(({ errors }) => errors.length > 0)).toEqual([]);
});

const file = (name: string) => FILES.find(([path]) => path.replaceAll('\\', '/').endsWith(name))?.[1] as Content;

test.each<[string, string, unknown]>([
  ['the specimen', 'version', undefined],
  ['the specimen', 'version', 2],
  ['the specimen', 'name', 'my bench'],
  ['the specimen', 'rig', 'dynamometer'],
  ['the specimen', 'chanels', {}],
  ['the specimen', 'channels.Speed', { unit: 'rpm' }],
  ['the specimen', 'channels.speed.acuracy', '1 rpm'],
  ['the specimen', 'channels.speed.rate', 200],
  ['the specimen', 'channels.speed.range', ['0 rpm']],
  ['the specimen', 'channels.speed.optional', 'yes'],
  ['the specimen', 'channels.speed.calibration', { certificate: 'C', date: '1/2/2026', due: '2027-02-01' }],
  ['the specimen', 'channels.torque.conversion.type', 'lineal'],
  ['the specimen', 'sources.modbus.registers.torque.type', 'float'],
  ['the specimen', 'trigger.start.edge', 'up'],
  ['the specimen', 'procedures.motion.requirements.0.source', undefined],
  ['the specimen', 'procedures.motion.requirements', { metric: 'held' }],
  ['the specimen', 'procedures.motion.windows.soak.until', 'speed > 0 rpm'],
  ['the specimen', 'rig', undefined],
  ['the specimen', 'procedures', ['stop']],
  ['the specimen', 'parameters.bore', '2 in'],
  ['benches/brake-dynamometer.yaml', 'parameters', undefined],
  ['benches/brake-dynamometer.yaml', 'parameters.configurations.II.inertia', 1137],
  ['benches/brake-dynamometer.yaml', 'parameters.max_speed', { value: '1500 rpm', acuracy: '1 %' }],
  ['benches/brake-dynamometer.yaml', 'procedures.stop.settings', { airplane: 'f27' }],
  ['benches/platform-lift.yaml', 'parameters.modes.tandem', {}],
  ['plans/demo.yaml', 'blocks', []],
  ['plans/demo.yaml', 'blocks.0.stop', 3],
  ['plans/demo.yaml', 'wheel.serial_number', 42],
  ['a whole site config', 'broker.password', 'secret'],
  ['a whole site config', 'benches', 'press'],
  ['a whole site config', 'laboratory.paper', 'legal'],
  ['a whole site config', 'journal.keep', 7],
])('a mistake in %s is flagged, as the product refuses it: %s = %j', (name, path, value) => {
  const mistaken = changed(file(name), path.split('.'), () => value);
  expect(accepts(kindOf(file(name)), mistaken)).toBe(false);
  expect(errorsOf(kindOf(file(name)), mistaken)).not.toEqual([]);
});

test('defaults are given as they would be written', () => {
  const { prediction_band, trigger, sources } = SCHEMAS.bench.properties;
  const keys = [prediction_band, trigger.properties.before, sources.properties.modbus.properties.rate];
  expect(keys.map((key) => key.default)).toEqual(['10 %', '2 s', '50 Hz']);
});

test('a key with no sentence, a sentence with no key, and a key that the specimen hides all stop the generator', () => {
  const shape = shapeOf(z.strictObject({ bore: word, rod: dependent(() => word) }));
  expect(() => described(shape, { rod: 'The rod.', stroke: 'The stroke.' })).toThrow(
    /bore has no sentence\nrod is not shown by the specimen\nstroke has a sentence, but is no key/,
  );
});
