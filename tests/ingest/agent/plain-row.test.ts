import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LineParser } from '../../../ingest/agent/sources/lines/parser.js';
import { readPlainRow } from '../../../ingest/agent/sources/lines/plain-row.js';
import { Problems } from '../../../ingest/agent/sources/live/problems.js';
import { benchOf } from '../../support/live.js';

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
  const cell = fc.constantFrom('1', '-2', '1.250', '1,250', '2.5', '2,5', '', 'x', '1700000000000');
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
