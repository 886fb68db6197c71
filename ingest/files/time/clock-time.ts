/** From dates and clock times to instants. Only a time zone, written or given, says when a test was. */

import type { ReadOptions } from '../options.js';
import { type Column, errorAt, type Heading, type TableFile } from '../table.js';
import { DAY_US, parseWrittenTime } from './calendar.js';
import { Stamps } from './stamps.js';
import { timeZone } from './time-zone.js';

export interface CalendarTime {
  readonly startUs: number | null;
  /** When time zero was by the file's own clock, where its zone is unknown. */
  readonly localStart?: string;
}

type Refuse = (row: number, problem: string) => Error;

const wallText = (us: number): string => new Date(us / 1000).toJSON().slice(0, 19).replace('T', ' ');

/** A clock that goes back by nearly its whole round has passed midnight. */
function unwrap(values: Float64Array, round: number): void {
  for (let row = 0, before = -Infinity, passed = 0; row < values.length; row++) {
    if (Number.isNaN(values[row])) continue;
    if (before - values[row] > (round * 23) / 24) passed += round;
    before = values[row];
    values[row] += passed;
  }
}

/** In place. In the hour that a change of clocks repeats, the step back tells the first pass from the second. */
function toUtc(values: Float64Array, name: string, refuse: Refuse): void {
  const zone = timeZone(name);
  let before = -Infinity;
  let settled = false;
  let second = false;
  for (let row = 0; row < values.length; row++) {
    const wall = values[row];
    if (Number.isNaN(wall)) continue;
    const [early, late] = zone(wall);
    if (early === undefined)
      throw refuse(row, `clocks in ${name} skipped ${wallText(wall)}; give --timezone as an offset`);
    second = late !== undefined && (second || before - (wall - early) > (early - late) / 2);
    // A file that starts in the repeated hour and never steps back could start in either pass.
    if (before === -Infinity) settled = late === undefined;
    settled ||= second;
    before = wall - (second ? late : early);
    values[row] = before;
  }
  if (!settled) throw refuse(0, `clocks in ${name} showed this time twice; give --timezone as an offset, like +01:00`);
}

export function fromStamps(
  { path, lines, heading }: { path: string; lines: Float64Array; heading: Heading },
  { values, stamps }: Column,
  dates: Column | undefined,
  options: ReadOptions,
): CalendarTime & { seconds: Float64Array; unit: string } {
  const refuse: Refuse = (row, problem) => errorAt(path, lines[row], heading, problem);
  const joined = !stamps?.dated && stamps?.shape !== 'm:s' && dates?.stamps?.dated;
  if (joined) {
    for (let row = 0; row < values.length; row++) {
      if (Number.isNaN(dates.values[row]) && !Number.isNaN(values[row])) {
        throw refuse(row, 'the row has no date; fill it in, or leave the dates out with --map date=-');
      }
      values[row] += Math.floor(dates.values[row] / DAY_US) * DAY_US;
    }
  }
  const dated = joined || stamps?.dated;
  if (!dated && stamps?.shape === 'h:m') {
    throw refuse(0, 'the time could be hours and minutes, or minutes and seconds; export it as hh:mm:ss');
  }
  if (!dated) unwrap(values, stamps?.shape === 'm:s' ? DAY_US / 24 : DAY_US);
  const zone = /\b(utc|gmt)\b(?! ?[+-])/i.test(heading.header.replaceAll('_', ' ')) ? 'UTC' : options.timezone;
  if (dated && !stamps?.zoned && zone) toUtc(values, zone, refuse);
  const first = values.find((value) => !Number.isNaN(value)) ?? 0;
  for (let row = 0; row < values.length; row++) values[row] = (values[row] - first) / 1e6;
  if (!dated) return { seconds: values, startUs: null, unit: 'clock time, taken as elapsed time' };
  if (stamps?.zoned) return { seconds: values, startUs: first, unit: 'calendar time' };
  if (zone) return { seconds: values, startUs: first, unit: `calendar time (${zone})` };
  return { seconds: values, startUs: null, localStart: wallText(first), unit: 'calendar time with no time zone' };
}

/** For a format whose header says when time zero was, by the local clock. */
export function startFromHeader(file: TableFile, { timezone, dateOrder }: ReadOptions): CalendarTime {
  const { path, start, startUs } = file;
  if (startUs !== undefined) return { startUs };
  const written = start === undefined ? undefined : parseWrittenTime(start);
  if (!written?.date) return { startUs: null };
  if (!timezone) return { startUs: null, localStart: start?.replace(/[.,]\d+$/, '') };
  const refuse: Refuse = (_, problem) => errorAt(path, null, null, `in its header, ${problem}`);
  const values = Float64Array.of(written.clock);
  const stamps = new Stamps(written);
  stamps.add(0, written);
  stamps.addDates(values, dateOrder, refuse);
  toUtc(values, timezone, refuse);
  return { startUs: values[0] };
}
