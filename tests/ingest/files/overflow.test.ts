import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { analyse } from '../../../analysis/index.js';
import { readRecording } from '../../../ingest/files/read-recording.js';
import { ownBench } from '../../support/own-bench.js';
import { tempFolder } from '../../support/temp.js';

test.each([
  ['max(p)', 'inconclusive'],
  ['mean(p)', 'pass'],
])('with one cell that overflowed, an upper limit on %s is %s', async (formula, verdict) => {
  const path = join(tempFolder(), 'run.csv');
  const rows = Array.from(
    { length: 500 },
    (_, i) => `${i / 50},${i === 250 ? 'ovf' : 100 + i / 50 + Math.sin(i * i) / 9}\n`,
  );
  writeFileSync(path, `time [s],p [bar]\n${rows.join('')}`);
  const bench = ownBench({
    channels: 'p: { unit: bar, accuracy: 1 bar }',
    metrics: `m: { unit: bar, formula: ${formula} }`,
    more: 'requirements: [{ metric: m, max: 150 bar, source: Test }]',
  });
  expect(analyse((await readRecording(path, { bench })).recording, bench).verdict).toBe(verdict);
});
