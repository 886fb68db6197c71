import { isAbsolute, relative, sep } from 'node:path';
import type { Verdict } from '../core/run/result.js';
import { uncoloured, withEscapes } from './colour.js';

export const EXIT = { ok: 0, fail: 1, badInput: 2, undecided: 3 } as const;

const VERDICT_STATUS: Readonly<Record<Verdict, number>> = {
  pass: EXIT.ok,
  none: EXIT.ok,
  fail: EXIT.fail,
  inconclusive: EXIT.undecided,
  invalid: EXIT.undecided,
};

export const exitStatus = (verdict: Verdict): number => VERDICT_STATUS[verdict];

/** Users' text must not steer the terminal. */
const printable = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, '�');

/** Results go to standard output. */
export function print(text: string): void {
  process.stdout.write(`${withEscapes(text, printable)}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

/** Progress and warnings go to standard error. */
export function note(text: string): void {
  process.stderr.write(`${printable(uncoloured(text))}\n`);
}

/** A path as it is best typed from here: relative if it lies under the working folder. */
export function shortPath(path: string): string {
  const short = relative(process.cwd(), path);
  return short.split(sep)[0] === '..' || isAbsolute(short) ? path : short || '.';
}

/** Rows of cells in aligned columns. */
export function table(rows: readonly (readonly string[])[], indent = '  '): string {
  const widths: number[] = [];
  const widthOf = (cell: string) => uncoloured(cell).length;
  for (const row of rows) for (const [i, cell] of row.entries()) widths[i] = Math.max(widths[i] ?? 0, widthOf(cell));
  const line = (row: readonly string[]) =>
    row.map((cell, i) => cell.replaceAll('\n', ' ') + ' '.repeat(widths[i] - widthOf(cell))).join('  ');
  return rows.map((row) => `${indent}${line(row)}`.trimEnd()).join('\n');
}
