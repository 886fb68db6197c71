import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Journal } from '../../archive/journal/journal.js';
import { Archive } from '../../archive/runs/runs.js';
import { parseUnit } from '../../core/units.js';
import { Health } from '../../ingest/influx/health.js';
import { InfluxMirror } from '../../ingest/influx/mirror.js';
import { prune } from '../../ingest/influx/pruning.js';
import { encodeColumns, encodePoint } from '../../ingest/influx/writing/line-protocol.js';
import { InfluxV1Writer } from '../../ingest/influx/writing/writer-v1.js';
import { encodeFrame } from '../../ingest/protocol/frame.js';
import { exampleRun } from '../support/sealed.js';
import { eventually, lacks, startInflux } from '../support/servers.js';
import { tempFolder } from '../support/temp.js';

const START_US = 1_700_000_000_000_001;
const bench = { name: 'rig-1', computed: new Map(), channels: new Map([['pressure_in', { unit: parseUnit('bar') }]]) };

/** Frame n holds the 100 samples from 100 (n − 1) on, a millisecond apart. Each one's value is its number. */
function frame(sequence, unit = 'bar') {
  const values = Float64Array.from({ length: 100 }, (_, i) => 100 * (sequence - 1) + i);
  const timesUs = values.map((n) => START_US + 1000 * n);
  const head = { source: 'daq', boot: '0123456789abcdef', sequence, untilUs: timesUs[99] };
  const payload = encodeFrame({ ...head, blocks: [{ timesUs, columns: [{ name: 'pressure_in', unit, values }] }] });
  return { ...head, bench: bench.name, firstUs: timesUs[0], payload };
}

async function setUp() {
  const server = await startInflux();
  const data = tempFolder();
  const influx = { url: server.url, database: 'benchcert' };
  const [journal, archive] = [Journal.open(join(data, 'journal.db')), Archive.open(data)];
  const mirror = new InfluxMirror({ influx, journal, archive, benches: [bench], log: () => {} });
  onTestFinished(() => {
    mirror.stop();
    journal.close();
    archive.close();
  });
  const write = (lines) => new InfluxV1Writer(influx).write(lines, new AbortController().signal);
  return { server, influx, journal, archive, mirror, write };
}

describe.skipIf(lacks('influxd'))('with a real InfluxDB', () => {
  test('any text and any number come back as they were written', async () => {
    const { server, write } = await setUp();
    const unit = fc.oneof(fc.constantFrom(...'\\", =#\'\nñΔ'), fc.string({ unit: 'grapheme', maxLength: 1 }));
    const text = fc.string({ unit, minLength: 1 }).filter(Boolean);
    const number = fc.double({ noNaN: true, noDefaultInfinity: true });
    const cases = fc.sample(fc.tuple(text, text, number), { seed: 1, numRuns: 500 });
    const lines = cases.map(
      ([tag, note, v], i) =>
        encodePoint('m', { tag }, { note, other: note }, START_US + i) +
        encodeColumns('m', { tag }, [START_US + i], [{ field: 'v', values: [v] }]),
    );
    await eventually(async () => expect(await write(lines.join(''))).toEqual({ status: 'accepted' }));
    expect(await server.query('SELECT "tag", note, v FROM m')).toEqual(
      cases.map(([tag, note, v], i) => ({
        time: START_US + i,
        tag: tag.replace(/[\p{Cc}\\]/gu, '_'),
        note: note.replace(/\p{Cc}/gu, ' '),
        v: v + 0,
      })),
    );
  });

  test('a point of the wrong type is rejected, and its neighbours are stored', async () => {
    const { server, write } = await setUp();
    // A server that has only just started may ask for a retry, and the type must be fixed before the next write.
    await eventually(async () => expect(await write('m v=1 1000\n')).toMatchObject({ status: 'accepted' }));
    expect(await write('m v="two" 2000\nm v=3 3000\n')).toMatchObject({ status: 'rejected' });
    expect((await server.query('SELECT v FROM m')).map(({ v }) => v)).toEqual([1, 3]);
  });

  test('an outage and a restart lose no sample and no result, and pruning waits for them', async () => {
    const { server, influx, journal, archive, mirror } = await setUp();
    const frames = Array.from({ length: 600 }, (_, i) => frame(i + 1));
    mirror.start();
    journal.append(frames.slice(0, 10));
    expect(await mirror.drain(30_000)).toBe(true);

    await server.kill();
    journal.append(frames.slice(10));
    await archive.seal(exampleRun('a'));
    await eventually(() => expect(mirror.samples.outage && mirror.results.outage).toBeTruthy());
    mirror.stop();
    expect(prune(journal, { influx, journalKeep: 3600 })).toBe(0);
    expect(prune(journal, { influx, journalKeep: 0 })).toBe(10);
    mirror.start();
    await server.restart();
    expect(await mirror.drain(30_000)).toBe(true);

    const rows = await server.query('SELECT pressure_in_bar FROM samples');
    expect(rows).toHaveLength(60_000);
    expect(rows.filter((row, n) => row.time !== START_US + 1000 * n || row.pressure_in_bar !== n)).toEqual([]);
    expect(await server.query('SELECT * FROM runs')).toMatchObject([
      { time: START_US, run_id: 'R00001', verdict: 'pass', specimen: 'Freno "Ñ", 2\\', simulated: true },
    ]);
    expect(await server.query('SELECT * FROM metrics')).toMatchObject([
      { time: START_US + 500_000, metric: 'braking_distance', value: 20, predicted: 21, limit_max: 25 },
    ]);
  });

  test("samples sent in psi are stored in the bench file's bar", async () => {
    const { server, journal, mirror } = await setUp();
    journal.append([frame(2, 'psi')]);
    mirror.start();
    expect(await mirror.drain(30_000)).toBe(true);
    const [first] = await server.query('SELECT pressure_in_bar FROM samples LIMIT 1');
    expect(first.pressure_in_bar).toBeCloseTo(6.894757, 6);
  });

  test('health counts the frames that came and those that are missing', async () => {
    const { server, journal, write } = await setUp();
    const health = new Health(journal, [bench.name]);
    journal.append([frame(1)]);
    health.lines(0, 1_700_000_000_000);
    journal.append([frame(2), frame(5), frame(6), frame(7)]);
    const lines = health.lines(3, 1_700_000_002_000);
    await eventually(async () => expect(await write(lines)).toEqual({ status: 'accepted' }));
    expect(await server.query('SELECT * FROM health')).toMatchObject([
      { source: 'daq', frames_per_s: 2, missing_frames: 2, backlog_frames: 3, lag_s: expect.closeTo(1.301, 4) },
    ]);
  });
});
