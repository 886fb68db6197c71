import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { Journal } from '../../archive/journal/journal.js';
import type { Recording } from '../../core/run/recording.js';
import { answerPing, nowUs } from '../../ingest/protocol/clock.js';
import { encodeFrame, type Frame } from '../../ingest/protocol/frame.js';
import { Link } from '../../ingest/protocol/link.js';
import { decodeReceipt, type Receipt } from '../../ingest/protocol/receipt.js';
import { startBroker } from '../../ingest/recorder/broker.js';
import { type ReadyRun, Recorder } from '../../ingest/recorder/recorder.js';
import { recordingOf } from '../../ingest/recorder/runs/recording.js';
import { loadBench } from '../../lab/site/benches.js';
import type { RunToFinish } from '../../lab/station/finish-run.js';
import { tempFolder } from './temp.js';

export const BOOT = '0123456789abcdef';
export const bench = loadBench('brake-dynamometer');

export function tempJournal(path = join(tempFolder(), 'journal.sqlite')): Journal {
  const journal = Journal.open(path);
  onTestFinished(() => journal.close());
  return journal;
}

export async function embeddedBroker(): Promise<string> {
  const broker = await startBroker({ port: 0 });
  onTestFinished(() => broker.stop());
  return broker.url;
}

/** A recorder that keeps the runs it finishes, and what it logs. */
export async function startRecorder(broker: string, journal = tempJournal(), failure?: Error, benches = [bench]) {
  const runs: RunToFinish[] = [];
  const logged: string[] = [];
  const finishRun = async ({ window, bench }: ReadyRun) => {
    if (failure) throw failure;
    const run = { key: window.key, bench, details: window.details, recording: recordingOf(journal, window, bench) };
    return { id: `run-${runs.push(run)}`, verdict: 'fail' as const, certificate: 'stop.pdf' };
  };
  const recorder = new Recorder({ journal, benches, broker, finishRun, log: (line) => logged.push(line) });
  onTestFinished(() => recorder.stop());
  await recorder.start();
  return { recorder, journal, runs, logged };
}

/** A frame of one channel. */
export function frameOf(
  sequence: number,
  timesUs: number[],
  values: number[],
  more: Partial<Frame> & { channel?: string; unit?: string } = {},
): Frame {
  const { channel: name = 'speed', unit = 'rpm', ...rest } = more;
  const blocks = [
    { timesUs: Float64Array.from(timesUs), columns: [{ name, unit, values: Float64Array.from(values) }] },
  ];
  const untilUs = timesUs[timesUs.length - 1];
  return { source: 'daq', boot: BOOT, sequence, untilUs, simulated: false, inRun: false, last: false, blocks, ...rest };
}

/** A device that publishes exactly what it is told to. Each source's clock is right unless `offsetsUs` has it; null never tells. */
export async function startDevice(broker: string, offsetsUs: Record<string, number | null> = {}) {
  const receipts: Receipt[] = [];
  const onMessage = (topic: string, payload: Buffer) => {
    const [, , kind, source] = topic.split('/');
    const { [source]: offsetUs = 0 } = offsetsUs;
    if (kind === 'receipts') receipts.push(decodeReceipt(payload));
    else if (offsetUs !== null) publish(`clocks/${source}`, answerPing(payload, BOOT, nowUs() + offsetUs));
  };
  const topics = ['receipts', 'pings'].map((kind) => `benchcert/${bench.name}/${kind}/+`);
  const link = new Link({ broker, topics, onMessage, log: () => {} });
  onTestFinished(() => link.stop());
  await link.start();
  const publish = (level: string, payload: Buffer | string) =>
    link.publish(`benchcert/${bench.name}/${level}`, payload);
  const send = (...frames: Frame[]) => {
    for (const frame of frames) publish(`frames/${frame.source}`, encodeFrame(frame));
  };
  return { receipts, publish, send };
}

/** Torque that counts up from `from` at 1 kHz, and a steady 100 °C at 10 Hz. */
export function counted(samples: number, from = 0): Recording {
  const series = (length: number, rate: number, value: (i: number) => number) => ({
    time: Float64Array.from({ length }, (_, i) => i / rate),
    values: Float64Array.from({ length }, (_, i) => value(i)),
  });
  const channels = new Map([
    ['torque', { ...series(samples, 1000, (i) => from + i), unit: 'N·m', givenUnit: 'N·m' }],
    ['temperature', { ...series(Math.ceil(samples / 100), 10, () => 373.15), unit: 'K', givenUnit: 'K' }],
  ]);
  return { startUs: null, channels, simulated: true, findings: [] };
}

/** Quicker than `toEqual` on long arrays. */
export const sameNumbers = (a: ArrayLike<number>, b: Float64Array): boolean =>
  a.length === b.length && b.every((value, i) => value === a[i]);
