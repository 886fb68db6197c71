import fc from 'fast-check';
import { expect, test } from 'vitest';
import { converterFor } from '../../core/bench/conversion.js';
import { conversionFindings, reconvertChannel } from '../../core/bench/conversion-recording.js';
import { read, samplesOf } from '../ingest/files/support.js';
import { benchOf } from '../support/live.js';

const bench = (conversion: string, unit = 'bar') =>
  benchOf(`channels: { x: { unit: ${unit}, conversion: ${conversion} } }`);
function convert(conversion: string, raws: number[], unit?: string) {
  const converter = converterFor(bench(conversion, unit), 'x');
  return raws.map((raw, i) => converter.convert(raw, i * 1e6));
}
const near = (values: number[], digits = 9) => values.map((v) => (Number.isNaN(v) ? v : expect.closeTo(v, digits)));
const LOOP = '{ type: 4-20mA, span: [0 bar, 400 bar] }';

test.each([
  ['{ type: linear, raw_unit: V, scale: 100, offset: -50 bar }', [0.5, 4.5], [0, 400]],
  ['{ type: linear, raw_unit: V, points: [[500 mV, 0 MPa], [4.5 V, 40 MPa]] }', [0.5, 2.5, 5], [0, 200, 450]],
  [
    '{ type: table, raw_unit: V, points: [[3 V, 50 bar], [1 V, 0 bar], [2 V, 10 bar]] }',
    [0.9, 1, 1.5, 2.5, 3, 3.1],
    [NaN, 0, 5, 30, 50, NaN],
  ],
  [LOOP, [0, 3.6, 3.8, 4, 12, 20, 20.5, 21], [NaN, NaN, -5, 0, 200, 400, 412.5, NaN]],
  ['{ type: 4-20mA, raw_unit: V, raw_span: [1 V, 5 V], span: [0 bar, 400 bar] }', [0.1, 3], [NaN, 200]],
  ['{ tare: 200 kPa }', [5], [3]],
  ['{ tare: { first: 2 s } }', [1, 2, 3, 12], [NaN, NaN, 1, 10]],
])('%s', (conversion, raws, expected) => expect(convert(conversion, raws)).toEqual(near(expected)));

test('a polynomial gives the Pt100 resistances of IEC 60751', () => {
  const pt100 = '{ type: polynomial, raw_unit: °C, coefficients: [100, 0.39083, -5.775e-5] }';
  expect(convert(pt100, [0, 100, 200], 'V/A')).toEqual(near([100, 138.51, 175.86], 2));
});

test('an encoder follows any motion through its rollover, signed or not', () => {
  const encoder = '{ type: encoder, counts: 1000, per: 1 m, rollover: 65536 }';
  const moves = fc.array(fc.integer({ min: -32767, max: 32767 }));
  const property = fc.property(moves, fc.constantFrom(Int16Array, Uint16Array), (list, Counter) => {
    let at = 0;
    const truth = [0, ...list].map((move) => {
      at += move;
      return at;
    });
    expect(convert(encoder, [...Counter.from(truth)], 'mm')).toEqual(near(truth, 6));
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test.each([
  ['{ type: cubic }', /needs a type/],
  ['{ type: linear, scale: 2 }', /raw_unit.*is missing/],
  ['{ type: table, raw_unit: V, points: [[1 V, 0 bar], [1 V, 2 bar]] }', /same raw reading twice/],
  ['{ type: table, raw_unit: V, points: [[1 mA, 0 bar], [2 V, 2 bar]] }', /a current, but a voltage/],
  ['{ type: 4-20mA }', /span/],
  ['{ type: 4-20mA, raw_unit: counts, span: [0 bar, 1 bar] }', /raw_span/],
])('%s is refused', (conversion, message) => expect(() => bench(conversion)).toThrow(message));

test('a file in the raw unit is converted, and a broken loop is a finding', async () => {
  const loop = benchOf(
    'channels: { pressure_in: { unit: bar, range: [0 bar, 400 bar], conversion: { type: 4-20mA } } }',
  );
  const file = await read('time [s],pressure_in [mA]\n0,4\n1,0\n2,12\n', [], loop);
  expect(samplesOf(file).pressure_in).toEqual([
    [0, 0],
    [2, 200e5],
  ]);
  expect(samplesOf(file).pressure_in_raw).toHaveLength(3);
  expect(conversionFindings(file.recording, loop)).toMatchObject([{ reason: 'loop-broken', details: { count: 1 } }]);
  expect(samplesOf(await read('time [s],pressure_in [bar]\n0,4\n', [], loop))).toEqual({ pressure_in: [[0, 4e5]] });
});

function recorded(raws: number[], rawUnit: string, values: number[], unit: string) {
  const channel = (list, unit) => ({ time: Float64Array.from(list.keys()), values: Float64Array.from(list), unit });
  return {
    channels: new Map([
      ['x', channel(values, unit)],
      ['x_raw', channel(raws, rawUnit)],
    ]),
  };
}
const reconvert = (recording, ...benches) => reconvertChannel(recording, 'x', ...benches);
const recomputed = (...args) => [...reconvert(...args).channels.get('x').values];

test('a run is recomputed under a new calibration, keeping the zero that it had', () => {
  const cell = (scale) => bench(`{ type: linear, raw_unit: V, scale: ${scale}, tare: { first: 1 s } }`, 'N');
  // Tared at 1 V, before the run began.
  expect(recomputed(recorded([2, 3], 'V', [100, 200], 'N'), cell(110), cell(100))).toEqual(near([110, 220], 6));
  expect(() => reconvert(recorded([2, 3], 'V', [100, 0], 'N'), cell(110), cell(100))).toThrow(/fixed tare/);

  const wheel = (per) => bench(`{ type: encoder, counts: 100, per: ${per} m, rollover: 100 }`, 'm');
  // Three turns had gone by.
  expect(recomputed(recorded([90, 10], '', [3.9, 4.1], 'm'), wheel(2), wheel(1))).toEqual(near([7.8, 8.2], 6));
  expect(recomputed(recorded([0.012], 'A', [1], 'Pa'), bench(LOOP))).toEqual(near([200e5], 3));
});
