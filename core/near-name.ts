import { quote } from './errors.js';

/** How many letters must be added, dropped, changed or swapped with the next (optimal string alignment). */
export function slipsBetween(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const changed = rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]);
      row.push(Math.min(row[j - 1] + 1, rows[i - 1][j] + 1, changed, swapped ? rows[i - 2][j - 2] + 1 : Infinity));
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/** A name may have one slip for so many letters, and still be recognised. */
const LETTERS_PER_SLIP = 4;
const MOST_SLIPS = 3;
/** Fewer letters than this are part of too many names. */
const SHORTEST_PART = 4;

/** Case, accents and the signs between words are no slips. */
const plain = (name: string): string =>
  name
    .normalize('NFD')
    .toLowerCase()
    .replace(/[\p{M}\s_-]/gu, '');

/** The known name that was most likely meant: the one with the fewest slips, or else the only one that it is part of. */
export function nearestName(name: string, known: readonly string[]): string | undefined {
  if (known.includes(name)) return undefined;
  const typed = plain(name);
  const allowed = Math.min(MOST_SLIPS, Math.floor((typed.length + 1) / LETTERS_PER_SLIP));
  const others = [...new Set(known)].map((one) => ({ one, key: plain(one) }));
  const [nearest] = others
    .filter(({ key }) => Math.abs(key.length - typed.length) <= allowed)
    .map(({ one, key }) => ({ one, slips: slipsBetween(typed, key) }))
    .filter(({ slips }) => slips <= allowed)
    .sort((a, b) => a.slips - b.slips);
  const wholes = typed.length < SHORTEST_PART ? [] : others.filter(({ key }) => key.includes(typed));
  return nearest?.one ?? (wholes.length === 1 ? wholes[0].one : undefined);
}

/** A line to add to a message about an unknown name, with the line end before it. Empty if no name is near. */
export function didYouMean(name: string, known: readonly string[]): string {
  const meant = nearestName(name, known);
  return meant === undefined ? '' : `\nDid you mean ${quote(meant)}?`;
}
