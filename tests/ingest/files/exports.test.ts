import { expect, test } from 'vitest';
import { parseBench } from '../../../analysis/index.js';
import { readReadings } from '../../../ingest/files/index.js';
import { analyseFile } from '../../../lab/files/analyse-file.js';
import { fileOf, readWith, samplesOf } from './support.js';

const HEADER = 'time [s],speed [m/s]\n';
const ROWS = '0,4\n1,3\n2,2\n3,1\n';
const SPEED = [4, 3, 2, 1].map((value, time) => [time, value]);
const reasonsOf = ({ recording }) => recording.findings.map(({ reason }) => reason);
const BENCH = 'version: 1\nname: b\nrig: GENERIC\n';

test.each([
  ['numbers above', `Gain,2\n1,2,3,4\n\n${HEADER}${ROWS}`],
  ['a calibration above', `raw,true\n${'1,2\n'.repeat(600)}[data]\n${HEADER}${ROWS}`],
  ['further header rows', `Time,Speed\nclock,encoder\ns,m/s\nSample rate,100\n1 Hz,1 Hz\n${ROWS}`],
  ['a repeated header', 'Log\ntime,speed\ns,m/s\n0,4\n1,3\nLog\ntime,speed\ns,m/s\n2,2\n3,1\n'],
  ['units in cells', 'time,speed\n0 s,4 m/s\n1 s,3m/s\n2000 ms,7.2 km/h\n3 s,1000 mm/s\n'],
  ['a serial monitor', 'boot\nmillis,speed_m_s\n0,4\n1000,3\n2000,2\n3000,1\n'.replace(/^(?=.)/gm, '12:00:00.000 -> ')],
  [
    'series in rows',
    'sep=;\nSeries;Time [s];Value\nspeed;0;4 m/s\nx;0;9 bar\nspeed;1;3 m/s\nspeed;2;2 m/s\nspeed;3;1 m/s\n',
  ],
  ['a common name', 'Time (s),Vehicle Speed (kph),Distance (m)\n0,14.4,0\n1,10.8,1\n2,7.2,2\n3,3.6,3\n'],
  ['unpadded clocks', 'time,speed [m/s]\n9:5:58,4\n9:5:59,3\n9:6:0,2\n9:6:1,1\n'],
  ['hhmmss at midnight', 'time,speed [m/s]\n235958,4\n235959,3\n000000,2\n000001,1\n', { map: ['time=1:hhmmss'] }],
  ['rows by flag', `a,b\n${HEADER}7,7\n${ROWS}`, { headerRow: 2, dataRow: 4 }],
  ['a header by flag', `7,7\n${HEADER}${ROWS}`, { headerRow: 2 }],
])('%s read as the clean file does', async (_, text, options = {}) => {
  const read = await readWith(text, options);
  expect([samplesOf(read), reasonsOf(read)]).toEqual([{ speed: SPEED }, []]);
});

test.each([
  [`${HEADER}0,4\n1,3\ntime [s],speed [km/h]\n2,2\n3,1\n`, /line 4/],
  [`${HEADER}Gain,2\n${ROWS}`, /line 2.*--data-row/],
  [`${HEADER}0,4 m/s\n1,3 m/s\n2,2 m/s\n3,1 bar\n`, /line 5.*column's unit/],
  [`${HEADER}${ROWS}4,inf\n5,inf\n6,inf\n7,inf\n`, /4 of 8 cells/],
  ['time,speed [m/s]\n3857792700,4\n3857792701,3\n', /future.*2026-03-31.*time=1:labview/],
  ['time [hhmmss],speed [m/s]\n090559,4\n090560,3\n', /line 3.*hhmmss/],
])('what could be misread is refused: %#', (text, message) => expect(readWith(text)).rejects.toThrow(message));

test.each(['inf', '-Infinity', 'ovf', '#DIV/0!', '#¡VALOR!', '1.#INF'])(
  '%s is a missing sample, with a finding',
  async (cell) => {
    const read = await readWith(`${HEADER}0,4\n0.5,${cell}\n1,3\n2,2\n3,1\n`);
    expect([samplesOf(read), reasonsOf(read)]).toEqual([{ speed: SPEED }, ['cells-failed']]);
  },
);

test.each([
  ['Tue Mar 31 2026 11:05:00 GMT+0200 (Central European Summer Time)'],
  ['Tue Mar 31 11:05:00 CEST 2026'],
  ['Tue Mar 31 09:05:00 UTC 2026'],
  ['"Tue, 31 Mar 2026 06:05:00 -0300"'],
  ['"Tuesday, March 31, 2026 at 5:05:00 AM EDT"'],
  ['3857792700', { map: ['time=1:labview'] }],
  ['46112.3784722222', { map: ['time=1:excel'], timezone: 'UTC' }],
])('%s is dated', async (time, options = {}) => {
  const { recording } = await readWith(`time,speed [m/s]\n${time},4\n${time},\n`, options);
  expect(recording.startUs).toBe(Date.parse('2026-03-31T09:05:00Z') * 1000);
});

test('a date in the future is a finding', async () => {
  expect(reasonsOf(await readWith('time,speed [m/s]\n2126-01-01T00:00:00Z,4\n2126-01-01T00:00:01Z,3\n'))).toEqual([
    'dated-in-future',
  ]);
});

test('typed readings keep a last line with no line end', async () => {
  const { readings } = await readReadings(fileOf('braking_time [s]\n0.62\n0.65\n1.9'), {
    metrics: new Map([['braking_time', ['s']]]),
  });
  expect(readings.columns.get('braking_time').values).toEqual([0.62, 0.65, 1.9]);
});

test('a VBO file gives its trigger, its date in UTC, and no speed without satellites', async () => {
  const head =
    'File created on 31/03/2026 @ 20:59\n\n[header]\nsatellites\ntime\nvelocity kmh\n\n[column names]\nsats time velocity\n\n[data]\n';
  const read = await readWith(`${head}137 235959.00 036.000\n000 000000.00 000.000\n201 000001.00 018.000\n`);
  const { speed, brake_command } = samplesOf(read);
  expect([speed.flat(), brake_command.flat(), reasonsOf(read)]).toEqual([
    [0, 10, 2, 5],
    [0, 0, 1, 0, 2, 1],
    ['no-satellites'],
  ]);
  expect(read.recording.startUs).toBe(Date.parse('2026-03-31T23:59:59Z') * 1000);
});

test("a bench file keeps the mapping, which never overrules a file's own unit", async () => {
  const bench = parseBench(`${BENCH}file:\n  map: { time: "1:s", speed: "2:km/h" }\n  rate: 50\n`, 'b.yaml');
  expect(samplesOf(await readWith(ROWS, { bench })).speed[0][1]).toBeCloseTo(4 / 3.6);
  expect(samplesOf(await readWith(ROWS, { bench, map: ['speed=2:m/s'] })).speed).toEqual(SPEED);
  await expect(readWith(HEADER + ROWS, { bench })).rejects.toThrow(/the file says "m\/s"/);
});

test('a file that needs flags is refused with all of them', async () => {
  const error = await analyseFile(fileOf('0,4\n20,3\n40,2\n60,1\n'), parseBench(BENCH, 'b.yaml'), {}).catch(
    (one) => one,
  );
  expect(error.withCommand(['analyse', 'my run.csv'])).toMatch(
    /\n {2}benchcert analyse 'my run.csv' --map time=1:ms --map speed=2:m\/s$/,
  );
});

test.each([
  ['channels:\n\tspeed: { unit: m/s }\n', /b.yaml:5: .*with a tab/],
  ['channels:\n\u00a0\u00a0speed: { unit: m/s }\n', /b.yaml:5: .*non-breaking space/],
  ['title:\u00a0Rig\n', /b.yaml:4: .*non-breaking space/],
])('YAML says what only looks like a space: %#', (text, message) => {
  expect(() => parseBench(BENCH + text, 'b.yaml')).toThrow(message);
});
