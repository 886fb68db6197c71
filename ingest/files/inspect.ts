import type { Bench } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';
import type { Finding } from '../../core/run/findings.js';
import { splitHeading } from './columns/headings.js';
import { type Match, matchColumns, matchTime } from './columns/match-columns.js';
import { openTable } from './formats/index.js';
import type { ReadOptions } from './options.js';
import { alignStarts, distinctFindings, partsOf } from './parts.js';
import type { Column, ColumnRequest, Heading } from './table.js';
import { parseWrittenTime } from './time/calendar.js';
import { readTimeBase, type TimeBase, timeNotes } from './time/time-base.js';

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

function inspectColumn(heading: Heading, { values, stamps, problem }: Column, match?: Match): InspectedColumn {
  const range = rangeOf(values);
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
}

/** What a file holds. It goes on past what would stop an analysis, since it is how a user finds the answer. */
export async function inspectFile(path: string, options: ReadOptions & { bench: Bench }): Promise<Inspection> {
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
    const isTime = times?.some((time) => time.heading === heading);
    return { heading, kind: matchOf(heading)?.kind ?? guess, lenient: true, isTime };
  });
  const timeHeadings = times?.map(({ heading }) => heading) ?? [];
  const columns = new Map<Heading, InspectedColumn>();
  const findings: Finding[] = [];
  const spans: { base: Omit<TimeBase, 'seconds'>; min: number; max: number }[] = [];
  let rows = 0;
  for (const part of partsOf(file, requests)) {
    const table = await file.read(part);
    rows = Math.max(rows, table.lines.length);
    findings.push(...table.findings);
    const holdsData = part.some(({ heading }, k) => !timeHeadings.includes(heading) && !table.columns[k].problem);
    for (const [k, { heading }] of part.entries()) {
      const match = matchOf(heading);
      const { problem } = table.columns[k];
      const isTime = timeHeadings.includes(heading);
      if (isTime && file.split && !holdsData && columns.has(heading)) continue;
      // A channel that lacks a time matters only if it is used.
      const matters = !(isTime && file.split) || part.some((one) => one.heading !== heading && matchOf(one.heading));
      if (problem && matters && (match || heading.numeric)) notes.add(problem);
      const column = inspectColumn(heading, table.columns[k], match);
      if (column.count >= (columns.get(heading)?.count ?? 0)) columns.set(heading, column);
    }
    const timeColumns = timeHeadings.map((time) => table.columns[part.findIndex(({ heading }) => heading === time)]);
    if (!times || timeColumns.some((column) => !column || column.problem)) continue;
    const read = attempt(() => readTimeBase(file, { ...table, columns: timeColumns }, times, options));
    if (!read) continue;
    const { seconds, ...base } = read;
    const { min, max } = rangeOf(seconds);
    if (min !== null) spans.push({ base, min, max });
  }

  const base = spans.at(0)?.base;
  const { startUs, delays } = alignStarts(spans.map((span) => span.base.startUs));
  return {
    format: file.format,
    rows,
    time: base
      ? {
          start_s: Math.min(...spans.map(({ min }, k) => min + delays[k])),
          end_s: Math.max(...spans.map(({ max }, k) => max + delays[k])),
          read_as: base.unit,
          started_at: startUs === null ? null : new Date(startUs / 1000).toISOString(),
        }
      : null,
    columns: [...columns.values()]
      .filter(({ header, holds }) => header !== '' || holds !== 'nothing')
      .sort((a, b) => a.number - b.number),
    notes: [...notes, ...(base ? timeNotes({ ...base, seconds: new Float64Array() }, options) : [])],
    findings: distinctFindings(findings),
  };
}
