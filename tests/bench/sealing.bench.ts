import { createReadStream, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { createGunzip } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { answerPing, nowUs } from '../../ingest/protocol/clock.js';
import { encodeFrame } from '../../ingest/protocol/frame.js';
import { Link } from '../../ingest/protocol/link.js';
import { decodeReceipt } from '../../ingest/protocol/receipt.js';
import { clocksTopic, framesTopic, pingsTopic, receiptsTopic } from '../../ingest/protocol/topics.js';
import { startCli } from '../support/cli.js';
import { lacks, startInflux, startMosquitto } from '../support/servers.js';
import { pdfsig } from '../support/signature.js';
import { BOOT } from '../support/stream.js';
import { tempFolder } from '../support/temp.js';
import { report } from './support/figures.js';
import { memoryOf } from './support/station.js';

const SECONDS = Number(process.env.BENCHCERT_BENCH_RUN_SECONDS ?? 3600);
const ROWS = 1000 * SECONDS;
/** As a live agent sends them. */
const ROWS_PER_FRAME = 50;
const FRAMES_IN_FLIGHT = 400;
const CYCLE_MS = 20_000;
const SOURCE = 'daq';

const rpm = Math.PI / 30;
const CHANNELS = [
  { name: 'speed', unit: 'rpm', span: 1500, toSi: (value: number) => value * rpm },
  { name: 'pressure_in', unit: 'bar', span: 200, toSi: (value: number) => value * 1e5 },
  { name: 'pressure_out', unit: 'bar', span: 20, toSi: (value: number) => value * 1e5 },
  { name: 'pressure_case', unit: 'bar', span: 3, toSi: (value: number) => value * 1e5 },
  { name: 'torque', unit: 'N·m', span: 900, toSi: (value: number) => value },
  { name: 'wheel_load', unit: 'kN', span: 30, toSi: (value: number) => value * 1e3 },
  { name: 'flow', unit: 'L/min', span: 60, toSi: (value: number) => value / 60e3 },
  { name: 'temperature', unit: '°C', span: 80, toSi: (value: number) => value + 273.15 },
];
const declared = CHANNELS.map(({ name, unit }) => `  ${name}: { unit: ${unit}, rate: 1000 Hz }\n`).join('');

/** Simulated: a start and a stop in each cycle, with noise that does not compress, to three decimals. */
function valueAt(channel: number, row: number): number {
  const seconds = (row % CYCLE_MS) / 1000;
  const level = Math.max(0, Math.min(1, (seconds - 2) / 3, (17 - seconds) / 4));
  const noise = (Math.sin(row * 12.9898 + channel * 78.233) * 43758.5453) % 1;
  return Math.round(1000 * CHANNELS[channel].span * (level + 0.001 * noise)) / 1000;
}

/** Plays the agent on the wire, flat out, with the times of a run that ends now. */
async function send(broker: string): Promise<void> {
  let receipted = 0;
  const link: Link = new Link({
    broker,
    topics: [receiptsTopic('rig', SOURCE), pingsTopic('rig', SOURCE)],
    onMessage(topic, payload) {
      if (topic === pingsTopic('rig', SOURCE))
        link.publish(clocksTopic('rig', SOURCE), answerPing(payload, BOOT, nowUs()));
      else receipted = decodeReceipt(payload).ranges.find(({ first }) => first === 1)?.last ?? receipted;
    },
    log: () => {},
  });
  await link.start();
  const frames = ROWS / ROWS_PER_FRAME;
  const startUs = 1000 * (Date.now() - ROWS);
  for (let sequence = 1; sequence <= frames; sequence++) {
    while (sequence - receipted > FRAMES_IN_FLIGHT) await sleep(5);
    const rows = new Float64Array(ROWS_PER_FRAME).map((_, i) => (sequence - 1) * ROWS_PER_FRAME + i);
    const timesUs = rows.map((row) => startUs + 1000 * row);
    const columns = CHANNELS.map(({ name, unit }, c) => ({ name, unit, values: rows.map((row) => valueAt(c, row)) }));
    const [last, untilUs] = [sequence === frames, timesUs.at(-1)];
    const about = { startUs, endUs: last ? untilUs : null, details: { settings: {} }, findings: [] };
    const frame = { source: SOURCE, boot: BOOT, sequence, untilUs, simulated: true, inRun: true, last };
    const mark = sequence === 1 || last ? about : undefined;
    link.publish(framesTopic('rig', SOURCE), encodeFrame({ ...frame, blocks: [{ timesUs, columns }], mark }));
  }
  await vi.waitFor(() => expect(receipted).toBe(frames), { timeout: 120_000 });
  await link.stop();
}

/** With zlib and no code of the archive's. */
async function checkSealed(file: string): Promise<void> {
  let [row, wrong] = [-1, 0];
  for await (const line of createInterface(createReadStream(file).pipe(createGunzip()))) {
    if (row < 0) expect(line.replace(/ \(.*?\)/g, '')).toBe(`time,${CHANNELS.map(({ name }) => name)}`);
    else {
      const [time, ...cells] = JSON.parse(`[${line}]`);
      if (time !== row / 1000) wrong++;
      for (let c = 0; c < CHANNELS.length; c++) {
        const sent = CHANNELS[c].toSi(valueAt(c, row));
        if (!(Math.abs(cells[c] - sent) <= 1e-15 * Math.abs(sent))) wrong++;
      }
    }
    row++;
  }
  expect({ row, wrong }).toEqual({ row: ROWS, wrong: 0 });
}

test.skipIf(lacks('mosquitto', 'influxd', 'pdfsig') || process.platform !== 'linux')('sealing a long run', async () => {
  const [broker, influx] = await Promise.all([startMosquitto(), startInflux()]);
  const cwd = process.env.BENCHCERT_BENCH_KEEP ?? tempFolder();
  writeFileSync(join(cwd, 'rig.yaml'), `version: 1\nname: rig\nrig: generic\nchannels:\n${declared}`);
  writeFileSync(join(cwd, 'benchcert.yaml'), 'version: 1\nbenches: [rig.yaml]\n');
  const serve = startCli(['serve', '--port', '0', '--broker', broker.url, '--influx', influx.url], { cwd });
  await serve.waitFor(/Recording\./);
  await send(broker.url);
  const [before, endedMs] = [memoryOf(serve.child.pid), Date.now()];
  const [, certificate] = await serve.waitFor(/Certificate: (.*)\n/);
  const [{ peak }, seconds] = [memoryOf(serve.child.pid), (Date.now() - endedMs) / 1000];
  await serve.stop('SIGKILL');
  await Promise.all([broker.kill(), influx.kill()]);

  const folder = join(cwd, 'benchcert-data/runs/R00001.1');
  const samples = join(folder, 'samples-1.csv.gz');
  await checkSealed(samples);
  const { events } = JSON.parse(readFileSync(join(folder, 'result.json'), 'utf8'));
  expect(events).toHaveLength((2 * ROWS) / CYCLE_MS);
  const pdf = readFileSync(certificate);
  expect(pdfsig(pdf).valid).toBe(true);

  const what = `sealing ${SECONDS} s of 8 channels at 1 kHz, once`;
  report({
    what: `${what}: the recorder's peak memory`,
    measured: `${Math.round(peak)} MB (${Math.round(before.peak)} MB up to the last receipt); certificate after ${Math.round(seconds)} s; ${8 * ROWS} values, each checked`,
    target: 'under 600 MB',
    met: peak < 600,
  });
  report({
    what: `${what}: the certificate`,
    measured: `${(pdf.length / 1e6).toFixed(2)} MB, for ${Math.round(statSync(samples).size / 1e6)} MB of samples`,
    target: 'under 10 MB',
    met: pdf.length < 10e6,
  });
});
