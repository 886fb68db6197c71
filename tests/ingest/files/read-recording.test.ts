import { describe, expect, test } from 'vitest';
import { describeMapping, readRecording } from '../../../ingest/files/index.js';
import { benchWith, read, samplesOf } from './support.js';

const HEADER = 'time [s],speed [km/h],pressure_in [bar],brake_command';
const ROWS = '0,36,1.5,0\n0.5,18,1250.5,1\n1,0,-0.25,1\n';
const CLEAN = `${HEADER}\n${ROWS}`;
const SPANISH = `Tiempo (s),VELOCIDAD (km/h),Presión entrada (bar),Orden de freno\n${ROWS}`;
const at = (...values) => values.map((value, i) => [i / 2, value]);
const EXPECTED = { speed: at(10, 5, 0), pressure_in: at(1.5e5, 1250.5e5, -0.25e5), brake_command: at(0, 1, 1) };
const european = (text) => text.replaceAll(',', ';').replaceAll('.', ',');
const timed = (header, ...times) => `${header},speed [m/s]\n${times.map((time) => `${time},1\n`).join('')}`;

describe('an ordinary file gives the same samples', () => {
  test.each(
    Object.entries({
      clean: CLEAN,
      'UTF-8 with a mark': `\ufeff${SPANISH}`,
      'decomposed accents': SPANISH.normalize('NFD'),
      'Windows-1252': Buffer.from(SPANISH, 'latin1'),
      'UTF-8 added to in Windows-1252': Buffer.concat([Buffer.from(SPANISH), Buffer.from('# señal\n', 'latin1')]),
      'UTF-16 LE': Buffer.from(`\ufeff${SPANISH}`, 'utf16le'),
      'UTF-16 BE with no mark': Buffer.from(SPANISH, 'utf16le').swap16(),
      CRLF: CLEAN.replaceAll('\n', '\r\n'),
      CR: CLEAN.replaceAll('\n', '\r'),
      'no last line end': CLEAN.trimEnd(),
      'zeros at the end': CLEAN + '\0'.repeat(500),
      tabs: CLEAN.replaceAll(',', '\t'),
      'spaces round cells': CLEAN.replaceAll(',', ' , '),
      'semicolons and decimal commas': european(CLEAN),
      'grouped thousands': european(CLEAN).replace('1250,5', '1.250,5'),
      'quoted decimal commas': CLEAN.replace(/[^,\n]+/g, (cell) => `"${cell.replace('.', ',')}"`),
      'exponents and signs': CLEAN.replace('1250.5', '+1.2505E+03').replace('-0.25', '−.25'),
      'title rows': `Stop nº 7, cold\nSerial,1234,,\nOperator,A,,\n\n${CLEAN}`,
      'a units row': `time,speed,pressure_in,brake_command\ns,[km/h],bar,-\n${ROWS}`,
      'units as suffixes': `time_s,velocity_km_h,pressure_in_bar,BrakeCommand\n${ROWS}`,
      'a commented header': `# logger 2\n# ${CLEAN}# end\n`,
      'a Markdown fence': `\`\`\`csv\n${CLEAN}\`\`\`\n`,
      'empty rows': `${CLEAN.replace('\n0.5', '\n\n,,,\n0.5')},,\n\n`,
      'words for commands': CLEAN.replace(',0\n', ',FALSE\n').replaceAll(',1\n', ',on\n'),
      'a column of notes': `${HEADER},note\n${ROWS.replace(',0\n', ',0,"a, ""b""\nc"\n')}`,
      'ISO time and semicolons': european(CLEAN).replace(/^(\d)(,5)?;/gm, '2026-03-31T10:00:0$1$2Z;'),
    }),
  )('%s', async (_, content) => {
    const result = await read(content);
    expect(samplesOf(result)).toEqual(EXPECTED);
    expect(result.recording.findings).toEqual([]);
  });

  test('no header, with --map', async () => {
    const map = ['time=1:s', 'speed=2:km/h', 'pressure_in=3:bar', 'brake_command=4'];
    expect(samplesOf(await read(ROWS, map))).toEqual(EXPECTED);
  });
});

describe('columns', () => {
  test("keep the bench file's names, whichever name the header uses", async () => {
    const bench = benchWith({ shaft: { unit: 'rpm', role: 'speed' }, oil_level: { unit: 'mm' } });
    const { recording } = await read('time_s,Velocidad (rps),OIL LEVEL (in)\n0,1,1\n', [], bench);
    expect(recording.channels.get('shaft')).toMatchObject({ unit: 'rad/s', givenUnit: 'rps' });
    expect(recording.channels.get('shaft').values[0]).toBeCloseTo(2 * Math.PI, 12);
    expect(recording.channels.get('oil_level').values[0]).toBe(0.0254);
    await expect(read('time_s,speed_kmh\n0,1\n', [], bench)).rejects.toThrow('an angular speed is needed');
  });

  test('are brought in or left out by --map, and the mapping says so', async () => {
    const content = 'time_ms,speed_mps,speed_setpoint,tilt_deg,temp_x,temp_1\n0,1,2,180,4,5\n';
    const result = await read(content, ['tilt=tilt_deg', 'temperature=-']);
    expect(result.recording.channels.get('tilt').values[0]).toBeCloseTo(Math.PI, 12);
    expect(describeMapping(result.mapping).split('\n')).toEqual([
      'column 1 ("time_ms")   → time in ms',
      'column 2 ("speed_mps") → speed in mps',
      'column 4 ("tilt_deg")  → tilt in deg (--map)',
      'ignored: column 3 ("speed_setpoint"), column 5 ("temp_x"), column 6 ("temp_1")',
    ]);
  });

  test('with empty cells have their own time base', async () => {
    const result = await read('time [s],speed [m/s],position [m]\n0,1,\n0,,7\n0.5,2,NaN\n1,,8\n');
    expect(samplesOf(result).speed).toEqual(at(1, 2));
    expect(samplesOf(result).position.flat()).toEqual([0, 7, 1, 8]);
    expect(result.recording.findings).toEqual([]);
  });
});

describe('time', () => {
  // date -u -d @1700000000 is 2023-11-14 22:13:20.
  test.each([
    ['time', '1700000000.000001', '1700000000.250001', 1700000000000001],
    ['time [ms]', '1700000000000', '1700000000250', 1.7e15],
    ['timestamp', '1700000000000000000', '1700000000250000000', 1.7e15],
    ['time (UTC)', '2023-11-14T22:13:20.000001Z', '2023-11-14 19:13:20.250001-03:00', 1700000000000001],
    ['time', '2023-11-14 23:59:59.9', '2023-11-15 00:00:00.15', null],
    ['time', '10:00:00', '10:00:00.25', null],
    ['time [ms]', '0', '250', null],
  ])('%s from %s', async (header, first, second, startUs) => {
    const { recording } = await read(timed(header, first, second));
    expect([...recording.channels.get('speed').time]).toEqual([0, 0.25]);
    expect(recording.startUs).toBe(startUs);
  });

  test('that repeats keeps the first sample, with a finding', async () => {
    const result = await read('time [s],speed [m/s]\n0,1\n0,9\n0.5,2\n');
    expect(samplesOf(result)).toEqual({ speed: at(1, 2) });
    expect(result.recording.findings).toMatchObject([
      { reason: 'repeated-times', channel: 'speed', details: { count: 1 } },
    ]);
  });
});

describe('the last line', () => {
  const whole = `time [s],speed [m/s]\n${Array.from({ length: 30 }, (_, i) => `${i},25.125\n`).join('')}`;

  test.each(['30', '30,', '30,2', '30,25.1', '30,2e', '30,"25', '30\n', '30,2\0\0'])('%j is left out', async (end) => {
    const { recording } = await read(whole + end);
    expect(recording.channels.get('speed').values).toHaveLength(30);
    expect(recording.findings).toMatchObject([{ reason: 'last-line-cut', details: { line: 32 } }]);
  });

  test('is kept when it lacks only its line end', async () => {
    expect(samplesOf(await read(`${whole}30,25.500`)).speed.at(-1)).toEqual([30, 25.5]);
  });
});

test.each([
  [CLEAN.replace('18', 'x18'), [], /run\.csv, line 3, column 2 \("speed \[km\/h\]"\): "x18" is not a number/],
  [CLEAN.replace('0,36,1.5', '0,?,?'), [], /line 2, column 2.*not a number/],
  [CLEAN.replace('18', '1e999'), [], /line 3, column 2.*not a number/],
  [CLEAN.replace('0.5,', '#REF!,'), [], /line 3, column 1.*not a number/],
  [CLEAN.replace('18,', ''), [], /line 3, column 4.*stops after 3 of 4 cells/],
  [CLEAN.replace('1250.5', '1250,5'), [], /line 3: the row has 5 cells/],
  [CLEAN.replace('1250.5', '"1,250"'), [], /line 3, column 3.*"1,250" is ambiguous/],
  [european(CLEAN).replace('1250,5', '1.250'), [], /line 3, column 3.*"1.250" is ambiguous/],
  [CLEAN.replace('18', '"18'), [], /line 3: a quote is never closed/],
  [CLEAN.replace('0.5,', '2,'), [], /line 4, column 1.*goes back by 1 s from line 3/],
  [CLEAN.replace('0.5,', ','), [], /line 3, column 1.*no time/],
  [CLEAN.replace('km/h', 'furlongs'), [], /line 1, column 2.*unknown unit "furlongs".*--map speed=2:UNIT/],
  [CLEAN.replace(' [km/h]', '_rmp'), [], /column 2.*unknown unit "rmp"/],
  [CLEAN.replace('km/h', 'bar'), [], /column 2.*is a pressure/],
  [CLEAN.replace(' [bar]', ''), [], /column 3.*pressure_in has no unit/],
  [CLEAN.replace(' [s]', ''), [], /column 1.*time has no unit/],
  [CLEAN.replace('pressure_in', 'Presión'), [], /column 3.*could be pressure_in or pressure_out/],
  [CLEAN.replace('pressure_in [bar]', 'velocity_mph'), [], /column 2 .* and column 3 .* could each be speed/],
  [`${HEADER}\ns,km/h,psi,\n${ROWS}`, [], /column 3.*header says "bar" and the row below "psi"/],
  [
    timed('time', '01/02/2026 10:00:00'),
    [],
    /line 2, column 1.*--date-order dmy for 2026-02-01, or mdy for 2026-01-02/,
  ],
  [timed('time', '2026-02-30T10:00:00Z'), [], /line 2, column 1/],
  [timed('time', '2026-02-03T10:00:00Z', '2026-02-03T10:00:01'), [], /line 3.*time zone/],
  [timed('time [s]', 0, 0, 0, 1, 1, 1), [], /more decimals/],
  [ROWS, [], /no column is the time.*4 columns and no header/],
  [`x${ROWS}`, ['time=1:s', 'speed=2:m/s'], /line 1, column 1: "x0" is not a number/],
  ['time [s],other\n0,1\n', [], /no column is a channel of bench test/],
  ['time [s],other\n0,1\n', ['tilt=2'], /tilt has no unit/],
  [CLEAN, ['speed=v'], /has no column "v".*2 "speed \[km\/h\]"/],
  [CLEAN, ['speed'], /must be CHANNEL=COLUMN/],
  [CLEAN, ['speed=2', 'speed=3'], /speed twice/],
  ['', [], /is empty/],
  [`${HEADER}\n`, [], /has no data/],
  ['PK\x03\x04\x14\0\0\0\x08\0', [], /is a damaged workbook or zip archive.*as CSV/],
  [`${'1,'.repeat(1001)}\n`, [], /limit of 1000 columns/],
  [CLEAN + 'x'.repeat(2e6), [], /line 5.*limit of 1000000 characters/],
])('refusal %# names its cause', async (content, map, message) => {
  await expect(read(content, map)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
});

test('a path that is no file is refused', async () => {
  await expect(readRecording('absent.csv', { bench: benchWith() })).rejects.toThrow('no such file');
  await expect(readRecording('.', { bench: benchWith() })).rejects.toThrow('is a folder');
});
