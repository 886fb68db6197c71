import { InputError, quote } from '../../core/errors.js';

/** Both ends included, in nanoseconds since 1970. */
export interface Range {
  readonly fromNs: bigint;
  readonly toNs: bigint;
}

function quoted(text: string, mark: '"' | "'"): string {
  // InfluxQL has an escape for a line feed alone, and reads a carriage return as one.
  if (/[\r\0]/.test(text)) throw new InputError(`${quote(text)} holds a control character that InfluxQL cannot carry`);
  return mark + text.replaceAll('\\', '\\\\').replaceAll(mark, `\\${mark}`).replaceAll('\n', '\\n') + mark;
}

/** A database's, measurement's, tag's or field's name. */
export const quoteIdentifier = (name: string): string => quoted(name, '"');

/** A tag's value, or any other text. */
export const quoteString = (text: string): string => quoted(text, "'");

/** A condition on `from ≤ time ≤ to`. Every query needs one: InfluxDB 3 Core reads only so many files. */
export const timeBetween = (fromNs: bigint, toNs: bigint): string => `time >= ${fromNs} AND time <= ${toNs}`;

/** An RFC 3339 time in nanoseconds since 1970, which neither a number nor a Date can hold. No zone means UTC. */
export function nanosecondsOf(time: unknown): bigint | undefined {
  const parts = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(?:\.(\d{1,9}))?(Z|[+-]\d\d:\d\d)?$/.exec(String(time)) ?? [];
  const [, seconds, fraction = '', zone = 'Z'] = parts;
  const ms = Date.parse(`${seconds}${zone}`);
  return Number.isNaN(ms) ? undefined : BigInt(ms) * 1_000_000n + BigInt(fraction.padEnd(9, '0'));
}
