import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { analyse, planOf, plotsOf } from '../../analysis/index.js';
import { exampleSettings, simulate } from '../../fixtures/simulators/index.js';
import { analyseFile } from '../../lab/files/analyse-file.js';
import { loadBench } from '../../lab/site/benches.js';
import { loadSite } from '../../lab/site/site.js';
import { renderCertificate } from '../../reports/certificate.js';
import { lacks } from '../support/needs.js';
import { readPdf } from '../support/pdf.js';
import { misplacedWords } from './boxes.js';

const benchOf = (name) => loadBench(name, loadSite({}));
const RIGS = [
  'brake-dynamometer',
  'counterbalance-hoist',
  'drum-tipper',
  'generic',
  'hydraulic-motor',
  'platform-lift',
];
const PROCEDURES = RIGS.flatMap((rig) => [...benchOf(rig).procedures.keys()].map((procedure) => [rig, procedure]));

async function inSpanish(result, plots) {
  const { pdf, warnings } = await renderCertificate({ result, plots, display: { language: 'es', units: 'us' } });
  const { text, words } = readPdf(pdf);
  expect(warnings).toEqual([]);
  expect(misplacedWords(words())).toEqual([]);
  expect(text).not.toMatch(/\b(the|of|and|time|speed|landing|parallel|mixed|assumed|undefined|NaN)\b|[a-z]_[a-z]/);
  // The source of a limit is quoted as the bench file has it.
  expect(text.replace('10 mm/min con', '')).not.toMatch(/\d\s(mm|m|bar|kPa|k?N|k?J|k?W|kg|°C|L\/min)(?![\p{L}])/u);
  return text;
}

function recorded(rig, procedure) {
  const bench = benchOf(rig);
  const test = { procedure, settings: exampleSettings(bench, procedure) };
  return {
    bench,
    test,
    recording: simulate({ bench, procedure, setup: planOf(bench, procedure, test.settings).setup, seed: 1 }),
  };
}

describe.skipIf(lacks('pdftotext', 'qpdf'))('in Spanish and US units, a certificate', () => {
  test.each(PROCEDURES)('of %s %s has its own method, and neither English nor SI', async (rig, procedure) => {
    const { bench, test, recording } = recorded(rig, procedure);
    const result = analyse(recording, bench, test);
    expect(await inSpanish(result, plotsOf(recording, bench, result))).not.toContain('define el archivo del banco');
  });

  test('names a missing channel', async () => {
    const { bench, test, recording } = recorded('brake-dynamometer', 'stop');
    const without = { ...recording, channels: new Map([...recording.channels].filter(([name]) => name !== 'speed')) };
    const result = analyse(without, bench, test);
    expect(await inSpanish(result, plotsOf(without, bench, result))).toMatch(
      /NO VÁLIDO.*necesita el canal «Velocidad»/,
    );
  });

  test('charts the columns of a table of readings against their limits', async () => {
    const path = fileURLToPath(new URL('../../fixtures/readings/platform-lift-parallel.csv', import.meta.url));
    const { result } = await analyseFile(path, benchOf('platform-lift'), { readings: true });
    expect(await inSpanish(result, [])).toMatch(/Figura \d\. Tiempo de recorrido[^F]*No superada.*Límite ≤ 6,3 s/);
  });
});
