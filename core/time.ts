import { InputError, quote } from './errors.js';

/** Microseconds since 1970 in ISO 8601, to the millisecond. An unknown time stays null. */
export function isoTime(us: number): string;
export function isoTime(us: number | null): string | null;
export function isoTime(us: number | null): string | null {
  return us === null ? null : new Date(us / 1000).toISOString();
}

/** An ISO 8601 day or instant, in microseconds since 1970. With no zone it is UTC. */
export function parseDate(text: string): number {
  const match = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/.exec(text);
  const time = match ? Date.parse(`${match[1]}T${match[2] ?? '00:00'}${match[3] ?? 'Z'}`) : Number.NaN;
  // Date.parse takes 30 February for 2 March.
  if (!match || Number.isNaN(time) || new Date(match[1]).toISOString().slice(0, 10) !== match[1]) {
    throw new InputError(`${quote(text)} is not a date; write it like 2026-03-31 or 2026-03-31T14:00Z`);
  }
  return time * 1000;
}

/** A length of time as hours, minutes and seconds: `73:05:09`. */
export function clockText(seconds: number): string {
  const whole = Math.round(seconds);
  const [minutes, rest] = [Math.floor(whole / 60) % 60, whole % 60].map((count) => `${count}`.padStart(2, '0'));
  return `${Math.floor(whole / 3600)}:${minutes}:${rest}`;
}
