import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as units from '@grafana/grafana-foundation-sdk/units';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { packagePath } from '../../../lab/package.js';
import { shippedBenchPath } from '../../../lab/site/benches.js';
import { runCli } from '../../support/cli.js';
import { generate, panelOf, panelsOf } from '../../support/grafana.js';
import { tempFolder } from '../../support/temp.js';

const KINDS = { timeseries: 'TimeSeries', table: 'Table', stat: 'Stat', 'state-timeline': 'StateTimeline' };
const moduleOf = (type: string) => type.replace('-', '');

/** The schema is types alone, so the compiler checks the JSON against it. JSON has an enum's values, not the enum. */
function schemaErrors(checks: [string, unknown][]): string {
  const folder = tempFolder();
  symlinkSync(packagePath('node_modules'), join(folder, 'node_modules'));
  const lines = [
    "import type * as schema from '@grafana/schema';",
    ...Object.entries(KINDS).map(
      ([type, name]) =>
        `import type * as ${moduleOf(type)} from '@grafana/schema/dist/esm/raw/composable/${moduleOf(type)}/panelcfg/x/${name}PanelCfg_types.gen';`,
    ),
    `type Json<T> = T extends string ? \`\${T}\` : T extends object ? { [K in keyof T]: Json<T[K]> } : T;`,
    ...new Set(checks.map(([type, value]) => `(${JSON.stringify(value)}) satisfies Json<${type}>;`)),
  ];
  writeFileSync(join(folder, 'check.ts'), lines.join('\n'));
  const flags = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'preserve', 'check.ts'];
  const tsc = spawnSync(packagePath('node_modules/.bin/tsc'), flags, { cwd: folder, encoding: 'utf8' });
  return tsc.status === 0 ? '' : `failed: ${tsc.stdout}${tsc.stderr}`;
}

function checksOf({ panels, ...board }) {
  const checks: [string, unknown][] = [];
  // A query's keys are its data source's own.
  const annotations = { list: board.annotations.list?.map(({ target, ...rest }) => rest) };
  checks.push(['schema.Dashboard', { ...board, annotations }]);
  for (const row of panels.filter(({ type }) => type === 'row'))
    checks.push(['schema.RowPanel', { ...row, panels: [] }]);
  for (const { targets, ...panel } of panelsOf({ panels })) {
    const { type, options, fieldConfig } = panel;
    checks.push(['schema.Panel', panel]);
    if (options) checks.push([`${moduleOf(type)}.Options`, options]);
    // The state timeline connects nulls as a time series does. The SDK's type says so, and the schema's does not.
    const more = type === 'state-timeline' ? " & Pick<timeseries.FieldConfig, 'spanNulls'>" : '';
    const custom = `Partial<${moduleOf(type)}.FieldConfig${more}>`;
    if (fieldConfig.defaults.custom) checks.push([custom, fieldConfig.defaults.custom]);
    for (const { id, value } of fieldConfig.overrides.flatMap(({ properties }) => properties)) {
      // A table's override sets one of the three keys that the schema asks for.
      if (id === 'custom.hideFrom.viz')
        checks.push([custom, { hideFrom: { viz: value, legend: false, tooltip: false } }]);
      else
        checks.push(
          id.startsWith('custom.') ? [custom, { [id.slice(7)]: value }] : ['schema.FieldConfig', { [id]: value }],
        );
    }
  }
  return checks;
}

test('dashboards, panel options and overrides agree with @grafana/schema', async () => {
  const { boards } = await generate();
  expect(Object.keys(boards)).toHaveLength(8);
  expect(schemaErrors(Object.values(boards).flatMap(checksOf))).toBe('');
  const wrong = schemaErrors([
    ['timeseries.FieldConfig', { drawStyle: 'dots' }],
    ['timeseries.FieldConfig', { lineWidht: 1 }],
  ]);
  expect(wrong).toMatch(/dots[\s\S]*lineWidht/);
});

test('units are ones that Grafana has, and panels have their own ids and places', async () => {
  const { boards } = await generate(['--lang', 'es', '--units', 'us']);
  const known = Object.values(units);
  for (const board of Object.values(boards)) {
    const used = [...JSON.stringify(board).matchAll(/"unit"(?::|,"value":)"([^"]*)"/g)].map(([, unit]) => unit);
    expect(used.filter((unit) => !known.includes(unit) && !/^suffix:./.test(unit))).toEqual([]);
    expect(new Set(panelsOf(board).map(({ id }) => id)).size).toBe(panelsOf(board).length);
    const places = board.panels.map(({ gridPos }) => gridPos);
    const overlap = (a, b) => a !== b && a.x < b.x + b.w && b.x < a.x + a.w && a.y < b.y + b.h && b.y < a.y + a.h;
    expect(places.filter((a) => a.x + a.w > 24 || places.some((b) => overlap(a, b)))).toEqual([]);
  }
});

test("limits are thresholds in the channel's unit, and only a real pass is green", async () => {
  const { boards } = await generate();
  const drawn = (bench, title) => {
    const { unit, thresholds } = panelOf(boards[`bench-${bench}`], title).fieldConfig.defaults;
    return [unit, ...(thresholds?.steps.slice(1).map(({ value }) => value) ?? [])];
  };
  expect(drawn('hydraulic-motor', 'ΔP')).toEqual(['suffix:psi', 2400]);
  expect(drawn('hydraulic-motor', 'Inlet pressure')).toEqual(['suffix:psi', 2500]);
  expect(drawn('platform-lift', 'ΔP')).toEqual(['suffix:bar', expect.closeTo(900 * 0.0689476, 3), 124, 165]);
  expect(drawn('brake-dynamometer', 'Speed')).toEqual(['rotrpm', 1500]);
  // Its limits depend on the mode.
  expect(drawn('platform-lift', 'Speed')).toEqual(['velocityms']);

  const [{ options }] = panelOf(boards['bench-generic'], 'Latest verdict').fieldConfig.defaults.mappings;
  expect(Object.keys(options).filter((outcome) => options[outcome].color === 'green')).toEqual(['pass']);
  expect(options['fail (simulated)'].color).not.toBe(options['pass (simulated)'].color);
  expect(options['pass (simulated)'].text).toBe('PASS (simulated)');
});

test('provisioning has the keys of the examples in Grafana’s docs, and no secret', async () => {
  const env = { BENCHCERT_INFLUX: 'https://me:hunter2@influx.example:8086', BENCHCERT_INFLUX_TOKEN: 'hunter3' };
  Object.assign(env, { BENCHCERT_INFLUX_ORG: 'workshop', BENCHCERT_DATABASE: 'rigs' });
  const { read, boards } = await generate(['--bench', 'generic', '--grafana-path', '/srv/a$b'], { env });
  const common = { name: 'benchcert', type: 'influxdb', uid: 'benchcert', access: 'proxy', editable: false };
  const jsonData = { version: 'InfluxQL', dbName: 'rigs', httpMode: 'GET', timeInterval: '1ms' };
  const byToken = (value) => ({
    jsonData: { ...jsonData, httpHeaderName1: 'Authorization' },
    secureJsonData: { httpHeaderValue1: value },
  });
  const logins = [
    { jsonData, user: '$INFLUX_READ_USER', secureJsonData: { password: '$INFLUX_READ_PASSWORD' } },
    byToken('Token $INFLUX_READ_TOKEN'),
    byToken('Bearer $INFLUX_READ_TOKEN'),
  ];
  for (const [i, login] of logins.entries()) {
    const datasources = [{ ...common, url: 'https://influx.example:8086', ...login }];
    expect(parse(read(`datasources/influxdb-${i + 1}.yaml`))).toEqual({ apiVersion: 1, datasources });
  }
  expect(read('provisioning/datasources/benchcert.yaml')).toBe(read('datasources/influxdb-2.yaml'));
  expect(parse(read('provisioning/dashboards/benchcert.yaml'))).toMatchObject({
    apiVersion: 1,
    providers: [{ name: 'benchcert', type: 'file', options: { path: '/srv/a$$b/dashboards' } }],
  });
  expect(JSON.stringify(boards)).not.toMatch(/hunter|"datasource":(?!\{"type":"influxdb","uid":"benchcert"\})/);
});

test('long names that begin alike get uids of their own, within the 40 characters allowed', async () => {
  const files = ['a', 'b'].flatMap((end) => {
    const path = join(tempFolder(), 'bench.yaml');
    const text = readFileSync(shippedBenchPath('generic'), 'utf8');
    writeFileSync(path, text.replace('name: generic', `name: ${'x'.repeat(63)}${end}`));
    return ['--bench', path];
  });
  const boards = Object.values((await generate(files)).boards);
  expect(boards.map(({ uid }) => /^[\w-]{1,40}$/.test(uid))).toEqual([true, true, true, true]);
  expect(new Set(boards.map(({ title }) => title)).size).toBe(4);
});

test.each([
  [['--out', 'file'], /--out needs a folder/],
  [['--out', 'out', '--bench', 'nothing'], /no bench "nothing"/],
  [['--out', 'out', '--console-url', 'localhost:8470'], /--console-url must look like/],
])('%j is refused', async (args, message) => {
  const cwd = tempFolder();
  writeFileSync(join(cwd, 'file'), '');
  expect(await runCli(['dashboards', ...args], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});
