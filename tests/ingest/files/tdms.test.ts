import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inspectFile } from '../../../ingest/files/inspect.js';
import { runCli } from '../../support/cli.js';
import { startServe } from '../../support/console-api.js';
import { fuzzReader } from '../../support/fuzz.js';
import { lacksShared, sharedPath } from '../../support/needs.js';
import { scale, segment, waveform } from '../../support/tdms.js';
import { tempFolder } from '../../support/temp.js';
import { benchWith, fileOf, read, readWith, samplesOf } from './support.js';

const START = '2024-03-05T10:00:00.250Z';
const speed = (values: number[], more = {}) => ({ name: 'g/speed', values, properties: waveform('m/s', 0.5), ...more });
const position = (values: number[], more = {}) =>
  speed(values, { name: 'g/position', type: 'i16', properties: waveform('m', 0.5), ...more });
const valuesOf = (result, channel = 'speed') => samplesOf(result)[channel].map(([, value]) => value);
const timesOf = (result, channel = 'speed') => samplesOf(result)[channel].map(([time]) => time);
const reasonsOf = ({ recording }) => recording.findings.map(({ reason }) => reason);

const LAYOUTS = [false, true].flatMap((big) => [false, true].map((interleaved) => ({ big, interleaved, chunks: 2 })));
test.each(LAYOUTS)('the layout %j gives the same samples', async (layout) => {
  const dated = { properties: waveform('m/s', 0.5, START) };
  const result = await read(segment([speed([1.5, 2, 3, 4], dated), position([-1, -2, 300, 4])], layout));
  expect(valuesOf(result)).toEqual([1.5, 2, 3, 4]);
  expect(valuesOf(result, 'position')).toEqual([-1, -2, 300, 4]);
  expect(timesOf(result)).toEqual([0, 0.5, 1, 1.5]);
  expect(result.recording.startUs).toBe(Date.parse(START) * 1000);
  expect(reasonsOf(result)).toEqual(['start-assumed']);
});

const INCREMENTAL = Buffer.concat([
  segment([speed([1, 2]), position([10])]),
  segment([speed([3, 4]), position([20])], { metadata: false }),
  segment([{ name: 'g/speed' }, position([30, 40])], { newList: false }),
  segment([position([50, 60], { same: true }), speed([5, 6], { same: true })]),
]);

test('a segment says only what differs from the one before, and 1904 is no date', async () => {
  const result = await read(INCREMENTAL);
  expect(valuesOf(result)).toEqual([1, 2, 3, 4, 5, 6]);
  expect(valuesOf(result, 'position')).toEqual([10, 20, 30, 40, 50, 60]);
  expect(result.recording).toMatchObject({ startUs: null, findings: [] });
});

const RATES = segment([
  speed([1, 2, 3], { properties: waveform('m/s', 0.001, '2024-03-05T10:00:01.250Z') }),
  position([7, 8], { name: 'slow/position', properties: waveform('m', 0.5, START) }),
  { name: "Bob's/Time", type: 'stamp', values: [-250, 100].map((ms) => Date.parse(START) + ms) },
  { name: "Bob's/torque", type: 'f32', values: [5, 6], properties: { unit_string: 'Nm' } },
]);

test('channels keep their own rates and starts, from one zero', async () => {
  const result = await read(RATES);
  expect(result.recording.startUs).toBe(Date.parse('2024-03-05T10:00Z') * 1000);
  expect(timesOf(result)).toEqual([1.25, 1.251, 1.252].map((time) => expect.closeTo(time, 9)));
  expect(timesOf(result, 'position')).toEqual([0.25, 0.75]);
  expect(timesOf(result, 'torque')).toEqual([0, 0.35]);
  const { time, columns } = await inspectFile(fileOf(RATES), { bench: benchWith() });
  expect(time).toMatchObject({ start_s: 0, end_s: expect.closeTo(1.252, 9), started_at: '2024-03-05T10:00:00.000Z' });
  expect(columns.slice(1).map(({ series, count }) => `${series} ${count}`)).toEqual(['g 3', 'slow 2', "Bob's 2"]);
});

test("a logger's pause stays a gap", async () => {
  const burst = (second: number) =>
    segment([speed([1, 2], { properties: waveform('m/s', 0.5, `2024-03-05T10:00:0${second}Z`) })]);
  expect(timesOf(await read(Buffer.concat([0, 1, 7].map(burst))))).toEqual([0, 0.5, 1, 1.5, 7, 7.5]);
});

test('with no times in the file, the user gives them; one name in two groups is asked about', async () => {
  const bare = (name: string, values: number[]) => ({ name, values, properties: { unit_string: 'm/s' } });
  const file = segment([bare('a/speed', [1, 2]), bare('b/speed', [3, 4, 5]), { name: 'a/n', values: [0, 20] }]);
  await expect(readWith(file, { rate: 10 })).rejects.toThrow(/"speed" of "a".*"speed" of "b".*--map/);
  await expect(read(file, ['speed=2'])).rejects.toThrow(/no column is the time/);
  expect(timesOf(await readWith(file, { rate: 10, map: ['speed=2'] }))).toEqual([0, 0.1, 0.2]);
  expect(timesOf(await read(file, ['speed=1', 'time=n:ms']))).toEqual([0, 0.02]);
  await expect(read(file, ['speed=2', 'time=n:ms'])).rejects.toThrow(/\d samples and .* has \d/);
});

const LINEAR = scale(1, 'Linear', { Slope: 0.5, Y_Intercept: 1 });
const SQUARE = { Coefficients_Size: 3, 'Coefficients[0]': 1, 'Coefficients[1]': 0, 'Coefficients[2]': 2 };
const counts = (scales: object, unit = 'm/s', values = [-4, 6]) =>
  segment([
    position([1, 2], { daqmx: true, properties: { ...waveform('m', 0.5), ...LINEAR } }),
    speed(values, {
      daqmx: true,
      name: unit === 'm/s' ? 'g/speed' : 'g/temperature',
      properties: { ...waveform(unit, 0.5), ...scales },
    }),
  ]);
const CHAINED = counts({ ...LINEAR, ...scale(2, 'Polynomial', SQUARE) });

test("DAQmx's counts go through every scale, in order", async () => {
  expect(valuesOf(await read(CHAINED))).toEqual([1 + 2 * (-1) ** 2, 1 + 2 * 4 ** 2]);
});

test("a Pt100 gives IEC 60751's table: 60.26 Ω at −100 °C and 138.51 Ω at 100 °C", async () => {
  const sensor = { Current_Excitation: 1e-3, R0_Nominal_Resistance: 100, A: 3.9083e-3, B: -5.775e-7, C: -4.183e-12 };
  const rtd = scale(2, 'RTD', { ...sensor, Lead_Wire_Resistance: 0.5, Resistance_Configuration: 2 });
  const file = counts({ ...scale(1, 'Linear', { Slope: 1e-5, Y_Intercept: 0 }), ...rtd }, 'Deg C', [6126, 13951]);
  expect(valuesOf(await read(file), 'temperature')).toEqual([173.15, 373.15].map((k) => expect.closeTo(k, 1)));
});

test.each([
  [{ ...LINEAR, ...scale(2, 'Thermocouple') }, /scale of type "Thermocouple"/],
  [{ ...scale(1, 'Strain'), ...scale(2, 'Polynomial', SQUARE) }, /scale of type "Strain"/],
  [{ ...LINEAR, NI_Number_Of_Scales: 3 }, /scale 2 is missing/],
  [scale(1, 'Linear', { Slope: 2 }), /Linear scale is incomplete/],
  [scale(1, 'Linear', { Slope: 2, Y_Intercept: 0, Input_Source: 1 }), /circle/],
  [{}, /raw values and no scale/],
])('counts are never passed on raw, and stop only those who use them: %#', async (scales, message) => {
  await expect(read(counts(scales))).rejects.toThrow(message);
  expect(valuesOf(await read(counts(scales), ['speed=-']), 'position')).toEqual([1.5, 2]);
});

test('a unit that changes part of the way through is refused', async () => {
  const file = Buffer.concat([segment([speed([1])]), segment([speed([2], { properties: waveform('km/h', 0.5) })])]);
  await expect(read(file)).rejects.toThrow(/"unit_string" changes/);
});

test.each([false, true])('a file cut anywhere in its data gives the whole samples before: %s', async (interleaved) => {
  const time = { name: 'g/time', values: [0, 1, 2, 3, 4, 5], properties: { unit_string: 's' } };
  const whole = segment([time, speed([9, 8, 7, 6, 5, 4])], { interleaved, chunks: 3 });
  for (let held = 32; held < 96; held += 3) {
    const result = await read(whole.subarray(0, whole.length - 96 + held));
    const count = interleaved ? Math.floor(held / 16) : 2 * Math.floor(held / 32) + (held % 32 >= 24 ? 1 : 0);
    expect(samplesOf(result).speed).toEqual(time.values.slice(0, count).map((t) => [t, 9 - t]));
    expect(reasonsOf(result)).toEqual(['file-cut-short']);
  }
  const crashed = await read(Buffer.from(whole).fill(0xff, 12, 20));
  expect([valuesOf(crashed).length, reasonsOf(crashed)]).toEqual([6, ['file-cut-short']]);
});

test('damaged files are read or refused, within the caps', async () => {
  const outcome = await fuzzReader([
    INCREMENTAL,
    RATES,
    CHAINED,
    segment([speed([1, 2]), position([3, 4])], LAYOUTS[3]),
  ]);
  expect(outcome.faults).toEqual([]);
  expect(Math.min(outcome.read, outcome.refused)).toBeGreaterThan(100);
});

test('a stop from 10 m/s at 2 m/s² takes 25 m, imported from a folder or sent to the console', async () => {
  const values = Array.from({ length: 1000 }, (_, k) => Math.max(0, Math.min(10, 10 - 2 * (k / 100 - 3))));
  const file = segment([speed(values, { properties: waveform('m/s', 0.01, START) })]);
  const distance = ({ events }) => events.find(({ kind }) => kind === 'stop').metrics.braking_distance.value;
  const cwd = tempFolder();
  mkdirSync(join(cwd, 'old'));
  writeFileSync(join(cwd, 'old/stop.tdms'), file);
  writeFileSync(join(cwd, 'old/stop.tdms_index'), 'TDSh');
  const { stdout } = await runCli(['import', 'old', '--bench', 'generic', '--json'], { cwd });
  expect(JSON.parse(stdout)).toMatchObject({ imported: [{ run: 'R00001' }], failed: [] });
  const sealed = (name: string) => readFileSync(join(cwd, 'benchcert-data/runs/R00001.1', name));
  expect(sealed('original.tdms').equals(file)).toBe(true);
  expect(JSON.parse(`${sealed('manifest.json')}`).start_us).toBe(Date.parse(START) * 1000);
  expect(distance(JSON.parse(`${sealed('result.json')}`))).toBeCloseTo(25, 0);

  const { api } = await startServe(['--bench', 'generic']);
  const reply = await api.post('/api/analyse?name=stop.tdms&bench=generic', file, {
    'content-type': 'application/octet-stream',
  });
  expect(distance(reply.json.result)).toBeCloseTo(25, 0);
});

const run = (from: number, length: number) => Array.from({ length }, (_, k) => from + k);
const publicFile = (name: string) => readFileSync(sharedPath(`data/formats/tdms/${name}.tdms`));

// The values are those that the files' own projects assert.
test.skipIf(lacksShared).each([
  ['IncrementalMetaInformation', 'channel2', [4, 5, 6, 4, 5, 6]],
  ['channeldata_2ch', 'ch_1', run(10, 10)],
  ['channeldata_2ch_interleaved', 'ch_1', run(10, 10)],
  ['channeldata_bigendian', 'ch_0', run(0, 10)],
  ['channeldata_continued', 'ch_0', run(0, 30)],
  ['daqmx_linear_voltage', '2', [-0.000409137, -0.000727973, -9.0301e-5]],
  ['daqmx_rtd', '2', [704.140641532, 704.121962322, 704.091729236]],
])('the public file %s gives its known values', async (name, column, known) => {
  const values = valuesOf(await readWith(publicFile(name), { map: [`x=${column}:1`], rate: 1 }), 'x');
  expect(values.slice(0, known.length)).toEqual(known.map((value) => expect.closeTo(value, 8)));
});
