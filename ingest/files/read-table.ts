import type { Finding } from '../../core/findings.js';
import { openTable } from './formats.js';
import { nameKey, splitHeading } from './headings.js';
import type { Heading } from './table.js';

export interface NamedColumn {
  readonly heading: Heading;
  /** One of the `names` asked for, or else the header without its unit. */
  readonly name: string;
  /** As written and unchecked; undefined where the file gives none. */
  readonly unit: string | undefined;
  /** One for each row, in `unit`. NaN stands for an empty cell. */
  readonly values: Float64Array;
}

export interface NamedTable {
  readonly columns: readonly NamedColumn[];
  readonly ignored: readonly Heading[];
  /** The line of the file that each row came from. */
  readonly lines: Float64Array;
  readonly findings: readonly Finding[];
}

/** A file as plain columns, with no need of a time: those that `names` lists in any spelling, or all numeric ones. */
export async function readTable(path: string, names?: readonly string[]): Promise<NamedTable> {
  const file = await openTable(path);
  const wanted = new Map(names?.map((name) => [nameKey(name), name]));
  const chosen = file.headings.flatMap((heading) => {
    const { name, unit } = splitHeading(heading, (candidate) => wanted.has(nameKey(candidate)));
    const known = wanted.get(nameKey(name));
    return (names ? known : heading.numeric) ? [{ heading, name: known ?? name, unit }] : [];
  });
  const { columns, lines, findings } = await file.read(chosen.map(({ heading }) => ({ heading, kind: 'number' })));
  return {
    columns: chosen.map((column, index) => ({ ...column, values: columns[index].values })),
    ignored: file.headings.filter((heading) => !chosen.some((column) => column.heading === heading)),
    lines,
    findings,
  };
}
