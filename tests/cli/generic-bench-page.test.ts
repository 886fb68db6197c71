import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseQuantity } from '../../core/units.js';
import { packagePath } from '../../lab/package.js';
import { runCli } from '../support/cli.js';
import { tempFolder } from '../support/temp.js';

const read = (path: string) => readFileSync(packagePath(path), 'utf8');
const page = read('docs/guides/generic-bench.md');
const block = (language: string) => page.split(`\`\`\`${language}\n`)[1].split('```')[0];

test('the page shows the files that ship', () => {
  expect(block('yaml')).toBe(read('fixtures/examples/winch.yaml'));
  expect(read('fixtures/examples/winch-simulated.csv').startsWith(block('csv'))).toBe(true);
});

test('its commands run as written, and measure the true values that it lists', async () => {
  const cwd = tempFolder();
  cpSync(packagePath('fixtures/examples'), join(cwd, 'fixtures/examples'), { recursive: true });
  const commands = block('sh')
    .trim()
    .split('\n')
    .map((line) => line.split(' ').slice(1));
  for (const args of commands) expect(await runCli(args, { cwd })).toMatchObject({ status: 0 });
  expect(readFileSync(join(cwd, 'winch.pdf'), 'latin1').slice(0, 5)).toBe('%PDF-');

  const { verdict, events, checks } = JSON.parse(
    (await runCli([...commands[1].slice(0, 4), '--json'], { cwd })).stdout,
  );
  expect(verdict).toBe('pass');
  expect(checks.map(({ metric }) => metric)).toEqual([
    'braking_distance',
    'peak_delta_p',
    'peak_delta_p',
    'steady_speed',
  ]);
  const metrics = { ...events[0].metrics, ...events[1].metrics };
  const rows = [...page.matchAll(/^\| `(\w+)` +\| (\d[^|]+)\|$/gm)];
  expect(rows).toHaveLength(5);
  for (const [, name, truth] of rows) {
    expect(Math.abs(metrics[name].value - parseQuantity(truth).value), name).toBeLessThan(metrics[name].uncertainty);
  }
});
