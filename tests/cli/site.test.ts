import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { brokerUrl, loadSite } from '../../cli/site.js';
import { tempFolder } from '../support/temp.js';

function configOf(text) {
  const folder = tempFolder();
  const config = join(folder, 'benchcert.yaml');
  writeFileSync(config, text);
  return { folder, config };
}

test('with nothing configured, data stays here and the broker is the embedded one', () => {
  const site = loadSite({}, {});
  expect(site).toMatchObject({ data: resolve('benchcert-data'), broker: undefined, influx: undefined, benches: [] });
  expect(brokerUrl(site)).toBe('mqtt://127.0.0.1:1883');
});

test('flags override the environment, which overrides the file', () => {
  const { config } = configOf('version: 1\nbroker: { url: "mqtt://127.0.0.1:1" }\ninflux: { database: lab }');
  const env = { BENCHCERT_BROKER: 'mqtt://127.0.0.1:2', BENCHCERT_INFLUX: 'http://127.0.0.1:4' };
  expect(loadSite({ config }, {}).broker).toBe('mqtt://127.0.0.1:1');
  expect(loadSite({ config }, env).broker).toBe('mqtt://127.0.0.1:2');
  expect(loadSite({ config, broker: 'mqtt://127.0.0.1:3' }, env)).toMatchObject({
    broker: 'mqtt://127.0.0.1:3',
    influx: { url: 'http://127.0.0.1:4', database: 'lab' },
  });
});

test('paths in the file are relative to the file', () => {
  const { folder, config } = configOf('version: 1\ndata: kept\nbenches: [generic, rig.yaml]\njournal: { keep: 2 h }');
  expect(loadSite({ config }, {})).toMatchObject({
    data: join(folder, 'kept'),
    benches: ['generic', join(folder, 'rig.yaml')],
    journalKeep: 7200,
  });
});

test('every error in the file is reported at once, by line', () => {
  const { config } = configOf('version: 1\ninflux:\n  url: 127.0.0.1:8086\njournal: { keep: 3 bar }\nbenchs: []');
  expect(() => loadSite({ config }, {})).toThrow(/:3: influx.url.*\n.*:4: journal.keep.*\n.*:5: benchs/);
});

test('a password is refused on the command line, and never repeated', () => {
  expect(() => loadSite({ broker: 'mqtt://lab:secret@127.0.0.1' }, {})).toThrow(/in BENCHCERT_BROKER/);
  expect(() => loadSite({}, { BENCHCERT_INFLUX: 'ftp://lab:secret@127.0.0.1' })).toThrow(
    'BENCHCERT_INFLUX: "ftp://127.0.0.1" is not a URL',
  );
});

test('a file is refused as the data folder', () => {
  expect(() => loadSite({ data: configOf('').config }, {})).toThrow(/is a file; --data needs a folder/);
});
