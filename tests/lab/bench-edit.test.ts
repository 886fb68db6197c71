import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseSiteFile } from '../../core/site/site.js';
import { previewOf, withLines } from '../../ingest/agent/sources/lines/preview.js';
import { mayEdit } from '../../lab/console/editing.js';
import { problemsOf } from '../../lab/site/bench-check.js';
import { EditConflict, editBenchFile, saveBenchText, versionOf } from '../../lab/site/bench-edit.js';
import { shippedBenchPath } from '../../lab/site/benches.js';
import { listColumns } from '../../lab/site/columns.js';
import { startingPoints, writeNewBench } from '../../lab/site/init.js';
import { listBench } from '../../lab/site/site-edit.js';
import { tempFolder } from '../support/temp.js';

const read = (path: string) => readFileSync(path, 'utf8');
const commentsOf = (text: string) => text.match(/(?<=^|\s)#.*/g);
const cylinder = () => writeNewBench(tempFolder(), 'mine', 'cylinder');

test.each(startingPoints())('an edit of a bench made from %s keeps its comments and the previous version', (from) => {
  const { path, bench } = writeNewBench(tempFolder(), '007', from, '<b>"A" it\'s: 1');
  expect([bench.name, bench.title]).toEqual(['007', '<b>"A" it\'s: 1']);
  const before = read(path);
  const { previous } = editBenchFile(path, (document) => document.set('prediction_band', '7 %'));
  expect(read(previous)).toBe(before);
  expect(commentsOf(read(path))).toEqual(commentsOf(before));
  const lost = before.split('\n').filter((line) => !read(path).split('\n').includes(line));
  expect(lost.filter((line) => !line.startsWith('prediction_band'))).toEqual([]);
});

test('a new bench is its template, line for line, below the line for editors', () => {
  const [first, ...rest] = read(cylinder().path).split('\n');
  expect(first).toBe('# yaml-language-server: $schema=../schemas/bench.schema.json');
  expect(rest.join('\n')).toBe(read('fixtures/templates/benches/cylinder.yaml').replace('BENCH', 'mine'));
});

test('nothing is written for an invalid text, a new name, a stale base or a shipped bench', () => {
  const {
    path,
    bench: { text },
  } = cylinder();
  const base = versionOf(text);
  expect(() => saveBenchText(path, 'mine', text.replace('unit: mm\n', 'unit: mmm\n'), base)).toThrow(/mmm/);
  expect(() => saveBenchText(path, 'mine', text.replace('"mine"', 'other'), base)).toThrow(/must stay mine/);
  writeFileSync(path, `${text}# theirs\n`);
  expect(() => saveBenchText(path, 'mine', `${text}# ours\n`, base)).toThrow(EditConflict);
  expect(read(path)).toBe(`${text}# theirs\n`);
  expect(() => editBenchFile(shippedBenchPath('generic'), () => {})).toThrow(/shipped bench/);
});

test('problems have their lines', () => {
  const text = 'version: 1\nname: mine\nrig: generic\nchannels:\n  speed: { unit: m/s }\n';
  const lines = (edited: string) => problemsOf(edited, 'mine').map(({ line }) => line);
  expect(lines(text)).toEqual([]);
  expect(lines(`${text.replace('m/s', 'bar')}colour: red\n`)).toEqual([5, 6]);
  expect(lines(text.replace('mine', 'other'))).toEqual([2]);
  expect(lines(`${text}sources: { serial: { columns: [sped] } }\n`)).toEqual([6]);
});

test('columns are refused with a unit of another kind, twice, or for a computed channel', () => {
  const { path, bench } = cylinder();
  expect(() => listColumns(path, [{ channel: 'position', unit: 'bar' }])).toThrow(/position/);
  expect(() => listColumns(path, [{ channel: 'load' }, { channel: 'load' }])).toThrow(/two columns/);
  expect(() => listColumns(path, [{ channel: 'piston_force' }])).toThrow(/no recorded channel/);
  expect(read(path)).toBe(bench.text);
});

test.each([
  [
    ['boot', 'millis;cap_pressure_psi;p2 (psi)', '5;1,5;2'],
    [
      ['time', 'ms'],
      ['cap_pressure', 'psi'],
      [null, 'psi'],
    ],
  ],
  [
    ['position,x', 'in,psi', '1,2'],
    [
      ['position', 'in'],
      [null, 'psi'],
    ],
  ],
  [
    ['load=3 a=1'],
    [
      [null, null],
      ['load', null],
    ],
  ],
  [
    ['1 2'],
    [
      [null, null],
      [null, null],
    ],
  ],
])('the preview of %j keeps the units that the device states', (lines, expected) => {
  const { columns } = previewOf(withLines({ first: [], last: [] }, lines), cylinder().bench);
  expect(columns.map(({ channel, unit }) => [channel, unit])).toEqual(expected);
});

test('a config that listed no bench keeps those that it stood for', () => {
  const path = join(tempFolder(), 'benchcert.yaml');
  writeFileSync(path, 'version: 1 # ours\n');
  listBench(path, 'benches/a.yaml', ['generic']);
  expect(read(path)).toBe('version: 1 # ours\nbenches:\n  - generic\n  - benches/a.yaml\n');
});

test.each([
  ['{ bench: a, source: stdin }', /must be simulator/],
  ['{ bench: a, source: simulator }, { bench: a, source: "serial:x" }', /only agent/],
  ['{ bench: a, source: "serial:x" }, { bench: b, source: "modbus-rtu:x" }', /one reader/],
  ['{ bench: a, source: "serial:x" }, { bench: a, source: "serial:y" }', /give each a name/],
])('agents: [%s] is refused', (agents, why) => {
  expect(() => parseSiteFile(`version: 1\nagents: [${agents}]`, 'site')).toThrow(why);
});

test.each([
  ['127.0.0.1', [], undefined, true],
  ['127.0.0.1', [], false, false],
  ['127.0.0.1', ['lab.example'], undefined, false],
  ['0.0.0.0', [], undefined, false],
  ['0.0.0.0', [], true, true],
])('on %s with names %j and editing %s, editing is %s', (host, names, editing, allowed) => {
  expect(mayEdit({ console: { names, editing } }, { host, names })).toBe(allowed);
});
