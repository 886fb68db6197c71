import type { Bench } from '../../core/bench/bench.js';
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
  /** The line of a text file, or the row of a sheet, that names the columns. From 1. */
  readonly headerRow?: number;
  /** The line where the data begin. */
  readonly dataRow?: number;
  /** The file is a table with one row for each event, which a person typed. */
  readonly readings?: boolean;
}

const channelOf = (flag: string): string => flag.split('=')[0].trim();

/** The entries of `under`, but for the channels that `over` names, and then those of `over`. */
export const mergeMaps = (under: readonly string[] = [], over: readonly string[] = []): string[] => [
  ...under.filter((one) => !over.some((flag) => channelOf(flag) === channelOf(one))),
  ...over,
];

/** Fills what the flags leave open from the bench file's `file` section. */
export function withStored<T extends ReadOptions & { readonly bench: Bench }>(options: T): T {
  const stored = options.bench.file;
  if (!stored) return options;
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  return { ...options, ...stored, ...given, map: mergeMaps(stored.map, options.map) };
}
