import { expect, test } from 'vitest';
import { MAT_STRUCTS, matFiles, parquetFile } from '../../../support/binary-samples.js';
import { fuzzReader } from '../../../support/fuzz.js';
import { listedMdf, sortedMdf, unsortedMdf } from '../../../support/mdf.js';
import { lacksModule } from '../../../support/python.js';

async function expectSound(files: Buffer[]) {
  const { read, refused, faults } = await fuzzReader(files, { rounds: 1000 });
  expect(faults).toEqual([]);
  expect(Math.min(read, refused)).toBeGreaterThan(50);
}

test('a damaged MDF file is read or refused', () => expectSound([sortedMdf(), listedMdf(), unsortedMdf()]));

test.skipIf(lacksModule('scipy'))('a damaged MATLAB file is read or refused', () => expectSound(matFiles(MAT_STRUCTS)));

test('a damaged Parquet file is read or refused', () =>
  expectSound([parquetFile(), parquetFile('UNCOMPRESSED'), parquetFile('UNCOMPRESSED', 'DELTA_BINARY_PACKED')]));
