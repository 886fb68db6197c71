import type { ChannelSpec } from '../core/bench.js';
import { type Finding, finding } from '../core/findings.js';
import type { Channel, Series } from '../core/recording.js';
import { type Cause, type Estimate, type Read, rectangular, withPart } from './estimate.js';
import { gapsOf, type Noise, periodOf, quantumOf, scatter } from './signal/noise.js';
import { removeFalseZeros, removeSpikes, unwrapAngle } from './signal/repair.js';
import { extremes, type Span } from './signal/series.js';

/** The standard uncertainty of a time stamped by the recorder: network and broker delays on a local network. */
const ARRIVAL_DELAY = 0.025;

/** A recorded channel made ready for measuring, with what is known of its errors. */
export interface Sensor {
  readonly name: string;
  readonly unit: string;
  readonly spec: ChannelSpec | undefined;
  /** As recorded. */
  readonly raw: Series;
  /** With outliers left out and angles unwrapped. */
  readonly series: Series;
  /** The least and the greatest value in `series`. */
  readonly extent: { readonly min: number; readonly max: number };
  readonly period: number;
  readonly noise: Noise;
  readonly gaps: readonly Span[];
  /** The standard uncertainty of its time stamps. */
  readonly stampError: number;
  readonly gain: Cause;
  readonly offset: Cause;
  readonly findings: readonly Finding[];
}

export interface SensorOptions {
  readonly spec: ChannelSpec | undefined;
  /** A command is taken as it is: its pulses are no outliers. */
  readonly command: boolean;
  /** Whether the quantity cannot truly have been zero through a span that it jumps into and out of. */
  readonly cannotBeZero: (span: Span) => boolean;
}

function noiseOf(series: Series, spec: ChannelSpec | undefined): Noise {
  const { min, max } = extremes(series.values);
  // Perfect data still needs some noise for fits to be judged against.
  const floor = 1e-6 * (max - min) || 1e-12;
  return {
    sigma: Math.max(scatter(series), floor),
    quantum: Math.max(quantumOf(series.values), spec?.resolution ?? 0),
  };
}

export function prepareSensor(name: string, raw: Channel, { spec, command, cannotBeZero }: SensorOptions): Sensor {
  const period = periodOf(raw.time);
  const findings: Finding[] = [];
  const report = (reason: 'spikes' | 'false-zeros', removed: readonly number[]) => {
    const details = { count: removed.length, at: { value: removed[0], unit: 's' } };
    if (removed.length > 0) findings.push(finding(reason, { channel: name, details }));
  };
  let series: Series = raw;
  let noise = noiseOf(series, spec);
  if (!command) {
    const nonZero = removeFalseZeros(series, noise, (span) => span.to - span.from < 6.5 * period || cannotBeZero(span));
    const smooth = removeSpikes(raw.unit === 'rad' ? unwrapAngle(nonZero.series) : nonZero.series, noise, period);
    report('false-zeros', nonZero.removed);
    report('spikes', smooth.removed);
    series = smooth.series;
    if (nonZero.removed.length > 0) noise = noiseOf(series, spec);
  }
  if (raw.stampedOnArrival) findings.push(finding('stamped-on-arrival', { channel: name }));
  return {
    name,
    unit: raw.unit,
    spec,
    raw,
    series,
    extent: extremes(series.values),
    period,
    noise,
    gaps: gapsOf(series.time, period),
    stampError: raw.stampedOnArrival ? ARRIVAL_DELAY : 0,
    gain: { source: 'accuracy', channel: name },
    offset: { source: 'accuracy', channel: name },
    findings,
  };
}

export const readOf = ({ name }: Sensor, { from, to }: Span): Read => ({ channel: name, from, to });

/** Adds a sensor's declared accuracy to an estimate that moves by `perGain` and `perOffset` for a unit error of each. */
export function withAccuracy(estimate: Estimate, sensor: Sensor, perGain = estimate.value, perOffset = 1): Estimate {
  const { ofReading = 0, absolute = 0 } = sensor.spec?.accuracy ?? {};
  const gained = withPart(estimate, sensor.gain, perGain * rectangular(ofReading));
  return withPart(gained, sensor.offset, perOffset * rectangular(absolute));
}

/** Scatter is put down to the resolution where the steps are coarser than the noise. */
export function withScatter(
  estimate: Estimate,
  { name, noise }: Pick<Sensor, 'name' | 'noise'>,
  size: number,
): Estimate {
  return withPart(estimate, { source: noise.sigma < noise.quantum ? 'resolution' : 'noise', channel: name }, size);
}
