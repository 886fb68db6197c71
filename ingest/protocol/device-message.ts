import { quote } from '../../core/errors.js';
import { isEmpty, parseNumber, parseStamp, parseSwitch } from '../files/cells.js';
import { ProtocolError } from './bytes.js';
import { isNoNumber, parseDeviceJson } from './device-json.js';

/** How a device with no agent may spell its payloads, values and times. */

export const MAX_DEVICE_BYTES = 1024 * 1024;

/** Microseconds in a second, a millisecond, a microsecond and a nanosecond. */
const EPOCH_UNITS_US = [1e6, 1e3, 1, 1e-3];
/** From 2001 to 2128. An earlier time is an uptime, or a clock that has not been set. */
const isEpochUs = (us: number): boolean => us >= 1e15 && us < 5e15;

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Never looks inside a list or an object, which may be nested without end. */
function shown(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (Array.isArray(value)) return 'a list';
  return isObject(value) ? 'an object' : String(value);
}

/** C code often publishes a string's closing zero too. */
export function textOf(payload: Buffer): string {
  if (payload.length > MAX_DEVICE_BYTES) {
    throw new ProtocolError(`it has ${payload.length} bytes, over the limit of ${MAX_DEVICE_BYTES}`);
  }
  let end = payload.length;
  while (end > 0 && payload[end - 1] === 0) end--;
  return payload.toString('utf8', 0, end).trim();
}

export function jsonOf(text: string): unknown {
  try {
    return parseDeviceJson(text);
  } catch {
    throw new ProtocolError(`${quote(text)} is not JSON`);
  }
}

/** Undefined where the path leads nowhere. */
export function follow(content: unknown, path: readonly string[]): unknown {
  let at = content;
  for (const key of path) {
    if (typeof at !== 'object' || at === null || !Object.hasOwn(at, key)) return undefined;
    at = (at as Record<string, unknown>)[key];
  }
  return at;
}

/** NaN where the device says that it has no reading. */
export function readValue(written: unknown, channel: string): number {
  if (typeof written === 'number' && Number.isFinite(written)) return written;
  if (typeof written === 'boolean') return Number(written);
  if (written === null) return Number.NaN;
  if (typeof written === 'string' && written.length <= 64) {
    const text = written.trim();
    if (isEmpty(text) || isNoNumber(text)) return Number.NaN;
    const number = parseNumber(text);
    // 1,250 may be a thousand times what it seems.
    const value = number?.ambiguous && number.sign === ',' ? undefined : (number?.value ?? parseSwitch(text));
    if (value !== undefined) return value;
  }
  throw new ProtocolError(`${channel} is ${shown(written)}, not a plain number`);
}

/** The value of a state's word, in a table whose words are in lower case. */
export function readWord(written: unknown, words: ReadonlyMap<string, number>, channel: string): number {
  const value = typeof written === 'object' ? undefined : words.get(String(written).trim().toLowerCase());
  if (value !== undefined) return value;
  // A table may turn the usual sense round, so a word or number that it lacks is never guessed at.
  if (written === null || (typeof written === 'string' && (written === '' || isNoNumber(written)))) return Number.NaN;
  const known = [...words.keys()].join(', ');
  throw new ProtocolError(`${channel} is ${shown(written)}, not one of ${known}; add it to the topic's values`);
}

/** Whole microseconds since 1970. A time with no zone is UTC. */
export function readTime(written: unknown): number {
  const stamp = typeof written === 'string' ? parseStamp(written) : undefined;
  if (stamp && isEpochUs(stamp.microseconds)) return stamp.microseconds;
  const epoch = typeof written === 'string' || typeof written === 'number' ? Number(written) : Number.NaN;
  for (const unit of EPOCH_UNITS_US) if (isEpochUs(epoch * unit)) return Math.round(epoch * unit);
  throw new ProtocolError(
    `its time ${shown(written)} is not a date since 2001, in ISO 8601 or in s, ms, µs or ns since 1970; set the device's clock, or leave the time out`,
  );
}
