import fc from 'fast-check';
import { expect, test } from 'vitest';
import { axis } from '../../reports/layout/axis.js';
import { strokesOf } from '../../reports/layout/curve.js';
import { Sheet } from '../../reports/layout/sheet.js';
import { BODY } from '../../reports/layout/style.js';
import { lacks } from '../support/needs.js';
import { readPdf } from '../support/pdf.js';

const open = () => Sheet.open({ title: 'Test', paper: 'A4', language: 'es', createdAt: new Date(0) });

test('ticks are round numbers, placed in proportion', () => {
  const { ticks } = axis([-0.1, 1.1], [0, 120], 3, 'es');
  expect(ticks.map(({ label, at }) => [label, Math.round(at)])).toEqual([
    ['0,0', 10],
    ['0,5', 60],
    ['1,0', 110],
  ]);
});

test('a thinned curve keeps a one-sample peak, and breaks at a gap', () => {
  const time = Float64Array.from({ length: 20_000 }, (_, i) => i / 1000 + (i < 10_000 ? 0 : 2));
  const strokes = strokesOf({ time, values: time.map((_, i) => (i === 4321 ? 9 : 1)) }, 0.1);
  expect(strokes.map(({ time }) => [time[0], time.at(-1)])).toEqual([
    [0, 9.999],
    [12, 21.999],
  ]);
  expect(strokes[0].values.length).toBeLessThan(210);
  expect(Math.max(...strokes[0].values)).toBe(9);
});

test('wrapped text loses no letter, and no line is too wide', () => {
  const sheet = open();
  const texts = fc.string({ unit: fc.constantFrom(...'AVTo.ñ  1'), maxLength: 120, size: 'max' });
  const property = fc.property(texts, fc.integer({ min: 10, max: 200 }), (text, width) => {
    const lines = sheet.wrap(text, width, BODY);
    expect(lines.join('').replaceAll(' ', '')).toBe(text.replaceAll(' ', ''));
    for (const line of lines) expect(sheet.widthOf(line, BODY)).toBeLessThan(width + 1e-9);
  });
  fc.assert(property, { seed: 1 });
});

test.skipIf(lacks('pdftotext', 'qpdf'))('a document is the same whatever was drawn before it', async () => {
  const draw = async (text: string) => {
    const sheet = open();
    sheet.paragraph(text);
    return (await sheet.close()).pdf;
  };
  const text = 'AVATAR válvula fijada Δp ≥ 3';
  const first = await draw(text);
  expect(readPdf(first).text).toContain(text);
  expect((await draw(text)).equals(first)).toBe(true);
  await draw(Array.from({ length: 2500 }, (_, i) => `ú${i}`).join(' '));
  expect((await draw(text)).equals(first)).toBe(true);
});
