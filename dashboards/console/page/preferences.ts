import type { DisplayOptions } from '../../../core/display.js';
import type { Language } from '../../../core/language.js';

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

const saved = recall<Partial<DisplayOptions>>('display');
let current: DisplayOptions = {
  language: (saved?.language ?? navigator.language.slice(0, 2)) === 'es' ? 'es' : 'en',
  units: saved?.units === 'us' ? 'us' : 'si',
};

/** The chosen language and units. The view is drawn again when they change. */
export const display = (): DisplayOptions => current;

export function setDisplay(change: Partial<DisplayOptions>): void {
  current = { ...current, ...change };
  remember('display', current);
}

/** `const words = wording({ en, es })`, then `words().title`. */
export const wording =
  <Words>(tables: { readonly en: Words } & Readonly<Record<Language, NoInfer<Words>>>) =>
  (): Words =>
    tables[current.language];
