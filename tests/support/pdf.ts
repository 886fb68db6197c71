import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from './temp.js';

/** A PDF as poppler reads it. Throws unless qpdf finds it sound. Needs `pdftotext` and `qpdf`. */
export function readPdf(pdf: Buffer) {
  const path = join(tempFolder(), 'read.pdf');
  writeFileSync(path, pdf);
  execFileSync('qpdf', ['--check', path]);
  const extract = (mode: string) => execFileSync('pdftotext', [mode, path, '-'], { encoding: 'utf8' });
  const pages = extract('-raw')
    .split('\f')
    .slice(0, -1)
    .map((page) => page.replace(/\s+/g, ' ').trim());

  /** Each page's words, with their boxes in points from the top left. */
  const words = () =>
    extract('-bbox')
      .split('<page ')
      .slice(1)
      .map((page) =>
        [...page.matchAll(/xMin="(.+?)" yMin="(.+?)" xMax="(.+?)" yMax="(.+?)">(.*?)</g)].map((match) => {
          const [left, top, right, bottom] = match.slice(1, 5).map(Number);
          return { text: match[5], left, top, right, bottom };
        }),
      );
  return { path, pages, text: pages.join(' '), words };
}
