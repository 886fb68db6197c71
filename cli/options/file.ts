import { type Command, Option } from 'commander';
import { InputError, quote } from '../../core/errors.js';
import { parseUnit, splitQuantity, toSi } from '../../core/units.js';
import type { DecimalSign } from '../../ingest/files/cells.js';
import { DATE_ORDERS } from '../../ingest/files/options.js';
import { mapOption } from './common.js';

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

/** The flags that fill `ReadOptions`, `--map` among them. */
export const addFileOptions = (command: Command, { map = true } = {}): Command =>
  (map ? command.addOption(mapOption()) : command)
    .option('--sheet <sheet>', "a workbook's sheet: its name, or a number from 1")
    .option('--rate <hz>', 'samples per second, for a file with a sample index or no time column', parseRate)
    .option('--decimal <sign>', 'the decimal sign, where the file leaves it open: point or comma', parseDecimal)
    .addOption(new Option('--date-order <order>', 'how to read a date like 01/02/2026').choices(DATE_ORDERS))
    .option('--timezone <zone>', 'the zone of times written with none: Europe/Madrid, UTC or -03:00');
