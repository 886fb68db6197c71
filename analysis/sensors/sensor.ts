// Stage 1: undo what the sensor did.

import type { ChannelSpec } from '../../core/bench/bench.js';
import { isCommand } from '../../core/bench/channels.js';
import { type Finding, finding } from '../../core/run/findings.js';
import { type Channel, lowerBound, type Series } from '../../core/run/recording.js';
import { type Cause, type Estimate, type Read, rectangular, withPart } from '../measuring/estimate.js';
import { near } from '../signal/near.js';
import { gapsOf, type Noise, type Texture } from '../signal/noise.js';
import { lengthOf, overlap, type Span, valueAt } from '../signal/series.js';
import { unwrapAngle } from './angle.js';
import { Draft, type Gap, type SensorOptions } from './draft.js';
import { onceEach, sourcePeriod } from './held.js';
import { undoLag } from './lag.js';
import { removeRipple } from './ripple.js';
import { extrapolateRunOuts, type RunOut } from './run-out.js';
import { pitchOf, retime } from './tachometer.js';
import {
  bridgeOutliers,
  impossibleRuns,
  keepShortMoves,
  LONGEST_BURST,
  LONGEST_BURST_S,
  wildAtTheEnds,
  withoutRuns,
} from './wild.js';
import { falseZeros } from './zeros.js';

/** The standard uncertainty of a time stamped by the recorder: network and broker delays on a local network. */
const ARRIVAL_DELAY = 0.025;
/** A declared lag is taken to be right within this share. */
const LAG_WITHIN = 0.1;
/** These cannot change in an instant, so even several readings that leap away and back are false. */
const SLUGGISH = ['speed', 'position', 'temperature'];

/** A recorded channel made ready for measuring, with what is known of its errors. */
export interface Sensor {
  readonly name: string;
  readonly unit: string;
  readonly spec: ChannelSpec | undefined;
  /** What the quantity did, as far as the readings tell. */
  readonly series: Series;
  /** Of `series`. */
  readonly texture: Texture;
  /** Between true readings, which is longer than the logger's where values were repeated. */
  readonly period: number;
  readonly noise: Noise;
  /** For a curve that a formula has filtered: how many samples its noise takes to change. */
  readonly memory?: number;
  readonly gaps: readonly Gap[];
  /** Where readings were left out, from the first to the last of each run. */
  readonly leftOut: readonly Span[];
  /** The readings among those that the quantity may truly have had. */
  readonly possible: readonly { readonly at: number; readonly value: number }[];
  readonly runOuts: readonly RunOut[];
  /** The travel between the pulses of a tachometer whose steps show it. */
  readonly pitch?: number;
  /** The amplitude of the ripple that was taken out. */
  readonly ripple: number;
  /** The standard uncertainty of its time stamps. */
  readonly stampError: number;
  /** The same, of how late all its readings are beside another channel's. */
  readonly delayError: number;
  /** What one standard deviation of each cause does to a reading: it adds `gain` times the reading, and `offset`. */
  readonly errors: readonly { readonly cause: Cause; readonly gain: number; readonly offset: number }[];
  readonly findings: readonly Finding[];
}

function exclude(draft: Draft): void {
  const { time } = draft.series;
  const runs = (draft.options.excluded ?? [])
    .map(({ from, to }) => ({ first: lowerBound(time, from), end: lowerBound(time, to + 1e-9) }))
    .filter(({ first, end }) => end > first);
  draft.leaveOut(runs, 'mark');
  draft.adopt(withoutRuns(draft.series, runs));
}

/** Gives a tachometer's pitch, where it is one. */
function countOnce(draft: Draft): number | undefined {
  const { series, texture, period } = draft;
  const pitch = draft.options.role === 'speed' ? pitchOf(series, texture, period) : undefined;
  if (pitch) draft.adopt(retime(series, pitch, period));
  else {
    draft.period = sourcePeriod(series, texture, period) ?? period;
    if (draft.period > period) draft.adopt(onceEach(series, draft.period));
  }
  return pitch;
}

function leaveOutOutliers(draft: Draft, pitch: number | undefined): void {
  const { role } = draft.options;
  const [isSpeed, sluggish] = [role === 'speed', SLUGGISH.includes(role)];
  const { series, noise, period } = draft;
  const longest = sluggish ? Math.max(LONGEST_BURST, Math.min(LONGEST_BURST_S / period, series.time.length / 20)) : 1;
  // A tachometer's readings come further apart as it slows.
  const found = bridgeOutliers(series, noise, pitch ? Infinity : period, longest);
  const { series: mended, outliers } = isSpeed ? keepShortMoves(series, found, noise) : found;
  draft.leaveOut(outliers, 'wild', 'spikes');
  if (!sluggish) for (const { first, value } of outliers) draft.possible.push({ at: series.time[first], value });
  draft.adopt(mended);
}

type Habits = Pick<Sensor, 'pitch' | 'runOuts' | 'ripple'>;

function undoHabits(draft: Draft): Habits {
  const { role, spec, cannotBeZero = () => false } = draft.options;
  const limits = { unit: draft.raw.unit, range: spec?.range };
  draft.mend(impossibleRuns(draft.series, draft.texture, draft.noise, limits), 'spikes');
  const pitch = countOnce(draft);
  const { period } = draft;
  const isSpeed = role === 'speed';
  draft.mend(falseZeros(draft.series, draft.noise, { period, isSpeed, cannotBeZero }), 'false-zeros');
  if (draft.raw.unit === 'rad') draft.adopt(unwrapAngle(draft.series, draft.texture));
  if (isSpeed) draft.mend(wildAtTheEnds(draft.series, draft.noise), 'spikes');
  const smooth = removeRipple(draft.series, draft.texture, period, isSpeed ? limits.unit : undefined);
  draft.adopt(smooth.series);
  leaveOutOutliers(draft, pitch);
  if (spec?.lag) draft.adopt(undoLag(draft.series, spec.lag, period));
  if (!isSpeed) return { runOuts: [], ripple: smooth.amplitude };

  const { noise } = draft;
  const { series, runOuts } = extrapolateRunOuts(draft.series, { noise, period, pitch });
  draft.adopt(series);
  // What was extrapolated has no noise, and says nothing of the sensor's.
  draft.noise = noise;
  if (runOuts.length > 0) {
    const [{ from, speed }] = runOuts;
    const details = {
      count: runOuts.length,
      at: { value: from, unit: 's' },
      speed: { value: speed, unit: limits.unit },
    };
    draft.findings.push(finding('run-out', { channel: draft.name, details }));
  }
  return { pitch, runOuts, ripple: smooth.amplitude };
}

function declaredErrors(channel: string, spec: ChannelSpec | undefined): Sensor['errors'] {
  const { ofReading = 0, absolute = 0 } = spec?.accuracy ?? {};
  return [
    { gain: rectangular(ofReading), offset: 0 },
    { gain: 0, offset: rectangular(absolute) },
  ].flatMap((error) =>
    error.gain + error.offset > 0 ? { ...error, cause: { source: 'accuracy' as const, channel } } : [],
  );
}

/** Undefined where no reading is left. */
export function prepareSensor(name: string, raw: Channel, options: SensorOptions): Sensor | undefined {
  const { spec, role, period: logged } = options;
  const draft = new Draft(name, raw, options);
  exclude(draft);
  if (draft.series.time.length === 0) return undefined;
  // A command is taken as it is: its pulses are no outliers.
  const habits: Habits = isCommand(role) ? { runOuts: [], ripple: 0 } : undoHabits(draft);
  const { series, texture, period, noise, leftOut, possible, findings } = draft;
  if (raw.stampedOnArrival) findings.push(finding('stamped-on-arrival', { channel: name }));
  // Samples that the logger missed are no loss where the source gave nothing new meanwhile.
  const { pitch = 0 } = habits;
  const beat = ({ to }: Span) => Math.max(period > logged ? period : 0, pitch / Math.abs(valueAt(raw, to)) || 0);
  const missed = gapsOf(raw.time, logged).filter(
    (gap) => lengthOf(gap) > 1.5 * beat(gap) || valueAt(raw, gap.to) === 0,
  );
  const gaps = [
    ...draft.gaps,
    ...missed.filter((gap) => !near(draft.gaps, gap).some((own) => own.leftOut === 'mark' && overlap(own, gap) > 0)),
  ];
  return {
    name,
    unit: raw.unit,
    spec,
    series,
    texture,
    period,
    noise,
    gaps: gaps.sort((a, b) => a.from - b.from),
    leftOut,
    possible,
    ...habits,
    stampError: raw.stampedOnArrival ? ARRIVAL_DELAY : 0,
    // A repeated reading was taken at any time in the logger's period before it first appears.
    delayError: rectangular(Math.hypot(period > logged ? logged : 0, LAG_WITHIN * (spec?.lag ?? 0))),
    errors: declaredErrors(name, spec),
    findings,
  };
}

export const readOf = ({ name }: Sensor, { from, to }: Span): Read => ({ channel: name, from, to });

/** Adds a sensor's declared accuracy to an estimate that moves by `perGain` and `perOffset` for a unit error of each. */
export function withAccuracy(estimate: Estimate, sensor: Sensor, perGain = estimate.value, perOffset = 1): Estimate {
  return sensor.errors.reduce(
    (sofar, { cause, gain, offset }) => withPart(sofar, cause, perGain * gain + perOffset * offset),
    estimate,
  );
}

/** Scatter is put down to the resolution where the steps are coarser than the noise. */
export function withScatter(
  estimate: Estimate,
  { name, noise }: Pick<Sensor, 'name' | 'noise'>,
  size: number,
): Estimate {
  return withPart(estimate, { source: noise.sigma < noise.quantum ? 'resolution' : 'noise', channel: name }, size);
}
