import { describeColumn, type Heading } from '../table.js';

export interface MappedColumn {
  /** As the bench file names it, or `time`. */
  readonly channel: string;
  readonly heading: Heading;
  /** The unit that the column was read in; for time, it may be words such as `date and time`. */
  readonly unit: string;
  /** A `--map` flag chose it, rather than its header. */
  readonly byFlag: boolean;
}

/** What became of each column of a file. */
export interface Mapping {
  readonly columns: readonly MappedColumn[];
  readonly ignored: readonly Heading[];
  /** What else a person should know of how the file was read. */
  readonly notes?: readonly string[];
}

/** Lines for people: which column became which channel in which unit, and which were ignored. */
export function describeMapping({ columns, ignored, notes = [] }: Mapping): string {
  const width = Math.max(...columns.map(({ heading }) => describeColumn(heading).length));
  const lines = columns.map(({ channel, heading, unit, byFlag }) => {
    const how = `${unit === '' ? '' : ` in ${unit}`}${byFlag ? ' (--map)' : ''}`;
    return `${describeColumn(heading).padEnd(width)} → ${channel}${how}`;
  });
  if (ignored.length > 0) lines.push(`ignored: ${ignored.map(describeColumn).join(', ')}`);
  return [...lines, ...notes].join('\n');
}
