import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LineParser } from '../../../ingest/agent/sources/lines/parser.js';
import { readPlainRow } from '../../../ingest/agent/sources/lines/plain-row.js';
import { Problems } from '../../../ingest/agent/sources/live/problems.js';
import { streamSource } from '../../../ingest/agent/sources/stdin.js';
import { benchOf, gatherer } from '../../support/live.js';

test('a plain row gives the numbers that Number() does', () => {
  const property = fc.property(fc.array(fc.stringMatching(/^-?\d{1,12}(\.\d{0,12})?$/), { minLength: 1 }), (cells) => {
    const values = new Float64Array(cells.length);
    expect(readPlainRow(cells.join(';'), ';', values)).toBe(true);
    expect([...values]).toEqual(cells.map(Number));
  });
  fc.assert(property, { seed: 8, numRuns: 1000 });
});

test.each(['', '1', '1,', ',1', '1,2,', '1,2,3', '1,-', '1,.', '1,2.3.4', '1,2-', '1;2', '1,2e3'])(
  '%j is no plain row of two cells',
  (line) => expect(readPlainRow(line, ',', new Float64Array(2))).toBe(false),
);

test('a line reads the same as its twin with a trailing blank, which is never a plain row', () => {
  const bench = benchOf('channels: { speed: { unit: rpm }, pressure_in: { unit: bar } }\n');
  const cell = fc.constantFrom(
    '1',
    '-2',
    '1.250',
    '-12.345',
    '0.250',
    '1234.567',
    '1,250',
    '2.5',
    '2,5',
    '',
    'x',
    '1700000000000',
  );
  const row = fc.array(cell, { minLength: 2, maxLength: 4 }).map((cells) => cells.join(';'));
  const header = fc.constantFrom('time [ms];speed;pressure_in', 'pressure_in [psi];speed', '# note');
  const read = (lines: string[]) => {
    const parser = new LineParser({ bench }, new Problems(() => {}));
    return JSON.stringify(lines.map((line) => parser.parse(line)));
  };
  const lines = fc.array(fc.oneof({ arbitrary: row, weight: 10 }, { arbitrary: header, weight: 1 }), {
    size: 'medium',
  });
  const property = fc.property(lines, (all) => {
    expect(read(all)).toBe(read(all.map((line) => `${line} `)));
  });
  fc.assert(property, { seed: 8, numRuns: 200 });
});

test('loop currents, whose points could all be thousands separators, are plain rows', () => {
  const parser = new LineParser(
    { bench: benchOf('channels: { speed: { unit: rpm }, pressure_in: { unit: bar } }\n') },
    new Problems(() => {}),
  );
  for (const line of ['speed,pressure_in', '4.001,1']) parser.parse(line);
  const readings = [];
  parser.parsePlain(Buffer.from('12.345,1\n19.999,2\n'), 0, readings);
  expect(readings.map(({ values }) => values)).toEqual([
    [12.345, 1],
    [19.999, 2],
  ]);
});

test('a pipe gives the same samples and complaints as its twin with trailing blanks, wherever it is cut', async () => {
  const bench = benchOf('channels: { speed: { unit: rpm }, pressure_in: { unit: bar } }\n');
  const cell = fc.constantFrom('1', '-2', '1.250', '2.5', '0.1234567890123456', '9007199254740993', '2,5', '', 'x');
  const row = fc.tuple(cell, cell, fc.constantFrom('\n', '\n', '\r\n', '\r', '\n\n'));
  const read = async (text: string, size: number) => {
    const { got, take, log } = gatherer();
    const chunks = (text.match(new RegExp(`[^]{1,${size}}`, 'g')) ?? []).map((chunk) => Buffer.from(chunk));
    for await (const batches of streamSource(Readable.from(chunks), { bench, log }).read(new AbortController().signal))
      take(batches);
    return [got.values, got.logged.flatMap((line) => /line \d+|\d+ in all/.exec(line)?.[0] ?? [])];
  };
  const property = fc.asyncProperty(
    fc.array(row, { size: 'medium' }),
    fc.integer({ min: 5, max: 400 }),
    async (rows, size) => {
      const text = (blank: string) =>
        `time [ms];speed;pressure_in [psi]\n${rows.map(([a, b, end], i) => `${i};${a};${b}${blank}${end}`).join('')}`;
      expect(await read(text(''), size)).toEqual(await read(text(' '), 1e4));
    },
  );
  await fc.assert(property, { seed: 8, numRuns: 150 });
});

test('a row of 16 or 17 digits is rounded as Number() rounds it', () => {
  const cell = fc
    .tuple(fc.stringMatching(/^\d{16,17}$/), fc.nat(17))
    .map(([all, at]) => `${all.slice(0, at)}.${all.slice(at)}`);
  const property = fc.property(cell, (text) => {
    const values = new Float64Array(1);
    expect([readPlainRow(text, ',', values), values[0]]).toEqual([true, Number(text)]);
  });
  fc.assert(property, { seed: 8, numRuns: 2000 });
});
