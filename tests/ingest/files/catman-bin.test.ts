import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fuzzReader } from '../../support/fuzz.js';
import { lacksShared, sharedPath } from '../../support/needs.js';
import { read, readWith, samplesOf } from './support.js';

const field = (type: string, size: number) => (value: number) => {
  const bytes = Buffer.alloc(size);
  bytes[`write${type}LE`](value);
  return bytes;
};
const [short, long, single, double] = [field('Int16', 2), field('Int32', 4), field('Float', 4), field('Double', 8)];
const text = (value: string) => Buffer.concat([short(value.length), Buffer.from(value, 'latin1')]);
/** Noon on 1 January 2024. */
const NOON = 45292.5;

/** After HBM's table of the format. */
function catman(channels: [name: string, unit: string, stepMs: number, bytes: number, values: number[]][]) {
  const headers = channels.map(([name, unit, stepMs, bytes, values], k) => {
    const extended = Buffer.concat([double(NOON), double(stepMs)], 148);
    extended[140] = [8, 4, 2].indexOf(bytes);
    const about = [text(name), text(unit), text(''), short(0), short(8), double(NOON), long(148), extended];
    return Buffer.concat([short(k), long(values.length), ...about, Buffer.alloc(11)]);
  });
  const data = channels.flatMap(([, , , bytes, values]) => {
    if (bytes !== 2) return values.map(bytes === 8 ? double : single);
    const [min, max] = [Math.min(...values), Math.max(...values)];
    return [
      double(min),
      double(max),
      ...values.map((value) => short(Math.round(((value - min) / (max - min)) * 32767))),
    ];
  });
  const before = (k: number) => 82 + 4 * channels.length + Buffer.concat(headers.slice(0, k)).length;
  const places = channels.map((_, k) => long(before(k) + 2));
  const start = [short(5012), long(before(channels.length)), Buffer.alloc(66), short(channels.length), long(0)];
  return Buffer.concat([...start, ...places, long(0), ...headers, ...data]);
}

const TWO_RATES = catman([
  ['Time  1 - default sample rate', 's', 100, 2, [0, 0.1, 0.2, 0.3]],
  ['Speed', 'm/s', 100, 4, [4, -1e6, 2, 1]],
  ['Temperature', '°C', 1000, 2, [20, 30]],
  ['Position', 'mm', 200, 8, [1000, 2000]],
]);

test('each channel has its own rate, the date is local, and −1000000 is no reading', async () => {
  const result = await readWith(TWO_RATES, { timezone: 'Europe/Madrid' });
  expect(JSON.stringify(samplesOf(result))).toBe(
    '{"speed":[[0,4],[0.2,2],[0.3,1]],"temperature":[[0,293.15],[1,303.15]],"position":[[0,1],[0.2,2]]}',
  );
  expect(result.recording).toMatchObject({ startUs: Date.parse('2024-01-01T11:00Z') * 1000, findings: [] });
});

test('a time channel with a pause in it counts for more than the step', async () => {
  const file = catman([
    ['Zeit  - Standardmeßrate', 's', 100, 8, [0, 0.1, 5]],
    ['Speed', 'm/s', 100, 8, [3, 2, 1]],
  ]);
  expect(samplesOf(await read(file)).speed.map(([time]) => time)).toEqual([0, 0.1, 5]);
});

test('2-byte samples whose range an overflow has spoilt are refused', async () => {
  await expect(read(catman([['Speed', 'm/s', 100, 2, [3, -1e6, 1]]]))).rejects.toThrow(/overflow.*steps of 30\.5/);
});

test('a file cut short gives what it holds', async () => {
  const result = await read(TWO_RATES.subarray(0, -3));
  expect(samplesOf(result).position).toEqual([[0, 1]]);
  expect(result.recording.findings).toMatchObject([{ reason: 'file-cut-short' }]);
});

test('damaged files are read or refused, within the caps', async () => {
  const outcome = await fuzzReader([TWO_RATES], { rounds: 800 });
  expect(outcome.faults).toEqual([]);
  expect(Math.min(outcome.read, outcome.refused)).toBeGreaterThan(100);
});

// catman's own .TST files give 100 samples at 300 Hz, and the start.
test.skipIf(lacksShared).each([
  ['8byteJob1_2022_04_12_13_31_23', '2022-04-12T13:31:23+02:00'],
  ['2byteJob1_2022_04_12_13_32_10', '2022-04-12T13:32:10+02:00'],
])('the public file %s has its rate and its date', async (name, start) => {
  const { recording } = await read(readFileSync(sharedPath(`data/formats/catman/${name}.bin`)), ['position=9']);
  expect([...recording.channels.get('position').time]).toEqual(Array.from({ length: 100 }, (_, k) => k / 300));
  expect(Math.abs(recording.startUs / 1000 - Date.parse(start))).toBeLessThan(1000);
});
