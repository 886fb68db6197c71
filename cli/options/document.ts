import { Option } from 'commander';
import { PAPERS, UNIT_SYSTEMS } from '../../core/site/laboratory-schema.js';
import { LANGUAGES } from '../../core/wording/language.js';
import { under } from './headings.js';

const choice = (flags: string, what: string, values: readonly string[]) =>
  new Option(flags, `${what} (default: the site config's, else ${values[0]})`).choices(values);

export const addDocumentFlags = under('document', (command) =>
  command
    .addOption(choice('--lang <language>', 'the language', LANGUAGES))
    .addOption(choice('--units <system>', 'the units', UNIT_SYSTEMS))
    .addOption(choice('--paper <size>', 'the paper', PAPERS)),
);
