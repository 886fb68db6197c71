import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { answerPing, nowUs } from '../../ingest/protocol/clock.js';
import { type Column, encodeFrame } from '../../ingest/protocol/frame.js';
import { decodeReceipt } from '../../ingest/protocol/receipt.js';
import { clocksTopic, framesTopic, pingsTopic, receiptsTopic, splitTopic } from '../../ingest/protocol/topics.js';
import { withArchive } from '../../lab/history/sealed-run.js';
import { eventually, lacks } from '../support/servers.js';
import { pdfsig } from '../support/signature.js';
import { BOOT } from '../support/stream.js';
import { median, REPEATS, repeated, report } from './support/figures.js';
import {
  expectInInflux,
  memoryOf,
  percentile,
  SETTINGS,
  simulatedStop,
  startSite,
  type TestSite,
} from './support/station.js';

const BENCHES = 20;
/** At least 40, so that some stop ends. */
const SECONDS = Number(process.env.BENCHCERT_BENCH_SECONDS ?? 600);
/** Each bench makes one stop in this time, and they take turns to start. */
const CYCLE_MS = 60_000;
const TURN_MS = CYCLE_MS / BENCHES;
const SETTLING_MS = 3000;
/** About as often as an agent sends. */
const FRAME_MS = 50;
const SOURCE = 'daq';

const until = (ms: number) => sleep(Math.max(0, ms - Date.now()));

/**
 * Plays every bench's agent on the wire, since real ones have machines of their own. It never sends a frame twice.
 * Notes when each frame was due, and when its receipt came.
 */
async function playAgents(site: TestSite, columnsAt: (bench: number, timesUs: Float64Array) => Column[]) {
  const waiting = new Map(site.benches.map((bench) => [bench, new Map<number, number>()]));
  const receipts: { bench: string; fromMs: number; toMs: number }[] = [];
  const link = await site.connect([receiptsTopic('+', SOURCE), pingsTopic('+', SOURCE)], (topic, payload) => {
    const { bench, levels } = splitTopic(topic);
    if (levels[0] === 'pings') return link.publish(clocksTopic(bench, SOURCE), answerPing(payload, BOOT, nowUs()));
    const { ranges } = decodeReceipt(payload);
    for (const [sequence, fromMs] of waiting.get(bench)) {
      if (!ranges.some(({ first, last }) => first <= sequence && sequence <= last)) continue;
      receipts.push({ bench, fromMs, toMs: Date.now() });
      waiting.get(bench).delete(sequence);
    }
  });
  const firstMs = Date.now();
  let [frames, ending] = [0, false];
  const send = async () => {
    for (; !ending || frames % BENCHES > 0; frames++) {
      const [i, sequence] = [frames % BENCHES, Math.floor(frames / BENCHES) + 1];
      const dueMs = firstMs + sequence * FRAME_MS + Math.floor((i * FRAME_MS) / BENCHES);
      if (dueMs > Date.now()) await until(dueMs);
      const timesUs = new Float64Array(FRAME_MS).map((_, row) => 1000 * (dueMs - FRAME_MS + row));
      const blocks = [{ timesUs, columns: columnsAt(i, timesUs) }];
      const frame = { source: SOURCE, boot: BOOT, sequence, untilUs: timesUs.at(-1), simulated: true, blocks };
      waiting.get(site.benches[i]).set(sequence, dueMs);
      link.publish(framesTopic(site.benches[i], SOURCE), encodeFrame(frame));
    }
  };
  const sending = send();
  /** Gives the number of rows that each bench has sent. */
  const end = async () => {
    ending = true;
    await sending;
    return (frames / BENCHES) * FRAME_MS;
  };
  onTestFinished(end);
  return { receipts, end };
}

async function measure() {
  const { columns, rows } = simulatedStop();
  const site = await startSite(BENCHES);
  const { pid } = site.serve.child;
  const beganMs = Date.now() + SETTLING_MS;
  // Between its runs a bench goes on sending the start of the stop, so the load never eases.
  const phaseOf = (bench: number, ms: number) => (ms - beganMs - bench * TURN_MS + 2 * CYCLE_MS) % CYCLE_MS;
  const { receipts, end } = await playAgents(site, (bench, timesUs) =>
    columns.map((column) => ({
      ...column,
      values: timesUs.map((us) => column.values[phaseOf(bench, us / 1000) % rows]),
    })),
  );
  const endMs = beganMs + 1000 * SECONDS;

  const stops: { bench: string; atMs: number }[] = [];
  const operate = async (bench: string, i: number) => {
    for (let fromMs = beganMs + i * TURN_MS; fromMs + rows < endMs; fromMs += CYCLE_MS) {
      await until(fromMs + 100);
      const started = await site.api.post(`/api/benches/${bench}/start`, { settings: SETTINGS });
      expect(started.status, started.bytes.toString()).toBeLessThan(300);
      await until(fromMs + rows - 1000);
      stops.push({ bench, atMs: Date.now() });
      expect((await site.api.post(`/api/benches/${bench}/stop`)).status).toBeLessThan(300);
    }
  };
  const backlogs: number[] = [];
  const watchBacklog = async () => {
    for (let ms = beganMs; ms < endMs; ms += 500) {
      await until(ms);
      backlogs.push((await site.api.get('/api/status')).json.influx.backlog_frames);
    }
  };
  await Promise.all([watchBacklog(), ...site.benches.map(operate)]);
  await eventually(() => expect(site.certificates).toHaveLength(stops.length));
  const sent = await end();
  await eventually(() => expect(receipts).toHaveLength((BENCHES * sent) / FRAME_MS));
  await expectInInflux(site, columns.length, sent);
  const memory = memoryOf(pid);
  await site.stop();

  expect(stops.length).toBeGreaterThan(0);
  expect(pdfsig(readFileSync(site.certificates.at(-1).path)).valid).toBe(true);
  await withArchive(site.data, (archive) => {
    const runs = archive.find();
    expect(runs.map(({ bench }) => bench).sort()).toEqual(stops.map(({ bench }) => bench).sort());
    for (const run of runs) {
      const { tables } = archive.folderOf(run).layout();
      const whole = [columns.length, (run.endUs - run.startUs) / 1000 + 1];
      expect(tables.map(({ channels, rows }) => [channels.length, rows])).toEqual([whole]);
    }
  });

  const sealings = stops.map(({ bench, atMs }) => {
    const toMs = site.certificates.find((one) => one.bench === bench && one.atMs >= atMs).atMs;
    return { bench, fromMs: atMs, toMs };
  });
  const measured = receipts.filter(({ fromMs }) => fromMs >= beganMs && fromMs < endMs);
  const [during, otherwise] = [[], []];
  for (const { bench, fromMs, toMs } of measured) {
    const sealing = sealings.find((one) => one.fromMs <= toMs && fromMs <= one.toMs);
    if (sealing?.bench !== bench) (sealing ? during : otherwise).push(toMs - fromMs);
  }
  const ends = (all: number[]) => [all.slice(0, all.length / 5), all.slice(-all.length / 5)].map(median);
  const [firstAge, lastAge] = ends(measured.map(({ fromMs, toMs }) => toMs - fromMs));
  const [firstBacklog, lastBacklog] = ends(backlogs);
  const waits = sealings.map(({ fromMs, toMs }) => (toMs - fromMs) / 1000);
  return {
    ...{ values: BENCHES * columns.length * sent, runs: stops.length, peak: memory.peak, atEnd: memory.now },
    ...{ firstAge, lastAge, firstBacklog, lastBacklog, mostBacklog: Math.max(...backlogs) },
    ...{ during: percentile(during, 0.99), longest: percentile(during, 1), otherwise: percentile(otherwise, 0.99) },
    ...{ wait: median(waits), longestWait: Math.max(...waits) },
  };
}

const skipped = lacks('mosquitto', 'influxd', 'pdfsig') || process.platform !== 'linux';

test.skipIf(skipped)('twenty benches', { timeout: REPEATS * 2000 * (SECONDS + 120) }, async () => {
  const rounds = await repeated(measure);
  const all = (name: string) => rounds.map((round) => round[name]);
  const m = Object.fromEntries(Object.keys(rounds[0]).map((name) => [name, median(all(name))]));
  const framesPerSecond = (1000 * BENCHES) / FRAME_MS;
  const what = `${BENCHES} benches of 8 channels at 1 kHz, ${SECONDS} s`;
  report({ what, measured: `${m.values} values and ${m.runs} runs, none lost` });
  report({
    what: `${what}: backlog, first fifth → last fifth`,
    measured: `receipts take ${m.firstAge} → ${m.lastAge} ms; ${m.firstBacklog} → ${m.lastBacklog} frames wait for InfluxDB (most ${m.mostBacklog}, of ${framesPerSecond} a second)`,
    target: 'not growing: by less than 0.2 s',
    met: m.lastAge - m.firstAge < 200 && m.lastBacklog - m.firstBacklog < 0.2 * framesPerSecond,
  });
  report({
    what: `${what}: the recorder's peak memory`,
    measured: `${Math.round(m.peak)} MB (${Math.round(m.atEnd)} MB at the end; each round: ${all('peak').map(Math.round).join(', ')})`,
    target: 'under 400 MB',
    met: m.peak < 400,
  });
  report({
    what: `${what}: other benches' receipts during a sealing`,
    measured: `99 % within ${m.during} ms, longest ${m.longest} ms (otherwise 99 % within ${m.otherwise} ms)`,
    target: 'no stall: 99 % within 200 ms',
    met: m.during <= 200,
  });
  report({
    what: `${what}: Stop → signed certificate`,
    measured: `median ${m.wait.toFixed(2)} s, longest ${m.longestWait.toFixed(2)} s`,
  });
});
