import { expect, test } from 'vitest';
import { sampleField } from '../../../core/influx-schema.js';
import { encodeColumns, encodePoint } from '../../../ingest/influx/line-protocol.js';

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
