/** Microseconds since 1970 in ISO 8601, to the millisecond. An unknown time stays null. */
export function isoTime(us: number): string;
export function isoTime(us: number | null): string | null;
export function isoTime(us: number | null): string | null {
  return us === null ? null : new Date(us / 1000).toISOString();
}
