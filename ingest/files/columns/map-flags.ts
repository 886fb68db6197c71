import { CHANNEL_NAME } from '../../../core/bench/channels.js';
import { InputError, quote } from '../../../core/errors.js';
import { describeColumn, errorAt, type Heading, type TableFile } from '../table.js';
import { nameKey, waysToRead } from './headings.js';

const LISTED_COLUMNS = 20;

export interface MapFlag {
  readonly channel: string;
  /** Null for `CHANNEL=-`: the channel is not to be read. */
  readonly heading: Heading | null;
  readonly unit?: string;
}

export function listColumns({ headings }: TableFile): string {
  if (headings.every(({ header }) => header === '')) return `it has ${headings.length} columns and no header`;
  const listed = headings.slice(0, LISTED_COLUMNS).map(({ number, header }) => `${number} ${quote(header)}`);
  return `its columns are ${listed.join(', ')}${headings.length > LISTED_COLUMNS ? ', …' : ''}`;
}

function findColumn(file: TableFile, column: string): Heading | undefined {
  if (/^\d+$/.test(column)) return file.headings[Number(column) - 1];
  const key = nameKey(column);
  const tests = [
    ({ header }: Heading) => header === column,
    ({ header }: Heading) => key !== '' && nameKey(header) === key,
    (heading: Heading) => key !== '' && nameKey(waysToRead(heading)[0].name) === key,
  ];
  const found = tests.map((test) => file.headings.filter(test)).find(({ length }) => length > 0) ?? [];
  if (found.length > 1) {
    const problem = `${quote(column)} could be ${found.map(describeColumn).join(' or ')}; give --map the number`;
    throw errorAt(file.path, file.headerLine, null, problem);
  }
  return found[0];
}

/** Reads one `--map CHANNEL=COLUMN[:UNIT]`. */
export function parseMapFlag(file: TableFile, flag: string): MapFlag {
  const [, channel, target] = /^\s*([^=]*?)\s*=\s*(\S.*)$/s.exec(flag.trimEnd()) ?? [];
  if (target === undefined) {
    throw new InputError(`--map ${quote(flag)} must be CHANNEL=COLUMN or CHANNEL=COLUMN:UNIT, such as speed=2:km/h`);
  }
  if (!CHANNEL_NAME.test(channel)) {
    throw new InputError(`--map ${quote(flag)}: a channel's name has only lower-case letters, digits and _`);
  }
  if (target === '-') return { channel, heading: null };
  // A header may have a colon of its own.
  const whole = file.headings.some(({ header }) => header === target);
  const colon = whole ? -1 : target.lastIndexOf(':');
  const column = colon < 0 ? target : target.slice(0, colon).trim();
  const heading = findColumn(file, column);
  if (!heading) {
    const problem = `has no column ${quote(column)} for --map ${channel}; ${listColumns(file)}`;
    throw errorAt(file.path, file.headerLine, null, problem);
  }
  return { channel, heading, unit: colon < 0 ? undefined : target.slice(colon + 1).trim() };
}
