import { Gunzip } from 'fflate';
import { reach } from '../../core/progress.js';
import type { Finding } from '../../core/run/findings.js';
import { type Channel, type Recording, sameTimes } from '../../core/run/recording.js';
import { type Pieces, unpacked } from '../storage/pieces.js';

/** Values turned into text at one go: few enough that the text is small, short-lived garbage. */
const VALUES_PER_CHUNK = 5000;

/** A gzipped CSV of the channels that share a time base: time first, then one column for each. */
export interface SampleTable {
  readonly file: string;
  readonly rows: number;
  readonly channels: readonly ({ readonly name: string } & Omit<Channel, 'time' | 'values'>)[];
}

/** All of a Recording but the samples themselves. */
export interface RecordingLayout {
  readonly start_us: number | null;
  readonly simulated: boolean;
  readonly findings: readonly Finding[];
  readonly channel_order: readonly string[];
  readonly tables: readonly SampleTable[];
}

export function layoutOf({ startUs, simulated, findings, channels }: Recording): RecordingLayout {
  const groups: { time: Float64Array; channels: SampleTable['channels'][number][] }[] = [];
  for (const [name, { time, values, ...rest }] of channels) {
    const group = groups.find((other) => sameTimes(other.time, time));
    if (group) group.channels.push({ name, ...rest });
    else groups.push({ time, channels: [{ name, ...rest }] });
  }
  const tables = groups.map(({ time, channels }, i) => ({
    file: `samples-${i + 1}.csv.gz`,
    rows: time.length,
    channels,
  }));
  return { start_us: startUs, simulated, findings, channel_order: [...channels.keys()], tables };
}

/** The shortest decimal that reads back as the same 64 bits. */
const exact = (value: number): string => (Object.is(value, -0) ? '-0' : String(value));

const [COMMA, NEWLINE] = [44, 10];

/** JSON has the same digits as `exact`, more cheaply, for all but -0 and what is not finite. */
function linesOf(columns: readonly Float64Array[], from: number, to: number, cells: number[]): Buffer {
  let [count, plain] = [0, true];
  for (let row = from; row < to; row++) {
    for (let i = 0; i < columns.length; i++) {
      const value = columns[i][row];
      plain &&= Number.isFinite(value) && !Object.is(value, -0);
      cells[count++] = value;
    }
  }
  cells.length = count;
  const list = Buffer.from(plain ? JSON.stringify(cells) : `[${cells.map(exact).join(',')}]`, 'latin1');
  // The list becomes lines in place: each row's last comma, and the closing bracket.
  for (let at = 1, column = 0; at < list.length; at++) {
    if (list[at] !== COMMA || ++column < columns.length) continue;
    list[at] = NEWLINE;
    column = 0;
  }
  list[list.length - 1] = NEWLINE;
  return list.subarray(1);
}

export function* csvChunks(recording: Recording, table: SampleTable): Generator<string | Buffer> {
  const channels = table.channels.map(({ name }) => recording.channels.get(name) as Channel);
  yield `time (s),${table.channels.map(({ name, unit }) => (unit ? `${name} (${unit})` : name)).join(',')}\n`;
  const columns = [channels[0].time, ...channels.map(({ values }) => values)];
  const step = Math.ceil(VALUES_PER_CHUNK / columns.length);
  const cells: number[] = [];
  for (let from = 0; from < table.rows; from += step) {
    reach(from / table.rows);
    yield linesOf(columns, from, Math.min(from + step, table.rows), cells);
  }
}

/** The cells of whole lines, row after row. JSON is the quick way, as in `linesOf`. */
function cellsOf(lines: string, width: number): number[] {
  try {
    return JSON.parse(`[${lines.replaceAll('\n', ',')}]`);
  } catch {
    return lines.split('\n').flatMap((line) => line.split(',', width).map(Number));
  }
}

/** Time first. A long run's text is larger than its numbers, so only a little of it is unpacked at a time. */
function readColumns({ file, rows, channels }: SampleTable, gzipped: Pieces): Float64Array[] {
  const width = channels.length + 1;
  const columns = Array.from({ length: width }, () => new Float64Array(rows));
  let [row, rest, headed] = [0, '', false];
  // No number takes 32 characters, so a file that unpacks to more is not this table.
  for (const piece of unpacked(gzipped, Gunzip, 2 ** 20 + 32 * rows * width)) {
    const text = Buffer.from(piece.buffer, piece.byteOffset, piece.length).toString('latin1');
    const end = text.lastIndexOf('\n');
    if (end < 0) {
      rest += text;
      continue;
    }
    const lines = rest + text.slice(0, end + 1);
    const cells = cellsOf(lines.slice(headed ? 0 : lines.indexOf('\n') + 1, -1), width);
    [rest, headed] = [text.slice(end + 1), true];
    if (cells.length % width !== 0) throw new Error(`${file} has a line that is not of ${width} numbers`);
    for (let at = 0; at < cells.length; row++) for (let i = 0; i < width; i++) columns[i][row] = cells[at++];
    reach(row / rows);
  }
  if (row !== rows) throw new Error(`${file} has ${row} rows, not ${rows}`);
  return columns;
}

export function readRecording(layout: RecordingLayout, read: (file: string) => Pieces): Recording {
  const found = new Map<string, Channel>();
  for (const table of layout.tables) {
    const [{ channels }, columns] = [table, readColumns(table, read(table.file))];
    for (const [i, { name, ...rest }] of channels.entries()) {
      found.set(name, { ...rest, time: columns[0], values: columns[i + 1] });
    }
  }
  return {
    startUs: layout.start_us,
    simulated: layout.simulated,
    findings: layout.findings,
    channels: new Map(layout.channel_order.map((name) => [name, found.get(name) as Channel])),
  };
}
