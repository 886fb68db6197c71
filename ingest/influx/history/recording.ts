import type { Bench } from '../../../core/bench/bench.js';
import { isCommand } from '../../../core/bench/channels.js';
import { convertMissing } from '../../../core/bench/conversion-recording.js';
import { InputError } from '../../../core/errors.js';
import { type Finding, finding } from '../../../core/run/findings.js';
import type { Channel, Recording } from '../../../core/run/recording.js';
import { siSymbol, toSi } from '../../../core/units.js';
import { describeSeries, type HistoryChannels, type MappedSeries, OWN_MEASUREMENT } from './channels.js';
import { bySeries, type HistorySource, type Range } from './source.js';

export const MAX_RUN_SAMPLES = 20_000_000;
const STATE_LASTS_NS = 48n * 3_600_000_000_000n;

interface Samples {
  readonly series: MappedSeries;
  /** Seconds from the recording's start, and SI. */
  readonly time: number[];
  readonly values: number[];
  unreadable: number;
}

export interface HistoryRequest extends HistoryChannels {
  readonly source: HistorySource;
  readonly bench: Bench;
  readonly stampedOnArrival: boolean;
}

async function readSamples({ source, series }: HistoryRequest, range: Range, zeroNs: bigint): Promise<Samples[]> {
  const all: Samples[] = [];
  let count = 0;
  for (const group of bySeries(series)) {
    const read = group.map((one): Samples => ({ series: one, time: [], values: [], unreadable: 0 }));
    let lastNs = range.fromNs - 1n;
    for await (const points of source.points(group, range)) {
      for (const { timeNs, values } of points) {
        if (timeNs <= lastNs) {
          throw new InputError(`${describeSeries(group[0])} is several series here; widen --from and --to to see them`);
        }
        lastNs = timeNs;
        const seconds = Number(timeNs - zeroNs) / 1e9;
        for (const [i, value] of values.entries()) {
          if (Number.isNaN(value)) read[i].unreadable++;
          else if (value !== undefined) {
            read[i].time.push(seconds);
            read[i].values.push(toSi(value, group[i].unit));
            count++;
          }
        }
      }
      if (count > MAX_RUN_SAMPLES) {
        throw new InputError(`over the limit of ${MAX_RUN_SAMPLES / 1e6} million samples; import parts with --whole`);
      }
    }
    all.push(...read);
  }
  return all;
}

/** One series may take over from another, but two at once are two sensors. */
function joined(parts: readonly Samples[]): { time: number[]; values: number[] } {
  const ordered = parts.toSorted((a, b) => a.time[0] - b.time[0]);
  const clash = ordered.findIndex(({ time }, i) => i > 0 && time[0] <= (ordered[i - 1].time.at(-1) ?? 0));
  if (clash > 0) {
    const both = [ordered[clash - 1], ordered[clash]].map(({ series }) => describeSeries(series)).join(' and ');
    throw new InputError(`${both} both give ${parts[0].series.channel} at once; choose with --tag TAG=VALUE`);
  }
  return { time: ordered.flatMap(({ time }) => time), values: ordered.flatMap(({ values }) => values) };
}

/** A command that is logged only when it changes has no edge unless the state before is known. */
async function stateBefore(source: HistorySource, { series, time, values }: Samples, { fromNs }: Range) {
  if (time[0] === 0 || values.some((value, i) => value === values[i - 1])) return undefined;
  const [state] = (await source.last(series, { fromNs: fromNs - STATE_LASTS_NS, toNs: fromNs - 1n }))?.values ?? [];
  return state === undefined || Number.isNaN(state) || state === values[0] ? undefined : state;
}

/** Every sample of a range, to the nanosecond. Time zero is the range's start, rounded down to a microsecond. */
export async function readHistory(request: HistoryRequest, range: Range): Promise<Recording> {
  const { source, bench, stampedOnArrival } = request;
  const startUs = range.fromNs / 1000n;
  const all = await readSamples(request, range, startUs * 1000n);
  const channels = new Map<string, Channel>();
  const findings: Finding[] = [...request.findings];
  for (const channel of new Set(all.map(({ series }) => series.channel))) {
    const own = all.filter(({ series }) => series.channel === channel);
    const count = own.reduce((sum, { unreadable }) => sum + unreadable, 0);
    if (count > 0) findings.push(finding('not-numbers', { channel, effect: 'inconclusive', details: { count } }));
    const parts = own.filter(({ time }) => time.length > 0);
    if (parts.length === 0) continue;
    const { time, values } = joined(parts);
    const isSwitch = isCommand(bench.channels.get(channel)?.role ?? channel);
    const state = isSwitch && parts.length === 1 ? await stateBefore(source, parts[0], range) : undefined;
    if (state !== undefined) {
      time.unshift(0);
      values.unshift(state);
      findings.push(finding('state-carried', { channel }));
    }
    const { unit } = parts[0].series;
    const times = Float64Array.from(time);
    // Channels that share a time base are sealed in one table.
    const twin = [...channels.values()].find(
      (other) => other.time.length === times.length && other.time.every((at, i) => at === times[i]),
    );
    channels.set(channel, {
      time: twin?.time ?? times,
      values: Float64Array.from(values),
      unit: siSymbol(unit),
      givenUnit: unit.symbol,
      ...(stampedOnArrival && { stampedOnArrival }),
    });
  }
  const simulated = all.some(
    ({ series, time }) =>
      time.length > 0 && series.measurement === OWN_MEASUREMENT && /simulat/i.test(series.tags.source),
  );
  return convertMissing({ startUs: Number(startUs), channels, simulated, findings }, bench);
}
