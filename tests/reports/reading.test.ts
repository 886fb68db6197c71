import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { finding } from '../../core/run/findings.js';
import type { Plot, Reading } from '../../core/run/plot.js';
import type { Result } from '../../core/run/result.js';
import type { Language } from '../../core/wording/language.js';
import { renderCertificate } from '../../reports/certificate.js';
import { briefAmongWide, coarsened, joined } from '../../reports/layout/spans.js';
import { lacks } from '../support/needs.js';
import { readPdf } from '../support/pdf.js';
import { misplacedWords } from './boxes.js';
import { crowded, metric } from './example.js';
import { checksOf, marked, result, resultOf, snub, speedPlot, start, stopAt } from './read-example.js';

async function read(shown: Result, plots: Plot[] = [], language: Language = 'en', more = {}) {
  const { pdf, warnings } = await renderCertificate({
    ...more,
    result: shown,
    plots,
    display: { language, units: 'si' },
  });
  const found = readPdf(pdf);
  expect(warnings).toEqual([]);
  expect(misplacedWords(found.words())).toEqual([]);
  return { ...found, pdf };
}

const withReading = (changes: Partial<Reading>): Plot => {
  const plot = speedPlot();
  return { ...plot, reading: { ...(plot.reading as Reading), ...changes } };
};

describe('spans under a pixel', () => {
  test('are widened where they stand alone, and not where they crowd', () => {
    const edges = [0, 10, 10.5, 20, 20.5, 21, 30];
    const spans = edges.slice(1).map((to, i) => ({ from: edges[i], to }));
    expect(briefAmongWide(spans, 1)).toEqual([{ from: 9.75, to: 10.75 }]);
  });

  test('take the kind that fills most of it, and leave wide ones where they are', () => {
    const flicker = Array.from({ length: 1000 }, (_, i) => [
      { kind: 'a', from: 10 + i / 100, to: 10.008 + i / 100 },
      { kind: 'b', from: 10.008 + i / 100, to: 10 + (i + 1) / 100 },
    ]).flat();
    const [before, after] = [
      { kind: 'b', from: 0, to: 10 },
      { kind: 'c', from: 20, to: 30 },
    ];
    expect(coarsened([before, ...flicker, after])).toEqual([before, { kind: 'a', from: 10, to: 20 }, after]);
  });

  test('are widened and joined where none may be lost', () => {
    expect(joined([5, 1, 1.25].map((at) => ({ from: at, to: at })))).toEqual([
      { from: 0.75, to: 1.5 },
      { from: 4.75, to: 5.25 },
    ]);
  });
});

describe.skipIf(lacks('pdftotext', 'qpdf', 'pdftoppm'))('the reading on a certificate', () => {
  test('has phases and commands on the time axis of the speed, distinct in greyscale', async () => {
    const { words, path } = await read(result, [speedPlot()]);
    const page = words().findIndex((boxes) => boxes.some(({ text }) => text === 'Phases'));
    const boxes = words()[page];
    const strip = boxes.find(({ text }) => text === 'Phases') as (typeof boxes)[number];
    const [x0, x30] = ['0', '30']
      .map((tick) => boxes.filter(({ text, top }) => text === tick && top > strip.bottom)[0])
      .map(({ left, right }) => (left + right) / 2);
    /** The mean of a patch 6 by 2 points, from 0 for black to 255. */
    const grey = (at_s: number, row: number) => {
      const [x, y] = [x0 + ((x30 - x0) * at_s) / 30 - 3, (strip.top + strip.bottom) / 2 + 9 * row - 1];
      const options = { f: page + 1, l: page + 1, r: 288, x: 4 * x, y: 4 * y, W: 24, H: 8 };
      const flags = Object.entries(options).flatMap(([flag, value]) => [`-${flag}`, `${Math.round(value)}`]);
      const pixels = execFileSync('pdftoppm', ['-gray', ...flags, path]).subarray(-24 * 8);
      return pixels.reduce((sum, pixel) => sum + pixel, 0) / pixels.length;
    };
    const tones = [1, 11, 6, 24].map((at_s) => grey(at_s, 0));
    for (let i = 1; i < tones.length; i++) expect(tones[i - 1] - tones[i]).toBeGreaterThan(30);
    expect([grey(13.5, 0), grey(17, 0), grey(31, 0)]).toEqual([tones[3], tones[1], tones[0]]);
    expect([11.5, 12.5, 14.5, 15.5].map((at_s) => grey(at_s, 2) < 128)).toEqual([false, true, true, false]);
  });

  test('shows the deciding onset close up, on its own range', async () => {
    const { text } = await read(result, [speedPlot()]);
    const [whole, close] = text.split('Figure 2. ');
    expect(whole).toContain('Event: Snub Readings left out Rest Speeding up Steady Slowing Active');
    expect(close).toMatch(/^Speed at the deciding onset, close up: event 3, stop 19\.0 .* 26 27 28 29 30 Time/);
    expect(close).toContain('20.000 s · Onset taken from the brake command. Measured Event: Stop Sample Rest');
  });

  test('has no dots for samples too many to tell apart', async () => {
    const closeUp = { from_s: 5, to_s: 30, event: 2, kind: 'stop', rule: 'motion', onset_s: 29.9 } as const;
    expect((await read(result, [withReading({ closeUp })])).text).not.toMatch(/\bSample\b/);
  });

  test('comes in Spanish', async () => {
    const { text } = await read(marked, [speedPlot(marked)], 'es');
    expect(text).toContain('Fases Orden de marcha Orden de freno Presión de freno');
    expect(text).toContain('Lecturas descartadas Reposo Aceleración Régimen Deceleración');
    expect(text).toContain('Inicio automático, 19,400 s');
    expect(text).not.toMatch(/\b(the|onset|marks?)\b/i);
  });

  test('stays small with 50,000 phases', async () => {
    const many = Array.from({ length: 50_000 }, (_, i) => ({ from_s: i * 64e-5, to_s: (i + 1) * 64e-5 }));
    const phases = many.map((stretch, i) => ({ ...stretch, kind: i % 2 ? 'steady' : 'slowing' }) as const);
    const active = many.filter((_, i) => i % 2);
    const busy = { ...withReading({ phases, commands: [{ name: 'brake_command', active }] }), leftOut: active };
    const [plain, { pdf }] = [await read(result, [speedPlot()]), await read(result, [busy])];
    expect(pdf.length - plain.pdf.length).toBeLessThan(15_000);
  });

  test('is neither described nor drawn for a result of method 2', async () => {
    // As `plotsOf` gives it for a result of another method.
    const { reading: _, leftOut: __, ...bare } = speedPlot();
    const [today, older] = [await read(result, [speedPlot()]), await read({ ...result, method: '2' }, [bare])];
    for (const said of ['read from the phases', 'How the recording was read', 'Phases', 'close up', 'Readings left']) {
      expect(today.text).toContain(said);
      expect(older.text).not.toContain(said);
    }
    expect(older.text).toContain('judged by version 2 of the method');
  });
});

describe.skipIf(lacks('pdftotext', 'qpdf'))('marks on a certificate', () => {
  test('are on the first page, and beside the automatic reading', async () => {
    const { pages, text } = await read(marked, [speedPlot(marked)], 'en', { details: { marks: marked.marks } });
    expect(pages[0]).toMatch(/An engineer marked .*: the automatic verdict was FAIL .* Verdict PASS/);
    for (const said of [
      'Stop: onset marked at 20.000 s.',
      'Speed: samples from 9.500 s to 10.500 s left out.',
      'Only the recording from 0.000 s to 32.000 s is judged.',
      'Stop. From 19.400 s to 29.375 s. Onset taken from the motion.',
      '3.200 ± 0.011 m/s² PASS 2.840 ± 0.011 m/s² FAIL',
    ]) {
      expect(text).toContain(said);
    }
    expect(text).not.toContain('[object');
    expect((await read(result)).text).not.toMatch(/An engineer marked|Engineer’s marks/);
  });

  test('pair events by time when their number and kind differ', async () => {
    const events = [stopAt(0, 2.5), { ...snub, start_s: 20, end_s: 24 }, stopAt(25, 4, { end_s: 26 })];
    const { text } = await read({
      ...resultOf([stopAt(20, 3.2, { onset_rule: 'mark' })]),
      marks: { events: [{ kind: 'stop', from_s: 20, to_s: 29.375 }], window: { from_s: 15, to_s: 32 } },
      unmarked: { verdict: 'fail', events, checks: checksOf(events) },
    });
    expect(text).toContain('– No such event Stop. From 0.000 s to 9.375 s.');
    expect(text).toContain('engineer’s mark. Snub. From 20.000 s to 24.000 s.');
    expect(text).toContain('No such event 2.500 ± 0.011 m/s² FAIL');
    expect(text).toContain('3.200 ± 0.011 m/s² PASS – No such event');
  });

  test('say so where the automatic reading measured nothing', async () => {
    const checks = [{ ...marked.checks[0], event: null, value: null, verdict: 'inconclusive' as const }];
    const { text } = await read({ ...marked, unmarked: { verdict: 'invalid', events: [], checks } });
    expect(text).toContain('3.200 ± 0.011 m/s² PASS not measured INCONCLUSIVE Set-up');
  });

  test('of many events, show the one that changed and the worst', async () => {
    const stops = (changed: number) =>
      Array.from({ length: 30 }, (_, i) => stopAt(20 * i, { 7: changed, 12: 3.1 }[i] ?? 3.3));
    const unmarked = { verdict: 'pass', events: stops(3.4), checks: checksOf(stops(3.4)) } as const;
    const { pages, text } = await read({
      ...resultOf(stops(3.5)),
      marks: { exclude: marked.marks?.exclude },
      unmarked,
    });
    expect(pages[0]).toContain('The automatic verdict was the same.');
    expect(text.match(/\d\.\d+(?= ± 0\.011 m\/s² PASS)/g)).toEqual(['3.500', '3.400', '3.100', '3.100']);
  });

  test.each(['en', 'es'] as const)('keep the verdict on a crowded first page (%s)', async (language) => {
    const unmarked = { ...marked.unmarked, verdict: 'inconclusive' };
    const shown = { ...crowded.result, verdict: 'fail', marks: marked.marks, unmarked } as Result;
    const { pages } = await read(shown, [], language, crowded);
    expect(pages[0]).toMatch(/was INCONCLUSIVE .*Verdict FAIL|era NO CONCLUYENTE .*Veredicto NO CUMPLE/);
  });
});

describe.skipIf(lacks('pdftotext', 'qpdf'))('events on a certificate', () => {
  test('give their direction only when one is in reverse', async () => {
    expect((await read(result)).text).not.toContain('forward');
    const { text } = await read(resultOf([start, stopAt(20, 3.2, { direction: 'reverse' })]));
    expect(text).toMatch(/Event 1, Start \(forward\).*Event 2, Stop \(reverse\)/);
  });

  test('have a table for each kind, with marked onsets told from the rest', async () => {
    const events = [start, snub, snub, stopAt(20, 3.2), stopAt(40, 3.3, { direction: 'reverse', onset_rule: 'mark' })];
    const { text } = await read(resultOf(events), [], 'es');
    expect(text).toMatch(/Valores medidos: Frenado parcial .* 2 12,000 avance 40,00 ± 0,11 30,00 ± 0,11/);
    expect(text).toMatch(/4 20,000 avance .* 5 ‡ 40,000 retroceso .* ‡ Inicio fijado por una marca/);
  });

  test('blame a saturated sensor for a lower bound only when one was found', async () => {
    const peak_temperature = { ...metric(700, 'K', 3), channels: ['temperature'], lower_bound: true as const };
    const hot = resultOf([stopAt(20, 3.2, { metrics: { peak_temperature } })]);
    expect((await read(hot)).text).toMatch(/lower bound(?!:)/);
    const clipped = { ...hot.findings[0], code: 'clipped' as const, channel: 'temperature' };
    expect((await read({ ...hot, findings: [clipped] })).text).toContain('lower bound: sensor saturated');
  });

  test.each(['en', 'es'] as const)('in doubt give both values and the marks that settle it (%s)', async (language) => {
    const [value, other] = [3.2, 2.84].map((amount) => ({ value: amount, unit: 'm/s²' }));
    const details = { term: 'mean_deceleration', value, other, mark: 'stop@20', other_mark: 'stop@19.4' };
    const [at, length] = [30, 2].map((amount) => ({ value: amount, unit: 's' }));
    const findings = [
      finding('ambiguous', { event: 2, effect: 'inconclusive', details }),
      finding('unexplained-movement', { effect: 'inconclusive', details: { at, length } }),
    ];
    const { pages, text } = await read({ ...result, verdict: 'inconclusive', findings }, [], language);
    expect(pages[0]).toMatch(/3[.,]2 m\/s².*2[.,]84 m\/s²/);
    expect(text).toMatch(/3 ambigu\w+ .*--mark stop@20 or? --mark stop@19\.4\. .*– (unexplained|sin explicar) /);
  });
});
