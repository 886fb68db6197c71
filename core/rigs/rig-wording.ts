import type { Translated } from '../wording/language.js';
import type { Term } from '../wording/term.js';

/** All that is said of one kind of rig, in both languages. */
export interface RigWording {
  /**
   * How each procedure is done. The first sentence says what the rig does, and the rest is about samples. Figures that
   * a bench file can change stay out: they are in the set-up.
   */
  readonly methods: Readonly<Record<string, Translated>>;
  /** Its own metrics, set-up items, events and procedures. */
  readonly terms: Readonly<Record<string, Term>>;
  /** What a set-up item can be, by item and then by the value's name in a bench file. */
  readonly values?: Readonly<Record<string, Readonly<Record<string, Translated>>>>;
  /** What its procedures notice, by reason. */
  readonly findings?: Readonly<Record<string, Translated & { readonly code: string }>>;
}

const TRAVEL: Translated = {
  en: 'The start is measured from its onset to the steady speed, and the stop from its onset to standstill.',
  es: 'El arranque se mide desde su inicio hasta la velocidad de régimen, y el frenado, desde su inicio hasta el reposo.',
};

/** The method of a procedure that is one start and one stop. */
export const travel = (en: string, es: string): Translated => ({ en: `${en} ${TRAVEL.en}`, es: `${es} ${TRAVEL.es}` });
