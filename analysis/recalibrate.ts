import { isDeepStrictEqual } from 'node:util';
import { type Bench, declaredUnit } from '../core/bench/bench.js';
import { rawName } from '../core/bench/conversion.js';
import { followRawReadings } from '../core/bench/conversion-check.js';
import { reconvertChannel } from '../core/bench/conversion-recording.js';
import { InputError } from '../core/errors.js';
import type { Finding } from '../core/run/findings.js';
import type { Recording } from '../core/run/recording.js';
import { sameDimension } from '../core/units.js';

/** The source went by another bench file than the recorder, and the corrected one sides with the source. */
function isAnswered({ reason, channel, details }: Finding, { channels }: Recording, corrected: Bench): boolean {
  const converted = Boolean(corrected.channels.get(channel ?? '')?.conversion);
  const [values, raw] = [channels.get(channel ?? ''), channels.get(rawName(channel ?? ''))];
  if (reason === 'raw-missing') return !converted && !raw;
  // A source that changed its file in mid-run gave only some values a raw reading, and no one file fits them all.
  if (reason === 'conversion-unknown') return converted && (values?.time.length ?? 0) <= (raw?.time.length ?? 0);
  return (
    reason === 'other-unit' &&
    details.throughout === 1 &&
    declaredUnit(corrected, channel ?? '')?.symbol === details.unit
  );
}

/**
 * The recording as it would have been under a corrected bench file. A channel that was recorded with no conversion is
 * its own raw reading, so a conversion in its own unit corrects it. What was recorded is always kept as `_raw`.
 * Values that did not follow from their raw readings are put right, even if the bench file is the same.
 */
export function recalibrate(recording: Recording, recordedWith: Bench, corrected: Bench): Recording {
  const sound = followRawReadings(recording, recordedWith);
  let current = sound;
  for (const [name, recorded] of sound.channels) {
    const [before, after] = [recordedWith, corrected].map((bench) => bench.channels.get(name)?.conversion);
    if (isDeepStrictEqual(before, after)) continue;
    const neverRaw = !recording.channels.has(rawName(name));
    if (!after && neverRaw && recording.findings.some((one) => one.reason === 'raw-missing' && one.channel === name))
      continue;
    const raw = recording.channels.get(rawName(name)) ?? (before ? undefined : recorded);
    if (!raw || !sameDimension(raw.unit, after?.rawUnit.symbol ?? recorded.unit)) {
      throw new InputError(
        `the conversion of ${name} has changed, but the run holds no raw readings that it applies to`,
      );
    }
    const channels = new Map(current.channels).set(after ? rawName(name) : name, raw);
    if (!after) channels.delete(rawName(name));
    current = reconvertChannel({ ...current, channels }, name, corrected, recordedWith);
  }
  const findings = current.findings.filter((one) => !isAnswered(one, recording, corrected));
  // A conversion that reads the same gives other values once the channel has another unit.
  return followRawReadings({ ...current, findings }, corrected);
}
