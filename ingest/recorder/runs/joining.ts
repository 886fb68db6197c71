import { type Finding, finding } from '../../../core/run/findings.js';
import type { Channel } from '../../../core/run/recording.js';
import { siSymbol, toSi, type Unit } from '../../../core/units.js';
import type { Part, Piece } from './pieces.js';

interface TimeBase {
  readonly time: Float64Array;
  length: number;
}

/** By the number and the span of their samples. Channels that agree in those nearly always have the same times. */
export type TimeBases = Map<string, TimeBase>;

/** Puts a channel's pieces straight into its arrays. It shares a time base until one of its times differs. */
export class Joining {
  private readonly values: Float64Array;
  private base: TimeBase;
  private length = 0;
  private latestUs = -Infinity;
  private readonly leftOut = new Map<Part, { count: number; stepUs: number }>();

  constructor(
    private readonly name: string,
    readonly parts: readonly Part[],
    private readonly startUs: number,
    bases: TimeBases,
  ) {
    const capacity = parts.reduce((sum, { count }) => sum + count, 0);
    const key = `${capacity} ${parts[0].firstUs} ${parts.at(-1)?.lastUs}`;
    this.values = new Float64Array(capacity);
    this.base = bases.get(key) ?? { time: new Float64Array(capacity), length: 0 };
    bases.set(key, this.base);
  }

  /** The parts must come in their order. */
  add(part: Part, { timesUs, values: cells, unit: symbol }: Piece): void {
    const unit = part.units.get(symbol) as Unit;
    for (let i = 0; i < cells.length; i++) {
      if (Number.isNaN(cells[i])) continue;
      if (timesUs[i] <= this.latestUs) {
        const { count = 0, stepUs = 0 } = this.leftOut.get(part) ?? {};
        this.leftOut.set(part, { count: count + 1, stepUs: Math.max(stepUs, this.latestUs - timesUs[i]) });
        continue;
      }
      this.latestUs = timesUs[i];
      const time = (timesUs[i] - this.startUs) / 1e6;
      if (this.length < this.base.length && this.base.time[this.length] !== time)
        this.base = { time: this.base.time.slice(), length: this.length };
      if (this.length === this.base.length) this.base.time[this.base.length++] = time;
      this.values[this.length++] = toSi(cells[i], unit);
    }
  }

  channel(): Channel {
    const { firstUnit } = this.parts[0];
    return {
      time: this.base.time.subarray(0, this.length),
      values: this.values.subarray(0, this.length),
      unit: siSymbol(firstUnit),
      givenUnit: firstUnit.symbol,
      ...(this.parts.some((part) => part.stampedOnArrival) && { stampedOnArrival: true }),
    };
  }

  findings(): Finding[] {
    const channel = this.name;
    return [...this.leftOut].map(([{ source }, { count, stepUs }]) => {
      if (stepUs === 0) return finding('repeated-times', { channel, details: { count } });
      // The samples of the repeated stretch are left out, so a peak may be among them.
      const details = { source, step: { value: stepUs / 1e6, unit: 's' } };
      return finding('clock-stepped-back', { channel, effect: 'inconclusive', details });
    });
  }
}
