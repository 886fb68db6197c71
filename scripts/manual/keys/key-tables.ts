import { type Blocks, table } from '../blocks.js';
import type { Described } from './described.js';

const code = (value: unknown): string => `\`${value}\``;

const keysOf = (one: Described | undefined): Readonly<Record<string, Described>> =>
  one ? (one.keys ?? keysOf(one.entries ?? one.items)) : {};

/** Its sentence, then whatever of its choices and its default the sentence need not repeat. */
function meaningOf({ says = '', values = [], default: usual, overridden }: Described): string {
  const choices = values.length > 1 && !values.every((value) => says.includes(code(value)));
  return [
    says,
    choices && `One of ${values.map(code).join(', ')}.`,
    usual !== undefined && usual !== false && `Default ${code(usual)}.`,
    overridden && `Also ${overridden.map(code).join(', ')}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/**
 * A table for the file's own keys, called `keys`, and one for each of `sections`. Every other key has a row in the table
 * above it, unless its parent is `brief`.
 */
export function keyTables(file: Described, sections: readonly string[]): Blocks {
  const blocks: Blocks = {};
  const rowsOf = (one: Described, path: string, prefix: string): string[][] =>
    Object.entries(keysOf(one)).flatMap(([name, key]) => {
      const row = [key.required ? `**${code(prefix + name)}**` : code(prefix + name), meaningOf(key)];
      if (sections.includes(path + name)) addTable(key, path + name, `${path}${name}.`);
      else if (!key.brief) return [row, ...rowsOf(key, `${path}${name}.`, `${prefix}${name}.`)];
      return [row];
    });
  const addTable = (one: Described, name: string, path: string) => {
    blocks[name] = table(['key', 'meaning'], rowsOf(one, path, ''));
  };
  addTable(file, 'keys', '');
  return blocks;
}
