// `npm run docs:pictures` runs the manual's tests with REDRAW set, and they then write its pictures.
import { execFileSync } from 'node:child_process';
import { packagePath } from '../../lab/package.js';

export const REDRAW = process.env.REDRAW_MANUAL === '1';

export const tutorialPicture = (name: string): string => packagePath(`docs/images/tutorials/${name}`);

const DPI = 84;

/** A band across one page of a PDF, from `top` to `bottom` in shares of an A4 page's height. */
export function drawPage(pdf: string, name: string, { page = 1, top = 0, bottom = 0.6 } = {}): void {
  if (!REDRAW) return;
  const [y, height] = [top, bottom - top].map((share) => Math.round(share * 11.69 * DPI));
  const options = ['-png', '-singlefile', '-r', DPI, '-f', page, '-y', y, '-H', height].map(String);
  execFileSync('pdftoppm', [...options, pdf, tutorialPicture(name)]);
}
