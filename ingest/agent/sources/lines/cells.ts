import type { Ticks } from '../../../../core/bench/source-schema.js';
import { InputError, quote } from '../../../../core/errors.js';
import type { Unit } from '../../../../core/units.js';
import { type DecimalSign, isEmpty, parseNumber, parseStamp, parseSwitch } from '../../../files/cells.js';
import { EPOCH_RANGE, EPOCH_UNITS } from '../../../files/time/time-base.js';
import { isNoNumber } from '../../../protocol/device-json.js';
import type { DeviceTime } from '../live/device-clock.js';

/** Ten years: past this an elapsed time is garbage, and its microseconds would soon be inexact. */
const MAX_ELAPSED_US = 3.2e14;
const EPOCH_FACTORS = EPOCH_UNITS.map(([, factor]) => factor);

const isEpoch = (seconds: number): boolean => seconds >= EPOCH_RANGE[0] && seconds < EPOCH_RANGE[1];
const epochFactorOf = (value: number) => EPOCH_FACTORS.find((factor) => isEpoch(value * factor));

/** A line that cannot be read. It is counted and left out. */
export class BadLine extends InputError {}

/** `1,250` is 1.25, unless the source has only ever shown the other decimal sign. `signs` gathers those it shows. */
export function checkDecimalSigns(cells: readonly string[], signs: Set<DecimalSign>): void {
  const numbers = cells.map(parseNumber);
  for (const number of numbers) if (number?.sign && !number.ambiguous) signs.add(number.sign);
  const odd = numbers.findIndex((number) => number?.sign && signs.size > 0 && !signs.has(number.sign));
  if (odd >= 0) throw new BadLine(`${quote(cells[odd])} is ambiguous; send numbers with no thousands separator`);
}

/** NaN for an empty cell, or one such as `inf`. */
export function readValue(cell: string, isSwitch: boolean): number {
  const value =
    parseNumber(cell)?.value ??
    (isEmpty(cell) || isNoNumber(cell) ? Number.NaN : isSwitch ? parseSwitch(cell) : undefined);
  if (value === undefined) throw new BadLine(`${quote(cell)} is not a number`);
  return value;
}

export function tickTime(count: number, { unit, bits }: Ticks): DeviceTime {
  const [range, tickUs] = [2 ** bits, unit * 1e6];
  // A counter printed as a signed number goes negative halfway round.
  return { us: (count < 0 ? count + range : count) * tickUs, wrapUs: range * tickUs };
}

/** Undefined for a number whose unit is unknown. */
export function readTime(
  cell: string | number,
  unit: Unit | undefined,
  ticks: Ticks | undefined,
): DeviceTime | undefined {
  const value = typeof cell === 'number' ? cell : parseNumber(cell)?.value;
  if (ticks) {
    const isCount =
      value !== undefined && Number.isInteger(value) && value < 2 ** ticks.bits && value >= -(2 ** (ticks.bits - 1));
    if (!isCount || Math.abs(value * ticks.unit * 1e6) > MAX_ELAPSED_US) {
      throw new BadLine(`${quote(String(cell))} is not a count of ${ticks.bits} bits`);
    }
    return tickTime(value, ticks);
  }
  if (value === undefined) {
    const stamp = parseStamp(String(cell));
    if (!stamp) throw new BadLine(`${quote(String(cell))} is not a time`);
    return { us: stamp.microseconds, absolute: stamp.form === 'zoned' };
  }
  const factor = unit ? unit.factor : epochFactorOf(value);
  if (factor === undefined) return undefined;
  const us = Math.round(value * (factor * 1e6));
  if (isEpoch(value * factor)) return { us, absolute: true };
  if (Math.abs(us) > MAX_ELAPSED_US) throw new BadLine(`${quote(String(cell))} is too large for a time`);
  return { us };
}
