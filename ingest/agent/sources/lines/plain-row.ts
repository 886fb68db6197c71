export const LF = 10;
export const CR = 13;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const POWERS_OF_TEN = Float64Array.from({ length: 16 }, (_, n) => Number(`1e${n}`));

/** Which decimal points a row may have. One that is `doubtful`, as in 12.345, could as well separate thousands. */
export type Points = 'any' | 'doubtful' | 'none';

/**
 * Reads a row of nothing but decimals like `-12.5`, in one pass, into `values`, and gives the index of its line end.
 * -1 for any other line, one with another number of cells, and one that has not ended.
 * Nearly every line of a fast source is such a row.
 */
export function scanPlainRow(
  bytes: Buffer,
  from: number,
  separator: number,
  values: Float64Array,
  points: Points,
): number {
  const { length } = bytes;
  let at = from - 1;
  let code = separator;
  for (let column = 0; column < values.length; column++) {
    if (code !== separator || ++at >= length) return -1;
    const start = at;
    const negative = bytes[at] === MINUS;
    if (negative) at++;
    const first = at;
    let mantissa = 0;
    let point = -1;
    for (; ; at++) {
      if (at >= length) return -1;
      code = bytes[at];
      if (code >= ZERO && code <= ZERO + 9) mantissa = 10 * mantissa + (code - ZERO);
      else if (code === POINT && point < 0) point = at;
      else break;
    }
    const digits = at - first - (point < 0 ? 0 : 1);
    if (digits === 0 || digits > 30) return -1;
    if (point >= 0 && points !== 'any') {
      const doubtful = at - point === 4 && point > first && point - first <= 3 && bytes[first] !== ZERO;
      if (points === 'none' || !doubtful) return -1;
    }
    // While both numbers are exact the quotient is rounded once, as by Number().
    if (digits > 16 || mantissa > Number.MAX_SAFE_INTEGER / 2 || (point >= 0 && at - point > 16)) {
      values[column] = Number(bytes.toString('latin1', start, at));
    } else values[column] = (negative ? -mantissa : mantissa) / POWERS_OF_TEN[point < 0 ? 0 : at - point - 1];
  }
  return code === LF || code === CR ? at : -1;
}

/** The same for one line of text. */
export const readPlainRow = (line: string, separator: string, values: Float64Array, points: Points = 'any'): boolean =>
  scanPlainRow(Buffer.from(`${line}\n`), 0, separator.charCodeAt(0), values, points) >= 0;
