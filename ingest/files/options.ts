import type { DecimalSign } from './cells.js';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** The answers to what a file leaves open. Each is the flag of the same name. */
export interface ReadOptions {
  /** `--map CHANNEL=COLUMN[:UNIT]` flags, as typed. */
  readonly map?: readonly string[];
  /** A workbook's sheet: its name, or a number from 1. */
  readonly sheet?: string;
  /** Samples per second, for a file with a sample index or no time column. */
  readonly rate?: number;
  readonly decimal?: DecimalSign;
  readonly dateOrder?: DateOrder;
  /** Of times written with none: a name such as `Europe/Madrid`, or an offset such as `-03:00`. */
  readonly timezone?: string;
}
