import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findLayout } from '../../../ingest/files/formats/csv/layout.js';
import { RowReader } from '../../../ingest/files/formats/csv/rows.js';
import { decodeText } from '../../../ingest/files/index.js';
import { read } from './support.js';

test('Windows-1252 is not Latin-1', () => {
  expect(decodeText(Uint8Array.of(0x80, 0x20, 0x96, 0x20, 0xf3))).toBe('€ – ó');
});

test('every number reads as Number() reads it, in any dialect and however the text is cut into pieces', () => {
  const number = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
    fc.tuple(fc.double({ min: -1e9, max: 1e9, noNaN: true }), fc.nat(12)).map(([x, places]) => x.toFixed(places)),
  );
  const dialect = fc.constantFrom([',', '.'], [';', ','], ['\t', ','], ['\t', '.']);
  const rows = fc.array(fc.tuple(number, number), { maxLength: 20 }).map((rest) => [['0.5', '0.5'], ...rest]);
  const lineEnd = fc.constantFrom('\n', '\r\n', '\r');
  fc.assert(
    fc.property(rows, dialect, lineEnd, fc.integer({ min: 1, max: 50 }), (cells, [separator, sign], end, size) => {
      const body = cells.map((row) => [...row.map((cell) => cell.replace('.', sign)), `"x${end}""y"`]);
      const text = [['a', 'b', 'note'], ...body].map((row) => row.join(separator) + end).join('');
      const layout = findLayout('f', text);
      const requests = layout.headings.slice(0, 2).map((heading) => ({ heading, kind: 'number' }));
      const reader = new RowReader('f', layout, requests);
      for (let at = 0; at < text.length; at += size) reader.write(text.slice(at, at + size));
      const { columns, lines } = reader.end();
      expect(columns.map(({ values }) => [...values])).toEqual([0, 1].map((i) => cells.map((row) => Number(row[i]))));
      expect([...lines]).toEqual(cells.map((_, row) => 2 + 2 * row));
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('a damaged file gives finite samples in order or an InputError, never a crash', async () => {
  const text = 'time [s],speed [m/s]\n0,1.5\n1,2.5\n2,3.5\n';
  const edits = fc.array(fc.tuple(fc.nat(text.length), fc.constantFrom(...'",;\n\r\0#-.9e[', '')), { maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(edits, async (changes) => {
      const damaged = changes.reduce((t, [at, c]) => t.slice(0, at) + c + t.slice(at + 1), text);
      const result = await read(damaged).catch((error) => expect(error.name).toBe('InputError') && undefined);
      for (const { time, values } of result?.recording.channels.values() ?? []) {
        expect(time.every((t, i) => Number.isFinite(t + values[i]) && (i === 0 || t > time[i - 1]))).toBe(true);
      }
    }),
    { seed: 1, numRuns: 200 },
  );
});
