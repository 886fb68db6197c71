import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { readReadings } from '../../../ingest/files/index.js';
import { benchWith, fileOf, readWith, samplesOf } from './support.js';

const tabbed = (text) => text.replaceAll('|', '\t');

describe('a workbook', () => {
  // Written by openpyxl.
  const workbook = readFileSync(new URL('samples/workbook.xlsx', import.meta.url));

  test('is read past its titles, with date cells to the millisecond', async () => {
    const result = await readWith(workbook, { sheet: 'ensayo 1', timezone: 'UTC' });
    expect(result.recording.startUs).toBe(Date.parse('2026-03-31T23:59:59.980Z') * 1000);
    expect(samplesOf(result)).toEqual({
      speed: Array.from({ length: 50 }, (_, i) => [i / 1000, 1.125 + i]),
      brake_command: Array.from({ length: 50 }, (_, i) => [i / 1000, i < 25 ? 0 : 1]),
    });
  });

  test('may have date and time in a column each', async () => {
    const result = await readWith(workbook, { sheet: '3', timezone: '-03:00' });
    expect(result.recording.startUs).toBe(Date.parse('2026-02-01T13:00:00Z') * 1000);
    expect(samplesOf(result).speed.flat()).toEqual([0, 0, 0.01, 1, 0.02, 2]);
  });

  test.each([
    [undefined, /several sheets: 2 "Ensayo 1", 3 "Ensayo 2", 4 "Roto"; choose one with --sheet/],
    ['Datos', /no sheet "Datos"/],
  ])('with --sheet %s is refused', (sheet, message) => expect(readWith(workbook, { sheet })).rejects.toThrow(message));

  test("a formula's error is a missing sample", async () => {
    const { findings } = (await readWith(workbook, { sheet: 'Roto' })).recording;
    expect(findings).toMatchObject([{ reason: 'cells-failed', details: { cell: '#DIV/0!', line: 3, count: 1 } }]);
  });

  test.each([
    ['states a huge size', 4e8, /limit of 300 MB unpacked/],
    ['understates its size', 10, /more than it states/],
  ])('that %s is refused', async (_, size, message) => {
    const zip = Buffer.from(zipSync({ 'xl/workbook.xml': new Uint8Array(1e6).map((_, i) => Math.sin(i) * 1e9) }));
    zip.writeUInt32LE(size, zip.lastIndexOf('PK\x01\x02') + 24);
    await expect(readWith(zip)).rejects.toThrow(message);
  });

  test('with one cell in the far corner is refused', async () => {
    const xml = '<worksheet><sheetData><row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData></worksheet>';
    const zip = zipSync({ ...unzipSync(workbook), 'xl/worksheets/sheet1.xml': strToU8(xml) });
    await expect(readWith(zip)).rejects.toThrow('million cells');
  });
});

describe('a LabVIEW file', () => {
  const top = (mode) => `LabVIEW Measurement|\nSeparator|Tab\nX_Columns|${mode}\n***End_of_Header***|\n`;
  const segment = (second, x0, rows) =>
    `|\nChannels|1|\nDate|2026/03/31|\nTime|10:00:0${second}|\nY_Unit_Label|m/s|\nX0|${x0}|\nDelta_X|0,5|\n` +
    `***End_of_Header***||\nX_Value|Speed|Comment\n${rows}`;

  test.each([
    ['No', 'start again', segment(0, 0, '|1\n|1,250\n') + segment(2, 0, '|3\n|4\n')],
    ['No', 'carry on', segment(0, 0, '|1\n|1,250\n') + segment(0, 2, '|3\n|4\n')],
    ['One', 'start again', segment(0, 0, '0|1\n0,5|1,250\n') + segment(2, 0, '0|3|note\n0,5|4\n')],
    ['One', 'carry on', segment(0, 0, '0|1\n0,5|1,250\n') + segment(2, 2, '2|3\n2,5|4\n')],
  ])('with X_Columns %s, whose segments %s', async (mode, _, body) => {
    const result = await readWith(tabbed(top(mode) + body), { timezone: 'UTC' });
    expect(samplesOf(result).speed.flat()).toEqual([0, 1, 0.5, 1.25, 2, 3, 2.5, 4]);
    expect(result.recording.startUs).toBe(Date.parse('2026-03-31T10:00:00Z') * 1000);
  });

  test('with X_Columns Multi gives each channel its own times, and leaves out a cut line', async () => {
    const header =
      'Channels|2\nY_Unit_Label|m/s||bar\n***End_of_Header***\nX_Value|Speed|X_Value|Inlet pressure|Comment\n';
    const result = await readWith(tabbed(`${top('Multi')}${header}0|1|0|5\n1|2|0.25|6\n||0.5|7\n||0.75|8`));
    expect(samplesOf(result).speed.flat()).toEqual([0, 1, 1, 2]);
    expect(samplesOf(result).pressure_in.flat()).toEqual([0, 5e5, 0.25, 6e5, 0.5, 7e5]);
    expect(result.recording.findings).toMatchObject([{ reason: 'last-line-unended' }]);
  });
});

test('catman channels are never read against the time of another rate', async () => {
  const top = 'HBM_CATMAN_DATAFILE_40\n\nSEPARATOR: 9\nMAXLINES: 2\n\nTime 1 CH=1|Speed CH=2|Torque CH=3\ns|m/s|Nm\n';
  const content = tabbed(`${top}dt =20 ms|dt =20 ms|dt =1 ms\n\n0|1,125|7\n0,02|2,125|8\n`);
  await expect(readWith(content)).rejects.toThrow(/column 3.*another sample rate/);
  expect(samplesOf(await readWith(content, { map: ['torque=-'] })).speed.flat()).toEqual([0, 1.125, 0.02, 2.125]);
});

test("catman's own rate wins over --rate, and a note says so", async () => {
  const content = tabbed('HBM_CATMAN_DATAFILE_40\n\nSEPARATOR: 9\nMAXLINES: 2\n\nSpeed CH=1\nm/s\ndt =20 ms\n\n1\n2\n');
  const read = await readWith(content, { rate: 1000 });
  expect(samplesOf(read).speed.flat()).toEqual([0, 1, 0.02, 2]);
  expect(read.mapping.notes).toContain('--rate is not used: the file has its own time');
});

describe('an InfluxDB export', () => {
  const [T0, T1] = ['2023-11-14T22:13:20Z', '2023-11-14T22:13:20.000001000Z'];
  const [N0, N1] = ['1700000000000000000', '1700000000000001000'];
  const long = (type, ...rows) =>
    `#group,false,false,false,false,true,true,true\n#datatype,string,long,dateTime:RFC3339,${type},string,string,string\n` +
    `#default,_result,,,,,,\n,result,table,_time,_value,_field,_measurement,bench\n${rows.map((row) => `,,0,${row}\n`).join('')}\n`;

  test.each(
    Object.entries({
      'long, in several tables':
        long('double', `${T0},1.125,speed_mps,samples,a`, `${T1},2,speed_mps,samples,a`) +
        long('string', `${T0},"two\nlines",note,samples,a`) +
        long('boolean', `${T1},true,brake_command,samples,a`),
      pivoted: `,result,table,_time,bench,speed_mps,brake_command\r\n,_result,0,${T0},a,1.125,\r\n,_result,0,${T1},a,2,1\r\n`,
      InfluxQL: `name,time,bench,brake_command,speed_mps\nsamples,${N0},a,,1.125\nsamples,${N1},a,1,2\n`,
      'InfluxQL, a measurement for each': `name,tags,time,value\nspeed_mps,b=a,${N0},1.125\nspeed_mps,b=a,${N1},2\nname,tags,time,value\nbrake_command,b=a,${N1},1\n`,
    }),
  )('%s', async (_, content) => {
    const result = await readWith(content);
    expect(result.recording.startUs).toBe(1.7e15);
    expect([samplesOf(result).speed.flat(), samplesOf(result).brake_command]).toEqual([
      [0, 1.125, 1e-6, 2],
      [[1e-6, 1]],
    ]);
  });

  test('of two benches is never read as one', async () => {
    const content = `name,time,bench,speed_mps\nsamples,${N0},a,1\nsamples,${N1},b,2\n`;
    await expect(readWith(content)).rejects.toThrow(/bench=a.*bench=b.*could each be speed/);
    expect(samplesOf(await readWith(content, { map: ['speed=3'] })).speed).toEqual([[0, 2]]);
  });

  test('that broke off is refused', async () => {
    const content = `${long('double', `${T0},1,speed_mps,samples,a`)},error,reference\n,out of memory,\n`;
    await expect(readWith(content)).rejects.toThrow('out of memory');
  });
});

test.each([
  'time [s] speed [m/s]\n0 1.5\n0.5 2\n',
  '# time_s   speed_mps\n   0,0     1,5 \n   0,5     2,0 \n',
  'Stop 7 of 9\ntime speed\n[s] [m/s]\n0 1.5\n0.5 2\n',
  'date time speed(m/s)\n2026-03-31 10:00:00.0 1.5\n2026-03-31 10:00:00.5 2\n',
])('spaces separate %j', async (content) => {
  expect(samplesOf(await readWith(content)).speed.flat()).toEqual([0, 1.5, 0.5, 2]);
});

test.each(['Total', 'Promedio:', 'Mean'])('a row labelled %s is not taken for a reading', async (label) => {
  const path = fileOf(`run,travel_time [s]\n1,7.5\n2,7.7\n${label},7.6\n`);
  await expect(readReadings(path, { metrics: new Map([['travel_time', ['s']]]) })).rejects.toThrow(/line 4.*summary/);
});

test("the rigs' own channels are known in English and Spanish", async () => {
  const bar = { unit: 'bar' };
  const own = {
    tilt: { unit: 'deg' },
    pressure_cap: bar,
    pressure_rod: bar,
    pressure_pump: bar,
    flow: { unit: 'lpm' },
  };
  for (const names of [
    'INCLINACIÓN (°);Presión lado émbolo (psi);Presion vastago [bar];presion_bomba_psi;Caudal (l/min)',
    'Tilt angle [deg];Cap-end pressure (psi);rod_pressure_bar;Pump pressure (psi);Flow rate (gpm)',
  ]) {
    const { recording } = await readWith(`t [s];${names}\n0;1;2;3;4;5\n`, { bench: benchWith(own) });
    expect([...recording.channels.keys()]).toEqual(Object.keys(own));
  }
});

test.each(['1250', '12.5', '12.125', '1.25e-10'])(
  'a last line cut anywhere in %s gives no other value',
  async (number) => {
    for (let length = 1; length <= number.length; length++) {
      const result = await readWith(
        `time [s],speed [m/s]\n0.0,${number}\n0.5,${number}\n1.0,${number.slice(0, length)}`,
      );
      const whole = length === number.length;
      expect(samplesOf(result).speed.map(([, value]) => value)).toEqual(Array(whole ? 3 : 2).fill(Number(number)));
      expect(result.recording.findings).toHaveLength(whole ? 0 : 1);
    }
  },
);

test.each([
  ['TDSh\x0e\0\0\0', /index of a TDMS.*\.tdms/],
  ['\x89HDF\r\n\x1a\n', /HDF5/],
  ['\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1', /\.xls.*save it as \.xlsx/],
  ['%PDF-1.7\n', /PDF/],
  [gzipSync('1,2\n'), /gzip.*gunzip/],
  [zipSync({ mimetype: strToU8('application/vnd.oasis.opendocument.spreadsheet') }, { level: 0 }), /\.ods/],
  [zipSync({ 'run.csv': strToU8('1,2\n') }), /zip archive; unpack/],
])('foreign format %# is named, with a way out', async (content, message) => {
  await expect(readWith(typeof content === 'string' ? Buffer.from(content, 'latin1') : content)).rejects.toThrow(
    message,
  );
});
