import { expect, test } from 'vitest';
import { readReadings } from '../../../ingest/files/index.js';
import { fileOf } from './support.js';

const read = (row: string) =>
  readReadings(fileOf(`stop,braking_time [s]\n1,2.1\n${row}\n3,2.2\n`), {
    metrics: new Map([['braking_time', ['s']]]),
  });

test('a reading numbered with a # is not dropped as a comment', async () => {
  await expect(read('#2,9.9')).rejects.toThrow(/line 3: "#2" could number a reading/);
  const { readings } = await read('# new pads, bedded in');
  expect(readings.columns.get('braking_time').values).toEqual([2.1, 2.2]);
});
