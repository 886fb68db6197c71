import { InputError } from '../../core/errors.js';
import type { ReadOptions } from './options.js';
import type { Heading } from './table.js';

/** One possible answer; or that one of `channels` needs a column or a unit, where `among` are the likely columns. */
export type Question =
  { readonly perhaps: ReadOptions } | { readonly channels: readonly string[]; readonly among?: readonly Heading[] };

/** The file is sound, but leaves open something that a flag can settle. */
export class OpenQuestion extends InputError {
  constructor(
    { message }: Error,
    readonly question: Question,
  ) {
    super(message);
  }
}
