import { stat } from 'node:fs/promises';

/** Empty lines are no rows. Any other counts, so a file that is nearly all comments may be taken for too long. */
function rowsIn(text: string): number {
  let rows = 0;
  for (let from = 0, to = text.indexOf('\n'); to >= 0; from = to + 1, to = text.indexOf('\n', from)) {
    if (to - from > 1) rows++;
  }
  return rows;
}

/** Whether a text file has more rows than `most`. Its lines are counted only if its head suggests that, and none is parsed. */
export async function hasMoreRows(
  path: string,
  head: Buffer,
  pieces: () => AsyncIterable<string>,
  most: number,
): Promise<boolean> {
  if ((rowsIn(head.toString('latin1')) * (await stat(path)).size) / head.length <= most) return false;
  let rows = 0;
  for await (const piece of pieces()) {
    rows += rowsIn(piece);
    if (rows > most) return true;
  }
  return false;
}
