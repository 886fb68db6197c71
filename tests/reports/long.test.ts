import { describe, expect, test } from 'vitest';
import { tellingCycles } from '../../core/run/cycles.js';
import { finding } from '../../core/run/findings.js';
import { renderCertificate } from '../../reports/certificate.js';
import { readAttachments } from '../../reports/signing/read.js';
import { lacks } from '../support/needs.js';
import { readPdf } from '../support/pdf.js';
import { misplacedWords } from './boxes.js';
import { check, crowded, metric, plots, result } from './example.js';

const range = (length: number) => Array.from({ length }, (_, i) => i);

/** Cycle n lasts from 2n − 2 s to 2n s, and every metric of it is n bar. */
function cycling(cycles: number, names: string[], kinds = 1) {
  const events = range(cycles * kinds).map((i) => {
    const [cycle, kind] = [Math.floor(i / kinds), i % kinds];
    const own = names.filter((_, place) => place % kinds === kind);
    const metrics = Object.fromEntries(own.map((name) => [name, metric((cycle + 1) * 1e5, 'Pa', 1e4)]));
    return { kind: `window${kind}`, start_s: 2 * cycle, end_s: 2 * cycle + 2, onset_rule: 'window', metrics };
  });
  const checks = events.flatMap(({ metrics }, event) =>
    Object.entries(metrics).map(([name, measured]) => ({
      ...{ ...check, ...measured, metric: name, event, min: 20.5e5 },
      verdict: measured.value < 20.5e5 ? 'fail' : 'pass',
    })),
  );
  return { ...result, method: '3', verdict: 'fail', cycles, events, checks, conditions: [], comparisons: [] };
}

const attached = (pdf: Buffer) =>
  new Map(readAttachments(pdf).map(({ name, content }) => [name, Buffer.from(content).toString().slice(1)]));

test('the worst cycle is the one furthest past a limit, and may also be the first', () => {
  expect(tellingCycles(cycling(30, ['a', 'b'], 2))).toEqual([
    { number: 1, roles: ['first', 'worst'], from_s: 0, to_s: 2 },
    { number: 30, roles: ['last'], from_s: 58, to_s: 60 },
  ]);
});

describe.skipIf(lacks('pdftotext', 'qpdf'))('a long run', () => {
  test('says how many cycles failed, and attaches every value with text kept inert', async () => {
    const findings = range(2000).map((event) => finding('dead', { event, channel: '=1+1', effect: 'inconclusive' }));
    const { pdf } = await renderCertificate({ result: { ...cycling(2000, ['top']), findings }, plots });
    const { pages, text } = readPdf(pdf);
    expect(pages.length).toBeLessThanOrEqual(5);
    expect(pages[0]).toContain('Cycles counted 2000');
    expect(pages[0]).toContain('1 top 1.00 ± 0.10 bar ≥ 20.5 bar [1] FAIL 20 of 2000');
    expect(text).toContain('Cycle 1 (first, worst) Cycle 2000 (last)');
    expect(text).toContain('The first of 2000 like it');

    const files = attached(pdf);
    const rows = files.get('certificate-events.csv').trimEnd().split('\n');
    expect(rows).toHaveLength(2001);
    expect(rows[0]).toBe('event,kind,number,direction,start [s],end [s],outcome,top [bar],top U [bar],top outcome');
    expect(rows.slice(20, 22)).toEqual([
      '20,window0,20,,38,40,fail,20,0.1,fail',
      '21,window0,21,,40,42,pass,21,0.1,pass',
    ]);
    expect(files.get('certificate-findings.csv')).toContain("\n2000,stuck,'=1+1,inconclusive,");
  });

  test.each([
    ['recording', 1, 'A4'],
    ['recording', 32, 'Letter'],
    ['readings', 1, 'Letter'],
  ])(
    'of a %s with %i kinds of event and everything at its longest stays within 15 pages',
    async (input, kinds, paper) => {
      const names = range(64).map((i) => `metric${i}`);
      const base = cycling(30, names, kinds);
      const label = 'Una etiqueta muy larga '.repeat(8);
      const inputs = range(20).map((i) => ({ name: `constant${i}`, text: '1 mm', value: 1e-3, unit: 'm' }));
      const checks = base.checks.map((one) => ({ ...one, source: `${one.metric} ${label}` }));
      const long = {
        ...{ ...base, input, checks },
        terms: Object.fromEntries(names.map((name) => [name, { label: `${name} ${label}` }])),
        workings: names.map((name) => ({ of: 'metric', name, formula: 'mean(pressure) + '.repeat(28), inputs })),
        curves: names.map((y) => ({ x: y, y, of: 'metrics' })),
        settings: Object.fromEntries(names.map((name) => [name, '1 bar'])),
        summary: Object.fromEntries(
          names.map((name) => [name, { mean: 1, sd: 1, repeatability: 2.8, n: 30, unit: 'Pa' }]),
        ),
        conditions: checks.map((one) => ({ ...one, prescribed: 1, met: false })),
        comparisons: checks.map(({ metric, event }) => ({ ...result.comparisons[0], metric, event })),
        instruments: names.map((channel) => ({ ...result.instruments[0], channel })),
        findings: checks.map(({ metric, event }) => finding('dead', { event, channel: metric })),
        marks: { exclude: names.map((channel) => ({ channel, from_s: 1, to_s: 2 })) },
        unmarked: { verdict: 'pass', events: base.events, checks: checks.map((one) => ({ ...one, verdict: 'pass' })) },
      };
      const details = { ...crowded.details, notes: `${'note\n'.repeat(900)}last note` };
      const { pdf } = await renderCertificate({
        ...{ ...crowded, details, paper, result: long, display: { language: 'es', units: 'si' } },
        plots: input === 'readings' ? [] : names.map((name) => ({ ...plots[1], name })),
      });
      const { pages, text, words } = readPdf(pdf);
      expect(pages.length).toBeLessThanOrEqual(15);
      expect(text).toContain(
        `Eventos evaluados (${30 * kinds}): cumplen ${10 * kinds}, no cumplen ${20 * kinds}, sin decidir 0.`,
      );
      expect(text).toContain('Requisitos (64): cumplen 0, no cumplen 64');
      expect(attached(pdf).get('certificate-text.txt')).toContain(details.notes);
      if (paper === 'A4') expect(misplacedWords(words())).toEqual([]);
    },
  );
});
