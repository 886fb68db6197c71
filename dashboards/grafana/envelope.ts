// Queries for the least and the greatest sample of each interval, which stay quick however long the range is.
import { EXTREME_SPANS_MS } from '../../core/site/influx-schema.js';
import { matches, series } from './query.js';

/**
 * Grafana divides the range by this and rounds, to 500 ms, 1 s, 2 s … 30 s, 1 min, 2 min. So samples are read for up to
 * 5 minutes and the extremes of seconds for up to 5 hours, on any screen.
 */
export const INTERVALS = 400;

const { second, minute } = EXTREME_SPANS_MS;

/** Each is true or false before any point is read, so only one of a panel's queries costs anything. */
const WHEN = {
  samples: `$__interval_ms < ${second}`,
  second: `$__interval_ms >= ${second} AND $__interval_ms < ${minute}`,
  minute: `$__interval_ms >= ${minute}`,
};

const SPANS = ['second', 'minute'] as const;

const within = (bench: string, when: keyof typeof WHEN) =>
  `${WHEN[when]} AND "bench" = '${bench}' AND ${matches('source', 'source')} AND $timeFilter GROUP BY time($__interval)`;

const band = (field: string) => `min("${field}") AS "min", max("${field}") AS "max"`;

const ofExtremes = (bench: string, channel: string) =>
  SPANS.map((span) =>
    series(span, '$col', `SELECT ${band(span)} FROM "extremes" WHERE ${channel} AND ${within(bench, span)} fill(null)`),
  );

const ofSamples = (bench: string, refId: string, alias: string, columns: string) =>
  series(refId, alias, `SELECT ${columns} FROM "samples" WHERE ${within(bench, 'samples')} fill(null)`);

/** Two series, `min` and `max`, of one field of `samples`. */
export const envelopeOf = (bench: string, field: string) => [
  ofSamples(bench, 'samples', '$col', band(field)),
  ...ofExtremes(bench, `"channel" = '${field}'`),
];

/** The same of the field that a variable names. InfluxDB names such a column itself, so each has a query. */
export const envelopeOfVariable = (bench: string, variable: string) => [
  ...['min', 'max'].map((pick) => ofSamples(bench, pick, pick, `${pick}(/^\${${variable}:regex}$/)`)),
  ...ofExtremes(bench, matches('channel', variable)),
];

/** Above 0 if the command was on at all in an interval, below if it was in reverse. With active low, 0 is on. */
const state = (field: string, activeLow: boolean) =>
  activeLow ? `min("${field}")` : `2 * max("${field}") + min("${field}")`;

/** A series for each command, named by its field. */
export function statesOf(bench: string, commands: readonly { field: string; activeLow: boolean }[]) {
  return commands.flatMap(({ field, activeLow }) => [
    ofSamples(bench, `${field}_samples`, field, state(field, activeLow)),
    ...SPANS.map((span) => {
      const from = `"extremes" WHERE "channel" = '${field}' AND ${within(bench, span)}`;
      return series(`${field}_${span}`, field, `SELECT ${state(span, activeLow)} FROM ${from} fill(null)`);
    }),
  ]);
}

/** The sources or the channels that have samples in the minutes that the range touches. */
export function tagValues(bench: string, tag: 'source' | 'channel', ...conditions: string[]): string {
  const during = `time > \${__from}ms - 1m AND time <= \${__to}ms`;
  const where = [`"bench" = '${bench}'`, ...conditions, during].join(' AND ');
  return `SELECT last("${tag}_name") FROM "extremes" WHERE ${where} GROUP BY "${tag}"`;
}
