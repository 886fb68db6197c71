import type { Batch } from '../../source.js';

const FIRST_ROWS = 64;

function longer(cells: Float64Array, rows: number): Float64Array<ArrayBuffer> {
  const more = new Float64Array(rows).fill(Number.NaN, cells.length);
  more.set(cells);
  return more;
}

export interface DraftColumn {
  readonly unit: string;
  /** Replaced as the draft grows. A cell that is not set is missing. */
  cells: Float64Array;
}

/** The rows of one frame, while they are gathered. */
export class Draft {
  readonly columns = new Map<string, DraftColumn>();
  rows = 0;
  private timesUs: Float64Array;

  constructor(
    readonly stampedOnArrival: boolean,
    expectedRows = 0,
  ) {
    this.timesUs = new Float64Array(Math.max(FIRST_ROWS, expectedRows));
  }

  /** Gives the new row's index. */
  addRow(timeUs: number): number {
    if (this.rows === this.timesUs.length) this.grow();
    this.timesUs[this.rows] = timeUs;
    return this.rows++;
  }

  column(name: string, unit: string): DraftColumn {
    const column = this.columns.get(name) ?? { unit, cells: new Float64Array(this.timesUs.length).fill(Number.NaN) };
    this.columns.set(name, column);
    return column;
  }

  batch(): Batch {
    const { stampedOnArrival, rows } = this;
    const columns = [...this.columns].map(([name, { unit, cells }]) => ({
      name,
      unit,
      values: cells.subarray(0, rows),
    }));
    const timesUs = this.timesUs.subarray(0, rows);
    return { untilUs: timesUs[rows - 1], blocks: [{ timesUs, columns, stampedOnArrival }] };
  }

  private grow(): void {
    this.timesUs = longer(this.timesUs, 2 * this.rows);
    for (const column of this.columns.values()) column.cells = longer(column.cells, 2 * this.rows);
  }
}
