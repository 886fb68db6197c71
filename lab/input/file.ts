import { InputError, quote } from '../../core/errors.js';
import { parseUnit, splitQuantity, toSi } from '../../core/units.js';
import type { DecimalSign } from '../../ingest/files/cells.js';

/** Times are kept to the microsecond. */
const MAX_RATE = 1e6;

export function parseRate(text: string): number {
  const { number, unit } = splitQuantity(text);
  const rate = toSi(number, unit);
  if (['', parseUnit('Hz').dimension].includes(unit.dimension) && rate > 0 && rate <= MAX_RATE) return rate;
  throw new InputError(`--rate ${quote(text)} must be samples per second, up to 1 MHz, such as 500 or 25.6kHz`);
}

export function parseDecimal(text: string): DecimalSign {
  if (/^(\.|point|dot|punto)$/i.test(text)) return '.';
  if (/^(,|comma|coma)$/i.test(text)) return ',';
  throw new InputError(`--decimal ${quote(text)} must be point or comma`);
}

export function parseRow(text: string): number {
  if (/^[1-9]\d{0,6}$/.test(text.trim())) return Number(text);
  throw new InputError(`${quote(text)} is no line number; --header-row and --data-row count lines from 1`);
}
