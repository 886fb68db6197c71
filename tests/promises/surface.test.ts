import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { RELEASES, readJson } from './release.mjs';
import { missing, shapeOf, surfaceOf } from './surface.mjs';

const ROOT = join(import.meta.dirname, '../..');

/** What a release got wrong is no promise. */
const CORRECTIONS = {
  '0.2.0'({ outputs, api }) {
    // It refused a genuine bundle under its pinned certificate, and replaced a missing key without a record.
    outputs['verify bundle.zip --key signing-certificate.pem'] = { status: 0 };
    api['GET runs/R00002/verify'].json.problems['[]'] = null;
    // The samples of a simulated run did not say so.
    api['GET runs/R00002/csv'].columns += ',simulated_by_benchcert';
  },
};

/** Flags and arguments that an old command line lacks, and must now give. */
function newlyRequired(recorded, now, name = 'benchcert'): string[] {
  const added = Object.keys(now.takes).filter((word) => !now.takes[word].optional && !(word in recorded.takes));
  const kept = Object.keys(recorded.commands).filter((word) => word in now.commands);
  return [
    ...added.map((word) => `${name} ${word}`),
    ...kept.flatMap((word) => newlyRequired(recorded.commands[word], now.commands[word], `${name} ${word}`)),
  ];
}

test('a lost key and a changed type are named, and an addition is not', () => {
  const recorded = shapeOf({ runs: [{ id: 'R1', voided: null }, { mean: 2 }], notes: [] });
  const more = { runs: [{ id: 'R2', voided: 'Why', mean: 3, marks: {} }], notes: ['Worn'] };
  expect(missing(recorded, shapeOf(more))).toEqual([]);
  expect(missing(recorded, shapeOf({ runs: [{ id: 1, mean: 3 }], notes: {} }))).toEqual([
    'runs › [] › id was string, and is number',
    'runs › [] › voided is gone',
    'notes › [] is gone',
  ]);
});

describe.each(readdirSync(RELEASES))('a program written against %s', (version) => {
  const recorded = readJson(join(RELEASES, version, 'surface.json'));
  CORRECTIONS[version]?.(recorded);
  let now: typeof recorded;
  beforeAll(async () => {
    now = await surfaceOf(ROOT, join(RELEASES, version, 'stored'));
  });

  test.each([
    ['commands and flags', 'commands'],
    ['exit statuses and JSON keys', 'outputs'],
    ['routes', 'routes'],
    ["API's replies", 'api'],
    ['live events', 'events'],
    ['MQTT topics and messages', 'topics'],
    ['InfluxDB measurements, tags and fields', 'influx'],
    ["library's values and types", 'library'],
  ])('still finds its %s', (_, part) => {
    expect(recorded[part]).not.toEqual({});
    expect(missing(recorded[part], now[part])).toEqual([]);
  });

  test('need give no new flag or argument', () => {
    expect(newlyRequired(recorded.commands, now.commands)).toEqual([]);
  });
});
