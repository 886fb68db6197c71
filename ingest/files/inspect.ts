import type { Bench } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';
import type { Finding } from '../../core/run/findings.js';
import { splitHeading } from './columns/headings.js';
import { type Match, matchColumns, matchTime } from './columns/match-columns.js';
import { openTable } from './formats/index.js';
import { type ReadOptions, withStored } from './options.js';
import type { ColumnRequest, Heading } from './table.js';
import { parseWrittenTime } from './time/calendar.js';
import { futureFindings, readTimeBase, timeNotes } from './time/time-base.js';

export interface InspectedColumn {
  readonly number: number;
  readonly header: string;
  /** InfluxDB's measurement and tags, where the file has several. */
  readonly series: string | null;
  readonly unit: string | null;
  /** What `analyse` would read it as. */
  readonly channel: string | null;
  readonly holds: 'numbers' | 'times' | 'text' | 'nothing';
  readonly count: number;
  /** In the file's own unit. */
  readonly min: number | null;
  readonly max: number | null;
}

export interface Inspection {
  readonly format: string;
  readonly rows: number;
  readonly time: { start_s: number; end_s: number; read_as: string; started_at: string | null } | null;
  readonly columns: readonly InspectedColumn[];
  /** What is wrong with the file, or still to be answered. */
  readonly notes: readonly string[];
  readonly findings: readonly Finding[];
}

function rangeOf(values: Float64Array) {
  let [count, min, max] = [0, Infinity, -Infinity];
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    count++;
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return count > 0 ? { count, min, max } : { count, min: null, max: null };
}

/** What a file holds. It goes on past what would stop an analysis, since it is how a user finds the answer. */
export async function inspectFile(path: string, given: ReadOptions & { bench: Bench }): Promise<Inspection> {
  const options = withStored(given);
  const notes = new Set<string>();
  const attempt = <T>(step: () => T): T | undefined => {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      notes.add(error.message);
      return undefined;
    }
  };
  const file = await openTable(path, options);
  const times = attempt(() => matchTime(file, options.bench, options));
  const matches: readonly Match[] = attempt(() => matchColumns(file, options.bench, options)) ?? times ?? [];
  const matchOf = (heading: Heading) => matches.find((match) => match.heading === heading);
  const requests = file.headings.map((heading): ColumnRequest => {
    const guess = heading.numeric ? 'number' : parseWrittenTime(heading.sample ?? '') ? 'time' : 'switch';
    return { heading, kind: matchOf(heading)?.kind ?? guess, unit: matchOf(heading)?.unit, lenient: true };
  });
  const table = await file.read(requests);

  const columns = file.headings.map((heading, k): InspectedColumn => {
    const { values, stamps, problem } = table.columns[k];
    const range = rangeOf(values);
    const match = matchOf(heading);
    if (problem && (match || heading.numeric)) notes.add(problem);
    const holds = stamps ? 'times' : problem && !heading.numeric ? 'text' : range.count > 0 ? 'numbers' : 'nothing';
    return {
      number: heading.number,
      header: heading.header,
      series: heading.series ?? null,
      unit: (stamps ? undefined : match?.unit.symbol || splitHeading(heading).unit) || null,
      channel: match?.channel ?? null,
      holds,
      ...(holds === 'numbers' ? range : { count: stamps ? range.count : 0, min: null, max: null }),
    };
  });

  const timeColumns = times?.map(({ heading }) => table.columns[heading.number - 1]) ?? [];
  const readable = times && timeColumns.every(({ problem }) => !problem);
  const base = readable
    ? attempt(() => readTimeBase(file, { ...table, columns: timeColumns }, times, options))
    : undefined;
  const span = base && rangeOf(base.seconds);
  const started_at = typeof base?.startUs === 'number' ? new Date(base.startUs / 1000).toISOString() : null;
  return {
    format: file.format,
    rows: table.lines.length,
    time: base && span?.count ? { start_s: span.min ?? 0, end_s: span.max ?? 0, read_as: base.unit, started_at } : null,
    columns: columns.filter(({ header, holds }) => header !== '' || holds !== 'nothing'),
    notes: [...(file.notes ?? []), ...notes, ...(base ? timeNotes(base, options) : [])],
    findings: [...table.findings, ...(base ? futureFindings(base) : [])],
  };
}
