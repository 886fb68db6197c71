import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sampleField } from '../../../core/site/influx-schema.js';
import { encodeColumns, encodePoint } from '../../../ingest/influx/writing/line-protocol.js';

test('nanoseconds are exact where a number would round them', () => {
  expect(encodePoint('m', { b: '2', a: '1' }, { v: 1 }, 1_700_000_000_000_001, 7)).toBe(
    'm,a=1,b=2 v=1 1700000000000001007\n',
  );
});

test('a missing cell is left out, and so is a row of nothing else', () => {
  const columns = [
    { field: 'a', values: [1, NaN, NaN] },
    { field: 'b', values: [2.5, 3, NaN] },
  ];
  expect(encodeColumns('m', { t: 'x' }, [1, 2, 3], columns)).toBe('m,t=x a=1,b=2.5 1000\nm,t=x b=3 2000\n');
  expect(encodePoint('m', {}, { a: null, b: Infinity }, 1)).toBe('');
});

test.each([
  ['pressure_in', 'bar', 'pressure_in_bar'],
  ['torque', 'N·m', 'torque_Nm'],
  ['temperature', '°C', 'temperature_degC'],
  ['speed', 'km/h', 'speed_km_per_h'],
  ['jolt', 'm/s²', 'jolt_m_per_s2'],
  ['position', 'µm', 'position_um'],
  ['brake_command', '', 'brake_command'],
])('%s in %s is the field %s', (channel, unit, field) => {
  expect(sampleField(channel, unit)).toBe(field);
});

test('every number reads back as itself', () => {
  const decimal = fc.tuple(fc.maxSafeInteger(), fc.nat(16), fc.nat(18));
  const short = decimal.map(([digits, length, places]) => Number(`${digits % 10 ** length}e-${places}`));
  const edges = fc.constantFrom(1e9, 1e9 - 1e-6, 1e6 - 1e-9, 1e-9, 2 ** 31, 2 ** 53, 0.1 + 0.2, -1.2345678901234567e-6);
  const numbers = fc.array(fc.oneof(short, edges, fc.double({ noNaN: true, noDefaultInfinity: true })), {
    size: 'large',
  });
  const property = fc.property(numbers, fc.maxSafeNat(), (values, timeUs) => {
    const text = encodeColumns(
      'm',
      { t: 'ñ' },
      values.map(() => timeUs),
      [{ field: 'v', values }],
    );
    const read = [...text.matchAll(/m,t=ñ v=(\S+) (\d+)\n/gy)].map(([, value, ns]) => [Number(value), BigInt(ns)]);
    // Adding zero drops the sign of -0, which is not written.
    expect(read).toEqual(values.map((value) => [value + 0, BigInt(timeUs) * 1000n]));
  });
  fc.assert(property, { seed: 8, numRuns: 300 });
});

test('lines beyond the usual size of a frame are whole', () => {
  const counts = Array.from({ length: 100_000 }, (_, i) => i + 1);
  const expected = counts.map((n) => `m v=${n} ${n}000\n`).join('');
  expect(encodeColumns('m', {}, counts, [{ field: 'v', values: counts }]) === expected).toBe(true);
});
