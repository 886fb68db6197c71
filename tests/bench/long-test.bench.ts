import { existsSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { LONGEST_RUN } from '../../core/parts/part.js';
import { nowUs } from '../../ingest/protocol/clock.js';
import type { Frame } from '../../ingest/protocol/frame.js';
import { spawnCli, startCli } from '../support/cli.js';
import { noiseAt, PERIOD_S, pulseAt, pulseBench } from '../support/parts.js';
import { lacks, startMosquitto } from '../support/servers.js';
import { BOOT, bench, startDevice } from '../support/stream.js';
import { tempFolder } from '../support/temp.js';
import { report } from './support/figures.js';
import { memoryOf } from './support/station.js';

/** The values in one part. The test is ten times as long, which with the overlaps makes eleven parts or more. */
const PART_VALUES = Number(process.env.BENCHCERT_BENCH_PART_VALUES ?? LONGEST_RUN.values);
const TIMES = 10;
const OTHERS = ['a', 'b', 'c', 'd', 'e', 'f'].map((letter) => `tap_${letter}`);
const [RATE, CHANNELS, ROWS, IN_FLIGHT] = [1000, 2 + OTHERS.length, 1000, 16];
/** The pulses are slowed to one in 2 s. */
const SLOWED = 4;

const frames = Math.ceil((TIMES * PART_VALUES) / CHANNELS / ROWS);
const cycles = Math.floor((frames * ROWS) / RATE / SLOWED / PERIOD_S) - 1;

/** One second of simulated samples, with three decimals. */
function frameAt(index: number, startUs: number): Frame {
  const column = (at: (row: number) => number) => Float64Array.from({ length: ROWS }, (_, i) => at(index * ROWS + i));
  const pulse = (row: number) => pulseAt({ cycles }, row / RATE / SLOWED);
  const printed = (value: number) => Math.round(1000 * value) / 1000;
  const timesUs = column((row) => startUs + (row * 1e6) / RATE);
  const pressure = column((row) => printed(pulse(row).bar + 0.1 * noiseAt(row)));
  const columns = [
    { name: 'pressure', unit: 'bar', values: pressure },
    { name: 'valve_command', unit: '', values: column((row) => pulse(row).command) },
    ...OTHERS.map((name, c) => ({ name, unit: 'bar', values: pressure.map((bar) => printed(bar / (c + 1.1))) })),
  ];
  const own = { sequence: index + 1, untilUs: timesUs[ROWS - 1], last: index === frames - 1 };
  return { source: 'daq', boot: BOOT, simulated: true, inRun: false, blocks: [{ timesUs, columns }], ...own };
}

test.skipIf(lacks('mosquitto') || !existsSync('/proc/self/status'))('a test of ten times the longest run', async () => {
  const [cwd, broker] = [tempFolder(), await startMosquitto()];
  const text = pulseBench({
    top: `longest_run: { values: ${PART_VALUES} }`,
    window: `{ every: valve_command, expect: ${cycles} }`,
  })
    .replace('pulses', bench.name)
    .replace('channels:\n', `channels:\n${OTHERS.map((name) => `  ${name}: { unit: bar }\n`).join('')}`);
  writeFileSync(join(cwd, 'bench.yaml'), text);
  // Room for four parts, so the test ends only if the journal frees those that are sealed.
  writeFileSync(
    join(cwd, 'benchcert.yaml'),
    `version: 1\njournal: { max_size: ${Math.max(20, Math.ceil((4 * 9 * PART_VALUES) / 1e6))} MB }\n`,
  );
  const reach = ['--bench', 'bench.yaml', '--broker', broker.url];
  const serve = startCli(['serve', ...reach, '--port', '0'], { cwd });
  await serve.waitFor(/Recording\./);
  const { pid } = serve.child;

  /** The most memory in use while each part was recorded and sealed. */
  const peaks: number[] = [];
  const sealed = () => serve.output.stdout.match(/^Run /gm)?.length ?? 0;
  const watch = setInterval(() => {
    peaks[sealed()] = Math.max(peaks[sealed()] ?? 0, memoryOf(pid).now);
  }, 50);
  onTestFinished(() => clearInterval(watch));

  const device = await startDevice(broker.url);
  expect((await spawnCli(['run', 'start', ...reach], { cwd })).status).toBe(0);
  const [startUs, beganMs] = [nowUs(), performance.now()];
  const receipted = () => device.receipts.at(-1)?.ranges.find(({ first }) => first === 1)?.last ?? 0;
  for (let [sent, heard, heardMs] = [0, 0, beganMs]; receipted() < frames; await sleep(5)) {
    if (receipted() > heard) [heard, heardMs] = [receipted(), performance.now()];
    // As an agent does when the journal is full.
    else if (performance.now() - heardMs > 3000) [sent, heardMs] = [heard, performance.now()];
    while (sent < Math.min(frames, heard + IN_FLIGHT)) device.send(frameAt(sent++, startUs));
  }
  const stopped = await spawnCli(['run', 'stop', ...reach, '--json'], { cwd });
  const seconds = (performance.now() - beganMs) / 1000;
  const { peak } = memoryOf(pid);
  clearInterval(watch);
  await serve.stop();

  const outcome = JSON.parse(stopped.stdout);
  const whole = JSON.parse((await spawnCli(['show', 'T00001', '--json'], { cwd })).stdout);
  expect([outcome.verdict, whole.cycles], serve.output.stderr).toEqual(['pass', cycles]);
  expect(whole.parts.length).toBeGreaterThanOrEqual(TIMES);

  const what = `a long test of ${(TIMES * PART_VALUES) / 1e6} M simulated values and ${cycles} cycles, in ${whole.parts.length} parts`;
  const each = peaks.slice(0, whole.parts.length).map(Math.round);
  const growth = Math.max(...each.slice(-3)) / Math.max(...each.slice(0, 3));
  report({
    what: `${what}: the recorder's memory, part by part`,
    measured: `${each.join(', ')} MB; ${Math.round(peak)} MB at most`,
  });
  report({
    what: `${what}: memory in the last three parts over the first three`,
    measured: `${growth.toFixed(2)} ×`,
    target: '1.15 × at most',
    met: growth <= 1.15,
  });
  report({
    what: `${what}: recorded, sealed and reported`,
    measured: `${seconds.toFixed(0)} s, and a report of ${(statSync(outcome.certificate).size / 1e6).toFixed(2)} MB`,
  });
});
