import { type Bench, sensorsBehind } from '../../core/bench/bench.js';
import { computeChannel } from '../../core/bench/computed.js';
import { toDigits } from '../../core/digits.js';
import type { Channel, Recording } from '../../core/run/recording.js';
import { siSymbol } from '../../core/units.js';

/** A whole recording's channels, and after them those that its bench computes. Each has its fastest input's sources. */
export function withComputed(
  { channels }: Pick<Recording, 'channels'>,
  bench: Bench | undefined,
): ReadonlyMap<string, Channel> {
  if (!bench?.computed.size) return channels;
  const all = new Map(channels);
  for (const [name, { unit }] of bench.computed) {
    const series = computeChannel(bench, name, (input) => channels.get(input));
    if (!series?.time.length) continue;
    const inputs = sensorsBehind(bench, name).flatMap((input) => channels.get(input) ?? []);
    const fastest =
      inputs.find(({ time }) => time === series.time) ?? inputs.toSorted((a, b) => b.time.length - a.time.length)[0];
    all.set(name, { ...series, unit: siSymbol(unit), givenUnit: unit.symbol, origins: fastest.origins });
  }
  return all;
}

/** A formula has no step of its own. This leaves room for a small difference between large readings of 24 bits. */
const COMPUTED_DIGITS = 12;

/** A computed channel's values as InfluxDB gets them. Analysis computes its own, and rounds nothing. */
export const roundedComputed = (values: Float64Array): Float64Array =>
  values.map((value) => toDigits(value, COMPUTED_DIGITS));
