/** Racelogic VBOX files: sections in brackets, the last of which holds the data, separated by spaces. */
import { type Finding, finding } from '../../../core/run/findings.js';
import { findUnit } from '../../../core/units.js';
import type { ReadOptions } from '../options.js';
import { type Column, type ColumnRequest, errorAt, type FileFormat, type Heading, MAX_COLUMNS } from '../table.js';
import { decodeText, startOfText, streamText } from '../text.js';
import { DAY_US, parseWrittenTime, readDate } from '../time/calendar.js';
import { decodeTimes } from '../time/time-codes.js';
import { textTable } from './csv/index.js';

/** Added to the count of satellites while the brake trigger is on. 128 marks a differential fix. */
const TRIGGER = 64;
/** The logger's own channels, which `[channel units]` leaves out. */
const STANDARD =
  /^(sats|time|lat|long|velocity|heading|height|vert-?vel|tsample|solution_type|avifileindex|(long|lat)acc|(glonass|gps|beidou|galileo)_sats|imu_kalman_filter_status|velocity_quality|event-\d)$/i;
/** The date in the first line is local, and no inhabited zone to speak of is further behind UTC than this. */
const MOST_BEHIND_US = 10.5 * 3600e6;

function sectionsOf(lines: readonly string[]): Map<string, { line: number; rows: string[] }> {
  const sections = new Map<string, { line: number; rows: string[] }>();
  let rows: string[] = [];
  for (const [index, line] of lines.entries()) {
    const name = /^\[(.*)\]$/.exec(line)?.[1].toLowerCase();
    if (name) {
      rows = [];
      sections.set(name, { line: index + 1, rows });
    } else if (line !== '') rows.push(line);
    if (name === 'data') break;
  }
  return sections;
}

function headingsOf(names: readonly string[], long: readonly string[], units: readonly string[]): Heading[] {
  const added = names.length - 1 - names.findLastIndex((name) => STANDARD.test(name));
  // Units go with the last columns. If their count is off, any of them could land on the wrong one.
  const counted = [names.length, added, added - Number(names.includes('avitime'))].includes(units.length);
  return names.map((header, k) => {
    const listed = counted ? units[k - names.length + units.length] : undefined;
    const described = long.length === names.length ? long[k] : long.find((one) => one.startsWith(`${header} `));
    const suffix = / (\S+)$/.exec(described ?? '')?.[1];
    const own = suffix && findUnit(suffix) ? suffix : listed === '(null)' ? undefined : listed;
    return { number: k + 1, header, unit: header === 'time' ? 'hhmmss' : own, numeric: true };
  });
}

/** When the file was made, by the local clock. Racelogic writes the day first. */
function createdAt(firstLine: string, { dateOrder = 'dmy' }: ReadOptions): number | undefined {
  const written = parseWrittenTime(/^File created on (\S+) (?:@|at) (.+)$/i.exec(firstLine)?.slice(1).join(' ') ?? '');
  const day = written && readDate(written.date)[dateOrder];
  return written && day !== undefined ? day + written.clock : undefined;
}

/** From times of day in UTC to instants. */
function dated({ values }: Column, created: number): Column {
  let before = values.find((value) => !Number.isNaN(value)) ?? 0;
  let day = Math.floor((created + MOST_BEHIND_US - before) / DAY_US) * DAY_US;
  for (const [row, clock] of values.entries()) {
    if (Number.isNaN(clock)) continue;
    if (before - clock > (DAY_US * 23) / 24) day += DAY_US;
    before = clock;
    values[row] += day;
  }
  return { values, stamps: { dated: true, zoned: true, shape: 'h:m:s' } };
}

/** With no satellite the logger writes a speed of zero, which would pass for a stop. One that never had any has another sensor. */
function dropBlind(speed: Float64Array, sats: Float64Array, lines: Float64Array): Finding[] {
  const blind = [...sats.keys()].filter((row) => sats[row] % TRIGGER === 0);
  if (blind.length === 0 || blind.length === sats.length) return [];
  for (const row of blind) speed[row] = Number.NaN;
  return [finding('no-satellites', { details: { count: blind.length, line: lines[blind[0]] } })];
}

export const vbo: FileFormat = {
  recognises: (head) => /^(File created .*\s+)?\[header\]\s+(satellites|time)\s*[\r\n]/i.test(startOfText(head)),
  open(path, head, options) {
    const lines = decodeText(head)
      .split(/\r\n?|\n/)
      .map((line) => line.trim());
    const sections = sectionsOf(lines);
    const rowsOf = (name: string) => sections.get(name)?.rows ?? [];
    const [names, data] = [rowsOf('column names').flatMap((row) => row.split(/\s+/)), sections.get('data')];
    if (names.length === 0 || !data) {
      throw errorAt(
        path,
        null,
        null,
        'is a VBO file that lacks its [column names] or its [data]; copy it from the logger again',
      );
    }
    if (names.length > MAX_COLUMNS) {
      throw errorAt(path, null, null, `has more than the limit of ${MAX_COLUMNS} columns; export only those needed`);
    }
    const headings = headingsOf(names, rowsOf('header'), rowsOf('channel units'));
    const [sats, time, velocity] = ['sats', 'time', 'velocity'].map(
      (name) => headings[names.indexOf(name)] as Heading | undefined,
    );
    const trigger: Heading = { number: names.length + 1, header: 'brake trigger', numeric: true };
    const layout = {
      separator: ' ',
      headings,
      headerLine: null,
      dataLine: data.line + 1,
      shortestRow: names.length,
      ungrouped: true,
    };
    const text = textTable(path, layout, options, () => streamText(path, head));
    const created = createdAt(lines[0], options);
    return {
      ...text,
      format: 'Racelogic VBO',
      headings: sats ? [...headings, trigger] : headings,
      async read(requests) {
        const stored: ColumnRequest[] = requests.filter(({ heading }) => heading !== trigger);
        if (sats && !stored.some(({ heading }) => heading === sats)) stored.push({ heading: sats, kind: 'number' });
        const table = await text.read(stored);
        const columnOf = (wanted?: Heading): Column | undefined =>
          table.columns[stored.findIndex(({ heading }) => heading === wanted)];
        const [counts, speed] = [columnOf(sats)?.values, columnOf(velocity)?.values];
        const columns = requests.map(({ heading, kind }): Column => {
          const column = columnOf(heading);
          if (!column) {
            const values = (counts ?? table.lines).map((count) =>
              Number.isNaN(count) ? count : Number((count & TRIGGER) !== 0),
            );
            // A trigger that never fires was not connected.
            return { values: values.includes(1) ? values : values.fill(Number.NaN) };
          }
          if (heading !== time || kind !== 'time' || created === undefined || column.stamps) return column;
          const refuse = (row: number, problem: string) => errorAt(path, table.lines[row], heading, problem);
          return dated(decodeTimes(column, 'hhmmss', refuse), created);
        });
        const blind = counts && speed ? dropBlind(speed, counts, table.lines) : [];
        return { columns, lines: table.lines, findings: [...table.findings, ...blind] };
      },
    };
  },
};
