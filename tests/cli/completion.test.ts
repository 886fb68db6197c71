import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { siteWithRuns } from '../support/archive.js';
import { runCli } from '../support/cli.js';
import { tempFolder } from '../support/temp.js';

// shells.test.ts presses Tab in the real shells.

async function offered(line: string, cwd?: string): Promise<string[]> {
  const env = { BENCHCERT_COMPLETE_LINE: `benchcert ${line}` };
  return (await runCli(['completion', 'zsh'], { cwd, env })).stdout.trimEnd().split('\n');
}

test.each([
  ['re', ['names', 'remark', 'report', 'reanalyse', 'restore', 'refill']],
  ['help ca', ['names', 'calibrate', 'campaign']],
  ['run st', ['names', 'start', 'stop', 'status']],
  ['run stop --no', ['names', '--no-wait']],
  ['analyze a.csv --lang ', ['names', 'en', 'es']],
  ['report --paper=l', ['names', '--paper=letter']],
  ['runs --verdict in', ['names', 'inconclusive', 'invalid']],
  ['predict --bench brake-dynamometer --procedure st', ['names', 'stop']],
  ['zero --bench=brake-dynamometer torque whe', ['names', 'wheel_load']],
  ['init --template leak', ['names', 'leak-down']],
  ['serve --bench pl', ['files', 'platform-lift']],
  ['analyse --json ', ['files']],
  ['void --reason ', ['names']],
  ['completion --l', ['names']],
  ['nothing ', ['names']],
])('after %j come %j', async (line, expected) => {
  expect(await offered(line)).toEqual(expected);
});

test("a site's own names are offered, from the folder that the line names", async () => {
  const runs = [{ campaign: 'wear 1' }, { campaign: 'wear\n2' }];
  const { cwd } = await siteWithRuns(runs, 'benches: [own.yaml]');
  writeFileSync(join(cwd, 'own.yaml'), 'name: press\nchannels: [');
  expect(await offered('run stop --bench pr', cwd)).toEqual(['files', 'press']);
  expect(await offered('compare R00001 R', cwd)).toEqual(['names', 'R00001', 'R00002']);
  expect(await offered(`campaign status --data '${cwd}/benchcert-data' "we`)).toEqual(['names', 'wear 1']);
});

test('completing makes no archive, and a broken config is no error', async () => {
  const cwd = tempFolder();
  expect(await offered('report --campaign ', cwd)).toEqual(['names']);
  expect(readdirSync(cwd)).toEqual([]);
  writeFileSync(join(cwd, 'benchcert.yaml'), '[');
  expect(await offered('show ', cwd)).toEqual(['names']);
});
