import { type Bench, type ChannelSpec, roleOf } from '../../core/bench/bench.js';
import { isCommand } from '../../core/bench/channels.js';
import { type Curve, rawName, rolloverOf, unwrapperFor, valueOn } from '../../core/bench/conversion.js';
import { fromSi, parseUnit, toSi, type Unit } from '../../core/units.js';
import type { Frame } from '../../ingest/protocol/frame.js';
import { isShipped, versionOf } from '../site/bench-edit.js';
import { loadBench } from '../site/benches.js';
import { type LiveBench, listen } from './listening.js';
import { refuse } from './refusals.js';
import { deviationOf, meanOf, unsteadiness } from './steadiness.js';

export const AVERAGING_S = { least: 0.5, usual: 2, most: 60 } as const;
const FEWEST_SAMPLES = 4;
/** The samples must span this share of the time, or one burst would pass for a steady reading. */
const LEAST_COVER = 0.5;
/** How long it waits, beyond the time asked for, for samples that are slow or on their way. */
const GRACE_S = 3;

/** A channel's steady reading. */
export interface Average {
  readonly samples: number;
  /** What the device sends, in `rawUnitOf` the channel. */
  readonly raw: { readonly mean: number; readonly sd: number };
  /** By its conversion, before any tare, in the channel's unit. NaN off a table. */
  readonly untared: { readonly mean: number; readonly sd: number };
}

export const sensorNames = (bench: Bench): string[] =>
  [...bench.channels.keys()].filter((name) => !isCommand(roleOf(bench, name)));

export function sensorOf(bench: Bench, name: string): ChannelSpec {
  const [spec, known] = [bench.channels.get(name), sensorNames(bench)];
  if (!spec || !known.includes(name)) throw refuse.noSensor(name, known);
  return spec;
}

/** The unit of the device's own numbers. */
export function rawUnitOf(bench: Bench, name: string): Unit {
  const { conversion, unit } = sensorOf(bench, name);
  const mapped = bench.topics?.find(({ channel }) => channel === name)?.unit;
  return conversion?.rawUnit ?? (mapped ? parseUnit(mapped) : unit);
}

/** From those numbers to the channel's unit. */
export function curveOf(bench: Bench, name: string): Curve {
  const [{ conversion, unit }, raw] = [sensorOf(bench, name), rawUnitOf(bench, name)];
  if (conversion) return conversion.curve;
  return { type: 'polynomial', coefficients: [fromSi(raw.offset, unit), raw.factor / unit.factor] };
}

/** The bench, if its sensors may be adjusted now. */
export async function restingBench(live: LiveBench): Promise<Bench> {
  const { recording, runs, benchFile } = await live.status();
  if (!recording) throw refuse.standby(live.name);
  if (runs.some(({ state }) => state === 'open' || state === 'waiting')) throw refuse.runOpen(live.name);
  if (isShipped(live.path)) throw refuse.shipped(live.name);
  if (benchFile?.problem) throw refuse.otherFile(live.path);
  const bench = loadBench(live.path);
  if (benchFile?.sha256 !== versionOf(bench.text)) throw refuse.otherFile(live.path);
  return bench;
}

/** One channel's samples, as they are heard. */
export class Heard {
  readonly readings: number[] = [];
  /** The latest, as its source converted it. */
  value = Number.NaN;
  readonly sources = new Set<string>();
  simulated = false;
  /** Its source converts it, and the bench file does not, or the reverse, or from another unit. */
  differs = false;
  private firstUs = Infinity;
  private lastUs = -Infinity;

  constructor(
    readonly bench: Bench,
    readonly name: string,
  ) {}

  get seconds(): number {
    return (this.lastUs - this.firstUs) / 1e6;
  }

  take({ blocks, source, simulated }: Frame): void {
    const { bench, name } = this;
    const [{ conversion }, unit] = [sensorOf(bench, name), rawUnitOf(bench, name)];
    for (const { timesUs, columns } of blocks) {
      const [values, raw] = [name, rawName(name)].map((wanted) => columns.find((one) => one.name === wanted));
      const column = conversion ? raw : values;
      if (!values && !column) continue;
      this.sources.add(source);
      this.simulated ||= simulated;
      const sent = column && parseUnit(column.unit);
      const converted = raw !== undefined && !bench.channels.has(raw.name);
      if (!column || sent?.dimension !== unit.dimension || converted !== Boolean(conversion)) {
        this.differs = true;
        continue;
      }
      for (const [i, reading] of column.values.entries()) {
        if (Number.isNaN(reading)) continue;
        this.readings.push(sent.symbol === unit.symbol ? reading : fromSi(toSi(reading, sent), unit));
        this.value = values?.values[i] ?? Number.NaN;
        [this.firstUs, this.lastUs] = [Math.min(this.firstUs, timesUs[i]), Math.max(this.lastUs, timesUs[i])];
      }
    }
  }
}

/** A counter's readings with the turns that its source has counted, which only its value shows. */
function withTurns({ readings, value }: Heard, curve: Curve, tare: number): number[] {
  const rollover = rolloverOf(curve);
  if (rollover === undefined) return readings;
  const unwrapped = readings.map(unwrapperFor(curve));
  const turns = Math.round((value + tare - valueOn(curve, unwrapped[unwrapped.length - 1])) / valueOn(curve, rollover));
  return unwrapped.map((reading) => reading + (turns || 0) * rollover);
}

function averageOf(heard: Heard, seconds: number): Average {
  const { bench, name } = heard;
  if (heard.simulated) throw refuse.simulated(name);
  if (heard.sources.size > 1) throw refuse.twoSources(name);
  if (heard.differs) throw refuse.otherConversion(name);
  if (heard.readings.length < FEWEST_SAMPLES || heard.seconds < LEAST_COVER * seconds) {
    throw refuse.silent(name, seconds, FEWEST_SAMPLES);
  }
  const { unit, range, accuracy, resolution = 0, conversion } = sensorOf(bench, name);
  const curve = curveOf(bench, name);
  const readings = withTurns(heard, curve, conversion?.tare ?? 0);
  const values = readings.map((reading) => valueOn(curve, reading));
  const [raw, untared] = [readings, values].map((all) => ({ mean: meanOf(all), sd: deviationOf(all) }));
  const rawUnit = rawUnitOf(bench, name);
  const count = rawUnit.symbol.startsWith('count') ? 1 : 0;
  const offTable = Number.isNaN(untared.mean);
  if (offTable && curve.type !== 'table') throw refuse.noValue(name);
  const moving = offTable
    ? unsteadiness(readings, { step: count })
    : unsteadiness(values, {
        span: range && (range[1] - range[0]) / unit.factor,
        accuracy: accuracy && accuracy.absolute / unit.factor,
        step: Math.max(
          resolution / unit.factor,
          Math.abs(valueOn(curve, raw.mean + count) - valueOn(curve, raw.mean)) || 0,
        ),
      });
  if (moving) throw refuse.unsteady(name, moving.by, moving.allowed, (offTable ? rawUnit : unit).symbol);
  return { samples: readings.length, raw, untared };
}

/** Averages the channels over the coming seconds. It refuses unless all are live and steady, and no run opens. */
export async function average(
  live: LiveBench,
  bench: Bench,
  channels: readonly string[],
  seconds: number = AVERAGING_S.usual,
): Promise<Average[]> {
  const { least, most } = AVERAGING_S;
  if (!(seconds >= least && seconds <= most)) throw refuse.seconds(least, most);
  for (const name of channels) sensorOf(bench, name);
  const all = channels.map((name) => new Heard(bench, name));
  await listen(live, seconds + GRACE_S, (frame) => {
    for (const heard of all) heard.take(frame);
    return all.every((heard) => heard.seconds >= seconds && heard.readings.length >= FEWEST_SAMPLES);
  });
  if ((await restingBench(live)).text !== bench.text) throw refuse.otherFile(live.path);
  return all.map((heard) => averageOf(heard, seconds));
}
