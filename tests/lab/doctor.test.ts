import { expect, test } from 'vitest';
import { checkProcedures } from '../../lab/doctor/procedures.js';
import { packagePath } from '../../lab/package.js';
import { loadBench } from '../../lab/site/benches.js';
import { benchOf } from '../support/live.js';

const said = (bench, ...sending: string[]) =>
  checkProcedures(bench, new Set(sending)).map(({ status, message }) => `${status}: ${message}`);
const PRESS = 'fixtures/examples/arduino/press.yaml';

test('a bench with no speed or position cannot serve, unless a source sends one', () => {
  const bench = benchOf('channels: { pressure_in: { unit: bar }, drive_command: {} }');
  expect(said(bench)).toEqual([expect.stringMatching(/^problem: .*motion.* without speed or position; add it/)]);
  expect(said(bench, 'speed')).toEqual([]);
});

test('a role and a computed channel serve, the latter only while its inputs are sent', () => {
  expect(said(benchOf('channels: { rope: { unit: m/s, role: speed } }'))).toEqual([]);
  const bench = benchOf('channels: { a: { unit: m/s }, b: { unit: m/s }, speed: { unit: m/s, formula: a - b } }');
  expect([...said(bench), ...said(bench, 'a', 'b')]).toEqual([]);
  expect(said(bench, 'a')).toEqual([expect.stringMatching(/^problem: .*speed or position, which no source/)]);
});

test('a limit on pressure needs its sensor', () => {
  expect(said(loadBench(packagePath(PRESS)), 'position')).toEqual([expect.stringContaining('without pressure_in')]);
});

test.each(['generic', 'brake-dynamometer', 'counterbalance-hoist', 'drum-tipper', 'hydraulic-motor', 'platform-lift'])(
  'the shipped bench %s serves its procedures',
  (name) => expect(said(loadBench(name))).toEqual([]),
);

test("the manual's Arduino example serves its procedures", () => {
  expect(said(loadBench(packagePath(PRESS)))).toEqual([]);
});
