/** MATLAB and Parquet files, written by other people's programs. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { python } from './python.js';
import { tempFolder } from './temp.js';

/** Each is the text of a Python dict of variables, saved by SciPy plain and then compressed. */
export function matFiles(...variables: string[]): Buffer[] {
  const folder = tempFolder();
  python(
    `import numpy as np, scipy.io
for k, variables in enumerate([${variables.join(',')}]):
  for packed in (0, 1): scipy.io.savemat(f'{2 * k + packed}.mat', variables, do_compression=packed)`,
    folder,
  );
  return Array.from({ length: 2 * variables.length }, (_, k) => readFileSync(join(folder, `${k}.mat`)));
}

export const MAT_STRUCTS = `{
  'fast': {'time_s': [0, .5, 1], 'speed_m_s': np.int16([3, 2, -1])},
  'slow': {'time_ms': [0., 800], 'brake_pressure_bar': np.float32([1, 2.5]), 'gain': 2},
  'notes': np.array(['a', 1], dtype=object), 'title': 'Stop 1'}`;

/** Forty rows at 100 Hz from 2024-03-05T10:00Z, in two row groups. The speed is the row's number modulo 4, and missing in row 1. */
export function parquetFile(codec = 'SNAPPY', encoding = undefined): Buffer {
  const rows = Array.from({ length: 40 }, (_, k) => k);
  const columnData = [
    {
      name: '__index_level_0__',
      type: 'TIMESTAMP',
      data: rows.map((k) => new Date(Date.UTC(2024, 2, 5, 10) + 10 * k)),
    },
    { name: 'speed [m/s]', type: 'INT32', encoding, data: rows.map((k) => (k === 1 ? null : k % 4)) },
    { name: 'brake_command', type: 'BOOLEAN', data: rows.map((k) => k > 1) },
    { name: 'remark', type: 'STRING', data: rows.map(() => 'none') },
  ];
  return Buffer.from(parquetWriteBuffer({ columnData, codec, rowGroupSize: 25 }));
}
