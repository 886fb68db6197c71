import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { openTable } from '../../../ingest/files/formats/index.js';
import { inspectFile } from '../../../ingest/files/inspect.js';
import { partsOf } from '../../../ingest/files/parts.js';
import { MAT_STRUCTS, matFiles, parquetFile } from '../../support/binary-samples.js';
import { listedMdf, Mdf, pack, START, sortedMdf, TIME, unsortedMdf } from '../../support/mdf.js';
import { lacksShared, sharedPath } from '../../support/needs.js';
import { lacksModule } from '../../support/python.js';
import { benchWith, fileOf, read, samplesOf } from './support.js';

/** Every column of numbers, by its header, as the file has it. */
async function columnsOf(path: string) {
  const file = await openTable(path);
  const requests = file.headings
    .filter(({ numeric }) => numeric)
    .map((heading) => ({ heading, kind: 'number', lenient: true }));
  const all = {};
  for (const part of partsOf(file, requests)) {
    const { columns } = await file.read(part);
    for (const [k, { heading }] of part.entries()) all[heading.header] = [...columns[k].values];
  }
  return all;
}

const isCut = ({ recording }) => recording.findings.some(({ message }) => /cut short/.test(message));

describe('MDF 4', () => {
  const speed = [
    [0, 10],
    [0.5, 9],
    [1.5, 7],
  ];

  test.each([
    ['one block', sortedMdf()],
    ['lists of plain, deflated and transposed blocks', listedMdf()],
  ])('%s gives converted, valid, dated samples', async (_, bytes) => {
    const got = await read(bytes);
    expect(samplesOf(got)).toEqual({ speed });
    expect(got.recording).toMatchObject({ startUs: Date.parse(START) * 1000, findings: [] });
  });

  test('the groups of an unsorted file keep their own times', async () => {
    expect(samplesOf(await read(unsortedMdf()))).toEqual({
      speed: [
        [0.01, 5],
        [0.03, 4],
        [0.07, 3],
      ],
      brake_pressure: [
        [0, 70],
        [0.1, 80],
      ],
    });
  });

  test('a file cut short, or never finalised, gives its whole records and says so', async () => {
    const cut = await read(sortedMdf().subarray(0, -3));
    expect([samplesOf(cut).speed, isCut(cut)]).toEqual([speed.slice(0, 2), true]);
    const open = sortedMdf();
    open.write('UnFinMF ');
    open.writeUInt16LE(5, 60);
    open.writeUInt32LE(24, open.indexOf('##DT') + 8);
    const all = await read(open);
    expect([samplesOf(all).speed, isCut(all)]).toEqual([speed, true]);
  });

  const one = (channel, records: Buffer[]) => {
    const file = new Mdf();
    const group = file.group({ count: records.length, bytes: 8 + records[0].length }, [
      TIME,
      { name: 'speed', offset: 8, ...channel(file) },
    ]);
    return file.finish(group, { last: Buffer.concat(records.flatMap((record, k) => [pack('d', k), record])) });
  };

  test('a channel named like a time is no rival to the master', async () => {
    const bytes = one(() => ({ name: 'Epoch', unit: 's' }), [pack('B', 5), pack('B', 6)]);
    expect(samplesOf(await read(bytes, ['speed=Epoch:m/s'])).speed).toEqual([
      [0, 5],
      [1, 6],
    ]);
    const { time } = await inspectFile(fileOf(bytes), { bench: benchWith() });
    expect(time).toMatchObject({ end_s: 1, started_at: START });
  });

  test.each([
    ['rational', (f) => f.conversion(2, [1, 0, 0, 0, 0, 2]), [0, 2, 8, 50]],
    ['interpolated', (f) => f.conversion(4, [1, 10, 5, 50]), [10, 20, 40, 50]],
    ['nearest', (f) => f.conversion(5, [0, 7, 4, 9]), [7, 7, 9, 9]],
    ['by ranges', (f) => f.conversion(6, [0, 2, 5, 3, 4, 6, -1]), [5, 5, 6, -1]],
    ['named states', (f) => f.conversion(7, [0], { references: [f.text('off'), 0] }), [0, 2, 4, 10]],
    [
      'scaled but for an error',
      (f) => f.conversion(7, [10], { references: [f.text('error'), f.conversion(1, [0, 3])] }),
      [0, 6, 12, Number.NaN],
    ],
  ])('a conversion that is %s', async (_, conversion, expected) => {
    const bytes = one(
      (file) => ({ conversion: conversion(file) }),
      [0, 2, 4, 10].map((raw) => pack('B', raw)),
    );
    expect((await columnsOf(fileOf(bytes))).speed).toEqual(expected);
  });

  test.each([
    [{ data: 2, shift: 4, bits: 12 }, 'e5ff', -2],
    [{ data: 1, shift: 2, bits: 10 }, 'f40f', 259],
    [{ data: 3, bits: 64 }, 'fffffffffffffffd', -3],
    [{ data: 5, bits: 32 }, '3fc00000', 1.5],
    [{ data: 4, bits: 16 }, '00c1', -2.5],
  ])('a number stored as %o', async (layout, hex, value) => {
    expect((await columnsOf(fileOf(one(() => layout, [Buffer.from(hex, 'hex')])))).speed).toEqual([value]);
  });

  test('what is not supported is refused by name', async () => {
    await expect(
      read(one((file) => ({ unit: 'm/s', conversion: file.conversion(3, []) }), [pack('B')])),
    ).rejects.toThrow(/speed.*conversion \(formula\)/);
    await expect(read(one(() => ({ name: 'CAN_DataFrame', data: 10 }), [pack('B')]))).rejects.toThrow('raw bus log');
    await expect(read(Buffer.concat([Buffer.from('MDF     3.30    ')], 300))).rejects.toThrow('MDF 3.30');
  });
});

describe.skipIf(lacksModule('scipy'))('MATLAB', () => {
  test('structs keep their own times, matrices give their lines, and a cut leaves what came before it', async () => {
    const [plain, packed, table, , simulink] = matFiles(
      MAT_STRUCTS,
      "{'data': np.array([[0, 9], [1, 8], [2, 7.]])}",
      "{'out': {'time': [0., 2], 'signals': {'values': [36., 72], 'label': 'speed', 'unit': 'km/h'}}}",
    );
    for (const bytes of [plain, packed]) {
      expect(samplesOf(await read(bytes))).toEqual({
        speed: [
          [0, 3],
          [0.5, 2],
          [1, -1],
        ],
        brake_pressure: [
          [0, 1e5],
          [0.8, 2.5e5],
        ],
      });
    }
    await expect(read(plain, ['torque=notes:N·m'])).rejects.toThrow('cell array');
    expect(samplesOf(await read(simulink))).toEqual({
      speed: [
        [0, 10],
        [2, 20],
      ],
    });
    const map = ['time=data#1:s', 'speed=data#2:m/s'];
    expect(samplesOf(await read(table, map)).speed).toEqual([
      [0, 9],
      [1, 8],
      [2, 7],
    ]);
    const cut = await read(table.subarray(0, -5), map);
    expect([samplesOf(cut).speed, isCut(cut)]).toEqual([
      [
        [0, 9],
        [1, 8],
      ],
      true,
    ]);
  });
});

describe('Parquet', () => {
  test.each([
    ['SNAPPY', undefined],
    ['UNCOMPRESSED', 'PLAIN'],
    ['SNAPPY', 'DELTA_BINARY_PACKED'],
  ])('%s, %s: stamps are the time, and a null is no sample', async (codec, encoding) => {
    const got = await read(parquetFile(codec, encoding));
    const rows = Array.from({ length: 40 }, (_, k) => k);
    expect(samplesOf(got)).toEqual({
      speed: rows.filter((k) => k !== 1).map((k) => [k / 100, k % 4]),
      brake_command: rows.map((k) => [k / 100, k > 1 ? 1 : 0]),
    });
    expect(got.recording.startUs).toBe(Date.UTC(2024, 2, 5, 10) * 1000);
  });

  test('a file without its end is refused, and text that starts like one is text', async () => {
    await expect(read(parquetFile().subarray(0, -9))).rejects.toThrow('Parquet file cut short');
    expect(samplesOf(await read('PAR1,time [s],speed [m/s]\n1,0,2\n1,1,3\n')).speed).toHaveLength(2);
  });
});

describe.skipIf(lacksShared)('public files give their known values', () => {
  const at = (name: string) => sharedPath(`data/formats/${name}`);

  test('MDF', async () => {
    const types = await columnsOf(at('mdf4/all_datatypes_test.mf4'));
    for (const bits of [8, 16, 32, 64])
      expect([types[`int${bits}_data`], types[`uint${bits}_data`]]).toEqual([
        [-2, 4],
        [2, 4],
      ]);
    const { time } = await columnsOf(at('mdf4/simple.mf4'));
    expect([time.length, ...time.slice(0, 3)]).toEqual([563, 0, 17905500, 30515300]);
    await expect(read(readFileSync(at('mdf4/simple.mf4')), ['speed=acc_x:m/s'])).rejects.toThrow('time has no unit');
    await expect(openTable(at('mdf4/css_gps_raw_can_164.MF4'))).rejects.toThrow('raw bus log');
    const { Latitude } = await columnsOf(at('mdf4/css_gps_decoded_164.mf4'));
    const twin = (await columnsOf(at('mat/css_gps_164.mat'))).Latitude;
    expect([Latitude[0], Latitude.at(-1)]).toEqual([twin[0], twin.at(-1)]);
  });

  test('MATLAB', async () => {
    for (const name of ['6.1_SOL2', '7.4_GLNX86']) {
      expect((await columnsOf(at(`mat/testdouble_${name}.mat`))).testdouble).toEqual(
        Array.from({ length: 9 }, (_, k) => (k * Math.PI) / 4),
      );
    }
    expect((await columnsOf(at('mat/teststruct_7.4_GLNX86.mat'))).doublefield).toEqual([
      Math.SQRT2,
      expect.closeTo(Math.E, 14),
      Math.PI,
    ]);
    await expect(openTable(at('mat/testhdf5_7.4_GLNX86.mat'))).rejects.toThrow('MATLAB 7.3');
  });

  test('Parquet', async () => {
    const { f32, f64 } = await columnsOf(at('parquet/byte_stream_split.zstd.parquet'));
    expect([f32[0], f32[299], f64[0], f64[299]]).toEqual([
      1.764052391052246, 0.3700558841228485, -1.3065268517353166, -0.17858909208732915,
    ]);
    const held = (await columnsOf(at('parquet/int32_with_null_pages.parquet'))).int32_field.filter(Number.isFinite);
    expect([held.length, Math.min(...held), Math.max(...held)]).toEqual([725, -2136906554, 2145722375]);
  });
});
