import type { Language } from '../language.js';
import { findTerm, termLabel } from '../terms.js';
import { ARCHIVE } from './archive.js';
import { BENCH_FILES } from './bench-files.js';
import { CAMPAIGNS } from './campaigns.js';
import { CELLS } from './cells.js';
import { DOCUMENTS } from './documents.js';
import { FILES } from './files.js';
import { FORMATS } from './formats.js';
import { LIBRARIES } from './libraries.js';
import { MARKS } from './marks.js';
import { type Phrases, translator } from './phrases.js';
import { REMARKS } from './remarks.js';
import { REQUESTS } from './requests.js';
import { RUNS } from './runs.js';
import { SETUP } from './setup.js';
import { VALUES } from './values.js';

export const REFUSALS: Phrases = {
  ...ARCHIVE,
  ...BENCH_FILES,
  ...CAMPAIGNS,
  ...CELLS,
  ...DOCUMENTS,
  ...FILES,
  ...FORMATS,
  ...LIBRARIES,
  ...MARKS,
  ...REMARKS,
  ...REQUESTS,
  ...RUNS,
  ...SETUP,
  ...VALUES,
};

const toSpanish = translator(REFUSALS, (name) => (findTerm(name) ? termLabel(name, 'es') : name));

/** A route that takes `lang` may refuse in Spanish already. Users' own text is quoted, and tells nothing. */
const isSpanish = (line: string) =>
  /(^| )(el|la|los|las|del|de|que|una?|hay|está) /i.test(line.replace(/"(\\.|[^"\\])*"/g, ''));

/** An error's message in the reader's language, line by line. A line with no translation is kept, under a lead. */
export function refusalIn(message: string, language: Language): string {
  if (language === 'en') return message;
  return message
    .split('\n')
    .map((line) => toSpanish(line) ?? (isSpanish(line) ? line : `Hay un problema, descrito solo en inglés: ${line}`))
    .join('\n');
}
