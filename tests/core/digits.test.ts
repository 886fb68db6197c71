import fc from 'fast-check';
import { expect, test } from 'vitest';
import { converterFor } from '../../core/bench/conversion.js';
import { discrepanciesOf } from '../../core/bench/conversion-check.js';
import { reconvertChannel } from '../../core/bench/conversion-recording.js';
import { asWritten, inOtherUnit, toDigits } from '../../core/digits.js';
import { parseUnit, toSi } from '../../core/units.js';
import { benchOf } from '../support/live.js';

const benchWith = (conversion: string) => benchOf(`channels: { x: { unit: m, conversion: ${conversion} } }`);

function convert(conversion: string, raws: number[]): number[] {
  const converter = converterFor(benchWith(conversion), 'x');
  return raws.map((raw, i) => converter.convert(raw, 1e6 * i));
}

function recorded(raws: number[], rawUnit: string, values: number[]) {
  const origins = [{ source: 's', from: 0 }];
  const time = Float64Array.from(raws.keys());
  const channel = (list: number[], unit: string) => ({ time, values: Float64Array.from(list), unit, origins });
  return {
    channels: new Map([
      ['x', channel(values, 'm')],
      ['x_raw', channel(raws, rawUnit)],
    ]),
  };
}

test.each([
  ['{ type: 4-20mA, span: [0 m, 400 m] }', [4.001, 12.345], [0.025, 208.625]],
  // A reading that ends in zeros loses nothing by it.
  ['{ type: 4-20mA, span: [0 m, 401.37 m] }', [12, 12.345], [200.685, 209.33954]],
  ['{ type: encoder, counts: 3, per: 1 m }', [1, 3e9 + 1], [0.33333333, 1_000_000_000.333]],
  ['{ type: linear, raw_unit: V, scale: 3e-12 }', [0.1, 0.2], [3e-13, 6e-13]],
  ['{ type: linear, raw_unit: V, scale: 2 }', [Math.PI], [2 * Math.PI]],
  ['{ type: linear, raw_unit: V, scale: 1, tare: { first: 0 s } }', [0.1, 0.3], [0, 0.3 - 0.1]],
])('%s turns %j into %j', (conversion, raws, values) => expect(convert(conversion, raws)).toEqual(values));

test('neighbouring readings stay apart, move by 1/200 of a step at most, and follow from the bench file', () => {
  const decimal = (most: number) =>
    fc.tuple(fc.integer({ min: 1, max: 1e9 }), fc.nat(most)).map(([n, e]) => n / 10 ** e);
  const firstCount = fc.integer({ min: -1e8, max: 1e8 }).map((n) => 10 * n + 7);
  const property = fc.property(decimal(14), decimal(9), firstCount, fc.nat(7), (scale, offset, first, places) => {
    const raws = Array.from({ length: 8 }, (_, i) => Number(`${first + i}e-${places}`));
    const [step, exact] = [scale / 10 ** places, raws.map((raw) => raw * scale + offset)];
    // Beyond that, arithmetic alone merges them.
    fc.pre(step > 1e-13 * Math.abs(exact[0]));
    const conversion = {
      rawUnit: parseUnit('V'),
      curve: { type: 'polynomial', coefficients: [offset, scale] },
      tare: 0,
    };
    const bench = { channels: new Map([['x', { unit: parseUnit('m'), conversion }]]) };
    const converter = converterFor(bench, 'x');
    const values = raws.map((raw) => converter.convert(raw, 0));
    expect(values.filter((value, i) => value <= values[i - 1])).toEqual([]);
    expect(values.filter((value, i) => Math.abs(value - exact[i]) > step / 200 + 4e-16 * Math.abs(value))).toEqual([]);
    expect(discrepanciesOf(recorded(raws, 'V', values), bench)).toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('the flattest part of a table or a curve keeps its readings apart', () => {
  const raws = [1.001, 1.002, 1.003];
  for (const conversion of [
    '{ type: table, raw_unit: V, points: [[0 V, 0 m], [1 V, 1000 m], [2 V, 1000.0001 m]] }',
    '{ type: polynomial, raw_unit: V, coefficients: [1001, -2, 1] }',
  ])
    expect(new Set(convert(conversion, raws)).size).toBe(3);
});

test('an encoder’s earlier turns are found again from its rounded values', () => {
  const wheel = (per: number) => `{ type: encoder, counts: 300, per: ${per} m, rollover: 300 }`;
  const raws = [0, 100, 200, 0, 100, 200, 1];
  const run = recorded(raws.slice(4), '', convert(wheel(1), raws).slice(4));
  const { values } = reconvertChannel(run, 'x', benchWith(wheel(3)), benchWith(wheel(1))).channels.get('x');
  expect([...values]).toEqual([4, 5, 6.01].map((metres) => expect.closeTo(metres, 6)));
});

// A psi is 6894.757293168 Pa.
test.each([
  [1450, 'psi', 'bar', 99.973981],
  [1450.123456, 'psi', 'bar', 99.9824927425],
  [32, '°F', '°C', 0],
  [4.35, 'V', 'mV', 4350],
  [Number.NaN, 'psi', 'bar', Number.NaN],
])('%d %s is, in %s, %d', (reading, from, to, value) =>
  expect(inOtherUnit(reading, parseUnit(from), parseUnit(to))).toBe(value),
);

test('a number comes back from SI as it was written', () => {
  const units = fc.constantFrom('bar', 'psi', 'rpm', 'km/h', '°C', '°F');
  const property = fc.property(fc.integer({ min: -1e9, max: 1e9 }), fc.nat(6), units, (digits, places, symbol) => {
    const [written, unit] = [Number(`${digits}e-${places}`), parseUnit(symbol)];
    expect(asWritten(toSi(written, unit), unit)).toBe(written);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('significant digits are counted at any size, and whole ones are kept', () => {
  expect([1 / 3, -2e-9 / 3, 123_456.7, 0].map((value) => toDigits(value, 4))).toEqual([0.3333, -6.667e-10, 123_457, 0]);
});
