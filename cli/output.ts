import type { Verdict } from '../core/run/result.js';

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
  process.stdout.write(`${printable(text)}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

/** Progress and warnings go to standard error. */
export function note(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

/** Rows of cells in aligned columns. */
export function table(rows: readonly (readonly string[])[], indent = '  '): string {
  const widths: number[] = [];
  for (const row of rows) for (const [i, cell] of row.entries()) widths[i] = Math.max(widths[i] ?? 0, cell.length);
  const line = (row: readonly string[]) =>
    row.map((cell, i) => cell.replaceAll('\n', ' ').padEnd(widths[i])).join('  ');
  return rows.map((row) => `${indent}${line(row)}`.trimEnd()).join('\n');
}
