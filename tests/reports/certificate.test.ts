import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { finding } from '../../core/run/findings.js';
import { renderCertificate } from '../../reports/certificate.js';
import { lacks } from '../support/needs.js';
import { readPdf } from '../support/pdf.js';
import { misplacedWords } from './boxes.js';
import { check, crowded, metric, plots, result, stop } from './example.js';

async function read(changes = {}, options = {}) {
  const input = {
    result: { ...result, ...changes },
    plots,
    number: '2026-0042',
    authorisedBy: { name: 'Signatory' },
    ...options,
  };
  const { pdf, warnings } = await renderCertificate(input);
  return { ...readPdf(pdf), warnings };
}

describe.skipIf(lacks('pdftotext', 'qpdf'))('a certificate', () => {
  test('says on its first page what was tested, the verdict and why', async () => {
    const { pages, warnings } = await read({}, { details: { specimen: 'Brake 12' } });
    expect(pages[0]).toContain('Item tested Brake 12');
    expect(pages[0]).toContain('2026-03-04 10:20:30 UTC');
    expect(pages[0]).toContain('Verdict PASS');
    expect(pages[0]).toContain('3.200 ± 0.011 m/s² meets the limit ≥ 3.048 m/s²');
    expect(pages[0]).toContain('3.200 ± 0.011 m/s² ≥ 3.048 m/s² [1] PASS [1] The test plan');
    expect(warnings).toEqual([]);
  });

  test('holds the conditions, predictions, metrics, plots, instruments and findings', async () => {
    const { text, path } = await read();
    for (const expected of [
      'Inertia 1137 kg·m²',
      '20 kN 20.1 kN 19 – 21 kN [C1] Met [C1] Tolerance (project default)',
      'Braking distance 262.5 m 250.00 ± 0.62 m −4.8 % ±10 % Agrees',
      '100.0 unknown bar at 3.000 s',
      'Speed (m/s)',
      'Limit: Peak brake pressure ≤ 165 bar',
      'PT-101 0 … 400 bar 0.25 % of span 3201 200 Hz CAL-77 2026-01-10, due 2027-01-10',
      '3 frames from source plc never arrived.',
    ]) {
      expect(text).toContain(expected);
    }
    expect(text).not.toMatch(/simulated/i);
    expect(execFileSync('pdfimages', ['-list', path], { encoding: 'utf8' }).trim().split('\n')).toHaveLength(2);
  });

  test('numbers every page, marks every page of simulated data, and marks its end', async () => {
    const { pages } = await read({ simulated: true });
    expect(pages.length).toBeGreaterThan(1);
    for (const [index, page] of pages.entries()) {
      expect(page).toContain('No. 2026-0042');
      expect(page).toMatch(new RegExp(`SIMULATED.*Page ${index + 1} of ${pages.length}`));
      expect(page.includes('End of certificate')).toBe(index === pages.length - 1);
    }
  });

  const cut = finding('source-behind', { effect: 'invalid', details: { source: 'plc' } });
  test.each([
    ['fail', 'FAIL', { checks: [{ ...check, value: 2.5, verdict: 'fail' }] }, '2.500 ± 0.011 m/s² does not meet'],
    ['inconclusive', 'INCONCLUSIVE', { checks: [{ ...check, value: null, verdict: 'inconclusive' }] }, 'not measured'],
    ['invalid', 'INVALID', { findings: [cut], checks: [], events: [], comparisons: [] }, 'closed before source plc'],
    ['none', 'NOT JUDGED', { checks: [] }, 'No requirement applies'],
  ])('explains the verdict %s', async (verdict, word, changes, why) => {
    const { pages, text } = await read({ verdict, ...changes });
    expect(pages[0].split('Item and test')[0]).toMatch(new RegExp(`Verdict ${word}.*${why}`));
    expect(text).not.toContain('PASS');
  });

  test('names the item, the customer, the place, the method and any departure on its first page', async () => {
    const details = {
      part_number: 'P-7',
      serial_number: 'S-9',
      item_condition: 'worn',
      customer: 'Customer A',
      operator: 'Operator B',
      departures: 'Tyre 5 % soft.',
    };
    const laboratory = { name: 'Laboratory C', address: ['Street 1'], place: 'Hangar 2' };
    const [first] = (await read({}, { details, laboratory })).pages;
    for (const text of [...Object.values(details), 'Laboratory C Street 1', 'Hangar 2', 'pressed on a flywheel'])
      expect(first).toContain(text);
  });

  test('keeps a value on the line of its name', async () => {
    const { path } = await read();
    expect(execFileSync('pdftotext', ['-layout', path, '-'], { encoding: 'utf8' })).toMatch(
      /Braking distance +250\.00 +0\.62 +m\n/,
    );
  });

  test('gives the main contributions to the uncertainty of a required metric', async () => {
    // 3-4-5: u = 0.005, of whose square they are 36 % and 64 %.
    const contributions = [
      { source: 'timing', channel: 'brake_command', standard: 0.003 },
      { source: 'accuracy', channel: 'speed', standard: 0.004 },
      { source: 'noise', channel: 'speed', standard: 0.00001 },
    ];
    const metrics = { mean_deceleration: { ...metric(3.2, 'm/s²', 0.01), contributions } };
    const { text } = await read({ events: [{ ...stop, metrics }] });
    expect(text).toContain('0.010 m/s² Accuracy (Speed) 0.004 m/s² 64 % Timing (Brake command) 0.003 m/s² 36 %');
    expect(text).not.toContain('Noise');
  });

  test('of 50 events, lists every value and hides no failure', async () => {
    const values = Array.from({ length: 50 }, (_, i) => ({ 6: 2.9, 41: 2.5 })[i] ?? 3.1 + i / 100);
    const events = values.map((value) => ({
      ...stop,
      metrics: { ...stop.metrics, mean_deceleration: metric(value, 'm/s²', 0.011) },
    }));
    const checks = values.map((value, event) => ({ ...check, value, event, verdict: value < 3 ? 'fail' : 'pass' }));
    const { pages, text, words } = await read({ verdict: 'fail', events, checks });
    expect(pages[0]).toContain('(2 of 50 events; the worst is 42): 2.500');
    expect(pages[0].match(/\[1\] FAIL/g)).toHaveLength(2);
    for (const [i, value] of values.entries())
      expect(text).toContain(`${i + 1} 2.000 250.00 ± 0.62 ${value.toFixed(3)} ± 0.011`);
    expect(misplacedWords(words())).toEqual([]);
  });

  test('words accuracies, settings and findings in Spanish and US units', async () => {
    const instruments = [{ ...result.instruments[0], channel: 'temperature', accuracy: '±0.5 % of reading + 2.5 °C' }];
    const findings = [
      finding('zero-offset', { channel: 'speed', details: { offset: { value: 0.3048, unit: 'm/s' } } }),
    ];
    const changes = { instruments, findings, setup: { condition: 'landing' }, settings: { speed: '30.48 m/s' } };
    const { text } = await read(changes, { display: { language: 'es', units: 'us' } });
    expect(text).toContain('0,5 % de la lectura + 4,5 °F');
    expect(text).toContain('Condición aterrizaje Velocidad 100 ft/s');
    expect(text).toContain('supuesto «Velocidad» marca 1 ft/s en reposo');
  });

  test("shows a saturated sensor's peak as a lower bound", async () => {
    const metrics = { peak_brake_pressure: { ...metric(400e5, 'Pa', 1e5), lower_bound: true } };
    expect((await read({ events: [{ ...stop, metrics }] })).text).toContain('≥ 400.0 1.0 bar lower bound');
  });

  test('comes in Spanish, in US units and on Letter paper', async () => {
    const { text, path } = await read({}, { display: { language: 'es', units: 'us' }, paper: 'Letter' });
    expect(text).toContain('Veredicto CUMPLE');
    expect(text).toContain('10,499 ± 0,037 ft/s² ≥ 10 ft/s² [1] CUMPLE [1] El plan de ensayo');
    expect(text).toContain('Presión de freno (psi)');
    expect(text).toContain('3 tramas de la fuente plc');
    expect(execFileSync('pdfinfo', [path], { encoding: 'utf8' })).toContain('612 x 792');
  });

  test('prints accents and Greek, and reports a character that the font lacks', async () => {
    const { text, warnings } = await read({}, { details: { specimen: 'Mun\u0303o\u0301n Δω 試' } });
    expect(text).toContain('Muñón Δω \ufffd');
    expect(warnings).toEqual([expect.stringContaining('U+8A66')]);
  });

  test.each(['en', 'es'])('neither overlaps nor loses text when crowded (%s)', async (language) => {
    const { pages, text, words } = await read({}, { ...crowded, display: { language, units: 'si' } });
    expect(pages[0]).toMatch(/Verdict INCONCLUSIVE|Veredicto NO CONCLUYENTE/);
    for (let i = 0; i < 70; i++) expect(text).toMatch(new RegExp(`${1000 + i} (frames|tramas)`));
    for (const page of pages.filter((page) => /(gap|hueco) 1\d{3}/.test(page))) expect(page).toMatch(/Code|Código/);
    expect(text.replaceAll(' ', '')).toContain(crowded.details.specimen);
    expect(text).toMatch(/2 300 °C 2 °C 5[.,]6 °C/);
    expect(text).toContain('last note');
    for (const page of pages) expect(page).toContain('2026-0123456789');

    expect(misplacedWords(words())).toEqual([]);
  });
});

test('the same input gives the same bytes', async () => {
  const render = () => renderCertificate({ result, plots, issuedAt: new Date('2026-03-05') });
  expect((await render()).pdf.equals((await render()).pdf)).toBe(true);
});
