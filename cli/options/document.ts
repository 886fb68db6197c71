import { type Command, Option } from 'commander';
import { PAPERS, UNIT_SYSTEMS } from '../../core/site/laboratory-schema.js';
import { LANGUAGES } from '../../core/wording/language.js';

const choice = (flags: string, what: string, values: readonly string[]) =>
  new Option(flags, `${what} (default: the site config's, else ${values[0]})`).choices(values);

export const addDocumentFlags = (command: Command): Command =>
  command
    .addOption(choice('--lang <language>', "the document's language", LANGUAGES))
    .addOption(choice('--units <system>', "the document's units", UNIT_SYSTEMS))
    .addOption(choice('--paper <size>', "the document's paper", PAPERS));
