import { describe, expect, test, vi } from 'vitest';
import { progressOf } from '../../analysis/history/campaign.js';
import { finding } from '../../core/run/findings.js';
import { renderCampaignReport } from '../../reports/campaign/index.js';
import { campaignRuns, simulatedStop, testPlan, twoStops } from '../support/campaign.js';
import { readPdf } from '../support/pdf.js';
import { lacks } from '../support/servers.js';
import { check } from './example.js';
import { snub } from './read-example.js';

const good = simulatedStop();
const faded = simulatedStop({ fault: 'fading-brake' });
const landings = (stops, more = '') => testPlan(`  - { name: Landings, condition: landing, stops: ${stops}, ${more} }`);

async function report(plan, stops, { notes = [], name = 'Q-1', ...options } = {}) {
  const runs = campaignRuns(stops);
  const stored = plan && { plan, text: '', sha256: 'f'.repeat(64), stored_at: '2026-03-01T00:00:00.000Z' };
  const content = { progress: progressOf(name, plan, runs), stored, notes, runs };
  const { pdf, warnings } = await renderCampaignReport(content, { issuedAt: new Date('2026-04-01'), ...options });
  expect(warnings).toEqual([]);
  return { ...readPdf(pdf), pdf, runs };
}

/** No word leaves the margins or lies on another. */
function expectTidy({ words }, pageWidth) {
  for (const page of words()) {
    expect(page.filter(({ left, right }) => left < 50 || right > pageWidth - 45)).toEqual([]);
    const overlap = (a, b) =>
      Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
      Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2;
    expect(page.filter((a, i) => page.some((b, j) => j > i && overlap(a, b)))).toEqual([]);
  }
}

describe.skipIf(lacks('pdftotext', 'qpdf'))('a brake-test report', () => {
  test('holds the item, the set-up, the log and the notes, and says what it claims', async () => {
    const wear = (at, value) => ({ at, operator: null, after_run: null, wear: [{ what: 'Lining', value, unit: 'm' }] });
    const notes = [{ ...wear('2026-03-01T09:00Z', 0.0124), text: 'Bedded in' }, wear('2026-03-03T09:00Z', 0.0119)];
    const stops = [good, { ...faded, voided: 'Wrong brake' }, faded, good];
    const { pages, text, runs, pdf } = await report(landings(3, 'may_fail: 1'), stops, { notes });
    for (const said of ['In the style of MIL-W-5013K', 'Verdict PASS', 'Failed: stop 3.', 'B-1 0042', 'Tyre Ω']) {
      expect(pages[0]).toContain(said);
    }
    // The published set-up for a Pampa landing; 1137 / 0.6² = 3158 kg.
    expect(text).toContain('II 0.6 m 1137 kg·m² 3158 kg 41.15 m/s');
    expect(text).toContain('Kinetic energy 2655 kJ 2655 – 2920.5 kJ');
    expect(text).toContain('(Voided) Reason: Wrong brake. Its outcome had been: Fail.');
    expect(text).toMatch(/Bedded in .* 11\.9 mm −0\.5 mm/);
    expect(text).toContain('It does not state conformity to that specification');
    expect(text.match(/Traces of stop \d \(\w+\)(: \w+)?/g)).toEqual([
      'Traces of stop 1 (R00001): first',
      'Traces of stop 3 (R00003): worst',
      'Traces of stop 4 (R00004): last',
    ]);
    for (const { manifest_sha256 } of runs) expect(text).toContain(manifest_sha256);

    // ½ I (v / R)², and s = v² / 2a, from the figures as printed.
    const [v, energy, , , s, a, , , before, peak] = /1 R00001 1 Pass ([\d. ]+)/.exec(text)[1].split(' ').map(Number);
    expect((0.5 * 1137 * (v / 0.6) ** 2) / 1000 / energy).toBeCloseTo(1, 2);
    expect(v ** 2 / (2 * a) / s).toBeCloseTo(1, 2);
    expect(before).toBeLessThan(30);
    expect(peak).toBeGreaterThan(before);
    expect((await report(landings(3, 'may_fail: 1'), stops, { notes })).pdf.equals(pdf)).toBe(true);
  });

  test.each([
    ['an unfinished plan', landings(2), [good], 'INCOMPLETE'],
    ['a plan with no stop yet', landings(2), [], 'INCOMPLETE'],
    ['no plan', null, [good], 'NOT JUDGED'],
  ])('%s claims no conformity', async (_, plan, stops, word) => {
    const { pages, text } = await report(plan, stops);
    expect(pages[0]).toMatch(new RegExp(`Verdict ${word} .*No conformity is claimed`));
    expect(text).not.toContain('PASS');
  });

  test('one simulated run marks every page', async () => {
    const real = { ...good, result: { ...good.result, simulated: false } };
    expect((await report(landings(1), [real])).text).not.toContain('SIMULATED');
    const { pages } = await report(landings(1), [real, { ...good, voided: 'A trial' }]);
    expect(pages.filter((page) => !page.includes('SIMULATED DATA'))).toEqual([]);
  });

  test('each stop of one run has its own traces', async () => {
    const { pages } = await report(landings(2), [twoStops()]);
    const traces = pages.filter((page) => page.includes('Traces of stop'));
    for (const page of traces) {
      expect(page).toMatch(/Speed \(m\/s\).*Brake pressure \(bar\).*Torque \(N·m\).*Temperature \(°C\)/);
      expect(page.match(/Time \(s\)/g)).toHaveLength(1);
    }
    // The second stop begins after 38 s, so only its time axis has a 44 or a 45.
    expect(traces.map((page) => / 4[45] /.test(page))).toEqual([false, true]);
  });

  test('every stop has a chart, and the ordinary ones share pages', async () => {
    const read = await report(landings(5), [faded, good, good, good, good]);
    const charted = read.pages.map((page) => page.match(/Traces of stop/g)?.length ?? 0).filter(Boolean);
    expect(charted).toEqual([1, 2, 1, 1]);
    expectTidy(read, 595);
  });

  test('says which stops were marked, and what the automatic reading gave', async () => {
    const [stop] = good.result.events;
    const result = {
      ...good.result,
      events: [{ ...stop, onset_rule: 'mark' }],
      marks: { events: [{ kind: 'stop', from_s: 2 }] },
      unmarked: { verdict: 'fail', events: [{ ...stop, start_s: 1.25 }], checks: [] },
    };
    const read = await report(landings(2), [good, { ...good, result, details: { marks: result.marks } }]);
    expect(read.pages[0]).toContain('Read with an engineer’s marks (see the remarks): stop 2.');
    expect(read.text).toMatch(/ 1 R00001 1 Pass .* 2 ‡ R00002 1 Pass /);
    expect(read.text).toMatch(/onset marked at 2\.000 s\. Automatic reading: Stop\. From 1\.250 s .* limits: Fail\./);
    expect(read.text).not.toContain('[object');
    expectTidy(read, 595);
  });

  test('logs the stop of a run that also holds a snub, and tells of the snub', async () => {
    const later = (item) => ({ ...item, event: item.event === null ? null : item.event + 1 });
    const unmet = { ...check, metric: 'snub_deceleration', min: 4, value: 3.333, verdict: 'fail' };
    const { events, checks, conditions, findings } = good.result;
    const result = {
      ...good.result,
      events: [snub, ...events],
      checks: [unmet, ...checks.map(later)],
      conditions: conditions.map(later),
      findings: [finding('no-plateau', { event: 0, details: { at: { value: 3, unit: 's' } } }), ...findings.map(later)],
    };
    const { text } = await report(landings(2), [good, { ...good, result }]);
    const [, first, second] = text.match(/ 1 R00001 1 Pass (.*?) 2 R00002 1 Fail (.*?) Largest U/);
    expect(second).toBe(first);
    expect(text).toContain('Its run also holds a snub, which does not count toward the plan.');
    expect(text).toContain('In a snub, not passed: Snub deceleration: 3.333 ± 0.021 m/s², against ≥ 4 m/s².');
    expect(text).toContain('In a snub: The speed never holds');
  });

  test('gives the value and the time of a peak that failed between the events', async () => {
    const limit = { metric: 'peak_temperature', unit: 'K', min: null, max: 773.15 };
    const whole = { ...check, ...limit, event: null, value: 873.15, uncertainty: 3, at_s: 3.2, verdict: 'fail' };
    const result = { ...good.result, verdict: 'fail', checks: [...good.result.checks, whole] };
    const { text } = await report(landings(1), [{ ...good, result }]);
    expect(text).toMatch(/ 1 R00001 1 Fail /);
    expect(text).toContain('Peak temperature (whole recording, at 3.2 s): 600.0 ± 3.0 °C, against ≤ 500 °C.');
  });

  test('100 stops in Spanish and US units on Letter stay tidy, and only three are read for traces', async () => {
    const plots = vi.fn(good.plots);
    const stops = Array.from({ length: 100 }, (_, i) => ({ ...(i % 7 === 3 ? faded : good), plots }));
    const options = { display: { language: 'es', units: 'us' }, paper: 'Letter', name: 'Campaña larga '.repeat(14) };
    const read = await report(landings(100), stops, options);
    expect(plots).toHaveBeenCalledTimes(3);
    expect(read.pages[0]).toMatch(/NO CUMPLE .*y 6 más/);
    expect(read.text.match(/R\d{5} 1 (Cumple|No cumple) 136,\d+/g)).toHaveLength(100);
    expect(read.text).not.toMatch(/\b(stops?|the|kJ|bar)\b/);
    expect(read.pdf.length).toBeLessThan(5e6);
    expectTidy(read, 612);
  });

  test('the largest figures that the bench takes fit on A4', async () => {
    const mirage = { aircraft: 'mirage-iii', condition: 'rejected-takeoff' };
    const plan = testPlan(`  - name: ${'Long name '.repeat(12)}\n    settings: ${JSON.stringify(mirage)}\n    stops: 1
    limits: [{ metric: brake_energy, max: 40 MJ, source: Spec }]`);
    const read = await report(plan, [simulatedStop({ settings: mirage }), good], {
      display: { language: 'es', units: 'us' },
    });
    expect(read.text).toMatch(/1 R00001 1 \(?No \w+\)?( ≥?[\d,]+){10} 2 R00002/u);
    expectTidy(read, 595);
  });
});
