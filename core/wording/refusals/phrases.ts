/**
 * English messages, or parts of them, each with its Spanish. `{a}` stands for text that is kept as it is, `{#a}` for a
 * number, `{@a}` for the name of a setting or a metric, and `{+a}` for another phrase, which must have a translation too.
 */
export type Phrases = Readonly<Record<string, string>>;

type Translate = (text: string) => string | undefined;

const SLOT = /\{([+#@]?)(\w+)\}/g;
const PATTERNS: Readonly<Record<string, string>> = { '': '.*?', '+': '.+?', '#': '[\\d.]+', '@': '\\w+' };
const MAX_DEPTH = 8;
const MAX_LENGTH = 3000;

/** The words of a phrase that are not slots. */
export const fixedParts = (phrase: string): string[] => phrase.split(/\{[+#@]?\w+\}/);

function compile([english, spanish]: readonly [string, string]) {
  const slots = [...english.matchAll(SLOT)].map(([, kind, name]) => ({ kind, name }));
  const parts = fixedParts(english);
  const source = parts
    .map((part, i) => part.replace(/[^\w ]/g, '\\$&') + (slots[i] ? `(${PATTERNS[slots[i].kind]})` : ''))
    .join('');
  const isPlace = /: \{\+\w+\}$/.test(english);
  return { isPlace, pattern: new RegExp(`^${source}$`), parts, slots, spanish, weight: parts.join('').length };
}

/**
 * Gives the Spanish of one line, or undefined. Phrases that say where the problem is, as `file:3: {+problem}` does, are
 * tried first, and then those with the most words of their own.
 */
export function translator(phrases: Phrases, termOf: (name: string) => string): Translate {
  const known = Object.entries(phrases)
    .map(compile)
    .sort((a, b) => Number(b.isPlace) - Number(a.isPlace) || b.weight - a.weight);

  function translate(text: string, depth: number): string | undefined {
    if (depth > MAX_DEPTH || text.length > MAX_LENGTH) return undefined;
    for (const { pattern, parts, slots, spanish } of known) {
      const match = parts.every((part) => text.includes(part)) && pattern.exec(text);
      if (!match) continue;
      const values = new Map(
        slots.map(({ kind, name }, i) => {
          const found = match[i + 1];
          return [name, kind === '+' ? translate(found, depth + 1) : kind === '@' ? termOf(found) : found];
        }),
      );
      if (![...values.values()].includes(undefined))
        return spanish.replace(SLOT, (_, _kind, name) => values.get(name) ?? '');
    }
    return undefined;
  }
  return (text) => translate(text, 0);
}
