export type Cell = string | number | boolean | null | undefined;

/** A spreadsheet would run text that starts like a formula, so such text gets an apostrophe. */
function cellOf(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const inert = /^\s*[=+\-@]|^[\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export const lineOf = (cells: readonly Cell[]): string => `${cells.map(cellOf).join(',')}\n`;

const CHUNK_LENGTH = 1 << 16;

/** The text of a table, in pieces that are large enough to write quickly. */
export function* csvOf(rows: Iterable<readonly Cell[]>): Generator<string> {
  let chunk = '';
  for (const row of rows) {
    chunk += lineOf(row);
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}
