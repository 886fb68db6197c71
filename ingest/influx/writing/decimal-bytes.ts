/** The most bytes that a number takes, as in -0.0000012345678901234567. Digits go in words of four, which stay within it. */
export const MAX_NUMBER_BYTES = 25;

const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const BILLION = 1e9;

/** Texts of up to four characters, each as a little-endian word. */
function tableOf(count: number, textOf: (n: number) => string) {
  const [words, lengths] = [new Int32Array(count), new Uint8Array(count)];
  for (let n = 0; n < count; n++) {
    const text = textOf(n);
    for (let i = 0; i < text.length; i++) words[n] |= text.charCodeAt(i) << (8 * i);
    lengths[n] = text.length;
  }
  return { words, lengths };
}

const threeDigits = (n: number): string => String(n).padStart(3, '0');
const { words: PADDED } = tableOf(1000, threeDigits);
const { words: LEADING, lengths: LEADING_LENGTH } = tableOf(1000, String);
const { words: FRACTION, lengths: FRACTION_LENGTH } = tableOf(1000, (n) => `.${threeDigits(n)}`.replace(/\.?0*$/, ''));

function putThree(view: DataView, at: number, digits: number): number {
  view.setInt32(at, PADDED[digits], true);
  return at + 3;
}

/** Of a number under a billion. */
function putWhole(view: DataView, at: number, whole: number): number {
  if (whole < 1000) {
    view.setInt32(at, LEADING[whole], true);
    return at + LEADING_LENGTH[whole];
  }
  const high = (whole / 1000) | 0;
  return putThree(view, putWhole(view, at, high), whole - 1000 * high);
}

function putNine(view: DataView, at: number, digits: number): number {
  const [thousands, millions] = [(digits / 1000) | 0, (digits / 1e6) | 0];
  putThree(view, at, millions);
  putThree(view, at + 3, thousands - 1000 * millions);
  return putThree(view, at + 6, digits - 1000 * thousands);
}

/** Any number that has more than three decimals, or is large. */
function putLong(view: DataView, start: number, values: ArrayLike<number>, index: number): number {
  const value = values[index];
  const size = Math.abs(value);
  let at = start;
  if (Number.isSafeInteger(value) && value >= BILLION) {
    const high = Math.floor(value / BILLION);
    return putNine(view, putWhole(view, at, high | 0), (value - high * BILLION) | 0);
  }
  const scale = size < 1e6 ? 1e9 : 1e6;
  const scaled = Math.floor(size * scale + 0.5);
  if (size < BILLION && scaled / scale === size) {
    const whole = size | 0;
    if (value < 0) view.setUint8(at++, MINUS);
    at = putWhole(view, at, whole);
    const point = at;
    view.setUint8(point, POINT);
    at = putNine(view, point + 1, ((scaled - whole * scale) * (BILLION / scale)) | 0);
    while (view.getUint8(at - 1) === ZERO) at--;
    return at === point + 1 ? point : at;
  }
  const text = String(value);
  for (let i = 0; i < text.length; i++) view.setUint8(at++, text.charCodeAt(i));
  return at;
}

/**
 * Writes a finite `values[index]` as text that reads back as the same number, and returns where that ends.
 * Most readings are short decimals, and those are written with no string in between. The value itself is not passed,
 * because V8 would allocate it for each call.
 */
export function putNumber(view: DataView, start: number, values: ArrayLike<number>, index: number): number {
  const value = values[index];
  const size = Math.abs(value);
  const thousandths = (size * 1000 + 0.5) | 0;
  // Both are exact, so the quotient is rounded once, just as a reader rounds the decimal.
  if (thousandths / 1000 !== size) return putLong(view, start, values, index);
  view.setUint8(start, MINUS);
  const whole = (thousandths / 1000) | 0;
  const at = putWhole(view, value < 0 ? start + 1 : start, whole);
  const fraction = thousandths - 1000 * whole;
  view.setInt32(at, FRACTION[fraction], true);
  return at + FRACTION_LENGTH[fraction];
}
