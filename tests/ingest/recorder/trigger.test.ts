import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseBench } from '../../../analysis/rigs/index.js';
import { nowUs } from '../../../ingest/protocol/clock.js';
import { armTrigger, benchStatus, disarmTrigger, startRun, stopRun } from '../../../ingest/protocol/run-client.js';
import { loadBench } from '../../../lab/site/benches.js';
import { eventually } from '../../support/servers.js';
import { bench, embeddedBroker, frameOf, startDevice, startRecorder } from '../../support/stream.js';
import { tempFolder } from '../../support/temp.js';

const SETTINGS = 'settings: { aircraft: t34-mentor, condition: landing }';
const BY_SPEED = `start: { channel: speed, above: 100 rpm, hysteresis: 20 rpm }, end: { channel: speed, below: 95 rpm }`;
const benchWith = (trigger) => parseBench(`${bench.text}\ntrigger: { ${trigger} }`, 'bench.yaml');
const windowsOf = (runs, t) =>
  runs.map(({ recording: { startUs, channels } }) => {
    const from = (startUs - t) / 1e6;
    return [from, from + channels.get('speed').time.at(-1)].map((s) => Math.round(s * 10) / 10);
  });
const reasons = ({ recording }) => recording.findings.map(({ reason }) => reason);

/** Values at 10 Hz from `t`, seven to a frame. */
function framesOf(t, values, more = {}, first = 1) {
  return Array.from({ length: Math.ceil(values.length / 7) }, (_, n) => {
    const cells = values.slice(7 * n, 7 * n + 7);
    const times = cells.map((_, i) => t + (7 * n + i) * 1e5);
    return frameOf(first + n, times, cells, more);
  });
}

/** Two seconds: past 100 rpm at 0.6 s, under 95 rpm at 1.2 s, and then a bounce that hysteresis must ignore. */
const STOP = [0, 0, 0, 0, 50, 99, 101, 98, 102, 900, 500, 200, 90, 105, 85, 0, 0, 0, 0, 0];
const stops = (count) => Array.from({ length: count }, () => STOP).flat();

async function setUp(trigger) {
  const broker = await embeddedBroker();
  const benches = [benchWith(trigger)];
  const client = { broker, bench: bench.name, log: () => {}, timeoutMs: 30_000 };
  return {
    broker,
    benches,
    client,
    ...(await startRecorder(broker, undefined, undefined, benches)),
    ...(await startDevice(broker)),
  };
}

test('100 stops become 100 runs, although frames are shuffled and repeated and the recorder restarts', async () => {
  const { broker, benches, client, journal, recorder, runs, send } = await setUp(
    `${BY_SPEED}, before: 0.3 s, after: 0.5 s, armed: false`,
  );
  const details = { procedure: 'stop', settings: { aircraft: 'f27' }, specimen: 'disc 7', campaign: 'wear' };
  await armTrigger(client, details);
  const t = nowUs();
  const frames = framesOf(t, stops(100));
  const shuffled = (some, seed) =>
    fc.sample(fc.shuffledSubarray(some, { minLength: some.length }), { seed, numRuns: 1 })[0];
  // Frame 146 is the one that ends the 51st run, so the restart finds that run open.
  send(...shuffled([...frames.slice(0, 144), ...frames.slice(146, 160), ...frames.slice(0, 40)], 1));
  await eventually(() => expect([journal.lastId(), runs.length]).toEqual([158, 50]));
  expect(recorder.status(bench.name).runs).toMatchObject([{ state: 'open', openedBy: 'trigger' }]);
  await recorder.stop();

  const again = await startRecorder(broker, journal, undefined, benches);
  send(...shuffled(frames.slice(100), 2));
  await eventually(() => expect(again.runs).toHaveLength(50));
  const all = [...runs, ...again.runs];
  expect(windowsOf(all, t)).toEqual(all.map((_, n) => [2 * n + 0.3, 2 * n + 1.7].map((s) => expect.closeTo(s, 6))));
  expect(all.map((run) => run.details)).toEqual(all.map(() => details));
  expect(all.flatMap(reasons)).toEqual([]);
  expect(again.recorder.status(bench.name).runs).toEqual([]);
});

test('a command edge starts a run whose end comes from another source, which is late', async () => {
  const { send, runs, journal } = await setUp(
    `start: { channel: brake_command, edge: rising }, end: { channel: speed, below: 95 rpm }, before: 0 s, after: 0 s, ${SETTINGS}`,
  );
  const t = nowUs();
  const command = stops(3).map((rpm) => Number(rpm === 900));
  send(...framesOf(t, command, { source: 'plc', channel: 'brake_command', unit: '' }));
  await eventually(() => expect(journal.lastId()).toBe(9));
  send(...framesOf(t, stops(3)));
  await eventually(() => expect(runs).toHaveLength(3));
  expect(windowsOf(runs, t)).toEqual([
    [0.9, 1.2],
    [2.9, 3.2],
    [4.9, 5.2],
  ]);
  expect(runs[0].details).toEqual({ procedure: 'stop', settings: { aircraft: 't34-mentor', condition: 'landing' } });
});

test('a duration ends a run, and with an end condition that never comes the run says so', async () => {
  const start = `start: { channel: speed, above: 10.472 rad/s, hysteresis: 20 rpm }, before: 0 s, after: 0 s, ${SETTINGS}`;
  for (const [end, found] of [
    ['', []],
    [', end: { channel: speed, below: -5 rpm }', ['trigger-timed-out']],
  ]) {
    const { send, runs } = await setUp(`${start}, duration: 1 s${end}`);
    const t = nowUs();
    send(...framesOf(t, stops(1)));
    await eventually(() => expect(windowsOf(runs, t)).toEqual([[0.6, 1.6]]));
    expect(reasons(runs[0])).toEqual(found);
  }
});

test('late samples carry what was armed when they were taken, and an earlier boot is read first', async () => {
  const { client, send, runs, journal } = await setUp(`${BY_SPEED}, before: 0 s, after: 0 s, ${SETTINGS}`);
  const t = nowUs() - 60e6;
  const [old, fresh] = [framesOf(t, stops(2)), framesOf(nowUs() + 60e6, stops(1), { boot: 'f'.repeat(16) })];
  send(old[0]);
  await eventually(() => expect(journal.lastId()).toBe(1));
  await armTrigger(client, { settings: { condition: 'rejected-takeoff' }, specimen: 'next' });
  send(...fresh);
  await eventually(() => expect(journal.lastId()).toBe(4));
  send(...old.slice(1, -1), { ...old.at(-1), last: true });
  await eventually(() => expect(runs.map(({ details }) => details.specimen)).toEqual([undefined, undefined, 'next']));
  expect(runs[2].details.settings).toEqual({ aircraft: 't34-mentor', condition: 'rejected-takeoff' });
});

test("it keeps still while disarmed and during an operator's run", async () => {
  const { client, send, runs, journal } = await setUp(`${BY_SPEED}, ${SETTINGS}`);
  await disarmTrigger(client);
  send(...framesOf(nowUs(), stops(1)));
  await eventually(() => expect(journal.lastId()).toBe(3));
  expect(await benchStatus(client)).toMatchObject({ runs: [], trigger: { start: 'speed above 100 rpm', armed: null } });
  await armTrigger(client, { settings: {} });
  const { key, startUs } = await startRun(client, { settings: {} });
  send(...framesOf(startUs, stops(10), {}, 4));
  await eventually(() => expect(journal.lastId()).toBe(32));
  await stopRun(client, { wait: true });
  expect(runs.map((run) => run.key)).toEqual([key]);
  expect((await benchStatus(client)).runs).toEqual([]);
});

test.each([
  [`start: { channel: speed, above: 100 rpm, hysteresis: 1 rpm }, ${SETTINGS}`, /needs an end, a duration/],
  [`start: { channel: speed, above: 100 rpm }, duration: 1 s, ${SETTINGS}`, /hysteresis.*is missing/],
  [`start: { channel: speed, above: 3 bar, hysteresis: 1 rpm }, duration: 1 s, ${SETTINGS}`, /3 bar/],
  [`start: { channel: speed, hysteresis: 1 rpm }, duration: 1 s, ${SETTINGS}`, /exactly one of above/],
  [`start: { channel: sped, edge: rising }, duration: 1 s, ${SETTINGS}`, /"sped" is not one of/],
  [`start: { channel: speed, edge: rising }, duration: 1 s, ${SETTINGS}`, /only a command has edges/],
  [`${BY_SPEED}, procedure: bake`, /"bake" is not one of/],
  [`${BY_SPEED}, armed: false, settings: { aircrft: f27 }`, /aircrft/],
])('the bench file refuses the trigger %s', (trigger, problem) => {
  expect(() => benchWith(trigger)).toThrow(problem);
});

test('an armed trigger whose runs could not be analysed is refused before the first stop', () => {
  const path = join(tempFolder(), 'bench.yaml');
  writeFileSync(path, benchWith(BY_SPEED).text);
  expect(() => loadBench(path)).toThrow(/aircraft is not set.*armed: false/s);
});
