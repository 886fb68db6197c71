import type { Condition } from '../../../core/bench/trigger-schema.js';
import { parseUnit, toSi, type Unit } from '../../../core/units.js';
import type { Frame } from '../../protocol/frame.js';

/** What is remembered of one condition between frames. It is plain data, so that it can be stored. */
export interface Watch {
  /** The channel has been on the near side of the level, so the next sample past it counts. */
  primed: boolean;
  /** The time of the channel's last sample, and its source. */
  seenUs: number;
  source: string;
}

export const newWatch = (): Watch => ({ primed: false, seenUs: 0, source: '' });

// Parsing a unit costs more than looking through a small frame.
const units = new Map<string, Unit>();
function unitOf(symbol: string): Unit {
  if (units.size > 1000) units.clear();
  const unit = units.get(symbol) ?? parseUnit(symbol);
  units.set(symbol, unit);
  return unit;
}

/** A frame's samples of a condition's channel. `fits` is false if they are another kind of quantity than its level. */
export function samplesFor({ channel, level }: Pick<Condition, 'channel' | 'level'>, frame: Pick<Frame, 'blocks'>) {
  for (const { timesUs, columns } of frame.blocks) {
    const column = columns.find(({ name }) => name === channel);
    if (!column) continue;
    const unit = unitOf(column.unit);
    return { timesUs, values: column.values, unit, fits: !level || unitOf(level.unit).dimension === unit.dimension };
  }
  return undefined;
}

/** The times at which a frame meets a condition. Frames must come in order. */
export function crossingsIn(frame: Pick<Frame, 'source' | 'blocks'>, condition: Condition, watch: Watch): number[] {
  const samples = samplesFor(condition, frame);
  if (!samples?.fits) return [];
  const { timesUs, values, unit } = samples;
  const { rising, level, hysteresis } = condition;
  const found: number[] = [];
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) continue;
    const above = level ? toSi(values[i], unit) - level.value : Number(values[i] !== 0) - 0.5;
    const past = rising ? above : -above;
    if (past <= -hysteresis) {
      watch.primed = true;
    } else if (past > 0 && watch.primed) {
      watch.primed = false;
      found.push(timesUs[i]);
    }
  }
  [watch.seenUs, watch.source] = [timesUs[timesUs.length - 1], frame.source];
  return found;
}
