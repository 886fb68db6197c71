/** How one cell of text may spell a number, a switch or a time. */

import { findUnit, type Unit } from '../../core/units.js';

export type DecimalSign = '.' | ',';

export interface WrittenNumber {
  readonly value: number;
  readonly sign: DecimalSign | null;
  /** Digits after the decimal sign. */
  readonly decimals: number;
  /** Like `1,250`: the sign could as well separate thousands. */
  readonly ambiguous: boolean;
}

const PLAIN = /^[+-]?(?=[.,]?\d)\d*(?:([.,])(\d*))?(?:e[+-]?\d+)?$/i;
const GROUPED = /^([+-]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\2\d{3})*)((?!\2)[.,]\d+)?$/;
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

export function parseNumber(cell: string): WrittenNumber | undefined {
  const match = PLAIN.exec(cell);
  if (match) {
    const sign = (match[1] ?? null) as DecimalSign | null;
    const value = Number(sign === ',' ? cell.replace(',', '.') : cell);
    const decimals = match[2]?.length ?? 0;
    if (!Number.isFinite(value)) return undefined;
    return { value, sign, decimals, ambiguous: decimals === 3 && AMBIGUOUS.test(cell) };
  }
  if (cell.includes('−')) return parseNumber(cell.replaceAll('−', '-'));
  const grouped = GROUPED.exec(cell);
  const number = grouped && parseNumber(grouped[1].replaceAll(grouped[2], '') + (grouped[3] ?? ''));
  return number ? { ...number, ambiguous: false } : undefined;
}

export const isEmpty = (cell: string): boolean => /^(|[+-]?nan|#?n\/[ad]|na|null|none|-)$/i.test(cell);

const FAULT =
  /^([+-]?(inf(inity)?|∞|ovf|overflow|1[.,]#(inf|ind|qnan)\d*)|#[¡¿]?(div\/0|\p{L}+)[!?]|#{3,}|err:\d{3})$/iu;

/** What a logger or a spreadsheet writes where it failed to make a number. */
export const isFault = (cell: string): boolean => FAULT.test(cell);

/** Neighbouring cells share their unit. */
let lastUnit: { symbol: string; unit?: Unit } = { symbol: '' };

/** A number with its unit, such as `9.99 m/s`. */
export function parseMeasure(cell: string): { number: WrittenNumber; unit: Unit } | undefined {
  const match = cell.length > 80 ? null : /^([+−-]?[\d.,'’\s]*\d(?:e[+-]?\d+)?)\s*([\p{L}°%℃℉].*)$/iu.exec(cell);
  const number = match && parseNumber(match[1]);
  if (!number) return undefined;
  if (match[2] !== lastUnit.symbol) lastUnit = { symbol: match[2], unit: findUnit(match[2]) };
  return lastUnit.unit && { number, unit: lastUnit.unit };
}

export function parseSwitch(cell: string): number | undefined {
  if (/^(true|on|yes|verdadero|s[ií]|encendido)$/i.test(cell)) return 1;
  return /^(false|off|no|falso|apagado)$/i.test(cell) ? 0 : undefined;
}

export interface Stamp {
  readonly microseconds: number;
  /** Only a `zoned` stamp says when it was. Stamps of different forms cannot be compared. */
  readonly form: 'zoned' | 'local' | 'clock';
}

const STAMP =
  /^(?:(\d{4}[-/]\d\d[-/]\d\d)[T ])?(\d\d?):([0-5]\d):([0-5]\d)(?:[.,](\d+))? ?(Z|UTC|([+-])(\d\d):?(\d\d)?)?$/i;

/** Neighbouring rows share their date, and working it out is the slow part. */
let lastDay = { date: '', ms: Number.NaN };

function startOfDay(date: string): number {
  if (date !== lastDay.date) {
    const iso = date.replaceAll('/', '-');
    const day = new Date(iso);
    lastDay = { date, ms: day.toJSON()?.startsWith(iso) ? day.getTime() : Number.NaN };
  }
  return lastDay.ms;
}

/** ISO 8601, or a bare `hh:mm:ss`. Date alone would drop the microseconds and assume this machine's time zone. */
export function parseStamp(cell: string): Stamp | undefined {
  const match = STAMP.exec(cell);
  if (!match) return undefined;
  const [, date, hours, minutes, seconds, fraction = '0', zone, side, zoneHours = '0', zoneMinutes = '0'] = match;
  const day = date ? startOfDay(date) : 0;
  if (Number.isNaN(day) || (date && Number(hours) > 23)) return undefined;
  const offset = (side === '-' ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  const whole = day / 1000 + (Number(hours) * 60 + Number(minutes) - offset) * 60 + Number(seconds);
  const microseconds = whole * 1e6 + Math.round((Number(fraction) / 10 ** fraction.length) * 1e6);
  return { microseconds, form: !date ? 'clock' : zone ? 'zoned' : 'local' };
}

const CLOCK = /\d+:\d\d(:\d\d)?([.,]\d+)? ?([ap]\.? ?m\.?|Z|UTC|[+-][\d:]+)?/.source;
const ANY_TIME = new RegExp(`^(\\d+([-/.])[a-z\\d]+\\2\\d+([T ,]+${CLOCK})?|${CLOCK})$`, 'i');

/** A date or a time in any spelling, including those that are refused when read. */
export const looksLikeTime = (cell: string): boolean => ANY_TIME.test(cell);
