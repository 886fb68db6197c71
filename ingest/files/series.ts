import { quote } from '../../core/errors.js';
import { type Finding, finding } from '../../core/run/findings.js';
import { isEmpty, isFault, parseNumber, parseSwitch } from './cells.js';
import { GrowingArray } from './column-builder.js';
import { type ColumnRequest, errorAt, type Heading, MAX_COLUMNS, MAX_VALUES, type Table } from './table.js';

/** Each sample is kept with its time and its line. */
const MAX_SAMPLES = MAX_VALUES / 4;

export interface Series {
  readonly label: Pick<Heading, 'header' | 'unit' | 'series'>;
  readonly times: GrowingArray;
  readonly values: GrowingArray;
  readonly lines: GrowingArray;
  length: number;
  /** The first cell that was no number. It matters only if the series is asked for. */
  bad?: { line: number; cell: string };
  /** Cells such as `Inf`, and the first of them. */
  faults?: { line: number; cell: string; count: number };
}

/** For formats where each channel has times of its own: gathers them, and lays them side by side as a table. */
export class SeriesSet {
  private readonly all = new Map<string, Series>();
  private readonly findings: Finding[] = [];
  private samples = 0;

  constructor(private readonly path: string) {}

  find(key: string, label: () => Series['label']): Series {
    let series = this.all.get(key);
    if (series) return series;
    if (this.all.size === MAX_COLUMNS) {
      throw errorAt(
        this.path,
        null,
        null,
        `has more than the limit of ${MAX_COLUMNS} series; export only those needed`,
      );
    }
    const [times, values, lines] = [new GrowingArray(), new GrowingArray(), new GrowingArray()];
    series = { label: label(), times, values, lines, length: 0 };
    this.all.set(key, series);
    return series;
  }

  /** These formats never group thousands, so `1,250` is not ambiguous. */
  add(series: Series, time: number, cell: string, line: number): void {
    const value = parseNumber(cell)?.value ?? parseSwitch(cell);
    if (value === undefined) {
      if (isFault(cell)) {
        series.faults ??= { line, cell, count: 0 };
        series.faults.count++;
      } else if (!isEmpty(cell)) series.bad ??= { line, cell };
      return;
    }
    if (++this.samples > MAX_SAMPLES) {
      throw errorAt(
        this.path,
        line,
        null,
        `the file is over the limit of ${MAX_SAMPLES / 1e6} million values; split it`,
      );
    }
    series.times.set(series.length, time);
    series.lines.set(series.length, line);
    series.values.set(series.length++, value);
  }

  noteCut(line: number): void {
    this.findings.push(finding('last-line-unended', { details: { line } }));
  }

  /** Column 1 is the time, in `unit`. */
  table(unit: string) {
    if (this.samples === 0) throw errorAt(this.path, null, null, 'has no rows of data; check the export');
    const all = [...this.all.values()];
    const several = new Set(all.map(({ label }) => label.series)).size > 1;
    const headings: Heading[] = [
      { number: 1, header: 'time', unit, numeric: true },
      ...all.map(({ label, length }, k) => {
        return { ...label, series: several ? label.series : undefined, number: k + 2, numeric: length > 0 };
      }),
    ];
    return { headings, read: async (requests: readonly ColumnRequest[]) => this.merge(all, requests) };
  }

  private merge(all: readonly Series[], requests: readonly ColumnRequest[]): Table {
    const sources = requests.map(({ heading, lenient }) => {
      const series: Series | undefined = all[heading.number - 2];
      const { line, cell } = series?.bad ?? {};
      const error = cell && errorAt(this.path, line ?? null, heading, `${quote(cell)} is not a number; correct it`);
      if (error && !lenient) throw error;
      const [times, values, lines] = [series?.times, series?.values, series?.lines].map(
        (array) => array?.first(series?.length ?? 0) ?? new Float64Array(),
      );
      return { isTime: !series, times, values, lines, next: 0, out: new GrowingArray(), error: error || undefined };
    });
    const lines = new GrowingArray();
    let rows = 0;
    for (; ; rows++) {
      let time = Infinity;
      for (const source of sources) {
        if (source.next === source.times.length || source.times[source.next] >= time) continue;
        time = source.times[source.next];
        lines.set(rows, source.lines[source.next]);
      }
      if (time === Infinity) break;
      if (rows * sources.length > MAX_VALUES) {
        throw errorAt(this.path, null, null, `is over the limit of ${MAX_VALUES / 1e6} million values; split it`);
      }
      for (const source of sources) {
        const value = source.times[source.next] === time ? source.values[source.next++] : Number.NaN;
        source.out.set(rows, source.isTime ? time : value);
      }
    }
    const columns = sources.map(({ out, error }) => ({ values: out.first(rows), problem: error?.message }));
    const failed = requests.flatMap(({ heading: { number } }) => {
      const faults = all[number - 2]?.faults;
      return faults ? finding('cells-failed', { details: { ...faults, number } }) : [];
    });
    return { columns, lines: lines.first(rows), findings: [...this.findings, ...failed] };
  }
}
