import { DEFAULT_DISPLAY, type DisplayOptions } from '../../../core/wording/display.js';
import type { Language } from '../../../core/wording/language.js';
import { termLabel } from '../../../core/wording/terms.js';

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

/** The reader's choice, or else the laboratory's. The view is drawn again when it changes. */
export function display(): DisplayOptions {
  const language = chosen.language ?? (navigator.language.startsWith('es') ? 'es' : defaults.language);
  return { language: language === 'es' ? 'es' : 'en', units: (chosen.units ?? defaults.units) === 'us' ? 'us' : 'si' };
}

export function setDefaultDisplay(laboratory: DisplayOptions): void {
  defaults = laboratory;
}

export function setDisplay(change: Partial<DisplayOptions>): void {
  chosen = { ...chosen, ...change };
  remember('display', chosen);
}

export const label = (name: string): string => termLabel(name, display().language);

/** Asks for a PDF as the page is shown. */
export const documentQuery = (): string => `lang=${display().language}&units=${display().units}`;

/** `const words = wording({ en, es })`, then `words().title`. */
export const wording =
  <Words>(tables: { readonly en: Words } & Readonly<Record<Language, NoInfer<Words>>>) =>
  (): Words =>
    tables[display().language];
