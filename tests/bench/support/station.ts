import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, onTestFinished } from 'vitest';
import { parseBench, planOf } from '../../../analysis/index.js';
import { fromSi, parseUnit } from '../../../core/units.js';
import { simulate } from '../../../fixtures/simulators/index.js';
import { Link } from '../../../ingest/protocol/link.js';
import { loadBench } from '../../../lab/site/benches.js';
import { startCli } from '../../support/cli.js';
import { apiAt } from '../../support/console-api.js';
import { eventually, startInflux, startMosquitto } from '../../support/servers.js';
import { tempFolder } from '../../support/temp.js';

/** From 102 m/s at a little over 10 ft/s², so it takes just over 30 s. */
export const SETTINGS = { aircraft: 'mirage-iii', condition: 'rejected-takeoff' };

/** The shipped dynamometer, with an eighth channel and all at 1 kHz. */
const benchText = (name: string) =>
  loadBench('brake-dynamometer')
    .text.replace(/^name: .*/m, `name: ${name}`)
    .replace(/rate: \d+ Hz/g, 'rate: 1000 Hz')
    .replace('channels:\n', 'channels:\n  position: { unit: rad, accuracy: 0.01 rad, rate: 1000 Hz }\n');

/** One simulated stop, in the bench's units and to seven digits, with a value for each millisecond. */
export function simulatedStop() {
  const bench = parseBench(benchText('rig'), 'rig.yaml');
  const { procedure, setup } = planOf(bench, 'stop', SETTINGS);
  const { channels } = simulate({ bench, procedure, setup, seed: 1 });
  expect(channels.size).toBe(8);
  const columns = [...channels].map(([name, { values, givenUnit }]) => {
    const unit = parseUnit(givenUnit);
    return { name, unit: givenUnit, values: values.map((value) => Number(fromSi(value, unit).toPrecision(7))) };
  });
  return { columns, rows: columns[0].values.length };
}

export function percentile(values: readonly number[], share: number): number {
  return Float64Array.from(values).sort()[Math.ceil(share * values.length) - 1];
}

/** `serve` with its own Mosquitto and InfluxDB, and `count` benches. */
export async function startSite(count: number) {
  const [broker, influx] = await Promise.all([startMosquitto(), startInflux()]);
  const cwd = tempFolder();
  const benches = Array.from({ length: count }, (_, i) => `rig-${i + 1}`);
  for (const name of benches) writeFileSync(join(cwd, `${name}.yaml`), benchText(name));
  writeFileSync(join(cwd, 'benchcert.yaml'), `version: 1\nbenches: [${benches.map((name) => `${name}.yaml`)}]\n`);
  const serve = startCli(['serve', '--port', '0', '--broker', broker.url, '--influx', influx.url], { cwd });
  const [, url] = await serve.waitFor(/Console +(\S+)\n/);

  const certificates: { bench: string; verdict: string; path: string; atMs: number }[] = [];
  let run = { bench: '', verdict: '' };
  createInterface(serve.child.stdout).on('line', (line) => {
    const [, bench, verdict] = /^Run \S+ on (\S+?)(?: \(simulated\))?: (\w+)/.exec(line) ?? [];
    if (bench) run = { bench, verdict };
    else certificates.push({ ...run, path: line.replace('Certificate: ', ''), atMs: Date.now() });
  });

  const agent = (bench: string, ...args: string[]) =>
    startCli(['agent', '--bench', `${bench}.yaml`, '--broker', broker.url, '--data', `edge-${bench}`, ...args], {
      cwd,
    });

  /** A client of the broker, which hears these topics. */
  async function connect(topics: string[], onMessage: (topic: string, payload: Buffer) => void) {
    const link = new Link({ broker: broker.url, topics, onMessage, log: () => {} });
    onTestFinished(() => link.stop());
    await link.start();
    return link;
  }

  async function stop() {
    expect((await serve.stop()).status, serve.output.stderr).toBe(0);
    await Promise.all([broker.kill(), influx.kill()]);
  }

  const data = join(cwd, 'benchcert-data');
  return { benches, data, serve, influx, url, api: apiAt(url), certificates, agent, connect, stop };
}

export type TestSite = Awaited<ReturnType<typeof startSite>>;

export async function expectInInflux(site: TestSite, channels: number, rowsOfEach: number): Promise<void> {
  await eventually(async () => expect((await site.api.get('/api/status')).json.influx.backlog_frames).toBe(0));
  const rows = await site.influx.query('SELECT count(*) FROM samples GROUP BY bench');
  const sent = (key: string) => key.startsWith('count_') && !key.startsWith('count_delta_p');
  const counts = rows.map((row) => Object.keys(row).flatMap((key) => (sent(key) ? row[key] : [])));
  expect(counts).toEqual(site.benches.map(() => Array(channels).fill(rowsOfEach)));
}

/** Resident memory in MB of a process, its threads and its children: now, and the most ever. Linux only. */
export function memoryOf(pid: number): { now: number; peak: number } {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  const field = (name: string) => (Number(new RegExp(`${name}:\\s+(\\d+)`).exec(status)?.[1]) * 1024) / 1e6;
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];
  return children
    .map((child) => memoryOf(Number(child)))
    .reduce((a, b) => ({ now: a.now + b.now, peak: a.peak + b.peak }), { now: field('VmRSS'), peak: field('VmHWM') });
}
