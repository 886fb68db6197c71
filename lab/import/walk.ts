import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../core/errors.js';
import type { Outcome } from './batch.js';

/** What systems and office programs leave lying about. */
const LITTER = /^(\.|~\$)|^(thumbs\.db|desktop\.ini|__MACOSX)$/i;
/** What lies beside data and is none. Any other file is tried, so that data in a wrong format is reported. */
const NOT_DATA =
  /\.(pdf|docx?|odt|rtf|pptx?|md|html?|ya?ml|jpe?g|png|gif|bmp|tiff?|svg|heic|mp4|mov|avi|lnk|url|tdms_index)$/i;

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder, or it is a link to none; check the path',
  ELOOP: 'it is a link that leads back to itself; remove it',
  EACCES: 'permission to read it is denied; check its owner and mode',
};

export const unreadable = (path: string, error: unknown): string =>
  `${path}: ${CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? `cannot be read: ${messageOf(error)}`}`;

/** `stop2` comes before `stop10`, in any locale. */
const natural = new Intl.Collator('en', { numeric: true });
const byName = (a: string, b: string) => natural.compare(a, b) || (a < b ? -1 : 1);

/** The files to try, in order, and the outcome of whatever cannot be tried. No folder is entered twice. */
export function walk(paths: readonly string[], dataFolder: string): (string | Outcome)[] {
  const found: (string | Outcome)[] = [];
  const archive = realpathSync(dataFolder);
  const entered = new Set<string>();

  function visit(source: string, named: boolean): void {
    try {
      if (!statSync(source).isDirectory()) {
        found.push(named || !NOT_DATA.test(source) ? source : { source, status: 'skipped', reason: 'not a data file' });
        return;
      }
      const real = realpathSync(source);
      if (real === archive) found.push({ source, status: 'skipped', reason: 'it is the archive itself' });
      if (real === archive || entered.has(real)) return;
      entered.add(real);
      const names = readdirSync(source).filter((name) => !LITTER.test(name));
      for (const name of names.sort(byName)) visit(join(source, name), false);
    } catch (error) {
      found.push({ source, status: 'failed', reason: unreadable(source, error) });
    }
  }

  for (const path of paths) visit(path, true);
  return found;
}
