import { expect, test } from 'vitest';
import { compareRuns, type RunToCompare } from '../../analysis/history/compare.js';
import { overlaysOf } from '../../analysis/plots/overlay.js';
import { renderComparison } from '../../reports/comparison/index.js';
import { lacks } from '../support/needs.js';
import { readPdf } from '../support/pdf.js';
import { misplacedWords } from './boxes.js';
import { result, resultOf, speedPlot, start, stopAt } from './read-example.js';

test.skipIf(lacks('pdftotext', 'qpdf'))("a comparison keeps a snub's values apart from the stop's", async () => {
  const runs = [result, resultOf([start, stopAt(20, 3.3)])].map(
    (own, i): RunToCompare => ({
      name: `R0000${i + 1}`,
      result: own,
      ...{ specimen: null, serial_number: null, operator: null, voided: null, superseded_by: null },
      ...{ bench_sha256: 'b'.repeat(64), manifest_sha256: 'a'.repeat(64) },
    }),
  );
  const plot = speedPlot();
  const overlays = overlaysOf([[plot], [{ ...plot, events: plot.events.filter(({ kind }) => kind !== 'snub') }]]);
  const { text, words } = readPdf((await renderComparison({ comparison: compareRuns(runs), overlays }, {})).pdf);
  expect(text).toContain('Initial speed (snub), m/s 40.00 ± 0.11 –');
  expect(text).toContain('Initial speed (stop), m/s 30.00 ± 0.11 30.00 ± 0.11');
  expect(text).toContain('Speed (stop)');
  expect(misplacedWords(words())).toEqual([]);
});
