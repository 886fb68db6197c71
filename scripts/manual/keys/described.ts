import type { Shape } from './shape.js';

/** A key's sentence, and what its zod schema cannot say. */
export interface Note {
  /** Markdown. Links are from docs/reference. */
  readonly says: string;
  /** Its choices come from the rest of the file, so any word is allowed. These are offered. */
  readonly offers?: readonly string[];
  /** Its choices, where the schema checks them by hand. */
  readonly values?: readonly string[];
  /** What the names of its entries must match. */
  readonly names?: RegExp;
  /** The flag and the environment variable that override it. */
  readonly overridden?: readonly string[];
  /** Its sentence covers its own keys, so the manual gives them no rows. */
  readonly brief?: boolean;
}

/** By path, such as `channels.unit`: the names of a table's entries and the places in a list are left out. */
export type Notes = Readonly<Record<string, string | Note>>;

export interface Described extends Shape, Partial<Omit<Note, 'values'>> {
  readonly keys?: Readonly<Record<string, Described>>;
  readonly entries?: Described;
  readonly items?: Described;
}

/** Notes for the keys under `path`. */
export const under = (path: string, notes: Notes): Notes =>
  Object.fromEntries(Object.entries(notes).map(([key, note]) => [`${path}.${key}`, note]));

const TRANSLATED: Notes = { en: 'The text in English.', es: 'The text in Spanish.' };

/** Gives each key its note. It fails on a key with no note, and on a note with no key. */
export function described(shape: Shape, notes: Notes): Described {
  const [unused, problems] = [new Set(Object.keys(notes)), new Set<string>()];
  const visit = (one: Shape, path: string[]): Described => {
    if (one.types.length === 0) problems.add(`${path.join('.')} is not shown by the specimen`);
    const isText = Object.keys(one.keys ?? {}).join() === 'en,es';
    const keys = Object.entries(one.keys ?? {}).map(([key, inner]) => {
      const at = [...path, key].join('.');
      const written = isText ? TRANSLATED[key] : notes[at];
      const note = typeof written === 'string' ? { says: written } : written;
      if (!note?.says.endsWith('.')) problems.add(`${at} has no sentence`);
      unused.delete(at);
      const open = note?.offers && { values: undefined, default: undefined };
      return [key, { ...visit(inner, [...path, key]), ...open, ...note }];
    });
    return {
      ...one,
      keys: one.keys && Object.fromEntries(keys),
      entries: one.entries && visit(one.entries, path),
      items: one.items && visit(one.items, path),
      brief: isText,
    };
  };
  const all = visit(shape, []);
  for (const path of unused) problems.add(`${path} has a sentence, but is no key`);
  if (problems.size > 0) throw new Error(`In scripts/manual/keys:\n${[...problems].join('\n')}`);
  return all;
}
