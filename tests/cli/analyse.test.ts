import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runCli } from '../support/cli.js';
import { tempFolder } from '../support/temp.js';

function file(text: string): string {
  const path = join(tempFolder(), 'run.csv');
  writeFileSync(path, text);
  return path;
}

/** 668.45 rpm is 42 m/s on the 0.6 m track. */
function stopFile(deceleration: number, seconds = 20): string {
  const rows = Array.from({ length: seconds * 50 }, (_, i) => {
    const t = i / 50;
    return `${t},${(668.45 * Math.max(0, 1 - (deceleration * Math.max(0, t - 2)) / 42)).toFixed(2)},${+(t >= 2)},1303`;
  });
  return file(`time [s],speed [rpm],brake_command,wheel_load [daN]\n${rows.join('\n')}\n`);
}

const PAMPA = ['--bench', 'brake-dynamometer', '--set', 'aircraft=ia63-pampa', '--set', 'condition=landing'];

describe('analyse', () => {
  test('prints a table, or JSON in SI', async () => {
    const path = stopFile(3.5);
    const text = await runCli(['analyse', path, ...PAMPA]);
    expect(text).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/Braking distance +252\.\d+ ± [\d.]+ m.*Verdict: PASS/s),
    });
    const json = JSON.parse((await runCli(['analyze', path, ...PAMPA, '--json'])).stdout);
    expect(json.summary.braking_distance).toMatchObject({ mean: expect.closeTo(252, 1), sd: null, n: 1, unit: 'm' });
  });

  test('exits 1 on a fail and 3 on an invalid run', async () => {
    expect((await runCli(['analyse', stopFile(2.5), ...PAMPA])).status).toBe(1);
    expect((await runCli(['analyse', stopFile(3.5, 8), ...PAMPA])).status).toBe(3);
  });

  test('on the generic bench, has nothing to judge and no uncertainty to claim', async () => {
    const { status, stdout } = await runCli(['analyse', stopFile(3.5), '--bench', 'generic', '--json']);
    const { verdict, events } = JSON.parse(stdout);
    expect([status, verdict]).toEqual([0, 'none']);
    expect(events[0].metrics.braking_distance).toMatchObject({
      value: expect.closeTo(420, 1),
      unit: 'rad',
      uncertainty: null,
    });
  });

  test.each([
    ['time [s],wheel_load [daN]\n0,1\n1,1\n', /no column for speed/],
    ['time [s],speed [furlongs]\n0,1\n1,1\n', /furlongs/],
    ['time [s],speed [rpm]\n0,1\n1,fast\n2,3\n', /3.*fast/],
  ])('names what is wrong with %j, with no stack trace', async (text, reason) => {
    const { status, stdout, stderr } = await runCli(['analyse', file(text), ...PAMPA]);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(reason);
    expect(stderr).not.toMatch(/\n\s+at /);
  });
});

test('predict prints the speed to spin up to, and the load in the unit that the bench shows', async () => {
  const { stdout } = await runCli(['predict', ...PAMPA]);
  expect(stdout).toMatch(/Shaft speed +652\.6 rpm/);
  expect(stdout).toMatch(/Wheel load +13\.03 kN \(1303 daN\)/);
});
