import type { ChannelSpec } from '../../core/bench/bench.js';
import { extended } from '../../core/extended.js';
import { type Finding, finding } from '../../core/run/findings.js';
import type { Channel, Series } from '../../core/run/recording.js';
import { findUnit } from '../../core/units.js';
import { type Noise, quantumOf, type Texture, textureOf } from '../signal/noise.js';
import type { Span } from '../signal/series.js';
import { bridge, LONGEST_BURST, type Run, withoutRuns } from './wild.js';

/** From the sample before missing ones to the sample after. */
export interface Gap extends Span {
  /** The samples were there, and were left out as wild or by an engineer's mark. */
  readonly leftOut?: 'wild' | 'mark';
}

export interface SensorOptions {
  readonly spec: ChannelSpec | undefined;
  /** The standard channel that it stands for, or its own name. */
  readonly role: string;
  /** The logger's. */
  readonly period: number;
  /** The sigma of noise that a filter has made too smooth to measure. */
  readonly leastNoise?: number;
  /** What an engineer has marked to be left out. */
  readonly excluded?: readonly Span[];
  /** Whether the quantity cannot truly have been zero through a span that it jumps into and out of. */
  readonly cannotBeZero?: (span: Span) => boolean;
}

/** Its scatter is over this share of its range, though fewer than this share of its samples differ from the one before. */
const CLEAN_STEPS = { ofRange: 0.02, changes: 0.05 };

/** A channel part of the way through its preparation. */
export class Draft {
  series: Series;
  texture: Texture;
  noise: Noise;
  period: number;
  readonly gaps: Gap[] = [];
  readonly leftOut: Span[] = [];
  readonly possible: { at: number; value: number }[] = [];
  readonly findings: Finding[] = [];

  constructor(
    readonly name: string,
    readonly raw: Channel,
    readonly options: SensorOptions,
  ) {
    this.series = raw;
    this.period = options.period;
    this.texture = textureOf(raw);
    this.noise = this.measureNoise();
  }

  private measureNoise(): Noise {
    const { min, max, scatter } = this.texture;
    // Perfect data still needs some noise for fits to be judged against.
    const sigma = scatter > 1e-9 * (max - min) && !this.isCleanSteps() ? scatter : 0;
    const floor = 1e-6 * (max - min) || 1e-12;
    const quantum = Math.max(quantumOf(this.series.values, this.texture), this.options.spec?.resolution ?? 0);
    return { sigma: Math.max(sigma, floor, this.options.leastNoise ?? 0), quantum };
  }

  /** Levels with no noise on them and jumps between, as a set-point or a simulation gives. The jumps are no scatter. */
  private isCleanSteps(): boolean {
    const { role, spec } = this.options;
    const { min, max, scatter } = this.texture;
    if (role === 'speed' || role === 'position' || scatter < CLEAN_STEPS.ofRange * (max - min)) return false;
    // A converter that flickers now and then between two steps looks the same, but for its size.
    const { accuracy, range = [0, 0], resolution = 0, unit = findUnit(this.raw.givenUnit) } = spec ?? {};
    const limit = (accuracy?.ofReading ?? 0) * Math.max(max, -min) + (accuracy?.absolute ?? 0);
    if (scatter <= Math.max(3 * limit, resolution, 0.01 * (range[1] - range[0]), unit?.factor ?? 1)) return false;
    const { values } = this.series;
    return values.filter((value, i) => value !== values[i - 1]).length < CLEAN_STEPS.changes * values.length;
  }

  adopt(series: Series): void {
    if (series.values === this.series.values) return;
    const { quantum } = this.noise;
    this.series = series;
    this.texture = textureOf(series);
    const noise = this.measureNoise();
    // Mended values fall between the sensor's steps, which are no finer for that.
    this.noise = { ...noise, quantum: Math.max(noise.quantum, quantum) };
  }

  /** Notes runs of the present series that are about to be mended. Those that are `dropped` are like any other gap. */
  leaveOut(
    runs: readonly Run[],
    why: Gap['leftOut'],
    reason?: 'spikes' | 'false-zeros',
    dropped: ReadonlySet<Run> = new Set(),
  ): void {
    const { time } = this.series;
    for (const run of runs) {
      const { first, end } = run;
      this.leftOut.push({ from: time[first], to: time[end - 1] });
      const gap = { from: time[first - 1], to: time[end] };
      if (gap.to > gap.from && (why === 'mark' || end - first > 1))
        this.gaps.push(dropped.has(run) ? gap : extended(gap, { leftOut: why }));
    }
    if (!reason || runs.length === 0) return;
    const count = runs.reduce((sum, { first, end }) => sum + end - first, 0);
    const details = { count, at: { value: time[runs[0].first], unit: 's' } };
    this.findings.push(finding(reason, { channel: this.name, details }));
  }

  /** Short runs are bridged, which keeps the time base; long ones are dropped. */
  mend(runs: readonly Run[], reason: 'spikes' | 'false-zeros'): void {
    if (runs.length === 0) return;
    const long = runs.filter(({ first, end }) => end - first > LONGEST_BURST);
    this.leaveOut(runs, 'wild', reason, new Set(long));
    const copy = { time: this.series.time, values: this.series.values.slice() };
    for (const run of runs) bridge(copy, run);
    this.adopt(withoutRuns(copy, long));
  }
}
