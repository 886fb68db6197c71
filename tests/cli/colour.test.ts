import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { wantsColour } from '../../cli/colour.js';
import { siteWithRuns } from '../support/archive.js';
import { runCli } from '../support/cli.js';
import { lacks } from '../support/needs.js';

// ECMA-48's codes for the colour of text.
const [RED, GREEN, CYAN, USUAL] = [31, 32, 36, 39].map((code) => `\x1b[${code}m`);
const FORCED = { FORCE_COLOR: '1' };

test.each([
  [{}, true, true],
  [{}, false, false],
  [{ TERM: 'dumb' }, true, false],
  [{ NO_COLOR: '1' }, true, false],
  [{ NO_COLOR: '' }, true, true],
  [{ FORCE_COLOR: '1', TERM: 'dumb' }, false, true],
  [{ FORCE_COLOR: '0' }, true, false],
  [{ FORCE_COLOR: '1', NO_COLOR: '1' }, true, false],
])('with %j, and a terminal: %s, colour is %s', (env, isTerminal, wanted) => {
  expect(wantsColour(env, isTerminal)).toBe(wanted);
});

test('only verdicts are coloured, and only a measured pass that stands is green', async () => {
  const { cwd, cli } = await siteWithRuns([
    { specimen: 'PASS' },
    { specimen: `pass ${GREEN}\0:32`, fault: 'fading-brake' },
  ]);
  const settings = ['--bench', 'brake-dynamometer', '--set', 'aircraft=ia63-pampa', '--set', 'condition=landing'];
  await cli('export', '1', '--out', 'stop.csv');
  // A recording stands in for a measured one once nothing in its file says that it is simulated.
  const rows = readFileSync(join(cwd, 'stop.csv'), 'utf8')
    .split(/\r?\n/)
    .map((line) => line.split(','));
  const mark = rows[0].findIndex((header) => /simulated/i.test(header));
  writeFileSync(join(cwd, 'stop.csv'), rows.map((row) => row.filter((_, i) => i !== mark).join()).join('\n'));
  expect((await cli('import', 'stop.csv', ...settings)).status).toBe(0);
  const forced = async (...args: string[]) => (await runCli(args, { cwd, env: FORCED })).stdout;
  const colouredIn = (text: string) =>
    text
      .split('\x1b')
      .slice(1)
      .filter((part) => !part.startsWith('[39m'))
      .map((part) => `\x1b${part}`);

  const listed = await forced('runs');
  expect(colouredIn(listed).sort()).toEqual([`${RED}fail`, `${GREEN}pass`, `${CYAN}pass`]);
  expect(stripVTControlCharacters(listed), 'the columns stay where they are').toBe((await cli('runs')).stdout);
  expect(await forced('runs', '--json')).toBe((await cli('runs', '--json')).stdout);
  expect(await forced('show', '3')).toContain(`Verdict: ${GREEN}PASS${USUAL}`);
  expect(await forced('show', '2')).not.toContain(GREEN);

  await cli('amend', '3', '--specimen', 'Disc', '--reason', 'Omitted', '--by', 'Engineer');
  expect(colouredIn(await forced('show', 'R00003.1')), 'superseded').toEqual([]);
  await cli('void', '3', '--reason', 'Repeated', '--by', 'Engineer');
  expect(colouredIn(await forced('show', '3')), 'void').toEqual([]);
  expect(await forced('runs')).not.toContain(GREEN);
});

test.skipIf(lacks('socat'))('a terminal gets colour unasked, unless NO_COLOR is set', async () => {
  const { cwd } = await siteWithRuns([{ fault: 'fading-brake' }]);
  const wrapper = ['sh', '-c', 'exec socat -u "EXEC:$*,pty" -', 'sh'];
  const shown = async (env = {}) => (await runCli(['runs'], { cwd, wrapper, env: { TERM: 'xterm', ...env } })).stdout;
  expect(await shown()).toContain(`${RED}fail${USUAL}`);
  expect(await shown({ NO_COLOR: '1' })).toMatch(/ fail /);
});
