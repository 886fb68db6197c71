const [MINUS, POINT, ZERO] = [45, 46, 48];
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, n) => Number(`1e${n}`));

/**
 * Reads a row of nothing but decimals like `-12.5`, in one pass, into `values`. False for any other line, and for one
 * with another number of cells. Nearly every line of a fast source is such a row.
 */
export function readPlainRow(line: string, separator: string, values: Float64Array): boolean {
  const between = separator.charCodeAt(0);
  let at = 0;
  for (let column = 0; column < values.length; column++, at++) {
    if (at >= line.length) return false;
    const start = at;
    const negative = line.charCodeAt(at) === MINUS;
    if (negative) at++;
    let mantissa = 0;
    let digits = 0;
    let point = -1;
    for (; at < line.length; at++) {
      const code = line.charCodeAt(at);
      if (code >= ZERO && code <= ZERO + 9) {
        mantissa = 10 * mantissa + (code - ZERO);
        digits++;
      } else if (code === between) break;
      else if (code === POINT && point < 0) point = digits;
      else return false;
    }
    if (digits === 0 || digits > 30) return false;
    // Up to 15 digits both numbers are exact, so the quotient is rounded once, as by Number().
    if (digits > 15) values[column] = Number(line.slice(start, at));
    else values[column] = (negative ? -mantissa : mantissa) / POWERS_OF_TEN[point < 0 ? 0 : digits - point];
  }
  return at > line.length;
}
