import type { Bench } from '../../core/bench/bench.js';
import { InputError, quote } from '../../core/errors.js';
import { parseUnit } from '../../core/units.js';
import { checkLineOptions } from '../../ingest/agent/sources/lines/parser.js';
import { editBenchFile } from './bench-edit.js';

/** What one of a device's columns holds: a channel, `time`, or null to skip it. */
export interface Assignment {
  readonly channel: string | null;
  /** Absent: the bench file's. */
  readonly unit?: string | null;
}

function check(bench: Bench, columns: readonly Assignment[]): void {
  const used = columns.flatMap(({ channel }) => channel ?? []);
  const unknown = used.find((channel) => channel !== 'time' && !bench.channels.has(channel));
  if (unknown !== undefined) {
    throw new InputError(
      `${quote(unknown)} is no recorded channel of bench ${bench.name}; add it under channels first`,
    );
  }
  const twice = used.find((channel, i) => used.indexOf(channel) < i);
  if (twice) throw new InputError(`two columns are given as ${twice}; keep one`);
  if (used.every((channel) => channel === 'time')) throw new InputError('give at least one column a channel');
  for (const { channel, unit } of columns) if (channel && unit) parseUnit(unit);
}

/** Writes the order of a serial device's columns into the bench file. */
export function listColumns(path: string, columns: readonly Assignment[]): void {
  editBenchFile(path, (document, bench) => {
    check(bench, columns);
    const listed = columns.map(({ channel, unit }) => (channel ? (unit ? `${channel} [${unit}]` : channel) : '-'));
    checkLineOptions({ bench, settings: { columns: listed } });
    const place = ['sources', 'serial', 'columns'];
    const { comment } = (document.getIn(place, true) ?? {}) as { comment?: string };
    document.setIn(place, Object.assign(document.createNode(listed, { flow: true }), { comment }));
  });
}

/** The agent's `map` for a device that calls its columns `names`. */
export function mapOf(bench: Bench, names: readonly string[], columns: readonly Assignment[]): string[] {
  check(bench, columns);
  const given = columns.flatMap(({ channel, unit }, i) =>
    channel ? `${channel}=${names[i]}${unit ? `:${unit}` : ''}` : [],
  );
  // Otherwise a skipped column would still be found by its name.
  const absent = ['time', ...bench.channels.keys()].filter((one) => !columns.some(({ channel }) => channel === one));
  const map = [...given, ...absent.map((channel) => `${channel}=-`)];
  checkLineOptions({ bench, map });
  return map;
}
