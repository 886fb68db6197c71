/** Tables with one sample to a row, under `Series`, `Time` and `Value`, as Grafana and historians export them. */
import { quote } from '../../../../core/errors.js';
import { type Finding, finding } from '../../../../core/run/findings.js';
import { parseMeasure } from '../../cells.js';
import { ColumnBuilder } from '../../column-builder.js';
import { namesTime } from '../../columns/channel-names.js';
import { nameKey, splitHeading } from '../../columns/headings.js';
import type { ReadOptions } from '../../options.js';
import {
  type ColumnRequest,
  errorAt,
  type Heading,
  MAX_COLUMNS,
  MAX_VALUES,
  type Table,
  type TableFile,
} from '../../table.js';
import { Cursor } from './cursor.js';
import type { Layout } from './layout.js';
import { isComment, lineKey } from './sample.js';

/** The cells are held as text until it is known which series are wanted. */
const MAX_LENGTH = 200e6;
const NAME = /^(series?|metric|field|channel|sensor|signal|tag|tagname|variable|name|topic|canal|senal|nombre)$/;
const VALUE = /^(value|reading|valor|lectura)$/;
const UNIT = /^(units?|unidad(es)?)$/;

type Pieces = () => AsyncIterable<string> | Iterable<string>;

interface Cells {
  readonly name: string;
  readonly unit: string | undefined;
  readonly times: string[];
  readonly values: string[];
  readonly lines: number[];
}

interface Places {
  readonly name: Heading;
  readonly time: Heading;
  readonly value: Heading;
  readonly unit: Heading | undefined;
}

function placesIn({ headings }: Layout, { map = [], readings }: ReadOptions): Places | undefined {
  const find = (pattern: RegExp) => headings.find((heading) => pattern.test(nameKey(splitHeading(heading).name)));
  const [name, value, unit] = [NAME, VALUE, UNIT].map(find);
  const times = headings.filter(({ header }) => namesTime(header));
  if (readings || !name || name.numeric || !value || times.length !== 1) return undefined;
  // Whoever maps the column of values itself wants the table as it stands.
  if (map.some((flag) => nameKey(flag.split(/[=:]/)[1] ?? '') === nameKey(value.header))) return undefined;
  return { name, time: times[0], value, unit };
}

async function gather(path: string, layout: Layout, places: Places, pieces: Pieces) {
  let text = '';
  for await (const piece of pieces()) {
    text += piece;
    if (text.length > MAX_LENGTH) {
      throw errorAt(
        path,
        null,
        null,
        `is over the limit of ${MAX_LENGTH / 1e6} MB for one series to a row; export one series to a column`,
      );
    }
  }
  const all = new Map<string, Cells>();
  const findings: Finding[] = [];
  const repeats = new Set(layout.repeats?.map(({ key }) => key));
  const needed = Math.max(places.name.number, places.time.number, places.value.number);
  for (const cursor = new Cursor(text, layout.separator); !cursor.done; ) {
    const { line, position } = cursor;
    const cells = cursor.row();
    if (line < layout.dataLine || cells.every((cell) => cell === '') || isComment(cells[0])) continue;
    if (repeats.has(lineKey(cursor.lineFrom(position)))) continue;
    if (cursor.endedBy === 'quote') throw errorAt(path, line, null, 'a quote is never closed; close or remove it');
    const [name, time, value, unit] = [places.name, places.time, places.value, places.unit].map(
      (one) => (one && cells[one.number - 1]) ?? '',
    );
    const key = `${name}\n${unit}`;
    const isShorter = () =>
      (cells.at(-1) ?? '').length <
      Math.max(
        ...(all
          .get(key)
          ?.values.slice(-20)
          .map(({ length }) => length) ?? [Infinity]),
      );
    if (
      cursor.endedBy === 'text' &&
      !text.endsWith('"') &&
      (cells.length < layout.headings.length || (cells.length === places.value.number ? isShorter() : !all.has(key)))
    ) {
      findings.push(finding('last-line-unended', { details: { line } }));
      break;
    }
    if (cells.length < needed || cells.slice(layout.headings.length).some((cell) => cell !== '')) {
      throw errorAt(
        path,
        line,
        null,
        `the row has ${cells.length} cells but the table has ${layout.headings.length} columns; correct it`,
      );
    }
    if (name === '' || time === '')
      throw errorAt(path, line, null, 'the row lacks its series or its time; fill it in or remove the row');
    const series = all.get(key) ?? { name, unit: unit || undefined, times: [], values: [], lines: [] };
    if (all.set(key, series).size > MAX_COLUMNS) {
      throw errorAt(path, null, null, `has more than the limit of ${MAX_COLUMNS} series; export only those needed`);
    }
    series.times.push(time);
    series.values.push(value);
    series.lines.push(line);
  }
  if (all.size === 0) throw errorAt(path, null, null, 'has no rows of data; check the export');
  return { all: [...all.values()], findings };
}

function fill(
  path: string,
  request: ColumnRequest,
  cells: readonly string[],
  lines: readonly number[],
  options: ReadOptions,
) {
  const builder = new ColumnBuilder(request, options);
  for (const [row, cell] of cells.entries()) {
    const problem = builder.setText(row, cell);
    if (!problem) continue;
    const error = errorAt(path, lines[row], request.heading, problem);
    if (!request.lenient) throw error;
    builder.problem ??= error.message;
  }
  return { builder, lines: Float64Array.from(lines) };
}

/** Lays the series side by side. `clock` is the heading of column 1. */
function pivot(
  path: string,
  separator: string,
  clock: Heading,
  all: readonly Cells[],
  requests: readonly ColumnRequest[],
  options: ReadOptions,
): Table {
  const wanted = requests.filter(({ heading }) => heading !== clock);
  const series = wanted.map(({ heading }) => all[heading.number - 2]);
  const timeRequest = requests.find(({ heading }) => heading === clock) ?? { heading: clock, kind: 'time' };
  const filled = [
    fill(
      path,
      timeRequest,
      series.flatMap(({ times }) => times),
      series.flatMap(({ lines }) => lines),
      options,
    ),
    ...series.map(({ values, lines }, k) => fill(path, wanted[k], values, lines, options)),
  ];
  const proven = [...new Set(filled.flatMap(({ builder, lines }) => builder.provenSigns(lines.length)))];
  const [time, ...columns] = filled.map(({ builder, lines }) =>
    builder.finish(path, lines, proven.length === 0 && separator === ',' ? ['.'] : proven),
  );

  // A time that one series repeats gets a row for each repeat, so that they are counted as in any other file.
  const samples: { time: number; repeat: number; column: number; row: number }[] = [];
  for (const [column, { name, lines }] of series.entries()) {
    for (const row of lines.keys()) {
      const [now, before] = [time.values[samples.length], row > 0 ? samples.at(-1) : undefined];
      if (!timeRequest.lenient && !(now >= (before?.time ?? -Infinity))) {
        throw errorAt(
          path,
          lines[row],
          clock,
          `the time of ${quote(name)} is missing or goes back; sort the rows by time, and export it with its date and zone`,
        );
      }
      samples.push({ time: now, repeat: now === before?.time ? before.repeat + 1 : 0, column, row });
    }
  }
  samples.sort((a, b) => a.time - b.time || a.repeat - b.repeat);
  const opens = (k: number) =>
    k === 0 || samples[k].time !== samples[k - 1].time || samples[k].repeat !== samples[k - 1].repeat;
  const firsts = samples.filter((_, k) => opens(k));
  if (firsts.length * requests.length > MAX_VALUES) {
    throw errorAt(path, null, null, `is over the limit of ${MAX_VALUES / 1e6} million values; split it`);
  }
  const out = columns.map((column) => ({ ...column, values: new Float64Array(firsts.length).fill(Number.NaN) }));
  let at = -1;
  for (const [k, { column, row }] of samples.entries()) {
    if (opens(k)) at++;
    out[column].values[at] = columns[column].values[row];
  }
  const times = { ...time, values: Float64Array.from(firsts, (sample) => sample.time) };
  return {
    columns: requests.map((request) => out[wanted.indexOf(request)] ?? times),
    lines: Float64Array.from(firsts, ({ column, row }) => series[column].lines[row]),
    findings: filled.flatMap(({ builder, lines }) => builder.findings(lines)),
  };
}

/** Column 1 is the time, and each series is a column after it. Undefined for any other kind of table. */
export async function seriesInRows(
  path: string,
  layout: Layout,
  options: ReadOptions,
  pieces: Pieces,
): Promise<TableFile | undefined> {
  const places = placesIn(layout, options);
  if (!places) return undefined;
  const { all, findings } = await gather(path, layout, places, pieces);
  const clock = { ...places.time, number: 1 };
  const shared = places.value.unitInCells ? undefined : splitHeading(places.value).unit;
  const headings = all.map(({ name, unit, values }, k): Heading => {
    const sample = values.find((cell) => /[1-9]/.test(cell)) ?? values[0];
    const inCells = parseMeasure(sample)?.unit.symbol;
    return {
      number: k + 2,
      header: name,
      unit: inCells ?? unit ?? shared,
      unitInCells: inCells !== undefined,
      numeric: /\d/.test(sample),
      sample,
    };
  });
  return {
    path,
    format: 'text with one series to a row',
    headings: [clock, ...headings],
    headerLine: null,
    notes: layout.notes,
    async read(requests) {
      const table = pivot(path, layout.separator, clock, all, requests, options);
      return { ...table, findings: [...table.findings, ...findings] };
    },
  };
}
