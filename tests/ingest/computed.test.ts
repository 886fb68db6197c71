import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseBench } from '../../analysis/rigs/index.js';
import { sampleFeed } from '../../ingest/influx/sample-feed.js';
import { sealedBatches } from '../../ingest/influx/sealed-samples.js';
import { nowUs } from '../../ingest/protocol/clock.js';
import { encodeFrame, firstUsOf } from '../../ingest/protocol/frame.js';
import { recordingOf } from '../../ingest/recorder/runs/recording.js';
import { LiveFeed } from '../../lab/console/live-feed.js';
import { eventually } from '../support/servers.js';
import {
  embeddedBroker,
  frameOf,
  bench as shipped,
  startDevice,
  startRecorder,
  tempJournal,
} from '../support/stream.js';

const benchWith = (more = '') =>
  parseBench(
    `version: 1
name: ${shipped.name}
rig: generic
channels:
  cap: { unit: bar }
  rod: { unit: bar }
  valve_command: {}
  net: { unit: kPa, formula: cap - rod }
  rise: { unit: bar/s, formula: "rate(lowpass(cap, 5 Hz))" }
  gated: { unit: bar, formula: "if(valve_command, cap, 0 bar)" }
${more}`,
    'bench.yaml',
  );
const bench = benchWith();
const T0 = 1.8e15;

/** `seconds` of one channel from a source of its own, in frames of 0.2 s or of one sample. */
function sent(channel, hertz, seconds, at, { t0 = T0, unit = 'bar', ...more } = {}) {
  const size = Math.max(1, hertz / 5);
  const count = (seconds * hertz) / size;
  return Array.from({ length: count }, (_, n) => {
    const times = Array.from({ length: size }, (_, i) => (n * size + i) / hertz);
    const timesUs = times.map((t) => t0 + Math.round(t * 1e6));
    return frameOf(n + 1, timesUs, times.map(at), { channel, unit, source: channel, last: n === count - 1, ...more });
  });
}
const cap = (t) => 100 + 10 * Math.sin(Math.PI * t);
const rod = (t) => 2 * t;
const byTime = (frames) => frames.toSorted((a, b) => a.untilUs - b.untilUs);
const shuffled = (all) => fc.sample(fc.shuffledSubarray(all, { minLength: all.length }), { seed: 1, numRuns: 1 })[0];

function store(journal, frame) {
  journal.append([{ ...frame, bench: bench.name, firstUs: firstUsOf(frame), payload: encodeFrame(frame) }]);
}

/** Each field's values by seconds, as InfluxDB would hold them: a later line overwrites. */
function pointsIn(lines: string) {
  const fields = {};
  for (const [, sets, ns] of lines
    .split('\n')
    .filter((line) => line.startsWith('samples,'))
    .map((line) => line.split(' '))) {
    for (const [name, value] of sets.split(',').map((set) => set.split('='))) {
      fields[name] ??= new Map();
      fields[name].set((Number(ns.slice(0, -3)) - T0) / 1e6, Number(value));
    }
  }
  return fields;
}

/** Forwards after every frame, and restarts after every `restartEvery`. */
function forwarded(frames, restartEvery = Infinity) {
  const journal = tempJournal();
  const start = () => sampleFeed({ journal, cursorName: '', benches: [bench], log: (line) => expect.fail(line) });
  let [feed, lines] = [start(), ''];
  for (const [i, frame] of frames.entries()) {
    if (i % restartEvery === 0) feed = start();
    store(journal, frame);
    lines += feed.after(i).lines.toString();
  }
  return { journal, ...pointsIn(lines) };
}

const worst = (points, truth, from = 0, to = Infinity) =>
  Math.max(...[...points].filter(([t]) => t >= from && t <= to).map(([t, value]) => Math.abs(value - truth(t))));

const both = [...sent('cap', 100, 8, cap), ...sent('rod', 1, 9, (t) => 1e5 * rod(t), { unit: 'Pa' })];

test.each([
  ['in step', byTime(both), Infinity],
  ['one source after the other', both, Infinity],
  ['shuffled', shuffled(both), Infinity],
  ['with restarts', byTime(both), 3],
])('InfluxDB gets every computed sample, in the declared unit: %s', (_, frames, restartEvery) => {
  const { net_kPa, rise_bar_per_s } = forwarded(frames, restartEvery);
  expect([net_kPa.size, rise_bar_per_s.size]).toEqual([800, 800]);
  expect(worst(net_kPa, (t) => 100 * (cap(t) - rod(t)))).toBeLessThan(1e-6);
  // Central differences at 100 Hz are low by (πh)²/6, which is 0.005 of 31.4 bar/s.
  expect(worst(rise_bar_per_s, (t) => 10 * Math.PI * Math.cos(Math.PI * t), 1, 7)).toBeLessThan(0.01);
});

test('a gap in an input is a gap in the result, and nothing is given past the slower input', () => {
  const slow = sent('rod', 5, 6, rod, { last: false }).filter(
    ({ untilUs }) => untilUs <= T0 + 2e6 || untilUs >= T0 + 4e6,
  );
  const times = [...forwarded(byTime([...sent('cap', 100, 8, cap), ...slow])).net_kPa.keys()];
  expect(times.filter((t) => t > 2 && t < 4)).toEqual([]);
  expect([times.length, Math.max(...times)]).toEqual([201 + 181, 5.8]);
});

test('a command that is sent only when it changes is held', () => {
  const command = [0, 3].map((t, i) =>
    frameOf(i + 1, [T0 + t * 1e6], [i], { channel: 'valve_command', unit: '', source: 'plc' }),
  );
  const journal = tempJournal();
  const feed = sampleFeed({ journal, cursorName: '', benches: [bench], log() {} });
  let lines = '';
  for (const [i, frame] of byTime([...command, ...sent('cap', 10, 90, cap)]).entries()) {
    store(journal, frame);
    journal.streams.markDevice(1);
    lines += feed.after(i).lines.toString();
  }
  const { gated_bar } = pointsIn(lines);
  expect(gated_bar.size).toBe(900);
  expect(worst(gated_bar, (t) => (t >= 3 ? cap(t) : 0))).toBeLessThan(1e-9);
});

test('a replay never mixes with the live sensors, and a sealed run refills the same points', () => {
  const replay = sent('rod', 1, 9, () => 50, { source: 'replay', inRun: true });
  const { journal, net_kPa } = forwarded(byTime([...replay, ...both]));
  expect(worst(net_kPa, (t) => 100 * (cap(t) - rod(t)))).toBeLessThan(1e-6);
  const leftOut = journal.streams.since(bench.name, 0).flatMap(({ id, source }) => (source === 'replay' ? id : []));
  const window = { bench: bench.name, ownStream: null, leftOut, startUs: T0, endUs: T0 + 9e6, findings: [] };
  const recording = recordingOf(journal, window, bench);
  for (const [source, channel] of recording.channels) channel.origins = [{ source, from: 0 }];
  const batches = sealedBatches(recording, bench.name, bench);
  const lines = batches.map((batch) => batch()).join('');
  expect(lines).toMatch(/source=cap \S*net_kPa=/);
  expect(worst(pointsIn(lines).net_kPa, (t) => net_kPa.get(t))).toBeLessThan(1e-6);
});

test('the console is sent it, in SI', async () => {
  const journal = tempJournal();
  const feed = new LiveFeed((problem) => expect.fail(problem), { journal, benches: [bench] });
  for (const frame of byTime(both)) {
    store(journal, frame);
    feed.add(bench.name, frame);
  }
  await eventually(() => expect(feed.history(bench.name).channels.net?.unit).toBe('Pa'));
  const { time, values } = feed.history(bench.name).channels.net;
  const points = time.map((t, i) => [t - T0 / 1e6, values[i]]);
  expect(points.at(-1)[0]).toBeCloseTo(7.99, 4);
  expect(worst(points, (t) => 1e5 * (cap(t) - rod(t)))).toBeLessThan(2);
});

test('a trigger on a channel computed from two sources fires once a crossing, with shuffled frames and a restart', async () => {
  const benches = [
    benchWith(
      `trigger: { start: { channel: net, above: 85 bar, hysteresis: 2 bar }, end: { channel: net, below: 75 bar }, before: 0 s, after: 0 s }`,
    ),
  ];
  const broker = await embeddedBroker();
  const [{ journal, recorder, runs }, { send }] = [
    await startRecorder(broker, undefined, undefined, benches),
    await startDevice(broker),
  ];
  const t0 = nowUs();
  const frames = byTime([...sent('cap', 100, 8, cap, { t0 }), ...sent('rod', 1, 9, () => 20, { t0 })]);
  send(...shuffled(frames.slice(0, 20)));
  await eventually(() => expect(journal.lastId()).toBe(20));
  await recorder.stop();
  const later = await startRecorder(broker, journal, undefined, benches);
  send(...shuffled(frames.slice(20)));
  // 80 + 10 sin πt passes 85 at 1/6 s of each period, and falls under 75 at 7/6 s.
  const starts = () => [...new Set([...runs, ...later.runs].map(({ recording }) => (recording.startUs - t0) / 1e6))];
  await eventually(() => expect(starts()).toEqual([0.17, 2.17, 4.17, 6.17]));
});
