import { remembered } from '../remembered.js';
import { MAX_NUMBER_BYTES, putNumber } from './decimal-bytes.js';

export type Tags = Readonly<Record<string, string>>;

/** Numbers are always floats, since a field's first type sticks. What is absent or not finite is left out. */
export type Fields = Readonly<Record<string, number | string | boolean | null | undefined>>;

/** Line protocol can carry no line break, and versions disagree on a backslash in a name. */
const escapeName = (name: string): string => name.replace(/[\p{Cc}\\]/gu, '_').replace(/[,= ]/g, '\\$&');

const quoteText = (text: string): string => `"${text.replace(/\p{Cc}/gu, ' ').replace(/["\\]/g, '\\$&')}"`;

/** The start of every line of a series. Tags are sorted, which InfluxDB would otherwise do for each point. */
function seriesKey(measurement: string, tags: Tags): string {
  const names = Object.keys(tags).filter((name) => tags[name] !== '');
  return [measurement, ...names.sort().map((name) => `${escapeName(name)}=${escapeName(tags[name])}`)].join(',');
}

/** One line. The time is built from integers, because a number cannot hold an epoch in nanoseconds. */
export function encodePoint(measurement: string, tags: Tags, fields: Fields, timeUs: number, extraNs = 0): string {
  const written = Object.entries(fields).flatMap(([name, value]) => {
    if (value === null || value === undefined || (typeof value === 'number' && !Number.isFinite(value))) return [];
    return `${escapeName(name)}=${typeof value === 'string' ? quoteText(value) : value}`;
  });
  if (written.length === 0) return '';
  return `${seriesKey(measurement, tags)} ${written.join(',')} ${BigInt(timeUs) * 1000n + BigInt(extraNs)}\n`;
}

export interface Column {
  readonly field: string;
  readonly values: ArrayLike<number>;
}

/**
 * Bytes that every line repeats. They are copied eight at a time, so up to seven more are written, and overwritten.
 * A double carries any bytes but a NaN's, which end in 7F or FF, and escaped UTF-8 has neither.
 */
interface Piece {
  readonly words: Float64Array;
  readonly length: number;
}

function pieceOf(text: string): Piece {
  const bytes = Buffer.from(`${text}       `);
  const words = new Float64Array(bytes.length >> 3).map((_, i) => bytes.readDoubleLE(8 * i));
  return { words, length: bytes.length - 7 };
}

const keyPieceOf = remembered(pieceOf);
const fieldPieceOf = remembered((field) => pieceOf(`,${escapeName(field)}=`));

/** A measurement and its tags, made once for a series that is written to again and again. */
export type Series = Piece;

export const seriesOf = (measurement: string, tags: Tags): Series => keyPieceOf(seriesKey(measurement, tags));

function putPiece(view: DataView, at: number, { words, length }: Piece): number {
  for (let i = 0; i < words.length; i++) view.setFloat64(at + 8 * i, words[i], true);
  return at + length;
}

const LINE_END = pieceOf('000\n');
const SPACE = 32;

/** Gathers lines as bytes. Every sample passes through here. */
export class LineBuffer {
  private bytes = Buffer.alloc(0);
  /** Setting it to 0 starts again in the same memory. */
  length = 0;

  /** One line for each time, in whole microseconds. */
  add(key: Series, timesUs: ArrayLike<number>, columns: readonly Column[]): this {
    const names = columns.map(({ field }) => fieldPieceOf(field));
    const series = columns.map(({ values }) => values);
    let longest = key.length + LINE_END.length + 2 * MAX_NUMBER_BYTES;
    for (const { length } of names) longest += length + MAX_NUMBER_BYTES;
    const bytes = this.withRoom(longest * timesUs.length);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let end = this.length;
    for (let row = 0; row < timesUs.length; row++) {
      const fields = putPiece(view, end, key);
      let at = fields;
      for (let column = 0; column < series.length; column++) {
        const values = series[column];
        if (Number.isFinite(values[row])) at = putNumber(view, putPiece(view, at, names[column]), values, row);
      }
      if (at === fields) continue;
      // The first takes the place of a comma.
      bytes[fields] = SPACE;
      bytes[at] = SPACE;
      end = putPiece(view, putNumber(view, at + 1, timesUs, row), LINE_END);
    }
    this.length = end;
    return this;
  }

  addPoint(...point: Parameters<typeof encodePoint>): void {
    const line = encodePoint(...point);
    this.length += this.withRoom(Buffer.byteLength(line)).write(line, this.length);
  }

  get lines(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  private withRoom(more: number): Buffer {
    const needed = this.length + more;
    if (needed <= this.bytes.length) return this.bytes;
    const { lines } = this;
    this.bytes = Buffer.allocUnsafe(Math.ceil(1.5 * needed));
    lines.copy(this.bytes);
    return this.bytes;
  }
}

export const encodeColumns = (
  measurement: string,
  tags: Tags,
  timesUs: ArrayLike<number>,
  columns: readonly Column[],
): string => new LineBuffer().add(seriesOf(measurement, tags), timesUs, columns).lines.toString();
