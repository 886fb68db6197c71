import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { analyse, parseBench } from '../../analysis/index.js';
import { Link } from '../../ingest/protocol/link.js';
import { benchStatus, startRun, stopRun } from '../../ingest/protocol/run-client.js';
import { withArchive } from '../../lab/history/sealed-run.js';
import { BenchWatch } from '../../lab/site/bench-watch.js';
import { benchNameOf, findBench } from '../../lab/site/benches.js';
import { runCli, startCli } from '../support/cli.js';
import { eventually } from '../support/servers.js';
import { embeddedBroker } from '../support/stream.js';
import { tempFolder } from '../support/temp.js';

const rig = (more: string) => `version: 1\nname: rig\nrig: generic\n${more}\n`;
const gauge = (scale: number) =>
  rig(`channels: { pressure_in: { unit: bar, conversion: { type: linear, raw_unit: V, scale: ${scale} } } }`);
const limited = (metres: number, more = '') =>
  rig(`channels: { speed: { unit: m/s, accuracy: 0.01 m/s } }
procedures: { motion: { requirements: [{ metric: braking_distance, max: ${metres} m, source: Test }] } }\n${more}`);

/** 20 m/s for 1 s, a stop at 5 m/s², and 1 s at rest: v²/2a is 40 m. */
const speedAt = (i: number) => Math.min(20, Math.max(0, 25 - i / 20));
const stopFrom = (ms: number) => Array.from({ length: 600 }, (_, i) => ({ time: ms + 10 * i, speed: speedAt(i) }));

function folderWith(text: string) {
  const cwd = tempFolder();
  const path = join(cwd, 'rig.yaml');
  const save = (text: string) => {
    writeFileSync(`${path}~`, text);
    renameSync(`${path}~`, path);
  };
  save(text);
  return { cwd, path, save };
}

async function station(text: string) {
  const folder = folderWith(text);
  const { cwd } = folder;
  const broker = await embeddedBroker();
  const flags = ['--bench', 'rig.yaml', '--broker', broker];
  const serve = async () => {
    const started = startCli(['serve', ...flags, '--port', '0'], { cwd });
    await started.waitFor(/Recording/);
    return started;
  };
  const device = new Link({ broker, topics: ['unused'], onMessage: () => {}, log: () => {} });
  onTestFinished(() => device.stop());
  await device.start();
  const client = { broker, bench: 'rig', log: () => {}, timeoutMs: 30_000 };
  const status = (wanted: object) => eventually(async () => expect(await benchStatus(client)).toMatchObject(wanted));
  const sealed = (name: string) =>
    eventually(() =>
      withArchive(join(cwd, 'benchcert-data'), async (archive) => {
        const run = archive.folderOf(archive.after(0, archive.lastPosition()).find((run) => run.name === name));
        return { text: run.benchText(), result: run.result(), ...run.data() };
      }),
    );
  const send = (content: unknown, topic = 'benchcert/rig/json') => device.publish(topic, JSON.stringify(content));
  return { ...folder, flags, serve, served: await serve(), client, status, sealed, send };
}

test('the last good file outlasts errors, a new name and its loss, and half a save is never taken', () => {
  const { path, save } = folderWith(limited(50));
  const watch = new BenchWatch(findBench(path));
  const mishaps = [
    [() => save(limited(50).replace('50 m', '50 bar')), /rig\.yaml/],
    [() => save(limited(50).replace('name: rig', 'name: other')), /names the bench other/],
    [() => rmSync(path), /is gone/],
  ];
  for (const [mishap, message] of mishaps) {
    mishap();
    watch.settle();
    expect([watch.bench.text, watch.problem]).toEqual([limited(50), expect.stringMatching(message)]);
  }
  save(rig(''));
  watch.poll();
  expect(watch.bench.text).toBe(limited(50));
  save(limited(30));
  watch.settle();
  expect([watch.bench.text, watch.problem]).toEqual([limited(30), undefined]);
});

test('a run is sealed with the file that it was opened under, across a restart', async () => {
  const { save, served, serve, client, status, sealed, send, cwd, flags } = await station(limited(50));
  const run = async (meanwhile = async () => {}) => {
    await startRun(client, { settings: {} });
    await meanwhile();
    send({ speed: 7 });
    await status({ sources: [{ channels: [{ value: 7 }] }] });
    await stopRun(client, { wait: false });
  };
  save(limited(45));
  let again = served;
  await run(async () => {
    save(limited(30));
    await status({ benchFile: { waiting: true } });
    await served.stop('SIGKILL');
    again = await serve();
    await status({ benchFile: { waiting: true } });
  });
  await run();
  expect([(await sealed('R00001.1')).text, (await sealed('R00002.1')).text]).toEqual([limited(45), limited(30)]);

  save('version: 1\nname: rig\nrig: [');
  await again.waitFor(/WARNING: the last good bench file stays in force/);
  const elsewhere = { cwd: folderWith(limited(30)).cwd };
  expect((await runCli(['run', 'status', ...flags], elsewhere)).stdout).toMatch(/NOT IN FORCE/);
  expect(benchNameOf(join(cwd, 'rig.yaml'))).toBe('rig');
  expect((await runCli(['doctor', ...flags], elsewhere)).stdout).toMatch(/keeps the last good one/);
});

test('a trigger, a limit, a topic and a unit that are edited take effect', async () => {
  const { save, status, sealed, send } = await station(limited(50));
  const trigger =
    'trigger: { start: { channel: speed, below: 19 m/s, hysteresis: 0.5 m/s }, after: 0 s, duration: 4.5 s }';
  save(limited(50, trigger));
  await status({ trigger: { start: expect.stringContaining('speed') } });
  save(limited(30, trigger));
  send(stopFrom(Date.now() - 6000));
  expect(await sealed('R00001.1')).toMatchObject({ text: limited(30, trigger), result: { verdict: 'fail' } });

  for (const unit of ['bar', 'psi']) {
    save(limited(30, `topics: [{ topic: plant/p, channel: pressure_in, unit: ${unit} }]`));
    const source = expect.objectContaining({ channels: [{ name: 'pressure_in', unit, value: 2 }] });
    const sending = setInterval(() => send(2, 'plant/p'), 100);
    await status({ trigger: null, sources: expect.arrayContaining([source]) }).finally(() => clearInterval(sending));
  }
});

test('an agent with an old copy is named and its run put right, and it follows its copy with no restart', async () => {
  const { cwd, flags, client, status, sealed } = await station(gauge(10));
  const edge = folderWith(gauge(11));
  const agent = startCli(['agent', ...flags, '--source', 'stdin'], { cwd: edge.cwd });
  agent.child.stdin.on('error', () => {}).write('pressure_in,torque\n');
  const sending = setInterval(() => agent.child.stdin.write('3,8\n'), 20);
  onTestFinished(() => clearInterval(sending));
  await status({ sources: [{ disagreements: ['pressure_in is 33 bar where its raw reading gives 30 bar'] }] });
  await startRun(client, { settings: {} });
  expect((await runCli(['doctor', ...flags], { cwd })).stdout).toMatch(/source stdin.*calibration differs/);
  await stopRun(client, { wait: true });
  const { recording, result } = await sealed('R00001.1');
  expect(new Set(recording.channels.get('pressure_in').values)).toEqual(new Set([30e5]));
  expect(result.findings.map(({ reason }) => reason)).toContain('values-recomputed');

  edge.save(gauge(10).replace('channels: {', 'channels: { torque: { unit: N·m },'));
  const channels = [{ value: 3 }, { name: 'pressure_in', value: 30 }, { name: 'torque', value: 8 }];
  await status({ sources: [{ disagreements: [], channels }] });
});

test('verify finds a run that was sealed with the old numbers, and reanalyse corrects it', async () => {
  const { cwd, path } = folderWith(gauge(10));
  const time = Float64Array.from({ length: 50 }, (_, i) => i / 10);
  const steady = (value, unit) => ({
    time,
    values: time.map(() => value),
    unit,
    givenUnit: unit,
    origins: [{ source: 's', from: 0 }],
  });
  // Only 0.05 % apart, which a file's rounding would be allowed.
  const channels = new Map([
    ['pressure_in', steady(30.015e5, 'Pa')],
    ['pressure_in_raw', steady(3, 'V')],
  ]);
  const recording = { startUs: 1.7e15, simulated: true, findings: [], channels };
  const [benchText, details] = [readFileSync(path, 'utf8'), { settings: {} }];
  const result = analyse(recording, parseBench(gauge(10.005), path), details);
  const data = join(cwd, 'benchcert-data');
  mkdirSync(join(data, 'runs'), { recursive: true });
  await withArchive(data, (archive) =>
    archive.seal({ key: 'k', software: 'benchcert 0.2.0', benchText, details, recording, result }),
  );

  const before = await runCli(['verify'], { cwd });
  expect(before.status).not.toBe(0);
  expect(before.stdout).toContain('pressure_in is 30.015 bar where its raw reading gives 30 bar');
  expect((await runCli(['reanalyse', '--reason', 'Calibration', '--by', 'A'], { cwd })).stdout).toContain(
    'New revisions: 1',
  );
  const corrected = await withArchive(data, async (archive) => archive.folderOf(archive.after(0, 9).at(-1)).data());
  expect(corrected.recording.channels.get('pressure_in').values[0]).toBeCloseTo(30e5, 3);
  expect(await runCli(['verify'], { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('R00001.1 is superseded'),
  });
});
