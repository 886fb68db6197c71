import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Journal } from '../../../archive/journal/journal.js';
import { runAgent } from '../../../ingest/agent/agent.js';
import { newBoot, Spool } from '../../../ingest/agent/spool.js';
import { decodeFrame } from '../../../ingest/protocol/frame.js';
import { eventually } from '../../support/servers.js';
import { bench, embeddedBroker, startRecorder } from '../../support/stream.js';
import { tempFolder } from '../../support/temp.js';

const ROWS = 1000;
/** 2023-11-14T22:13:20Z. */
const T0 = 1_700_000_000_000_000;
const counting = (from: number, length: number) => Array.from({ length }, (_, i) => from + i);

/** 16 kB: a thousand samples, 1 ms apart, whose value is their number. */
function batch(n: number) {
  const values = Float64Array.from(counting(n * ROWS, ROWS));
  const timesUs = values.map((k) => T0 + 1000 * k);
  return { untilUs: timesUs[ROWS - 1], blocks: [{ timesUs, columns: [{ name: 'speed', unit: 'rpm', values }] }] };
}

function cellsOf(payloads: Buffer[], channel: string) {
  return payloads
    .map(decodeFrame)
    .toSorted((a, b) => a.sequence - b.sequence)
    .flatMap(({ blocks }) => blocks.filter(({ columns }) => columns[0].name === channel))
    .flatMap(({ timesUs, columns }) => [...timesUs].map((time, i) => [time, columns[0].values[i]]));
}
const recorded = (journal: Journal, channel = 'speed') =>
  cellsOf(
    journal.after(0, 1e6).map(({ payload }) => payload),
    channel,
  );
const valuesIn = (journal: Journal) => recorded(journal).map(([, value]) => value);
const bytesIn = (folder: string, ending = '') =>
  readdirSync(folder)
    .filter((file) => file.endsWith(ending))
    .reduce((sum, file) => sum + statSync(join(folder, file)).size, 0);

/** An agent whose source gives batches up to `feed.upTo`, and ends once `feed.ended`. */
function startAgent(broker: string, { replay = false, upTo = 40, ...options }) {
  const feed = { given: 0, upTo, ended: false };
  const logged: string[] = [];
  const data = options.data ?? tempFolder();
  async function* read(signal: AbortSignal) {
    while (!signal.aborted && !(feed.ended && feed.given === feed.upTo)) {
      if (feed.given < feed.upTo) yield [batch(feed.given++)];
      await nextTurn();
    }
  }
  const source = { name: 'daq', simulated: true, replay, read };
  const report = runAgent({ bench: bench.name, source, broker, data, log: (line) => logged.push(line), ...options });
  const says = (pattern: RegExp) => eventually(() => expect(logged.join('\n')).toMatch(pattern));
  return { feed, report, says, logged, folder: join(data, 'spool', bench.name) };
}

test('a full spool holds back a source that can wait, and loses nothing', async () => {
  const broker = await embeddedBroker();
  const agent = startAgent(broker, { replay: true, spoolMaxBytes: 200_000 });
  await agent.says(/spool is full, at its quota of 0.2 MB.*held back/);
  expect(agent.feed.given).toBeLessThanOrEqual(200_000 / 16_000 + 2);
  const { journal } = await startRecorder(broker);
  agent.feed.ended = true;
  expect(await agent.report).toMatchObject({ values: 40 * ROWS, dropped: 0, unreceipted: 0 });
  expect(valuesIn(journal)).toEqual(counting(0, 40 * ROWS));
  await agent.says(/takes samples again/);
});

test('a full spool says exactly what it dropped of a device, in its log and in the record', async () => {
  const broker = await embeddedBroker();
  const agent = startAgent(broker, { spoolMaxBytes: 200_000 });
  await agent.says(/SAMPLES ARE BEING DROPPED/);
  await eventually(() => expect(agent.feed.given).toBe(40));
  const { journal } = await startRecorder(broker);
  await eventually(() => expect(journal.lastId()).toBeGreaterThan(8));
  // Until the receipts have reached the agent, it goes on dropping.
  await eventually(() => {
    agent.feed.upTo++;
    expect(agent.logged.join('\n')).toMatch(/gap in the record/);
  });
  agent.feed.ended = true;
  const { dropped } = await agent.report;

  const kept = new Set(valuesIn(journal));
  const missing = counting(0, agent.feed.upTo * ROWS).filter((k) => !kept.has(k));
  expect(missing).toEqual(counting(missing[0], dropped));
  expect(kept.has(agent.feed.upTo * ROWS - 1)).toBe(true);
  const ends = [missing[0], missing.at(-1)].map((k) => T0 + 1000 * k);
  expect(recorded(journal, 'dropped_samples')).toEqual(ends.map((time) => [time, missing.length]));
  const [from, to] = ends.map((time) => new Date(time / 1000).toISOString().replace('Z', '000Z'));
  expect(agent.logged.join('\n')).toContain(`daq DROPPED ${missing.length} samples from ${from} to ${to}`);
});

test('a loss outlives its agent, and an old spool is deleted while the next agent still runs', async () => {
  const [broker, data] = [await embeddedBroker(), tempFolder()];
  const boot = newBoot();
  const old = Spool.create(join(data, 'spool', bench.name), { source: 'old', boot, simulated: true, inRun: false });
  old.append([batch(0)]);
  old.drop([batch(1), batch(2)]);
  old.close();
  const { journal } = await startRecorder(broker);
  const agent = startAgent(broker, { data, upTo: 0 });
  await agent.says(/old DROPPED 2000 samples from 2023-11-14T22:13:21.000000Z to 2023-11-14T22:13:22.999000Z/);
  await eventually(() => expect(readdirSync(agent.folder).join()).not.toContain(boot));
  expect(recorded(journal, 'dropped_samples')).toEqual([
    [T0 + 1_000_000, 2000],
    [T0 + 2_999_000, 2000],
  ]);
  agent.feed.ended = true;
  await agent.report;
});

test('an agent stopped while held back keeps the batch that it has in hand', async () => {
  const stop = new AbortController();
  const agent = startAgent(await embeddedBroker(), { replay: true, spoolMaxBytes: 100_000, signal: stop.signal });
  await agent.says(/held back/);
  stop.abort();
  const { given } = agent.feed;
  expect(await agent.report).toMatchObject({ values: given * ROWS, dropped: 0, unreceipted: given + 1 });
});

test('a spool gives its disk space back as it drains', async () => {
  const broker = await embeddedBroker();
  const agent = startAgent(broker, { upTo: 750 });
  await eventually(() => expect(bytesIn(agent.folder)).toBeGreaterThan(750 * 16_000));
  await startRecorder(broker);
  await eventually(() => expect(bytesIn(agent.folder, '.sqlite')).toBeLessThan(1_100_000));
  expect(bytesIn(agent.folder)).toBeLessThan(6_000_000);
  agent.feed.ended = true;
  await agent.report;
  expect(readdirSync(agent.folder)).toEqual([]);
});

test('a full journal withholds receipts, says so, and carries on once pruning has made room', async () => {
  const broker = await embeddedBroker();
  const journal = Journal.open(join(tempFolder(), 'journal.db'), { maxBytes: 400_000 });
  const { recorder, logged } = await startRecorder(broker, journal);
  const agent = startAgent(broker, { upTo: 30 });
  await eventually(() => expect(journal.whyFull()).toBeDefined());
  Object.assign(agent.feed, { upTo: 35, ended: true });
  await eventually(() => expect(logged.join('\n')).toMatch(/full, at its quota of 0.4 MB; raise journal.max_size/));
  const before = valuesIn(journal);
  expect(before.length).toBeLessThan(35 * ROWS);
  journal.prune({ throughId: journal.lastId(), olderThanMs: 0 });
  expect(await agent.report).toMatchObject({ dropped: 0, unreceipted: 0 });
  expect([...before, ...valuesIn(journal)].toSorted((a, b) => a - b)).toEqual(counting(0, 35 * ROWS));
  await recorder.stop();
  journal.close();
});
