import { execFileSync } from 'node:child_process';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../core/errors.js';
import { renderCertificate } from '../../reports/certificate.js';
import { Sheet } from '../../reports/layout/sheet.js';
import { drawPicture, fitted } from '../../reports/pictures/draw.js';
import { readPicture } from '../../reports/pictures/read.js';
import { lacks } from '../support/needs.js';
import { readPdf } from '../support/pdf.js';
import { picture, turned } from '../support/pictures.js';
import { crowded, plots, result } from './example.js';

const SOUND = ['baseline.jpg', 'progressive.jpg', 'colour.png', 'indexed-interlaced.png', 'deep-alpha.png'];

/** Puts right the checksum of a PNG's header, so that what it says is looked at. */
function resummed(bytes: Buffer): Buffer {
  if (bytes[1] === 0x50) bytes.writeUInt32BE(crc32(bytes.subarray(12, 29)), 29);
  return bytes;
}

describe('reading a photograph', () => {
  test.each(SOUND)('%s is refused wherever it is cut short, even with its end put back', (name) => {
    const whole = picture(name);
    expect(readPicture(whole)).toMatchObject({ width: 52, height: 36, orientation: 1 });
    for (let length = 0; length < whole.length; length += 7)
      expect(() => readPicture(whole.subarray(0, length))).toThrow(InputError);
    const tail = name.endsWith('jpg') ? 2 : 12;
    expect(() => readPicture(Buffer.concat([whole.subarray(0, -tail - 6), whole.subarray(-tail)]))).toThrow(/damaged/);
  });

  test('a changed byte gives a refusal, or a picture that is read the same when printed', () => {
    const files = [...SOUND.map(picture), turned(6)];
    const property = fc.property(fc.constantFrom(...files), fc.nat(), fc.nat(255), (file, at, value) => {
      const changed = Buffer.from(file);
      changed[at % changed.length] = value;
      let read: unknown;
      try {
        read = readPicture(resummed(changed));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        return;
      }
      expect(readPicture(changed, { known: true })).toEqual(read);
    });
    fc.assert(property, { seed: 17, numRuns: 500 });
  });

  test('names what is wrong with any other file', () => {
    const huge = picture('colour.png');
    huge.writeUInt32BE(5000, 16);
    huge.writeUInt32BE(4000, 20);
    expect(() => readPicture(resummed(huge))).toThrow(/5000 × 4000 pixels, over the limit of 16 megapixels/);
    expect(() => readPicture(Buffer.alloc(12 * 2 ** 20 + 1))).toThrow(/12 MiB/);
    expect(() => readPicture(Buffer.from('GIF89a'))).toThrow(/neither a JPEG nor a PNG/);
    expect(() => readPicture(picture('cmyk.jpg'))).toThrow(/CMYK/);
  });
});

describe.skipIf(lacks('pdftotext', 'pdftoppm', 'qpdf'))('printing photographs', () => {
  test('poppler shows each upright, in its colours, and no metadata is kept', async () => {
    // The quarters as they should be seen, row by row, from EXIF's table of which side the first row and column are.
    const upright = ['RGBY', 'GRYB', 'YBGR', 'BYRG', 'RBGY', 'BRYG', 'YGBR', 'GYRB'];
    const files = [...upright.map((_, i) => turned(i + 1, 'SECRET PLACE')), ...SOUND.map(picture)];
    const sheet = Sheet.open({ title: '', paper: 'A4', language: 'en', createdAt: new Date(0) });
    for (const [i, file] of files.entries()) drawPicture(sheet, readPicture(file), 40 * i, 0, [40, 40]);
    const { pdf } = await sheet.close();
    const width = 40 * files.length;
    const ppm = execFileSync('pdftoppm', ['-r', '72', '-W', `${width}`, '-H', '40', readPdf(pdf).path]);
    const pixels = ppm.subarray(-3 * width * 40);
    const colourAt = (x: number, y: number) =>
      'KRGYBMCW'[[0, 1, 2].reduce((sum, c) => sum + (pixels[3 * (y * width + x) + c] > 127 ? 2 ** c : 0), 0)];
    const seen = files.map((_, i) => [10, 30].flatMap((y) => [10, 30].map((x) => colourAt(40 * i + x, y))).join(''));
    expect(seen).toEqual([...upright, 'RGBY', 'RGBY', 'RGBY', 'RGBY', 'RGBW']);
    expect(pdf.includes('SECRET PLACE')).toBe(false);
    expect(fitted(readPicture(turned(6)), { width: 104, height: 104 })).toEqual([72, 104]);
  });

  test('40 of them, and long remarks, keep a crowded certificate within 15 pages', async () => {
    const read = readPicture(turned(6));
    const remarks = Array.from({ length: 48 }, (_, i) => ({
      ...{ entry: i, at: '2026-03-04T10:20:30Z', by: 'Wm '.repeat(66), during_run: true, text_lost: false },
      text: `${i} ${'words\n'.repeat(i < 40 ? 25 : 120)}`,
      photo: i < 40 ? { sha256: 'ab'.repeat(32), type: 'jpeg' } : null,
      picture: () => read,
    }));
    const { pages, text } = readPdf((await renderCertificate({ result, plots, ...crowded, remarks })).pdf);
    expect(pages.length).toBeLessThanOrEqual(15);
    const printed = text.match(/SHA-256.abababababab/g)?.length ?? 0;
    expect(printed).toBeGreaterThanOrEqual(3);
    expect(text).toContain(`Photographs for which there is no room here: ${40 - printed}.`);
  });

  test('only the customer, the item and the place are called not stated, and real data gets no simulated laboratory', async () => {
    const { pages } = readPdf((await renderCertificate({ result, plots, demo: true })).pdf);
    expect(pages[0].match(/not stated/g)).toHaveLength(3);
    expect(pages[0]).not.toMatch(/Serial number|Part number|Simulated Test Laboratory/);
  });
});
