/** The most bytes that a number takes, as in -0.0000012345678901234567. */
export const MAX_NUMBER_BYTES = 25;

const [MINUS, POINT, ZERO] = [45, 46, 48];
const BILLION = 1e9;

/** Exactly `count` digits of a whole number under 2³¹, with leading zeros. */
function putDigits(bytes: Uint8Array, at: number, whole: number, count: number): number {
  for (let i = at + count - 1, rest = whole | 0; i >= at; i--) {
    const tens = (rest / 10) | 0;
    bytes[i] = ZERO + rest - 10 * tens;
    rest = tens;
  }
  return at + count;
}

function putWhole(bytes: Uint8Array, at: number, whole: number): number {
  let count = 1;
  for (let limit = 10; whole >= limit; limit *= 10) count++;
  return putDigits(bytes, at, whole, count);
}

/**
 * Writes a finite number as text that reads back as the same number, and returns where that ends.
 * Most readings are short decimals, and those are written with no string in between.
 */
export function putNumber(bytes: Uint8Array, start: number, value: number): number {
  const size = Math.abs(value);
  let at = start;
  for (let decimals = 3, scale = 1e3; decimals <= 9 && size < BILLION; decimals += 3, scale *= 1e3) {
    const scaled = Math.floor(size * scale + 0.5);
    // Both are exact, so the quotient is rounded once, just as a reader rounds the decimal.
    if (scaled >= 1e15 || scaled / scale !== size) continue;
    const whole = Math.floor(size);
    const fraction = scaled - whole * scale;
    if (value < 0) bytes[at++] = MINUS;
    at = putWhole(bytes, at, whole);
    if (fraction === 0) return at;
    bytes[at] = POINT;
    at = putDigits(bytes, at + 1, fraction, decimals);
    while (bytes[at - 1] === ZERO) at--;
    return at;
  }
  if (Number.isSafeInteger(value) && value > 0) {
    const low = value % BILLION;
    return putDigits(bytes, putWhole(bytes, at, (value - low) / BILLION), low, 9);
  }
  const text = String(value);
  for (let i = 0; i < text.length; i++) bytes[at++] = text.charCodeAt(i);
  return at;
}
