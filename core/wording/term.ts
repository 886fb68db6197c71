import type { Translated } from './language.js';

/** A metric, an item of a set-up, a kind of event or a procedure. */
export interface Term extends Translated {
  /** Its SI unit: empty for a plain number, `1` for a share shown as a percentage, null for a name. */
  readonly unit: string | null;
}

export const term = (unit: string | null, en: string, es: string): Term => ({ unit, en, es });
