import type { Ticks } from '../../../../core/bench/source-schema.js';
import type { Unit } from '../../../../core/units.js';
import type { Reading, Target } from '../live/collector.js';
import { BadLine, readTime } from './cells.js';
import type { Meaning } from './names.js';
import { CR, LF, type Points, readPlainRow, scanPlainRow } from './plain-row.js';
import { MAX_LINE_BYTES } from './splitter.js';

export interface PlainLayout {
  /** One for each cell. */
  readonly meanings: readonly (Meaning | undefined)[];
  readonly separator: string;
  readonly ticks?: Ticks;
  /** The rows before had a time. */
  readonly timed: boolean;
  /** Those that tell nothing new about the source's decimal sign, and do not go against it. */
  readonly points: Points;
}

/** The line parser's short cut, for rows of plain decimals laid out as the row before. It declines any other line. */
export class PlainRows {
  private readonly cells: Float64Array;
  private readonly time?: { readonly column: number; readonly unit?: Unit };
  private readonly targets: Target[] = [];
  private readonly columns: number[] = [];
  private readonly scales: ((value: number) => number)[] = [];

  constructor(private readonly layout: PlainLayout) {
    this.cells = new Float64Array(layout.meanings.length);
    for (const [column, meaning] of layout.meanings.entries()) {
      if (meaning?.kind === 'time') this.time = { column, unit: meaning.unit };
      else if (meaning) {
        this.targets.push(meaning.target);
        this.columns.push(column);
        this.scales.push(meaning.scale);
      }
    }
  }

  readLine(text: string): Reading | undefined {
    const { points, separator } = this.layout;
    return readPlainRow(text, separator, this.cells, points) ? this.reading() : undefined;
  }

  /** Adds the readings of lines that end in LF or CR LF, and gives the index of the first line that it declines. */
  readBytes(bytes: Buffer, from: number, readings: Reading[]): number {
    const separator = this.layout.separator.charCodeAt(0);
    for (let at = from; ; ) {
      const end = scanPlainRow(bytes, at, separator, this.cells, this.layout.points);
      if (end < 0 || end - at > MAX_LINE_BYTES) return at;
      const last = bytes[end] === CR ? end + 1 : end;
      const reading = last < bytes.length && bytes[last] === LF && this.reading();
      if (!reading) return at;
      readings.push(reading);
      at = last + 1;
    }
  }

  private reading(): Reading | undefined {
    const { cells, columns, scales, targets, layout } = this;
    let time: Reading['time'];
    try {
      time = this.time && readTime(cells[this.time.column], this.time.unit, layout.ticks);
    } catch (error) {
      if (error instanceof BadLine) return undefined;
      throw error;
    }
    if ((time !== undefined) !== layout.timed) return undefined;
    const values = new Array<number>(columns.length);
    for (let i = 0; i < columns.length; i++) values[i] = scales[i](cells[columns[i]]);
    return { time, targets, values };
  }
}
