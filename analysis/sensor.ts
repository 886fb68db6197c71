import type { ChannelSpec } from '../core/bench.js';
import { type Finding, finding } from '../core/findings.js';
import type { Channel, Series } from '../core/recording.js';
import { type Cause, type Estimate, type Read, rectangular, withPart } from './estimate.js';
import { gapsOf, type Noise, quantumOf, type Texture, textureOf } from './signal/noise.js';
import { removeFalseZeros, removeSpikes, unwrapAngle } from './signal/repair.js';
import type { Span } from './signal/series.js';

/** The standard uncertainty of a time stamped by the recorder: network and broker delays on a local network. */
const ARRIVAL_DELAY = 0.025;

/** A recorded channel made ready for measuring, with what is known of its errors. */
export interface Sensor {
  readonly name: string;
  readonly unit: string;
  readonly spec: ChannelSpec | undefined;
  /** With outliers left out and angles unwrapped. */
  readonly series: Series;
  /** Of `series`. */
  readonly texture: Texture;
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
  readonly period: number;
  /** A command is taken as it is: its pulses are no outliers. */
  readonly command: boolean;
  /** Whether the quantity cannot truly have been zero through a span that it jumps into and out of. */
  readonly cannotBeZero: (span: Span) => boolean;
}

function noiseOf({ values }: Series, texture: Texture, spec: ChannelSpec | undefined): Noise {
  // Perfect data still needs some noise for fits to be judged against.
  const floor = 1e-6 * (texture.max - texture.min) || 1e-12;
  return {
    sigma: Math.max(texture.scatter, floor),
    quantum: Math.max(quantumOf(values, texture), spec?.resolution ?? 0),
  };
}

export function prepareSensor(
  name: string,
  raw: Channel,
  { spec, period, command, cannotBeZero }: SensorOptions,
): Sensor {
  const findings: Finding[] = [];
  const report = (reason: 'spikes' | 'false-zeros', removed: readonly number[]) => {
    const details = { count: removed.length, at: { value: removed[0], unit: 's' } };
    if (removed.length > 0) findings.push(finding(reason, { channel: name, details }));
  };
  let series: Series = raw;
  let texture = textureOf(series);
  let noise = noiseOf(series, texture, spec);
  const adopt = (repaired: Series) => {
    if (repaired.values !== series.values) texture = textureOf(repaired);
    series = repaired;
  };
  if (!command) {
    const isFalse = (span: Span) => span.to - span.from < 6.5 * period || cannotBeZero(span);
    const nonZero = removeFalseZeros(series, texture, noise, isFalse);
    adopt(nonZero.series);
    if (raw.unit === 'rad') adopt(unwrapAngle(series, texture));
    const smooth = removeSpikes(series, texture, noise, period);
    adopt(smooth.series);
    report('false-zeros', nonZero.removed);
    report('spikes', smooth.removed);
    if (nonZero.removed.length > 0) noise = noiseOf(series, texture, spec);
  }
  if (raw.stampedOnArrival) findings.push(finding('stamped-on-arrival', { channel: name }));
  return {
    name,
    unit: raw.unit,
    spec,
    series,
    texture,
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
