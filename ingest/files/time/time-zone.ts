import { InputError, quote } from '../../../core/errors.js';
import { DAY_US } from './calendar.js';

/** For a wall-clock time, the offsets from UTC that it can have had: two when clocks go back, none when they skip it. */
export type TimeZone = (wallUs: number) => readonly number[];

/** Clocks change on a quarter of an hour. */
const STEP_US = 900e6;

function offsetOf(text: string): number | undefined {
  const match = /^(?:Z|UTC|GMT|(?:UTC|GMT)?([+-])(0?\d|1[0-4])(?::?([0-5]\d))?)$/i.exec(text);
  return match ? (match[1] === '-' ? -60e6 : 60e6) * (Number(match[2] ?? 0) * 60 + Number(match[3] ?? 0)) : undefined;
}

function formatFor(name: string): Intl.DateTimeFormat {
  const fix = 'write it like Europe/Madrid, America/Argentina/Cordoba, UTC or -03:00';
  const unknown = new InputError(`--timezone ${quote(name)} is not a time zone; ${fix}`);
  // An abbreviation such as CST or ART stands for several zones.
  if (!name.includes('/')) throw unknown;
  try {
    return new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' });
  } catch {
    throw unknown;
  }
}

export function timeZone(name: string): TimeZone {
  const fixed = offsetOf(name);
  if (fixed !== undefined) return () => [fixed];
  const format = formatFor(name);
  const offsetAt = (us: number) => offsetOf(format.format(us / 1000).replace(/^.* /, '')) ?? Number.NaN;
  let last = { step: Number.NaN, offsets: [0] };
  return (wallUs) => {
    const step = Math.floor(wallUs / STEP_US);
    if (step !== last.step) {
      const near = new Set([offsetAt(wallUs - DAY_US), offsetAt(wallUs + DAY_US)]);
      last = { step, offsets: [...near].filter((offset) => offsetAt(wallUs - offset) === offset) };
    }
    return last.offsets;
  };
}
