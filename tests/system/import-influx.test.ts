import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { analyse, planOf } from '../../analysis/index.js';
import { Archive } from '../../archive/runs/runs.js';
import { exampleSettings, simulate } from '../../fixtures/simulators/index.js';
import { sealedBatches } from '../../ingest/influx/sealed-samples.js';
import { writerFor } from '../../ingest/influx/writing/writers.js';
import { sealHistory } from '../../lab/import/history.js';
import { loadBench } from '../../lab/site/benches.js';
import { runCli } from '../support/cli.js';
import { brakeAt, brakesAt, brakingDistance, noiseOf, speedAt, timesIn } from '../support/history.js';
import { lacks, startInflux } from '../support/servers.js';
import { tempFolder } from '../support/temp.js';

const T0 = BigInt(Date.parse('2023-03-01T10:00Z')) * 1_000_000n;
/** The odd nanoseconds would be lost in a number. */
const ns = (seconds: number) => T0 + BigInt(Math.round(seconds * 1e3)) * 1_000_000n + 137n;
const DAY = ['--from', '2023-03-01', '--to', '2023-03-01'];
const withInflux = test.skipIf(lacks('influxd'));

async function history(lines: string[], database = 'benchcert') {
  const server = await startInflux();
  const influx = { url: server.url, database };
  await writerFor(influx).write(`${lines.join('\n')}\n`, new AbortController().signal);
  const cwd = tempFolder();
  const archive = Archive.open(join(cwd, 'benchcert-data'));
  onTestFinished(() => archive.close());
  const cli = async (...args: string[]) => {
    const outcome = await runCli(['import', '--influx', server.url, '--bench', 'generic', '--json', ...args], { cwd });
    return { ...outcome, ...JSON.parse(outcome.stdout || '{}') };
  };
  const folder = (id: string) => archive.folderOf(archive.get(id));
  const stopOf = (id: string) =>
    folder(id)
      .result()
      .events.find(({ kind }) => kind === 'stop');
  return { server, influx, cwd, archive, cli, folder, stopOf };
}

withInflux("Telegraf's wide lines: every sample of each trip once, whatever the pages and the range", async () => {
  const trips = [
    { at: 1795, top: 10 },
    { at: 400 * 86_400, top: 20 },
  ];
  const noise = noiseOf(1, 0.02);
  const times = [...timesIn(0, 3600, 10), ...timesIn(trips[1].at - 20, trips[1].at + 40, 50)];
  const speeds = new Map(times.map((time) => [ns(time), speedAt(trips, time) + noise()]));
  const { influx, archive, folder, stopOf } = await history(
    times.map(
      (t) => `modbus,host=pc1 v=${speeds.get(ns(t))},brake=${brakeAt(trips, t)},p=${Math.round(t % 7)}i ${ns(t)}`,
    ),
  );
  const channels = {
    speed: { name: 'v', unit: 'm/s' },
    brake_command: { name: 'brake' },
    torque: { name: 'p', unit: 'N·m' },
  };
  const request = { archive, influx, bench: loadBench('generic'), details: { settings: {} }, by: 'QA' };
  const statuses = async (from: number, to: number, pageRows?: number) => {
    const range = { fromNs: ns(from), toNs: ns(to) };
    const { outcomes } = await sealHistory({ ...request, mapping: { tags: {}, channels }, range, pageRows });
    return outcomes.map(({ status }) => status);
  };
  expect(await statuses(2000, 3600)).toEqual([]);
  // The range ends in the middle of the stop.
  expect(await statuses(1700, 1807, 97)).toEqual(['imported']);
  expect(await statuses(-3e8, 3e8)).toEqual(['duplicate', 'imported']);

  for (const [i, id] of ['R00001', 'R00002'].entries()) {
    const { startUs, channels } = folder(id).recording();
    const { time, values } = channels.get('speed');
    const read = [...time].map((at, k) => [BigInt(startUs) * 1000n + BigInt(Math.round(at * 1e9)), values[k]]);
    expect(read).toEqual([...speeds].filter(([at]) => at >= read[0][0] && at <= read.at(-1)[0]));
    expect(read[0][0]).toBeLessThan(ns(trips[i].at - 4));
    expect(read.at(-1)[0]).toBeGreaterThan(ns(trips[i].at + 19));
    expect(new Set(channels.get('torque').values)).toEqual(new Set([0, 1, 2, 3, 4, 5, 6, 7]));
    expect(stopOf(id).onset_rule).toBe('brake_command');
    expect(stopOf(id).metrics.braking_distance.value / brakingDistance(trips[i])).toBeCloseTo(1, 1);
  }
});

withInflux("Telegraf's narrow lines: it lists what there is, asks which series, and keeps two rigs apart", async () => {
  const trips = [{ at: 30, top: 10 }];
  const lines = ['a', "b'\\ OR\\ 1\\=1"].flatMap((host, i) =>
    timesIn(0, 70, 50).flatMap((t) => [
      `mqtt_consumer,host=${host},topic=rig/speed value=${3.6 * (i + 1) * speedAt(trips, t)} ${ns(t)}`,
      `mqtt_consumer,host=${host},topic=rig/brake value=${Number(brakeAt(trips, t))} ${ns(t + 0.003)}`,
    ]),
  );
  const { cli, stopOf, server } = await history(lines, 'telegraf');
  expect((await cli(...DAY)).stderr).toMatch(/no database "benchcert"; it has "telegraf"/);
  const day = [...DAY, '--database', 'telegraf'];
  expect(await cli(...day)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/"mqtt_consumer".*"value" \(float\).*"topic": "rig\/brake", "rig\/speed".*--map/s),
  });
  const maps = ['--map', 'speed=value,topic=rig/speed:km/h', '--map', 'brake_command=value,topic=rig/brake'];
  expect((await cli(...day, ...maps)).stderr).toMatch(/2 series could each be speed.*host=a/s);
  expect((await cli(...day, ...maps, '--tag', 'host=*')).failed[0].reason).toContain('at once');
  expect((await cli(...day, '--map', 'speed=value,topic=rig/speed,host=a')).stderr).toContain('gives no unit');
  expect(await cli(...day, ...maps, '--tag', 'host=a')).toMatchObject({ status: 0, imported: [{ run: 'R00001' }] });
  expect((await cli(...day, ...maps, '--tag', "host=b' OR 1=1")).imported).toHaveLength(1);
  expect(stopOf('R00001').metrics.braking_distance.value).toBeCloseTo(25, 0);
  expect(stopOf('R00002').metrics.braking_distance.value).toBeCloseTo(50, 0);
  expect((await server.query('SHOW DATABASES')).map(({ name }) => name)).toEqual(['telegraf']);
});

withInflux("Node-RED's measurement for each channel: text payloads, and a command logged on change", async () => {
  const trips = [{ at: 30, top: 10 }];
  const { cli, cwd, folder, stopOf } = await history([
    ...timesIn(0, 70, 50).map((t) => `línea.1/"vel" value="${t === 27 ? 'error' : speedAt(trips, t)}" ${ns(t)}`),
    `freno value=false ${ns(-7200)}`,
    `freno value=true ${ns(brakesAt(trips[0]))}`,
    `freno value=false ${ns(brakesAt(trips[0]) + 6)}`,
    `freno value=true ${ns(5000)}`,
  ]);
  const file = `version: 1\nchannels:\n  speed: { measurement: 'línea.1/"vel"', unit: m/s }\n  brake_command: { measurement: freno }\n`;
  writeFileSync(join(cwd, 'map.yaml'), file);
  const done = await cli(...DAY, '--mapping', 'map.yaml');
  expect(done.imported).toHaveLength(1);
  expect(done.skipped).toHaveLength(1);
  expect(stopOf('R00001').onset_rule).toBe('brake_command');
  expect(stopOf('R00001').metrics.braking_distance.value).toBeCloseTo(25, 0);
  const reasons = folder('R00001')
    .result()
    .findings.map(({ reason }) => reason);
  expect(reasons).toEqual(expect.arrayContaining(['not-numbers', 'state-carried', 'stamped-on-arrival']));
  const whole = ['--from', '2023-03-01T10:00Z', '--to', '2023-03-01T10:01Z', '--whole'];
  expect((await cli(...whole, '--map', 'speed=línea.1/"vel".value:m/s')).duplicates).toMatchObject([{ run: 'R00001' }]);
});

withInflux("with no mapping, each rig's own samples give the events and the verdict that they gave live", async () => {
  const names = ['brake-dynamometer', 'hydraulic-motor', 'drum-tipper', 'counterbalance-hoist', 'platform-lift'];
  const runs = names.map((name) => {
    const bench = loadBench(name);
    const [procedure] = name === 'brake-dynamometer' ? ['spin-up'] : bench.procedures.keys();
    const details = { procedure, settings: exampleSettings(bench, procedure) };
    const made = simulate({ bench, procedure, setup: planOf(bench, procedure, details.settings).setup, seed: 1 });
    const origins = [{ source: 'simulator-1', from: 0 }];
    const channels = new Map([...made.channels].map(([name, channel]) => [name, { ...channel, origins }]));
    return { bench, details, recording: { ...made, channels, startUs: Number(T0 / 1000n) } };
  });
  const lines = runs.flatMap(({ bench, recording }) => sealedBatches(recording, bench.name, bench).map((one) => one()));
  const { influx, archive } = await history(lines);
  for (const { bench, details, recording } of runs) {
    const range = { fromNs: ns(-60), toNs: ns(3600) };
    const mapping = { tags: {}, channels: {} };
    const { outcomes } = await sealHistory({ archive, influx, bench, details, by: 'QA', mapping, range });
    expect(outcomes, bench.name).toMatchObject([{ status: 'imported', run: { simulated: true, imported: true } }]);
    const [live, imported] = [analyse(recording, bench, details), archive.folderOf(outcomes[0].run).result()];
    expect(imported.events.map(({ kind }) => kind)).toEqual(live.events.map(({ kind }) => kind));
    expect(imported.verdict, bench.name).toBe(live.verdict);
  }
});

withInflux("a simulator's samples stay simulated when their measurement is named", async () => {
  const bench = loadBench('brake-dynamometer');
  const details = { procedure: 'spin-up', settings: exampleSettings(bench, 'spin-up') };
  const { setup } = planOf(bench, 'spin-up', details.settings);
  const made = simulate({ bench, procedure: 'spin-up', setup, seed: 1 });
  const origins = [{ source: 'simulator-1', from: 0 }];
  const channels = new Map([...made.channels].map(([name, channel]) => [name, { ...channel, origins }]));
  const batches = sealedBatches({ ...made, channels, startUs: Number(T0 / 1000n) }, bench.name, bench);
  const { influx, archive } = await history(batches.map((one) => one()));
  const mapping = { measurement: 'samples', tags: {}, channels: {} };
  const range = { fromNs: ns(-60), toNs: ns(3600) };
  const { outcomes } = await sealHistory({ archive, influx, bench, details, by: 'QA', mapping, range });
  expect(outcomes).toMatchObject([{ status: 'imported', run: { simulated: true } }]);
});

const ONE_TRIP = [{ at: 5, top: 10 }];
const tripLines = () =>
  timesIn(0, 30, 20).map(
    (t) => `rig speed_m_per_s=${speedAt(ONE_TRIP, t)},brake_comand=${brakeAt(ONE_TRIP, t)} ${ns(t)}`,
  );
const RANGE = ['--measurement', 'rig', '--from', '2023-03-01T10:00Z', '--to', '2023-03-01T10:01Z'];

withInflux('marks need --whole, and count from the start of the range', async () => {
  const { cli, stopOf } = await history(tripLines());
  expect((await cli(...RANGE, '--mark', 'stop@14')).stderr).toContain('add --whole');
  expect((await cli(...RANGE, '--whole', '--mark', 'stop@14')).imported).toHaveLength(1);
  expect((await cli(...RANGE, '--whole', '--mark', 'stop@14')).duplicates).toHaveLength(1);
  expect((await cli(...RANGE, '--whole', '--mark', 'stop@13')).failed[0].reason).toContain('benchcert amend R00001');
  // A second at 10 m/s comes before the braking.
  expect(stopOf('R00001').metrics.braking_distance.value).toBeCloseTo(10 + brakingDistance(ONE_TRIP[0]), 0);
});

withInflux('a misspelt field bars a pass', async () => {
  const { cwd, cli, folder } = await history(tripLines());
  const channels = '{ speed: { unit: m/s }, brake_command: { optional: true } }';
  writeFileSync(join(cwd, 'cart.yaml'), `version: 1\nname: cart\nrig: generic\nchannels: ${channels}`);
  expect((await cli(...RANGE, '--bench', 'cart.yaml')).imported).toMatchObject([{ verdict: 'inconclusive' }]);
  expect(folder('R00001').result().findings[0].message).toContain('--map brake_command=brake_comand');
});

withInflux('history that is only in another retention policy is found there', async () => {
  const { server, cli } = await history(['other v=1 1']);
  const post = (path: string, body?: string) => fetch(server.url + path, { method: 'POST', body });
  await post('/query?q=CREATE RETENTION POLICY year ON benchcert DURATION INF REPLICATION 1');
  await post('/write?db=benchcert&rp=year', tripLines().join('\n'));
  expect((await cli(...RANGE)).status).toBe(2);
  expect((await cli(...RANGE, '--retention-policy', 'year')).imported).toHaveLength(1);
});
