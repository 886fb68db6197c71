import { expect, onTestFinished, test } from 'vitest';
import { Archive } from '../../archive/runs/runs.js';
import { campaignSubject, originsOf } from '../../lab/documents/documents.js';
import { issueBy, renderDraft } from '../../lab/documents/issuing.js';
import { comparisonOf, openRuns } from '../../lab/history/comparison.js';
import { loadSite } from '../../lab/site/site.js';
import { renderComparison } from '../../reports/comparison/index.js';
import { dynamometer, simulatedStop } from '../support/campaign.js';
import { lacks } from '../support/needs.js';
import { readPdf } from '../support/pdf.js';
import { tempFolder } from '../support/temp.js';

const { settings, recording, result } = simulatedStop();

function campaign() {
  const archive = Archive.open(tempFolder());
  onTestFinished(() => archive.close());
  const content = { benchText: dynamometer.text, details: { settings, campaign: 'Q-1' }, recording, result };
  return { archive, seal: (key: string, more = {}) => archive.seal({ key, software: 'test', ...content, ...more }) };
}

test.skipIf(lacks('pdftotext', 'qpdf')).each([
  [
    'en',
    /Imported, [^:]*: stop 2\./,
    'Origin of the data – IMPORTED',
    'R00002.1 Imported on 2026-03-04 05:06:07 UTC from “old.csv”',
  ],
  [
    'es',
    /importados, [^:]*: frenada 2\./,
    'Origen de los datos – IMPORTADOS',
    'R00002.1 Importados el 2026-03-04 05:06:07 UTC de «old.csv»',
  ],
])('campaign and comparison reports mark an imported run, in %s', async (language, reason, row, origin) => {
  const { archive, seal } = campaign();
  const runs = [await seal('live'), await seal('old', { imported: { from: 'old.csv', at: '2026-03-04T05:06:07Z' } })];
  const display = { language, units: 'si' };

  const report = readPdf((await renderDraft(archive, campaignSubject(archive, 'Q-1'), { display })).pdf);
  expect(report.pages[0]).toMatch(reason);

  const content = { comparison: comparisonOf(archive, openRuns(archive, ['1', '2'])), overlays: [] };
  const comparison = readPdf((await renderComparison(content, { display, provenance: originsOf(archive, runs) })).pdf);
  expect(comparison.pages[0]).toContain(row);

  for (const { text } of [report, comparison]) {
    expect(text).toContain(origin);
    expect(text).not.toContain('R00001.1 Import');
  }
});

test('a report is not issued without a stop that was sealed while it was being drawn', async () => {
  const { archive, seal } = campaign();
  await seal('first');
  const subject = campaignSubject(archive, 'Q-1');
  const overtaken = { ...subject, render: (...given) => seal('late').then(() => subject.render(...given)) };
  const issuing = issueBy(loadSite({ data: archive.data }), archive, overtaken, { name: 'Engineer', options: {} });
  await expect(issuing).rejects.toThrow('R00002 has just joined "Q-1"');
  expect(subject.certificates()).toEqual([]);
});
