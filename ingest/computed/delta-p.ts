import type { Journal } from '../../archive/journal/journal.js';
import { type Bench, sensorsBehind } from '../../core/bench/bench.js';
import { DELTA_P, deltaPBench, pressuresOf } from '../../core/bench/delta-p.js';
import type { Channel, Recording } from '../../core/run/recording.js';
import { findUnit, type Unit } from '../../core/units.js';
import type { Block, Column, Frame } from '../protocol/frame.js';
import { Follower, type Piece } from './follower.js';
import { withComputed } from './recording.js';

/**
 * Steps to a unit, each 0.1 Pa at most. Rounded so, 100.1 − 50.05 is 50.05: short to write, and
 * the same number whichever way it was worked out.
 */
const stepsOf = ({ factor }: Unit): number => 10 ** Math.max(0, Math.ceil(Math.log10(10 * factor)));

const rounded = (value: number, steps: number): number => Math.floor(value * steps + 0.5) / steps;

export function roundedDeltaP(values: Float64Array, unit: Unit): Float64Array {
  const steps = stepsOf(unit);
  return values.map((value) => rounded(value, steps));
}

/** A whole recording's ΔP, unless it or its bench has a channel of that name. */
export function recordedDeltaP(recording: Recording, bench: Bench | undefined): Channel | undefined {
  const across = bench && !recording.channels.has(DELTA_P) && deltaPBench(bench);
  return across ? withComputed(recording, across).get(DELTA_P) : undefined;
}

/** One bench's ΔP as its frames come. Pressures that share their times are subtracted as they pass; others are followed. */
export class DeltaP {
  private readonly follower: Follower;
  private readonly pressures: readonly string[];
  private readonly inputs: readonly string[];
  private readonly unit: Unit;
  /** The inputs that have come. While one has not, reading the journal for it at every frame would be wasted. */
  private readonly seen = new Set<string>();
  /** By source, the boot for which the journal was asked anyway: it may have had the other input before a restart. */
  private readonly asked = new Map<string, Frame['boot']>();
  /** Used again for each frame, in which only one block can have both pressures. */
  private differences = new Float64Array();
  private following = false;
  /** A source sends a channel of this name, and that is what InfluxDB gets. */
  private supplied = false;

  static of(journal: Journal, bench: Bench): DeltaP | undefined {
    const across = deltaPBench(bench);
    const unit = across?.computed.get(DELTA_P)?.unit;
    return across && unit && new DeltaP(journal, across, pressuresOf(bench), unit);
  }

  private constructor(
    journal: Journal,
    private readonly bench: Bench,
    pressures: readonly string[],
    unit: Unit,
  ) {
    this.follower = new Follower(journal);
    this.inputs = sensorsBehind(bench, DELTA_P);
    this.pressures = pressures.filter((name) => bench.channels.has(name));
    this.unit = unit;
  }

  /** For each block, its ΔP if it has both pressures at the same times, good until the next call. What the others settle comes from `take`. */
  note(frame: Frame): (Column | undefined)[] {
    const names = frame.blocks.map(({ columns }) => columns.map(({ name }) => name));
    this.supplied ||= names.some((own) => own.includes(DELTA_P));
    if (this.supplied) return [];
    const differences = frame.blocks.map((block) => this.difference(block));
    const apart = names.flatMap((own, i) => (differences[i] ? [] : own.filter((name) => this.inputs.includes(name))));
    for (const name of apart) this.seen.add(name);
    this.following ||= this.seen.size === this.inputs.length;
    const ask = !this.following && apart.length > 0 && this.asked.get(frame.source) !== frame.boot;
    if (ask) this.asked.set(frame.source, frame.boot);
    if (ask || (this.following && (apart.length > 0 || names.length === 0))) this.follower.note(this.bench, frame);
    return differences;
  }

  *take(): Generator<Piece> {
    for (const piece of this.follower.take(this.bench)) {
      this.following = true;
      const columns = piece.columns.map((column) => ({ ...column, values: roundedDeltaP(column.values, this.unit) }));
      yield { ...piece, columns };
    }
  }

  private difference({ columns }: Block): Column | undefined {
    const [inlet, outlet] = this.pressures.map((pressure) => columns.find(({ name }) => name === pressure));
    if (!inlet || !outlet) return undefined;
    const { unit } = this;
    const [inletUnit, outletUnit] = [inlet, outlet].map((one) =>
      one.unit === unit.symbol ? unit : findUnit(one.unit),
    );
    if (inletUnit?.dimension !== unit.dimension || outletUnit?.dimension !== unit.dimension) return undefined;
    const steps = stepsOf(unit);
    const [inletScale, outletScale] = [inletUnit.factor / unit.factor, outletUnit.factor / unit.factor];
    const [high, low] = [inlet.values, outlet.values];
    if (this.differences.length < high.length) this.differences = new Float64Array(high.length);
    const values = this.differences.subarray(0, high.length);
    for (let i = 0; i < values.length; i++) {
      if (Number.isNaN(high[i]) !== Number.isNaN(low[i])) return undefined;
      values[i] = rounded(high[i] * inletScale - low[i] * outletScale, steps);
    }
    return { name: DELTA_P, unit: unit.symbol, values };
  }
}
