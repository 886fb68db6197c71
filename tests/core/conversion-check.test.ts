import { expect, test } from 'vitest';
import { recalibrate } from '../../analysis/recalibrate.js';
import { converterFor } from '../../core/bench/conversion.js';
import { discrepanciesOf, followRawReadings } from '../../core/bench/conversion-check.js';
import { conversionFindings } from '../../core/bench/conversion-recording.js';
import { finding } from '../../core/run/findings.js';
import { isPartlyRaw, signsOfOtherBench } from '../../ingest/recorder/other-bench.js';
import { benchOf } from '../support/live.js';

const bench = (conversion?: string, unit = 'N') =>
  benchOf(`channels: { x: { unit: ${unit}${conversion ? `, conversion: ${conversion}` : ''} } }`);
const cell = (scale: number, more = '', unit = 'N') =>
  bench(`{ type: linear, raw_unit: V, scale: ${scale}${more} }`, unit);
const TARED = ', tare: { first: 1 s }';

function recorded(raws: number[], values: number[], { rawUnit = 'V', unit = 'N', live = true } = {}) {
  const channel = (list, unit) => ({
    time: Float64Array.from(list.keys()).filter((i) => !Number.isNaN(list[i])),
    values: Float64Array.from(list).filter((value) => !Number.isNaN(value)),
    unit,
    origins: live ? [{ source: 's', from: 0 }] : undefined,
  });
  return {
    findings: [],
    channels: new Map([
      ['x', channel(values, unit)],
      ['x_raw', channel(raws, rawUnit)],
    ]),
  };
}
const valuesOf = (recording) => [...recording.channels.get('x').values].map((value) => Number(value.toFixed(6)));

test.each([
  ['another scale', cell(10), [1, 3], [11, 33], [10, 30]],
  ['another fixed tare', cell(10, ', tare: 2 N'), [1, 3], [10, 30], [8, 28]],
  ['a change in mid-run', cell(10), [1, 2, 3], [10, 20, 33], [10, 20, 30]],
  ['a shorter table', cell(10), [1, 9], [10, NaN], [10, 90]],
  ['a longer table', bench('{ type: table, raw_unit: V, points: [[0 V, 0 N], [2 V, 20 N]] }'), [1, 3], [10, 30], [10]],
  ['another scale, tared at 1 V', cell(10, TARED), [2, 2, 4], [11, 11, 33], [10, 10, 30]],
  ['a change in mid-run, tared at 1 V', cell(10, TARED), [2, 3, 4, 5], [10, 20, 33, 44], [10, 20, 30, 40]],
])('values made with %s are computed again', (_, sealed, raws, values, right) => {
  const followed = followRawReadings(recorded(raws, values), sealed);
  expect(valuesOf(followed)).toEqual(right);
  expect(followed.findings).toMatchObject([{ reason: 'values-recomputed', channel: 'x', effect: 'reported' }]);
  expect(discrepanciesOf(followed, sealed)).toEqual([]);
});

test('a zero that was measured earlier, earlier turns and a file’s rounding are no discrepancy', () => {
  expect(discrepanciesOf(recorded([2, 3, 5, 6], [10, 20, NaN, 10]), cell(10, TARED))).toEqual([]);
  const wheel = (per) => bench(`{ type: encoder, counts: 100, per: ${per} m, rollover: 100 }`, 'm');
  const turned = recorded([90, 10], [3.9, 4.1], { rawUnit: '', unit: 'm' });
  expect(discrepanciesOf(turned, wheel(1))).toEqual([]);
  expect(discrepanciesOf(turned, wheel(1.01))).toHaveLength(1);
  expect(discrepanciesOf(recorded([3.0304], [30.3], { live: false }), cell(10))).toEqual([]);
  expect(discrepanciesOf(recorded([3.0304], [30.3]), cell(10))).toHaveLength(1);
});

test('values whose measured zero cannot be found make the run invalid', () => {
  const curved = bench(`{ type: polynomial, raw_unit: V, coefficients: [0, 1, 1]${TARED} }`);
  const followed = followRawReadings(recorded([1, 2, 3], [0, 1, 2]), curved);
  expect(conversionFindings(followed, curved)).toMatchObject([{ reason: 'values-off-raw', effect: 'invalid' }]);
});

test('re-analysis follows a new unit under the same conversion', () => {
  expect(valuesOf(recalibrate(recorded([1, 3], [10, 30]), cell(10), cell(10, '', 'kN')))).toEqual([10e3, 30e3]);
});

test('a new calibration under load keeps the zero that was measured unloaded', () => {
  const first = converterFor(cell(10, TARED), 'x');
  for (const seconds of [0, 1]) first.convert(1, seconds * 1e6);
  expect(converterFor(cell(11, TARED), 'x', first).convert(4, 9e6)).toBeCloseTo(33, 9);
});

test.each([
  [cell(10), { x: ['N'], x_raw: ['V'] }, []],
  [cell(10), { x: ['kN'], x_raw: ['V'] }, []],
  [cell(10), { x: ['N'], x_raw: ['V', 'mV'] }, ['other-unit']],
  [cell(10), { x: ['N'] }, ['raw-missing']],
  [bench(), { x: ['N'], x_raw: ['V'] }, ['conversion-unknown']],
  [bench(), { x: ['lbf'], removed: ['m'] }, ['other-unit']],
])('what raw readings cannot put right is named: %#', (sealed, sent, reasons) => {
  expect(signsOfOtherBench(sealed, 's', new Map(Object.entries(sent))).map(({ reason }) => reason)).toEqual(reasons);
});

test('a conversion that comes or goes in mid-run is noticed, and a tare being measured is not', () => {
  expect(isPartlyRaw(recorded([1, NaN], [10, 2]).channels, cell(10), 'x')).toBe(true);
  expect(isPartlyRaw(recorded([1, 2], [NaN, 10]).channels, cell(10, TARED), 'x')).toBe(false);
});

test('a corrected file that sides with the source lifts the finding', () => {
  const recording = { ...recorded([], [5]), findings: [finding('raw-missing', { channel: 'x' })] };
  recording.channels.delete('x_raw');
  expect(recalibrate(recording, cell(10), cell(10)).findings).toHaveLength(1);
  expect(recalibrate(recording, cell(10), bench()).findings).toEqual([]);
});
