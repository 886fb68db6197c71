/** Times that are written as one number, but count no seconds from 1970 or from the start. */
import type { Column, StampForm } from '../table.js';
import { DAY_US } from './calendar.js';

/** From 1904 to 1970. */
const LABVIEW_OFFSET_S = 2_082_844_800;
/** The day serial of 1 January 1970. */
const SERIAL_OF_1970 = 25_569;
/** From 1970 to 2100. Below, a serial is more likely a duration, and 1900 has a leap day that never was. */
const SERIAL_RANGE = [SERIAL_OF_1970, 73_050];
const LAST_DATE_S = 5e9;

interface Code {
  readonly words: string;
  readonly stamps: StampForm;
  /** In microseconds; undefined for a number that is no such time. */
  read(value: number): number | undefined;
}

export const TIME_CODES = {
  hhmmss: {
    words: 'hours, minutes and seconds (hhmmss)',
    stamps: { dated: false, zoned: false, shape: 'h:m:s' },
    read(value) {
      const [hours, minutes, seconds] = [Math.floor(value / 1e4), Math.floor(value / 100) % 100, value % 100];
      if (value < 0 || hours > 23 || minutes > 59 || seconds >= 60) return undefined;
      return (hours * 60 + minutes) * 60e6 + Math.round(seconds * 1e6);
    },
  },
  excel: {
    words: "a spreadsheet's day serial",
    stamps: { dated: true, zoned: false, shape: 'h:m:s' },
    // Ten decimals of a day resolve 8.6 µs.
    read: (value) =>
      value >= SERIAL_RANGE[0] && value < SERIAL_RANGE[1]
        ? Math.round(((value - SERIAL_OF_1970) * DAY_US) / 10) * 10
        : undefined,
  },
  labview: {
    words: 'seconds since 1904',
    stamps: { dated: true, zoned: true, shape: 'h:m:s' },
    read: (value) =>
      value >= LABVIEW_OFFSET_S && value < LABVIEW_OFFSET_S + LAST_DATE_S
        ? Math.round((value - LABVIEW_OFFSET_S) * 1e6)
        : undefined,
  },
} as const satisfies Record<string, Code>;

export type TimeCode = keyof typeof TIME_CODES;

export const findTimeCode = (written = ''): TimeCode | undefined =>
  (Object.keys(TIME_CODES) as TimeCode[]).find((code) => code === written.toLowerCase().replace(/\.s+$/, ''));

/** In place. The result is as if the cells had been dates or clock times. */
export function decodeTimes(
  { values }: Column,
  code: TimeCode,
  refuse: (row: number, problem: string) => Error,
): Column {
  const { read, stamps, words } = TIME_CODES[code];
  for (let row = 0; row < values.length; row++) {
    if (Number.isNaN(values[row])) continue;
    const time = read(values[row]);
    if (time === undefined)
      throw refuse(row, `${values[row]} is not ${words}; correct it, or give the time another unit`);
    values[row] = time;
  }
  return { values, stamps };
}
