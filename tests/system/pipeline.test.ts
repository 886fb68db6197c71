import { execFileSync } from 'node:child_process';
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { planOf } from '../../analysis/index.js';
import { Archive } from '../../archive/runs/runs.js';
import { exampleSettings, simulate } from '../../fixtures/simulators/index.js';
import { loadBench } from '../../lab/site/benches.js';
import { loadSite } from '../../lab/site/site.js';
import { finishRun } from '../../lab/station/finish-run.js';
import { runCli, startCli } from '../support/cli.js';
import { lacksShared, sharedPath } from '../support/needs.js';
import { eventually, freePort, lacks, startInflux, startMosquitto } from '../support/servers.js';
import { tempFolder } from '../support/temp.js';

const pdfText = (path) => execFileSync('pdftotext', ['-layout', path, '-'], { encoding: 'utf8' });

const bench = loadBench('brake-dynamometer');
const settings = exampleSettings(bench, 'stop');
const simulated = (seed, fault?) =>
  simulate({ bench, procedure: 'stop', setup: planOf(bench, 'stop', settings).setup, seed, fault });

function openArchive(data) {
  const archive = Archive.open(data);
  onTestFinished(() => archive.close());
  return archive;
}

test('the demo needs nothing, shows a pass and a fail, and stays up until Ctrl-C', async () => {
  const cwd = tempFolder();
  const demo = startCli(['demo'], { cwd });
  await demo.waitFor(/Ctrl-C/);
  const second = await runCli(['demo', '--exit'], { cwd });
  expect(second).toMatchObject({ status: 2, stderr: expect.stringContaining('another recorder is using') });

  const { status, stdout } = await demo.stop();
  expect(status).toBe(0);
  expect(stdout).toMatch(/R00001 .* pass .*R00001\.1\.pdf\nR00002 .* fail .*R00002\.1\.pdf/);
  expect(readdirSync(join(cwd, 'benchcert-data/certificates'))).toEqual([
    ...[1, 2, 3, 4, 5, 6, 7].map((n) => `R0000${n}.1.pdf`),
    'campaign-demo-1.pdf',
  ]);
});

test.skipIf(lacks('pdftotext'))('each demo in a data folder reports a campaign of its own three stops', async () => {
  const cwd = tempFolder();
  expect((await runCli(['demo', '--exit'], { cwd })).stdout).toContain('Campaign demo-1: pass (3 of 3 stops');
  const again = await runCli(['demo', '--exit'], { cwd });
  expect(again.status, again.stderr).toBe(0);
  const text = pdfText(join(cwd, /Brake-test report: (.*\.pdf)/.exec(again.stdout)?.[1]));
  expect(text).toMatch(/SIMULATED DATA.*Campaign demo-2/s);
  expect(text).toMatch(/R00008 +1 +Pass.*R00009 +1 +Fail.*R00010 +2 +Pass/s);
  expect(text).not.toContain('R00001');
});

test.skipIf(lacks('mosquitto', 'influxd'))('the demo on Mosquitto leaves every sample in InfluxDB', async () => {
  const [broker, influx] = await Promise.all([startMosquitto(), startInflux()]);
  const data = tempFolder();
  const demo = await runCli(['demo', '--exit', '--data', data, '--broker', broker.url, '--influx', influx.url]);
  expect(demo.status, demo.stderr).toBe(0);

  const runs = await influx.query('SELECT * FROM runs');
  expect(runs.map(({ verdict }) => verdict)).toEqual(['pass', 'fail', 'pass', 'pass', 'pass', 'pass', 'pass']);
  const sources = await influx.query('SELECT * FROM samples GROUP BY source LIMIT 1');
  expect(sources).toHaveLength(7);
  const fields = {
    speed: ['speed_rpm', (si) => (si * 30) / Math.PI],
    brake_command: ['brake_command', (si) => si],
    drive_command: ['drive_command', (si) => si],
    brake_pressure: ['brake_pressure_bar', (si) => si / 1e5],
    wheel_load: ['wheel_load_daN', (si) => si / 10],
    torque: ['torque_Nm', (si) => si],
    temperature: ['temperature_degC', (si) => si - 273.15],
  };
  for (const [i, sent] of [simulated(1), simulated(2, 'fading-brake')].entries()) {
    const { source } = sources.find(({ time }) => time === runs[i].time);
    for (const [name, { time, values }] of sent.channels) {
      const [field, convert] = fields[name];
      const rows = await influx.query(`SELECT ${field} AS value FROM samples WHERE source = '${source}'`);
      expect(rows.map((row) => row.time - runs[i].time)).toEqual([...time].map((t) => Math.round(t * 1e6)));
      expect(rows.filter(({ value }, n) => !(Math.abs(value - convert(values[n])) < 1e-9))).toEqual([]);
    }
  }
  // The other rigs are counted: InfluxDB holds as many values as the sealed runs do, and ΔP.
  const [{ time, count_delta_p_bar, count_delta_p_psi, ...counts }] =
    await influx.query('SELECT count(*) FROM samples');
  const sum = (numbers) => numbers.reduce((a, b) => a + Number(b), 0);
  const archive = openArchive(data);
  const sealed = await Promise.all(archive.find().map((run) => archive.folderOf(run).recording()));
  const channels = sealed.flatMap((recording) => [...recording.channels.values()]);
  expect(sum(Object.values(counts))).toBe(sum(channels.map(({ values }) => values.length)));
  // 10 ft/s² is the limit that two stops meet and the other does not.
  const metrics = await influx.query(
    "SELECT value, limit_min FROM metrics WHERE metric = 'mean_deceleration' AND bench = 'brake-dynamometer'",
  );
  expect(metrics.map(({ value }) => value > 3.048).sort()).toEqual([false, true, true]);
  expect(metrics[0].limit_min).toBeCloseTo(3.048, 9);
  expect(await influx.query('SELECT missing_frames FROM health')).toContainEqual(
    expect.objectContaining({ missing_frames: 0 }),
  );
});

test.skipIf(lacksShared || lacks('mosquitto', 'influxd', 'pdftotext'))(
  'a measured car stop, replayed by an agent, has its published distance on the certificate',
  async () => {
    const [broker, influx] = await Promise.all([startMosquitto(), startInflux()]);
    const serve = startCli(['serve', '--broker', broker.url, '--influx', influx.url]);
    await serve.waitFor(/Recording/);
    const source = `file:${sharedPath('data/racelogic-brake-stop.csv')}`;
    const maps = ['time=time_s:s', 'speed=velocity_kmh:km/h', 'brake_command=event_marker'];
    const agent = await runCli([
      ...['agent', '--bench', 'generic', '--source', source, '--pace', '0', '--broker', broker.url],
      ...maps.flatMap((map) => ['--map', map]),
    ]);
    expect(agent.status, agent.stderr).toBe(0);

    const [, certificate] = await serve.waitFor(/Certificate: (.*\.pdf)/);
    const text = pdfText(certificate);
    const printed = Number(/Braking distance\s+([\d.]+)/.exec(text)?.[1]);
    expect(Math.abs(printed / 60.99 - 1)).toBeLessThan(0.01);
    expect(text).not.toMatch(/simulated/i);
    await eventually(async () => {
      const [{ value }] = await influx.query("SELECT value FROM metrics WHERE metric = 'braking_distance'");
      expect(value).toBeCloseTo(printed, 1);
    });
    expect((await serve.stop('SIGTERM')).status).toBe(0);
  },
);

test('serve and agent find each other through the config alone', async () => {
  const cwd = tempFolder();
  const config = `version: 1\nbenches: [brake-dynamometer]\nbroker: { embedded_port: ${await freePort()} }`;
  writeFileSync(join(cwd, 'benchcert.yaml'), config);
  const serve = startCli(['serve'], { cwd });
  const agent = await runCli(['agent', '--bench', 'brake-dynamometer', '--source', 'simulator', '--pace', '0'], {
    cwd,
  });
  expect(agent.status, agent.stderr).toBe(0);
  await serve.waitFor(/R00001 on brake-dynamometer \(simulated\): pass/);
});

test.skipIf(lacks('pdftotext'))('a run finished again after a crash is certified as it was sealed', async () => {
  const data = tempFolder();
  const destination = { archive: openArchive(data), site: loadSite({ data }, {}), log: () => {} };
  const given = { key: 'k', bench, details: { settings, specimen: 'First' }, recording: simulated(1) };
  const first = await finishRun(given, destination);
  rmSync(first.certificate);
  const changed = { ...given, details: { settings, specimen: 'Second' }, recording: simulated(2, 'fading-brake') };
  const again = await finishRun(changed, destination);
  expect(again.run).toEqual(first.run);
  expect(pdfText(again.certificate)).toContain('First');
  expect(pdfText(again.certificate)).toContain(first.run.manifestSha256);
});
