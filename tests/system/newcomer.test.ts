import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkCalibrations } from '../../lab/doctor/local.js';
import { runCli, startCli } from '../support/cli.js';
import { lawBench } from '../support/law-bench.js';
import { eventually, freePort } from '../support/servers.js';
import { tempFolder } from '../support/temp.js';

test('init and doctor lead from an empty folder to first samples, naming each broken link in turn', async () => {
  const cwd = tempFolder();
  expect((await runCli(['init', '--bench', 'press'], { cwd })).status).toBe(0);
  appendFileSync(join(cwd, 'benchcert.yaml'), `broker: { embedded_port: ${await freePort()} }\n`);
  const doctor = async (...more: string[]) => {
    const { status, stdout } = await runCli(['doctor', '--json', ...more], { cwd });
    const { checks } = JSON.parse(stdout);
    const broken = checks.filter((check) => check.status === 'problem').map(({ subject }) => subject);
    expect(status).toBe(broken.length > 0 ? 1 : 0);
    return { broken, text: checks.map(({ message }) => message).join('\n') };
  };
  expect(await doctor()).toMatchObject({
    broken: ['broker'],
    text: expect.stringContaining('start "benchcert serve"'),
  });

  const serve = startCli(['serve'], { cwd });
  await serve.waitFor(/Recording/);
  expect((await doctor()).broken).toEqual(['press: samples']);
  expect((await doctor('--bench', 'generic')).broken).toEqual(['generic: recorder']);

  const agent = startCli(['agent', '--bench', 'press', '--source', 'stdin'], { cwd });
  agent.child.stdin.write('speed=0.25 pressure_in=40\n'.repeat(3));
  await eventually(async () =>
    expect(await doctor()).toMatchObject({
      broken: [],
      text: expect.stringMatching(/speed 0.25 m\/s.*no source sends drive_command/s),
    }),
  );
  expect((await doctor('--influx', `http://127.0.0.1:${await freePort()}`)).broken).toEqual(['InfluxDB']);

  await agent.stop();
  await runCli(['agent', '--bench', 'press', '--source', 'simulator', '--pace', '0'], { cwd });
  await serve.waitFor(/Run R00001 on press \(simulated\)/);
});

test('init copies a shipped bench, overwrites nothing, and the copy is then the one that is used', async () => {
  const cwd = tempFolder();
  await runCli(['init', '--bench', 'drum-tipper'], { cwd });
  const file = join(cwd, 'benches/drum-tipper.yaml');
  writeFileSync(file, readFileSync(file, 'utf8').replace('40 s', '44 s'));
  expect(await runCli(['init', '--bench', 'drum-tipper'], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('exists'),
  });
  expect((await runCli(['predict', '--bench', 'drum-tipper'], { cwd })).stdout).toContain('30 – 44 s');
  expect((await runCli(['init', '--bench', '../x'], { cwd })).status).toBe(2);
});

test("init names the bench, and leaves the environment's names alone", async () => {
  const cwd = tempFolder();
  await runCli(['init', '--bench', 'press'], { cwd });
  expect(readFileSync(join(cwd, 'benchcert.yaml'), 'utf8')).toMatch(
    /benches\/press\.yaml.*BENCHCERT_SIGNING_PASSWORD.*BENCHCERT_CONSOLE_TOKEN/s,
  );
});

test.each([
  ['2026-05-01', 'ok', /in date/],
  ['2026-06-15', 'warning', /is due on 2026-06-30/],
  ['2026-07-01', 'warning', /was due on 2026-06-30/],
])('on %s, a calibration due on 2026-06-30 is %s', (day, status, message) => {
  const bench = lawBench([], {
    channels: '{ speed: { unit: rpm, calibration: { certificate: C, date: 2025-06-30, due: 2026-06-30 } } }',
  });
  expect(checkCalibrations(bench, Date.parse(day))).toMatchObject([
    { status, message: expect.stringMatching(message) },
  ]);
});
