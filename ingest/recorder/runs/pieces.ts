import { lowerBound } from '../../../core/run/recording.js';
import { parseUnit, type Unit } from '../../../core/units.js';
import type { Frame } from '../../protocol/frame.js';
import type { ClosedWindow } from './coverage.js';

/** One frame's cells of one channel, inside the window. Some cell has a value. */
export interface Piece {
  readonly channel: string;
  readonly timesUs: Float64Array;
  readonly values: Float64Array;
  /** How many of the cells have a value. */
  readonly count: number;
  readonly unit: string;
  readonly stampedOnArrival: boolean;
}

function countOf(values: Float64Array): number {
  let count = 0;
  for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) count++;
  return count;
}

export function piecesOf({ blocks }: Frame, { startUs, endUs }: ClosedWindow): Piece[] {
  const pieces: Piece[] = [];
  for (const { timesUs: all, columns, stampedOnArrival = false } of blocks) {
    const [from, to] = [lowerBound(all, startUs), lowerBound(all, endUs + 1)];
    const inside = (cells: Float64Array) => (to - from === cells.length ? cells : cells.subarray(from, to));
    const timesUs = inside(all);
    for (const column of columns) {
      const values = inside(column.values);
      const count = countOf(values);
      if (count > 0) pieces.push({ channel: column.name, timesUs, values, count, unit: column.unit, stampedOnArrival });
    }
  }
  return pieces;
}

/** A period is taken from so many times of each of the first so many pieces. */
const FOR_PERIOD = 100;

/** What one stream gave of one channel: all that is needed to judge it and to make room for it. */
export class Part {
  /** By their symbols as sent, in order of first use. */
  readonly units = new Map<string, Unit>();
  firstUs = 0;
  lastUs = 0;
  count = 0;
  stampedOnArrival = false;
  private pieces = 0;
  private readonly earlyUs: number[] = [];

  constructor(readonly source: string) {}

  add({ timesUs, count, unit, stampedOnArrival }: Piece): void {
    if (!this.units.has(unit)) this.units.set(unit, parseUnit(unit));
    if (this.pieces === 0) this.firstUs = timesUs[0];
    if (this.pieces++ < FOR_PERIOD) this.earlyUs.push(...timesUs.subarray(0, FOR_PERIOD));
    this.lastUs = timesUs[timesUs.length - 1];
    this.count += count;
    this.stampedOnArrival ||= stampedOnArrival;
  }

  get firstUnit(): Unit {
    return [...this.units.values()][0];
  }

  /** The usual time between its samples: the median, which a pause does not move. 0 for a lone sample. */
  get periodUs(): number {
    const steps = Float64Array.from(this.earlyUs.slice(1), (time, i) => time - this.earlyUs[i]);
    return steps.sort()[(steps.length - 1) >> 1] ?? 0;
  }
}
