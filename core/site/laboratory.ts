import type { Text } from '../wording/language.js';

/** Someone who may authorise results. */
export interface Signatory {
  readonly name: string;
  readonly role?: Text;
}

/** Whose documents they are. */
export interface Laboratory {
  readonly name: string;
  /** Its lines. */
  readonly address: readonly string[];
  /** Where tests are done, if not at that address. */
  readonly place?: string;
  /** A PNG or a JPEG. */
  readonly logo?: Uint8Array;
}
