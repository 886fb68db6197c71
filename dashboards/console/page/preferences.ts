import type { OwnTerms } from '../../../core/run/result.js';
import type { Unit } from '../../../core/units.js';
import { DEFAULT_DISPLAY, type DisplayOptions, unitIn } from '../../../core/wording/display.js';
import type { Language } from '../../../core/wording/language.js';
import { labelIn } from '../../../core/wording/terms.js';

/** What the browser keeps between visits. A browser that refuses storage just forgets. */
const PREFIX = 'benchcert.1.';

export function recall<Value>(key: string): Value | undefined {
  try {
    return JSON.parse(localStorage.getItem(PREFIX + key) ?? 'null') ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(key: string, value: unknown): void {
  try {
    localStorage.setItem(PREFIX + key, JSON.stringify(value));
  } catch {}
}

let chosen = recall<Partial<DisplayOptions>>('display') ?? {};
let defaults = DEFAULT_DISPLAY;
let terms: OwnTerms = {};

/** The reader's choice, or else the laboratory's. The view is drawn again when it changes. */
export function display(): DisplayOptions {
  const language = chosen.language ?? (navigator.language.startsWith('es') ? 'es' : defaults.language);
  return {
    language: language === 'es' ? 'es' : 'en',
    units: (chosen.units ?? defaults.units) === 'us' ? 'us' : 'si',
    terms,
  };
}

/** The bench files' labels and units for the view that is shown. Where several name a thing, the first decides. */
export function useTerms(...shown: readonly { readonly terms?: OwnTerms }[]): void {
  terms = Object.assign({}, ...shown.map((one) => one.terms).reverse());
}

export function setDefaultDisplay(laboratory: DisplayOptions): void {
  defaults = laboratory;
}

export function setDisplay(change: Partial<DisplayOptions>): void {
  chosen = { ...chosen, ...change };
  remember('display', chosen);
}

export const label = (name: string): string => labelIn(name, display());

/** The unit that a channel or a metric is shown in, for values of about that size. */
export const unitOf = (name: string, siUnit: string, magnitude: number): Unit =>
  unitIn(name, siUnit, magnitude, display());

/** A PDF as the page is shown. Units are asked for only where the reader chose others, since they override the bench file's. */
export function documentFormat(): { lang: Language; units?: DisplayOptions['units'] } {
  const { language: lang, units } = display();
  return units === defaults.units ? { lang } : { lang, units };
}

export const documentQuery = (): string => String(new URLSearchParams(documentFormat()));

/** `const words = wording({ en, es })`, then `words().title`. */
export const wording =
  <Words>(tables: { readonly en: Words } & Readonly<Record<Language, NoInfer<Words>>>) =>
  (): Words =>
    tables[display().language];
