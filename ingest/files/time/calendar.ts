/** Dates and clock times as people and loggers write them. */
import type { DateOrder } from '../options.js';

export const DAY_US = 86_400e6;

export interface WrittenTime {
  /** As written; empty where there is none. */
  readonly date: string;
  /** Microseconds from midnight, less the zone's offset if it has one. */
  readonly clock: number;
  /** `h:m` could as well be minutes and seconds, unless a date goes with it. */
  readonly shape: 'h:m:s' | 'h:m' | 'm:s' | 'none';
  readonly zoned: boolean;
}

const MONTHS = [
  'january enero',
  'february febrero',
  'march marzo',
  'april abril',
  'may mayo',
  'june junio',
  'july julio',
  'august agosto',
  'september septiembre setiembre',
  'october octubre',
  'november noviembre',
  'december diciembre',
].map((names) => names.split(' '));

const WEEKDAY =
  /^(mon|tue|wed|thu|fri|sat|sun|lun|mar(?=tes|\.?,? \d+ (de )?[a-z])|mi[eé]|jue|vie|s[aá]b|dom)[a-z]*\.?,? /;
const CLOCK =
  /(?:^|[\sT_-])(\d{1,3}):([0-5]\d|\d(?=:\d))(?::([0-5]?\d))?(?:[.,](\d+)|:(\d{3}))?\s?(?:([ap])\.?\s?m\.?)?\s?(Z|UTC|GMT)?(?:([+-])(\d\d?):?([0-5]\d)?)?$/i;
const COMPACT = /^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)/;
const MAX_LENGTH = 120;

function dayOf(year: string, month: string, day: string): number | undefined {
  if (!/^(\d\d|\d{4}) \d\d? \d\d?$/.test(`${year} ${month} ${day}`)) return undefined;
  const century = year.length === 4 ? 0 : Number(year) < 70 ? 2000 : 1900;
  const date = new Date(Date.UTC(century + Number(year), Number(month) - 1, Number(day)));
  return date.getUTCMonth() === Number(month) - 1 ? date.getTime() * 1000 : undefined;
}

/** The date's midnight under each order, in microseconds since 1970; undefined where that order makes no date of it. */
export function readDate(date: string): Record<DateOrder, number | undefined> {
  const parts = date
    .toLowerCase()
    .replace(WEEKDAY, '')
    .replace(/(?<=\d)(st|nd|rd|th|º)|\b(del?|of)\b/g, ' ')
    .split(/[\s/.,-]+|(?<=\d)(?=[a-z])|(?<=[a-z])(?=\d)/)
    .filter((part) => part !== '');
  const sure = (day?: number) => ({ dmy: day, mdy: day, ymd: day });
  if (parts.length !== 3) return sure();
  const named = parts.findIndex((part) => /^[a-z]{3,}$/.test(part));
  if (named >= 0)
    parts[named] = String(MONTHS.findIndex((all) => all.some((name) => name.startsWith(parts[named]))) + 1);
  const [a, b, c] = parts;
  if (a.length === 4) return sure(dayOf(a, b, c));
  if (named >= 0) return sure(named === 0 ? dayOf(c, a, b) : named === 1 ? dayOf(c, b, a) : undefined);
  return { dmy: dayOf(c, b, a), mdy: dayOf(c, a, b), ymd: dayOf(a, b, c) };
}

/** Neighbouring rows share their date, and checking it is the slow part. */
let lastGood = '';

function isDate(date: string): boolean {
  if (date !== lastGood && Object.values(readDate(date)).every((day) => day === undefined)) return false;
  lastGood = date;
  return true;
}

/** Hours ahead of UTC. */
const ZONES: Readonly<Record<string, number>> = {
  ...{ WET: 0, WEST: 1, CET: 1, CEST: 2, MEZ: 1, MESZ: 2, EET: 2, EEST: 3, JST: 9, AEST: 10, AEDT: 11 },
  ...{ EST: -5, EDT: -4, MST: -7, MDT: -6, PST: -8, PDT: -7 },
  ...{ ART: -3, BRT: -3, UYT: -3, CLT: -4, CLST: -3, BOT: -4, VET: -4, COT: -5, PET: -5 },
};

/** Brings JavaScript's, Java's and Unix's dates to the order date, clock, offset. */
function inPlainOrder(written: string): string {
  return (
    written
      .replace(/(?<=[+-]\d\d:?\d\d) ?(\([^()]*\)|\[[^[\]]*\]|[A-Z]{3,4})$/, '')
      .replace(/^(.*\S) +(\d\d?:\d\d?:\d\S*(?: [^\d\s]\S*){0,2}) (\d{4})$/, '$1 $3 $2')
      .replace(/,? (at|a las?) (?=\d)/, ' ')
      // An abbreviation that stands for several zones, such as CST, leaves the zone unknown.
      .replace(/ (?!GMT)([A-Z]{2,3}T|MES?Z)$/, (_, name: string) =>
        name in ZONES ? ` ${ZONES[name] < 0 ? '' : '+'}${ZONES[name]}` : '',
      )
  );
}

export function parseWrittenTime(written: string): WrittenTime | undefined {
  if (written.length > MAX_LENGTH) return undefined;
  return parsePlain(written) ?? (written.includes(':') ? parsePlain(inPlainOrder(written)) : undefined);
}

function parsePlain(written: string): WrittenTime | undefined {
  const cell = written[8] === 'T' ? written.replace(COMPACT, '$1-$2-$3T$4:$5:$6') : written;
  const match = CLOCK.exec(cell);
  if (!match) return cell !== '' && isDate(cell) ? { date: cell, clock: 0, shape: 'none', zoned: false } : undefined;
  const [, first, second, third, decimals, millis, half, utc, side, zoneHours = '0', zoneMinutes = '0'] = match;
  const date = cell.slice(0, match.index);
  if (date === '' ? cell[0] === '-' : !isDate(date)) return undefined;
  const fraction = decimals ?? millis;
  const shape = third || (half && !fraction) ? 'h:m:s' : fraction ? 'm:s' : 'h:m';
  let [hours, minutes, seconds] = [Number(first), Number(second), Number(third ?? 0)];
  if (shape === 'm:s') [hours, minutes, seconds] = [0, hours, minutes];
  if ((half && hours > 12) || (date && hours > 23) || (shape === 'm:s' && (date || half))) return undefined;
  if (half) hours = (hours % 12) + (/p/i.test(half) ? 12 : 0);
  const offset = (side === '-' ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  const micros = fraction ? Math.round((Number(fraction) / 10 ** fraction.length) * 1e6) : 0;
  const clock = ((hours * 60 + minutes - offset) * 60 + seconds) * 1e6 + micros;
  return { date, clock, shape: date ? 'h:m:s' : shape, zoned: Boolean(utc ?? side) };
}
