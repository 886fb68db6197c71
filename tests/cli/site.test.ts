import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { brokerUrl, loadSite } from '../../lab/site/site.js';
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

test('secrets come from files, in any encoding, unless the environment has them', () => {
  const { folder, config } = configOf(`version: 1
broker: { url: "mqtt://127.0.0.1", user: lab, password_file: mqtt }
influx: { url: "http://127.0.0.1:8086", org: El taller, bucket: lab, token_file: token }`);
  writeFileSync(join(folder, 'mqtt'), '\ufeffcontraseña 1\r\n', 'utf16le');
  writeFileSync(join(folder, 'token'), 'abc==\n');
  expect(loadSite({ config }, {})).toMatchObject({
    broker: { user: 'lab', password: 'contraseña 1' },
    influx: { version: 2, org: 'El taller', database: 'lab', password: 'abc==' },
  });
  const env = { BENCHCERT_INFLUX_TOKEN: 'xyz', BENCHCERT_INFLUX_VERSION: '3' };
  expect(loadSite({ config }, env).influx).toMatchObject({ version: 3, password: 'xyz' });
});

test.each([
  ['influx: { url: "http://127.0.0.1", token_file: secret }', /influx.token_file: no such file/],
  ['influx: { url: "http://127.0.0.1", token: secret }', /influx.token: is not a known key/],
  ['influx: { url: "http://127.0.0.1/?u=lab&p=secret" }', /leave out what follows/],
  ['influx: { url: "http://lab:secret%@127.0.0.1" }', /as %25/],
  ['influx: { url: "http://127.0.0.1", version: 2 }', /needs the organisation/],
  ['broker: { ca_file: benchcert.yaml }', /broker.ca_file: holds no certificate/],
  ['broker: { password_file: benchcert.yaml } # secret', /alone, on one line/],
  ['spool: { max_size: 500 }', /not a size like 500 MB/],
])('%s is refused, and no secret is repeated', (text, words) => {
  const load = () => loadSite({ config: configOf(`version: 1\n${text}`).config }, {});
  expect(load).toThrow(words);
  expect(load).not.toThrow(/secret/);
});

test('quotas are sizes', () => {
  const { config } = configOf('version: 1\nspool: { max_size: 1.5 GB }\njournal: { max_size: 2KiB }');
  expect(loadSite({ config }, {})).toMatchObject({ spoolMaxBytes: 1.5e9, journalMaxBytes: 2048 });
});

test.each(['utf16le', 'latin1'] as const)('a site config saved as %s reads the same', (encoding) => {
  const config = join(tempFolder(), 'benchcert.yaml');
  const text = 'version: 1\r\ndata: presión\r\n';
  writeFileSync(config, Buffer.from(encoding === 'utf16le' ? `\ufeff${text}` : text, encoding));
  expect(loadSite({ config }, {}).data).toMatch(/presión$/);
});
