import fc from 'fast-check';
import { expect, test } from 'vitest';
import { escaped, parseMappingFile, parsePlaces } from '../../../ingest/influx/history/mapping.js';
import { HistorySource } from '../../../ingest/influx/history/source.js';
import { InfluxError, InfluxReader } from '../../../ingest/influx/reader.js';

test('any name and tag can be spelt in a --map flag', () => {
  const text = fc.string({ unit: fc.constantFrom(...'a,=:\\/. "\'ñ'), minLength: 1 });
  const spelt = fc.property(text, text, text, (name, tag, value) => {
    const flag = `speed=${escaped(name)},${escaped(tag)}=${escaped(value)}:km/h`;
    expect(parsePlaces([flag])).toEqual({ speed: { name, tags: { [tag]: value }, unit: 'km/h' } });
  });
  fc.assert(spelt, { seed: 1 });
});

test('a mapping file states its version', () => {
  expect(() => parseMappingFile('version: 2\n', 'map.yaml')).toThrow(/map.yaml:1.*reads version 1/);
});

test('pages give each point once, also from a server that refuses wide ranges', async () => {
  const MINUTE = 60_000_000_000n;
  const instant = fc.tuple(fc.bigInt(0n, 100n), fc.bigInt(0n, 2n)).map(([minutes, ns]) => minutes * MINUTE + ns);
  const paged = fc.asyncProperty(fc.uniqueArray(instant), fc.integer({ min: 1, max: 5 }), async (given, pageRows) => {
    const times = given.toSorted((a, b) => Number(a - b));
    const reader = Object.assign(new InfluxReader({ url: '', database: 'd' }), {
      async *chunks(statement: string) {
        const [from, to, limit] = /time >= (\d+) AND time <= (\d+) LIMIT (\d+)/.exec(statement).slice(1).map(BigInt);
        if (to - from > 10n * MINUTE) throw new InfluxError('failed', 'Query would scan 432 Parquet files');
        const within = times.filter((time) => time >= from && time <= to).slice(0, Number(limit));
        for (const timeNs of within) yield [{ measurement: 'm', timeNs, values: { c0: 1 } }];
      },
    });
    const column = { measurement: 'm', tags: {}, field: 'v', cast: 'field' };
    const read = [];
    const source = new HistorySource(reader, { pageRows });
    for await (const points of source.points([column], { fromNs: 0n, toNs: 128n * MINUTE - 1n })) read.push(...points);
    expect(read.map(({ timeNs }) => timeNs)).toEqual(times);
  });
  await fc.assert(paged, { seed: 1, numRuns: 50 });
});
