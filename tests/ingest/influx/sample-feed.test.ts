import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { parseBench } from '../../../analysis/rigs/index.js';
import { sampleFeed } from '../../../ingest/influx/sample-feed.js';
import { sealedBatches } from '../../../ingest/influx/sealed-samples.js';
import { recordingOf } from '../../../ingest/recorder/runs/recording.js';
import { framesOf, store } from '../../support/sample-frames.js';
import { tempJournal } from '../../support/stream.js';

/** Half a minute before a whole one. */
const T0 = 1.8e15 - 30e6;
const benchOf = (channels = '{}') =>
  parseBench(`version: 1\nname: rig\nrig: generic\nchannels: ${channels}`, 'rig.yaml');
const DECLARED = benchOf('{ position: { unit: m }, pressure_in: { unit: bar }, pressure_out: { unit: psi } }');
const UNDECLARED = benchOf();

/** Forwards a few frames at a time, by a new feed after each `restartEvery`. */
function forwarded(bench, frames, { perBatch = 1, restartEvery = Infinity, journal = tempJournal() } = {}) {
  let [feed, position, lines] = [undefined, 0, ''];
  for (const [i, frame] of frames.entries()) {
    if (i % restartEvery === 0) feed = sampleFeed({ journal, cursorName: '', benches: [bench], log: expect.fail });
    store(journal, 'rig', frame);
    if (i % perBatch > 0 && i < frames.length - 1) continue;
    for (let batch = feed.after(position); batch; batch = feed.after(position)) {
      [position, lines] = [batch.through, lines + batch.lines];
    }
  }
  return { journal, feed, lines };
}

/** `[microseconds, value]` of a field, in the series whose key matches. */
const pointsOf = (lines: string, series: RegExp, field: string) =>
  lines.split('\n').flatMap((line) => {
    const [key, fields, ns] = line.split(' ');
    const value = series.test(key) && new RegExp(`(?:^|,)${field}=([^,]+)`).exec(fields)?.[1];
    return value ? [[Number(ns.slice(0, -3)) - T0, Number(value)]] : [];
  });

function envelope(points, spanUs: number) {
  const spans = {};
  for (const [us, value] of points) {
    const span = Math.floor((T0 + us) / spanUs);
    const [least, greatest] = spans[span] ?? [value, value];
    spans[span] = [Math.min(least, value), Math.max(greatest, value)];
  }
  return spans;
}

function expectExtremes(lines: string, channel: string, samples) {
  const valueAt = new Map(samples);
  for (const [field, spanUs] of [
    ['second', 1e6],
    ['minute', 60e6],
  ] as const) {
    const points = pointsOf(lines, new RegExp(`^extremes,.*channel=${channel},`), field);
    expect(envelope(points, spanUs)).toEqual(envelope(samples, spanUs));
    // So no point can be given two values.
    expect(points.filter(([us, value]) => valueAt.get(us) !== value)).toEqual([]);
  }
}

test('the extremes are samples, and those of each second and minute, whatever the order, batches and restarts', () => {
  const values = fc.array(fc.oneof(fc.integer({ min: -99, max: 99 }), fc.constant(Number.NaN)), {
    minLength: 200,
    maxLength: 200,
  });
  const order = fc.shuffledSubarray(
    [...Array(40).keys()].flatMap((i) => [i, i]),
    { minLength: 80 },
  );
  const every = fc.integer({ min: 1, max: 30 });
  fc.assert(
    fc.property(values, order, every, every, (all, shuffled, perBatch, restartEvery) => {
      const frames = framesOf('daq', T0, 200, { position: ['m', (i) => all[i]] }, { periodUs: 170_000, size: 5 });
      const { lines } = forwarded(
        DECLARED,
        shuffled.map((i) => frames[i]),
        { perBatch, restartEvery },
      );
      expectExtremes(
        lines,
        'position_m',
        all.flatMap((value, i) => (Number.isNaN(value) ? [] : [[i * 170_000, value]])),
      );
    }),
    { seed: 1, numRuns: 10 },
  );
});

test('a steady channel costs one point a second, and a batch that was abandoned comes again whole', () => {
  const { feed, lines } = forwarded(DECLARED, framesOf('daq', T0, 3000, { position: ['m', () => 7] }));
  expect(pointsOf(lines, /^extremes/, 'second').map(([us]) => us)).toEqual([0, 1e6, 2e6]);
  expect(pointsOf(lines, /^extremes/, 'minute')).toEqual([[0, 7]]);
  expect(pointsOf(`${feed.after(20).lines}`, /^extremes/, 'second')).toEqual([[2e6, 7]]);
});

// The inlet rises by 0.01 bar a millisecond from 100 bar, and the outlet by 0.002 from 10.
const inlet = { pressure_in: ['bar', (i) => 100 + i / 100] };
const outletEvery = (ms: number) => ({ pressure_out: ['kPa', (i) => 1000 + 0.2 * ms * i] });
const DIFFERENCE = Array.from({ length: 2000 }, (_, i) => [1000 * i, (90_000 + 8 * i) / 1000]);
const together = framesOf('daq', T0, 2000, { ...inlet, ...outletEvery(1) });
const apart = [
  ...framesOf('daq', T0, 2000, inlet),
  ...framesOf('plc', T0, 21, outletEvery(100), { periodUs: 1e5, size: 2 }),
];
const inStep = apart.toSorted((a, b) => a.untilUs - b.untilUs);
const gappy = { pressure_out: ['kPa', (i) => (i % 10 === 0 || i === 1999 ? 1000 + 0.2 * i : Number.NaN)] };

test.each([
  ['in one block', together, Infinity],
  ['from two sources at two rates', inStep, Infinity],
  ['with one source late', apart, Infinity],
  ['with the other late, after a restart', [...apart.slice(20), ...apart.slice(0, 20)], 11],
  ['with restarts', inStep, 3],
  ['with an outlet in every tenth row', framesOf('daq', T0, 2000, { ...inlet, ...gappy }), Infinity],
])('ΔP is stored at every sample, with its extremes, and refilled the same: %s', (_, frames, restartEvery) => {
  for (const bench of [DECLARED, UNDECLARED]) {
    const { lines, journal } = forwarded(bench, frames, { restartEvery });
    const window = { bench: 'rig', ownStream: null, leftOut: [], startUs: T0, endUs: T0 + 2e6, findings: [] };
    const recording = recordingOf(journal, window, bench);
    for (const channel of recording.channels.values()) channel.origins = [{ source: 'daq', from: 0 }];
    const refilled = sealedBatches(recording, 'rig', bench).map((batch) => batch());
    for (const text of [lines, refilled.join('')]) {
      const points = pointsOf(text, /^samples,.*source=daq/, 'delta_p_bar');
      expect(new Set(points.map(String))).toEqual(new Set(DIFFERENCE.map(String)));
      expectExtremes(text, 'delta_p_bar', DIFFERENCE);
    }
  }
});

test('the journal is not read again for pressures in one block, nor at every frame for an outlet that never comes', () => {
  const reads = (frames) => {
    const journal = tempJournal();
    const spy = vi.spyOn(journal.streams, 'payloadsAround');
    forwarded(DECLARED, frames, { journal });
    return spy.mock.calls.length;
  };
  expect(reads(together)).toBe(0);
  expect(reads(apart.slice(0, 20))).toBe(reads(apart.slice(0, 1)));
});

test('a delta_p that is sent, or that the bench file defines, is left as it is', () => {
  const sent = framesOf('daq', T0, 1, { ...inlet, ...outletEvery(1), delta_p: ['bar', () => 5] });
  expect(forwarded(UNDECLARED, sent).lines.match(/delta_p_bar=\d+/g)).toEqual(['delta_p_bar=5']);
  const own = benchOf(
    '{ position: { unit: m }, pressure_in: { unit: bar }, pressure_out: { unit: bar }, delta_p: { unit: bar, formula: pressure_out - pressure_in } }',
  );
  expect(pointsOf(forwarded(own, together).lines, /^samples/, 'delta_p_bar')[0]).toEqual([0, -90]);
});
