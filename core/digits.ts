import { fromSi, toSi, type Unit } from './units.js';

// How many digits a number deserves that was worked out from a reading. Arithmetic leaves 17, which no sensor has.

/** Each is exact, so dividing a whole number by one gives just what reading the decimal would. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, n) => Number(`1e${n}`));
/** A whole number of more digits than this is not exact any more. */
const MOST_STEPS = 1e15;

/** A reading such as 12 mA does not show how fine its sensor is, so this many digits stay whatever it shows. */
const LEAST_DIGITS = 8;
/** Near zero, those digits end here. */
const MOST_DECIMALS = 9;
/** A value is rounded to this share of what the reading's last digit is worth, or finer. */
const SHARE_OF_STEP = 0.01;

/** A value that is too long for that many decimals is left as it is. Adding zero turns −0 into 0. */
function toDecimals(value: number, decimals: number): number {
  const scale = POWERS_OF_TEN[decimals];
  return Math.abs(value * scale) < MOST_STEPS ? Math.floor(value * scale + 0.5) / scale + 0 : value;
}

/** The decimals that give a value so many significant digits, from 0 to `most`. */
function decimalsFor(value: number, digits: number, most: number): number {
  const size = Math.abs(value);
  let decimals = 0;
  while (decimals < most && size * POWERS_OF_TEN[decimals] < POWERS_OF_TEN[digits - 1]) decimals++;
  return decimals;
}

/** How many decimals it takes to write a reading, and no fewer than `least`. */
export function decimalsOf(reading: number, least = 0): number {
  let decimals = least;
  while (decimals < POWERS_OF_TEN.length && toDecimals(reading, decimals) !== reading) decimals++;
  return decimals;
}

/**
 * Rounds a value that changes by `slope` for each unit of a reading with so many decimals. It moves by at most 1/200 of
 * the reading's step, so neighbouring readings stay apart and in order; and by at most `roundingOf(value)`.
 */
export function justified(value: number, slope: number, readingDecimals: number): number {
  const step = (SHARE_OF_STEP * Math.abs(slope)) / POWERS_OF_TEN[readingDecimals];
  if (!(step > 0)) return value;
  let decimals = decimalsFor(value, LEAST_DIGITS, MOST_DECIMALS);
  while (step * POWERS_OF_TEN[decimals] < 1) decimals++;
  return decimals < POWERS_OF_TEN.length ? toDecimals(value, decimals) : value;
}

/** The furthest that `justified` moves a value. */
export const roundingOf = (value: number): number =>
  0.5 / POWERS_OF_TEN[decimalsFor(value, LEAST_DIGITS, MOST_DECIMALS)];

/** A reading in another unit, with the digits that it justifies there. */
export function inOtherUnit(reading: number, from: Unit, to: Unit): number {
  const value = fromSi(toSi(reading, from), to);
  return Number.isFinite(value) ? justified(value, from.factor / to.factor, decimalsOf(reading)) : value;
}

/** Whole digits are never dropped. */
export const toDigits = (value: number, digits: number): number =>
  toDecimals(value, decimalsFor(value, digits, POWERS_OF_TEN.length - 1));

/** The way to SI and back can change the last bit. This prefers a short number that gives the very same SI value. */
export function asWritten(si: number, unit: Unit): number {
  const value = fromSi(si, unit);
  // Most are this short, and it is the quickest to try.
  const short = toDecimals(value, 6);
  if (toSi(short, unit) === si) return short;
  const long = toDigits(value, 12);
  if (toSi(long, unit) === si) return long;
  return toSi(Math.fround(value), unit) === si ? Math.fround(value) : value;
}
