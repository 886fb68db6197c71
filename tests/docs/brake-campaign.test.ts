import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { drawPage } from '../support/manual-pictures.js';
import { Reader, sectionsOf } from '../support/manual-tutorial.js';
import { lacks } from '../support/needs.js';

test.skipIf(lacks('pdftotext'))('the tutorial of a brake campaign', async () => {
  const reader = new Reader();
  await reader.follow(sectionsOf('docs/tutorials/brake-campaign.md').flat());
  expect(reader.unsuccessful).toEqual(['3 campaign status']);

  const pdf = join(reader.cwd, 'f27-1.pdf');
  const pages = execFileSync('pdftotext', [pdf, '-'], { encoding: 'utf8' }).split('\f').slice(0, -1);
  for (const page of pages) expect(page).toMatch(/simulated/i);
  for (const text of ['Tyre pressure was low', '11.9 mm']) expect(pages.join().replace(/\s+/g, ' ')).toContain(text);
  drawPage(pdf, 'brake-report', { bottom: 0.622 });
  drawPage(pdf, 'brake-traces', {
    page: 1 + pages.findIndex((page) => page.includes('Traces of stop 1')),
    bottom: 0.8,
  });
});
