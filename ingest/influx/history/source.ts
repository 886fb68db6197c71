import type { Range } from '../influxql.js';
import { InfluxError, type InfluxReader, quoteIdentifier, quoteString, type Row, timeBetween } from '../reader.js';

export type { Range };

export type Tags = Readonly<Record<string, string>>;

/** One field of one series. It has at most one value at any nanosecond, which is what makes paging exact. */
export interface Column {
  readonly measurement: string;
  /** Every tag of the measurement; empty where this series lacks it. */
  readonly tags: Tags;
  readonly field: string;
  /** `field`, or one type where the field has had several. */
  readonly cast: string;
}

export interface Point {
  readonly timeNs: bigint;
  /** One for each column asked for: undefined where it has none, and NaN where it is no number. */
  readonly values: readonly (number | undefined)[];
}

const PAGE_ROWS = 50_000;
const MAX_SERIES = 1000;
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** Node-RED stores an MQTT payload as text unless the flow converts it. */
function numberOf(value: unknown): number | undefined {
  if (value === null || value === undefined) return undefined;
  if (typeof value !== 'string') return Number(value);
  const text = value.trim();
  if (/^(true|on|false|off)$/i.test(text)) return Number(/^(true|on)$/i.test(text));
  return DECIMAL.test(text) && Number.isFinite(Number(text)) ? Number(text) : Number.NaN;
}

const conditions = (tags: Tags, { fromNs, toNs }: Range): string =>
  [
    ...Object.entries(tags).map(([tag, value]) => `${quoteIdentifier(tag)}::tag = ${quoteString(value)}`),
    timeBetween(fromNs, toNs),
  ].join(' AND ');

const selector = ({ field, cast }: Pick<Column, 'field' | 'cast'>) => `${quoteIdentifier(field)}::${cast}`;

/** Columns that one query can read together. */
export function bySeries<C extends Column>(columns: readonly C[]): C[][] {
  const groups = new Map<string, C[]>();
  for (const column of columns) {
    const key = JSON.stringify([column.measurement, column.tags, column.cast]);
    groups.set(key, [...(groups.get(key) ?? []), column]);
  }
  return [...groups.values()];
}

/** A database that others wrote, under any schema. Nothing here writes to it. */
export class HistorySource {
  constructor(
    private readonly reader: InfluxReader,
    private readonly options: { readonly retentionPolicy?: string; readonly pageRows?: number } = {},
  ) {}

  /** By measurement and field, the types that it has had. */
  async fields(): Promise<Map<string, Map<string, string[]>>> {
    const all = new Map<string, Map<string, string[]>>();
    for (const { measurement, values } of await this.reader.query('SHOW FIELD KEYS', this.options.retentionPolicy)) {
      const fields = all.get(measurement) ?? new Map<string, string[]>();
      const name = String(values.fieldKey);
      all.set(measurement, fields.set(name, [...(fields.get(name) ?? []), String(values.fieldType)]));
    }
    return all;
  }

  async databases(): Promise<string[]> {
    const rows = await this.reader.query('SHOW DATABASES');
    return rows.map(({ values }) => String(values.name)).filter((name) => !name.startsWith('_'));
  }

  /** The tags of each series that has the field within the range. It stops looking after a thousand. */
  async seriesOf({ measurement, tags, field, cast }: Column, range: Range): Promise<Tags[]> {
    const found = new Map<string, Tags>();
    // No tag can have a line break in its name, so none is mistaken for the value.
    const alias = '\n';
    const statement = (part: Range) =>
      `SELECT ${selector({ field, cast })} AS ${quoteIdentifier(alias)} FROM ${this.table(measurement)} ` +
      `WHERE ${conditions(tags, part)} GROUP BY * LIMIT 1`;
    for await (const rows of this.reader.chunksOver(range, statement)) {
      for (const { values } of rows) {
        const { [alias]: _, ...rest } = values;
        const own = Object.fromEntries(Object.entries(rest).map(([tag, value]) => [tag, String(value ?? '')]));
        found.set(JSON.stringify(own), own);
      }
      if (found.size >= MAX_SERIES) break;
    }
    return [...found.values()];
  }

  /**
   * The points of columns of one series, in order. Each page starts a nanosecond after the one before ended and is
   * limited in rows, not in time, so an empty month costs nothing.
   */
  async *points(columns: readonly Column[], range: Range): AsyncGenerator<Point[]> {
    const { pageRows = PAGE_ROWS } = this.options;
    const statement = (part: Range) => `${this.select(columns, part)} LIMIT ${pageRows}`;
    for (let { fromNs } = range, full = true; full && fromNs <= range.toNs; ) {
      let count = 0;
      for await (const rows of this.reader.chunksOver({ fromNs, toNs: range.toNs }, statement)) {
        const points = rows.map((row) => pointOf(row, columns));
        if (points.length === 0) continue;
        fromNs = points[points.length - 1].timeNs + 1n;
        count += points.length;
        yield points;
        // A range that was split has a limit in each part, and rows may be left between the parts.
        if (count >= pageRows) break;
      }
      full = count >= pageRows;
    }
  }

  async last(column: Column, range: Range): Promise<Point | undefined> {
    const statement = (part: Range) => `${this.select([column], part)} ORDER BY time DESC LIMIT 1`;
    for await (const [row] of this.reader.chunksOver(range, statement, true)) if (row) return pointOf(row, [column]);
    return undefined;
  }

  private select(columns: readonly Column[], range: Range): string {
    const [{ measurement, tags }] = columns;
    const list = columns.map((column, i) => `${selector(column)} AS "${aliasOf(i)}"`).join(', ');
    return `SELECT ${list} FROM ${this.table(measurement)} WHERE ${conditions(tags, range)}`;
  }

  /** InfluxDB 3 passes over a retention policy in silence, unless the database is named with it. */
  private table(measurement: string): string {
    const { retentionPolicy } = this.options;
    const within = retentionPolicy ? [this.reader.database, retentionPolicy] : [];
    return [...within, measurement].map(quoteIdentifier).join('.');
  }
}

const aliasOf = (index: number) => `c${index}`;

function pointOf({ timeNs, values }: Row, columns: readonly Column[]): Point {
  if (timeNs === undefined) throw new InfluxError('failed', 'InfluxDB gave a point with no time');
  return { timeNs, values: columns.map((_, i) => numberOf(values[aliasOf(i)])) };
}
