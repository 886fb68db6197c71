import { isDeepStrictEqual } from 'node:util';
import type { Bench } from '../core/bench/bench.js';
import { rawName } from '../core/bench/conversion.js';
import { reconvertChannel } from '../core/bench/conversion-recording.js';
import { InputError } from '../core/errors.js';
import type { Recording } from '../core/run/recording.js';
import { sameDimension } from '../core/units.js';

/**
 * The recording as it would have been under a corrected bench file. A channel that was recorded with no conversion is
 * its own raw reading, so a conversion in its own unit corrects it. What was recorded is always kept as `_raw`.
 */
export function recalibrate(recording: Recording, recordedWith: Bench, corrected: Bench): Recording {
  let current = recording;
  for (const [name, recorded] of recording.channels) {
    const [before, after] = [recordedWith, corrected].map((bench) => bench.channels.get(name)?.conversion);
    if (isDeepStrictEqual(before, after)) continue;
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
  return current;
}
