import type { Span } from '../../analysis/signal/series.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError, messageOf, quote } from '../../core/errors.js';
import { checkDimension, siSymbol, splitQuantity, toSi } from '../../core/units.js';
import type { MappedSeries } from '../../ingest/influx/history/channels.js';
import { bySeries, type HistorySource, type Range } from '../../ingest/influx/history/source.js';
import { ActivityFinder, BATCH_S, joinSpans, LONGEST_STEADY_S, type Watch } from './activity.js';

export const LONGEST_RUN_S = 4 * 3600;
/** How far beyond the range to look, so that an event across one of its ends is taken whole. */
const MARGINS_S = [1.5 * LONGEST_STEADY_S, LONGEST_RUN_S + 2 * LONGEST_STEADY_S];

/** The least change that is motion, by SI unit: 5 mm/s, half an rpm, 2 mm, half a degree, and half of "on". */
const LEAST_CHANGE: Readonly<Record<string, number>> = { 'm/s': 0.005, 'rad/s': 0.05, m: 0.002, rad: 0.009, '': 0.5 };
const KINDS = new Map<string, Watch['kind']>([
  ['speed', 'speed'],
  ['position', 'level'],
  ['tilt', 'level'],
  ['drive_command', 'command'],
  ['brake_command', 'command'],
]);

export const secondsOf = (ns: bigint): number => Number(ns / 1000n) / 1e6;
export const nsOf = (seconds: number): bigint => BigInt(Math.round(seconds * 1e6)) * 1000n;

export type Watched = MappedSeries & { readonly watch: Watch };

/** The channels that show when the rig is at work: those given a threshold, else its motion and its commands. */
export function watchedOf(
  series: readonly MappedSeries[],
  bench: Bench,
  { thresholds, rest }: { readonly thresholds: Readonly<Record<string, string>>; readonly rest: number },
): Watched[] {
  const kindOf = (channel: string) => KINDS.get(bench.channels.get(channel)?.role ?? channel);
  const chosen = Object.entries(thresholds).flatMap(([channel, text]) => {
    const own = series.filter((one) => one.channel === channel);
    if (own.length === 0) throw new InputError(`--threshold names ${quote(channel)}, which is not a mapped channel`);
    try {
      const { number, unit } = splitQuantity(text);
      checkDimension(unit, [own[0].unit.symbol], channel);
      if (!(number > 0)) throw new InputError('it must be greater than zero');
      const watch = { kind: kindOf(channel) ?? 'level', least: number * unit.factor, fixed: true, rest };
      return own.map((one) => ({ ...one, watch }));
    } catch (error) {
      throw new InputError(`--threshold ${channel}: ${messageOf(error)}`);
    }
  });
  if (chosen.length > 0) return chosen;
  const watched = series.flatMap((one) => {
    const kind = kindOf(one.channel);
    const least = Math.max(LEAST_CHANGE[siSymbol(one.unit)], 3 * (bench.channels.get(one.channel)?.resolution ?? 0));
    return kind && least > 0 ? [{ ...one, watch: { kind, least, fixed: false, rest } }] : [];
  });
  if (watched.some(({ watch }) => watch.kind !== 'command')) return watched;
  throw new InputError('no speed or position shows the events; name a channel with --threshold CHANNEL=CHANGE');
}

export interface Scan {
  readonly source: HistorySource;
  readonly watched: readonly Watched[];
  readonly range: Range;
  /** Called often, with the channels being read and the time reached. It may throw to stop the scan. */
  progress(channels: string, timeNs: bigint): void;
}

async function scan({ source, watched, progress }: Scan, { from, to }: Span): Promise<Span[]> {
  let spans: Span[] = [];
  for (const group of bySeries(watched)) {
    const finders = group.map(({ watch }) => new ActivityFinder(watch));
    for await (const points of source.points(group, { fromNs: nsOf(from), toNs: nsOf(to) - 1n })) {
      for (const { timeNs, values } of points) {
        const time = secondsOf(timeNs);
        for (const [i, value] of values.entries()) {
          if (value !== undefined && !Number.isNaN(value)) finders[i].add(time, toSi(value, group[i].unit));
        }
      }
      progress(group.map(({ channel }) => channel).join(', '), points[points.length - 1].timeNs);
    }
    spans = spans.concat(...finders.map((finder) => finder.finish()));
  }
  return joinSpans(spans, watched[0].watch.rest);
}

/** When the rig was at work, in seconds since 1970. Whatever reaches into the range is given whole. */
export async function findActivity(request: Scan): Promise<Span[]> {
  const [from, to] = [secondsOf(request.range.fromNs), secondsOf(request.range.toNs)];
  const { rest } = request.watched[0].watch;
  let found: Span[] = [];
  for (const margin of MARGINS_S) {
    const seen = {
      from: Math.floor((from - margin - rest) / BATCH_S) * BATCH_S,
      to: Math.ceil((to + margin + rest) / BATCH_S) * BATCH_S,
    };
    found = (await scan(request, seen)).filter((span) => span.to >= from && span.from <= to);
    const clear = Math.max(rest, LONGEST_STEADY_S);
    if (found.every((span) => span.from - seen.from > clear && seen.to - span.to > clear)) break;
  }
  return found;
}
