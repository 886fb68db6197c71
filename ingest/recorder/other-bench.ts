import { type Bench, declaredUnit } from '../../core/bench/bench.js';
import { conversionBehind, rawName } from '../../core/bench/conversion.js';
import { type Effect, type Finding, finding } from '../../core/run/findings.js';
import { type Channel, lowerBound } from '../../core/run/recording.js';
import { parseUnit } from '../../core/units.js';

/** Another kind of quantity is not in doubt: it is left out of the run. */
function isOtherScale(bench: Bench, channel: string, symbol: string): boolean {
  const [sent, declared] = [parseUnit(symbol), declaredUnit(bench, channel)];
  if (sent.dimension !== declared?.dimension) return false;
  const mapped = bench.topics?.flatMap((topic) => (topic.channel === channel && topic.unit) || []) ?? [];
  return ![declared, ...mapped.map((unit) => parseUnit(unit))].some(
    ({ factor, offset }) => factor === sent.factor && offset === sent.offset,
  );
}

/** Some of a converted channel's values have a raw reading and some have none: its source's file changed in mid-run. */
export function isPartlyRaw(channels: ReadonlyMap<string, Channel>, bench: Bench, name: string): boolean {
  const [values, raw] = [channels.get(name), channels.get(rawName(name))];
  if (!values || !raw || values.time === raw.time || !bench.channels.get(name)?.conversion) return false;
  return values.time.some((time) => raw.time[lowerBound(raw.time, time)] !== time);
}

/**
 * Signs that a live source read its device by another bench file, which raw readings cannot put right: the same number
 * from the device would have meant something else by this one. `sent` has the units that each channel came in.
 */
export function signsOfOtherBench(
  bench: Bench,
  source: string,
  sent: ReadonlyMap<string, readonly string[]>,
): Finding[] {
  const effect: Effect = 'inconclusive';
  return [...sent].flatMap(([channel, units]) => {
    const spec = bench.channels.get(channel);
    if (!spec && !conversionBehind(bench, channel)) return [];
    const hasRaw = sent.has(rawName(channel)) && !bench.channels.has(rawName(channel));
    if (spec && hasRaw !== Boolean(spec.conversion)) {
      return finding(hasRaw ? 'conversion-unknown' : 'raw-missing', { channel, effect, details: { source } });
    }
    // A converted value can be computed again, whatever its unit.
    const unit = spec?.conversion ? undefined : units.find((symbol) => isOtherScale(bench, channel, symbol));
    if (unit === undefined) return [];
    const details = {
      source,
      unit,
      declared: declaredUnit(bench, channel)?.symbol ?? '',
      throughout: Number(units.length === 1),
    };
    return finding('other-unit', { channel, effect, details });
  });
}
