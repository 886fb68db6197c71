import type { Text, Translated } from './language.js';

/** A metric, an item of a set-up, a kind of event or a procedure. */
export interface Term extends Translated {
  /** Its SI unit: empty for a plain number, `1` for a share shown as a percentage, null for a name. */
  readonly unit: string | null;
}

export const term = (unit: string | null, en: string, es: string): Term => ({ unit, en, es });

/** `forward` is the way that the motion sensor counts as positive. */
export type Direction = 'forward' | 'reverse';

/** What a bench file calls a channel, a window, a metric or a procedure, and the unit that it shows it in. */
export interface OwnTerm {
  readonly label?: Text;
  readonly unit?: string;
}

export type OwnTerms = Readonly<Record<string, OwnTerm>>;
