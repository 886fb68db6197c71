import { type Command, Option } from 'commander';
import { InputError, messageOf, quote } from '../../core/errors.js';
import { parseDate } from '../../core/time.js';
import { parseQuantity } from '../../core/units.js';
import { decodeText } from '../../ingest/files/index.js';
import { type HistoryMapping, parseMappingFile, parsePlaces, parseTags } from '../../ingest/influx/history/mapping.js';
import { nanosecondsOf } from '../../ingest/influx/influxql.js';
import { DEFAULT_CUTS } from '../../lab/import/history.js';
import type { HistoryOptions } from '../../lab/import/options.js';
import { readNamed } from '../../lab/site/credentials.js';
import { collect } from './common.js';

export interface HistoryFlags {
  readonly from?: string;
  readonly to?: string;
  readonly database?: string;
  readonly retentionPolicy?: string;
  readonly measurement?: string;
  readonly tag?: string[];
  readonly map?: string[];
  readonly mapping?: string;
  readonly threshold?: string[];
  readonly before?: number;
  readonly after?: number;
  readonly rest?: number;
  readonly whole?: boolean;
  readonly deviceTime?: boolean;
}

const DAY_NS = 86_400_000_000_000n;
const LONGEST_CUT_S = 3600;
const YEARS = [1971, 2200];

const seconds = (flag: string) => (text: string) => {
  try {
    const { value } = parseQuantity(text, 's');
    if (value >= 0 && value <= LONGEST_CUT_S) return value;
    throw new InputError(`${quote(text)} must be from 0 s to 1 h`);
  } catch (error) {
    throw new InputError(`${flag}: ${messageOf(error)}`);
  }
};

/** The flags that only an import from InfluxDB takes. */
export const historyOptions = (): Option[] => [
  new Option('--from <time>', 'the start of the range: 2023-03-01 or 2023-03-01T14:00+01:00 (no zone: UTC)'),
  new Option('--to <time>', 'its end; a day alone is included whole'),
  new Option('--database <name>', "the database or bucket to read (default: the site's)"),
  new Option('--retention-policy <name>', "the policy to read (default: the database's)"),
  new Option('--measurement <name>', "where the fields are (default: benchcert's own samples)"),
  new Option('--tag <tag=value>', 'only series with this tag; * joins all its values').argParser(collect),
  new Option('--mapping <file>', 'a YAML file that maps series to channels'),
  new Option('--threshold <channel=change>', 'find runs by this much change: speed=20rpm').argParser(collect),
  ...(
    [
      ['before', 'the lead-in of each run'],
      ['after', 'the tail of each run'],
      ['rest', 'a rest longer than this parts two runs'],
    ] as const
  ).map(([cut, what]) =>
    new Option(`--${cut} <time>`, `${what} (default: ${DEFAULT_CUTS[cut]}s)`).argParser(seconds(`--${cut}`)),
  ),
  new Option('--whole', 'seal the range as one run, without looking for events'),
  new Option('--device-time', "the times are the devices' own, and were not stamped on arrival"),
];

export function addHistoryOptions(command: Command): Command {
  command.optionsGroup('From InfluxDB, where --map is CHANNEL=[MEASUREMENT.]FIELD[,TAG=VALUE][:UNIT]:');
  for (const option of historyOptions()) command.addOption(option);
  return command;
}

function instantOf(flag: '--from' | '--to', text: string | undefined): bigint {
  if (text === undefined) throw new InputError('give files or folders to import, or --influx with --from and --to');
  const ns = BigInt(parseDate(text)) * 1000n;
  const year = Number(text.slice(0, 4));
  if (year < YEARS[0] || year > YEARS[1]) throw new InputError(`${flag} must be in the years ${YEARS.join(' to ')}`);
  if (flag === '--to' && !text.includes(':')) return ns + DAY_NS - 1n;
  return nanosecondsOf(text.replace(' ', 'T')) ?? ns;
}

/** Flags override the mapping file. */
function mappingOf(flags: HistoryFlags): HistoryMapping {
  const path = flags.mapping;
  const file = path === undefined ? undefined : parseMappingFile(decodeText(readNamed('--mapping', path)), path);
  return {
    database: flags.database ?? file?.database,
    retention_policy: flags.retentionPolicy ?? file?.retention_policy,
    measurement: flags.measurement ?? file?.measurement,
    tags: { ...file?.tags, ...parseTags(flags.tag ?? []) },
    channels: { ...file?.channels, ...parsePlaces(flags.map ?? []) },
  };
}

export function historyOf(flags: HistoryFlags): HistoryOptions {
  const range = { fromNs: instantOf('--from', flags.from), toNs: instantOf('--to', flags.to) };
  const mapping = mappingOf(flags);
  const { before, after, rest, whole, deviceTime } = flags;
  const thresholds = (flags.threshold ?? []).map((flag) => {
    const [, channel, change] = /^([^=]+)=(.+)$/s.exec(flag) ?? [];
    if (!change) throw new InputError(`--threshold ${quote(flag)} must be CHANNEL=CHANGE, such as speed=20rpm`);
    return [channel, change];
  });
  return {
    mapping,
    range,
    cuts: { before, after, rest },
    thresholds: Object.fromEntries(thresholds),
    whole,
    deviceTime,
  };
}
