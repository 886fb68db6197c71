/**
 * Shows a list of channels as a table. Where they have times of their own, column 1 stands for the time of whichever
 * channels are read with it, so different rates are never merged.
 */
import { finding } from '../../../../core/run/findings.js';
import { findUnit } from '../../../../core/units.js';
import { nameKey, splitHeading } from '../../columns/headings.js';
import {
  type Column,
  type ColumnRequest,
  describeColumn,
  errorAt,
  type Heading,
  MAX_VALUES,
  type Table,
  type TableFile,
} from '../../table.js';
import { EPOCH_RANGE } from '../../time/time-base.js';
import type { BinaryChannel, ChannelFile, EvenTimes } from './channels.js';

export const MAX_CHANNELS = 10_000;
/** In one channel. Its times and its row numbers take as much memory again, each. */
export const MAX_SAMPLES = MAX_VALUES / 3;
const BATCH_VALUES = 16e6;
/** The years 1970 to 2255, in microseconds. */
const isInstant = (us: number | undefined): us is number => us !== undefined && us > 0 && us < Number.MAX_SAFE_INTEGER;
const TIME_NAME = /^(t|time|timestamps?|datetime|elapsedtime|relativetime|tiempo|zeit)$/;

type Clock = EvenTimes | BinaryChannel;

const wholeCount = ({ count, lost = 0 }: BinaryChannel) => count + lost;
const isStamps = ({ holds }: BinaryChannel) => holds === 'stamps' || holds === 'local-stamps';
const isReadable = ({ holds, refusal }: BinaryChannel) => holds !== 'text' && refusal === undefined;
const nameAndUnit = ({ name, unit }: BinaryChannel) =>
  splitHeading({ number: 0, header: name, unit: unit || undefined, numeric: true });

function secondsPerUnit(channel: BinaryChannel): number | undefined {
  const unit = findUnit(nameAndUnit(channel).unit ?? '');
  return unit?.dimension === findUnit('s')?.dimension ? unit?.factor : undefined;
}

/** A group's own time channel comes before even steps, which writers often leave at their default. */
function findClocks(channels: readonly BinaryChannel[]): Map<BinaryChannel, Clock | undefined> {
  const place = (channel: BinaryChannel) => `${wholeCount(channel)} ${channel.group}`;
  const times = new Map<string, BinaryChannel | undefined>();
  for (const channel of channels.filter(isReadable)) {
    const isTime = TIME_NAME.test(nameKey(nameAndUnit(channel).name)) && (isStamps(channel) || secondsPerUnit(channel));
    if (isTime) times.set(place(channel), times.has(place(channel)) ? undefined : channel);
  }
  return new Map(
    channels.map((channel) => {
      const { time } = channel;
      const found = time && 'load' in time ? time : (times.get(place(channel)) ?? time);
      return [channel, found === channel ? undefined : found];
    }),
  );
}

class ChannelTable {
  readonly headings: Heading[];
  readonly startUs: number | undefined;
  private readonly clocks: Map<BinaryChannel, Clock | undefined>;
  private readonly anyDated: boolean;
  private readonly listed: (BinaryChannel | undefined)[];

  constructor(private readonly file: ChannelFile) {
    const { channels } = file;
    this.clocks = findClocks(channels);
    const clocks = new Set([...this.clocks.values()].filter((clock) => clock !== undefined));
    const shown = channels.filter((channel) => !clocks.has(channel));
    this.listed = clocks.size > 0 ? [undefined, ...shown] : shown;
    const several = new Set(shown.map(({ group }) => group)).size > 1;
    this.headings = this.listed.map((channel, k): Heading => {
      if (!channel) return { number: 1, header: 'time', unit: 's', numeric: true, ownTime: true };
      return {
        number: k + 1,
        header: channel.name,
        unit: channel.unit || undefined,
        numeric: channel.holds === undefined,
        series: several ? channel.group : undefined,
        // It tells a column of dates from one of numbers.
        sample: isStamps(channel) ? '1970-01-01T00:00:00Z' : undefined,
      };
    });
    this.anyDated = channels.some((channel) => this.isDated(channel));
    const starts = channels.map(({ startUs }) => startUs).filter(isInstant);
    this.startUs = starts.length > 0 ? Math.round(Math.min(...starts)) : undefined;
  }

  private channelOf({ heading }: ColumnRequest): BinaryChannel | undefined {
    return this.listed[heading.number - 1];
  }

  /** Seconds from the file's time zero to the channel's. */
  private delayOf({ startUs }: BinaryChannel): number {
    return isInstant(startUs) ? (Math.round(startUs) - (this.startUs ?? 0)) / 1e6 : 0;
  }

  split(requests: readonly ColumnRequest[]): ColumnRequest[][] {
    const isTime = (request: ColumnRequest) =>
      !this.channelOf(request) || (request.lenient ? request.isTime : ['time', 'date'].includes(request.kind));
    const times = requests.filter(isTime);
    const ownTimes = times.some((request) => !this.channelOf(request));
    const parts: ColumnRequest[][] = [];
    const open = new Map<string, ColumnRequest[]>();
    const ids = new Map<Clock | undefined, number>();
    for (const request of requests) {
      const channel = this.channelOf(request);
      if (!channel || isTime(request)) continue;
      const clock = ownTimes ? this.clocks.get(channel) : undefined;
      if (!ids.has(clock)) ids.set(clock, ids.size);
      const id = clock && 'step' in clock ? `${clock.first}+${clock.step}` : ids.get(clock);
      const key = `${id} ${channel.count} ${this.delayOf(channel)} ${isReadable(channel)}`;
      let part = open.get(key);
      // Those who only look at each channel need not hold them all at once.
      if (!part || (request.lenient && (part.length + 1) * channel.count > BATCH_VALUES)) {
        part = [...times];
        parts.push(part);
        open.set(key, part);
      }
      part.push(request);
    }
    return parts.length > 0 ? parts : [times];
  }

  async read(requests: readonly ColumnRequest[]): Promise<Table> {
    const { path, cut, findings = [] } = this.file;
    const data = requests.filter((request) => this.channelOf(request));
    const lead = data.at(-1);
    const leader = lead && this.channelOf(lead);
    const clock = leader && data.length < requests.length ? this.clocks.get(leader) : undefined;
    const sources = requests.map((request) => this.channelOf(request) ?? clock);
    const problems = requests.map((request, k) => {
      const problem = this.problemOf(request, sources[k], leader, lead?.heading);
      const error = problem && errorAt(path, null, sources[k] ? request.heading : (lead?.heading ?? null), problem);
      if (error && !request.lenient) throw error;
      return error ? error.message : undefined;
    });
    const stored = sources.flatMap((source, k) => (source && 'load' in source && !problems[k] ? [source] : []));
    const rows = stored.length > 0 ? Math.min(...stored.map(({ count }) => count)) : 0;
    if (stored.reduce((sum, { count }) => sum + count, 0) > MAX_VALUES) {
      const problem = `the channels used are over the limit of ${MAX_VALUES / 1e6} million values; split the file, or leave some out with --map CHANNEL=-`;
      throw errorAt(path, null, null, problem);
    }
    const loaded = await this.load(stored);
    const columns = requests.map((request, k): Column => {
      const source = sources[k];
      if (!source || problems[k]) return { values: new Float64Array(), problem: problems[k] };
      const delay = leader ? this.delayOf(leader) : 0;
      if ('step' in source) return { values: evenTimes(source, delay, rows) };
      const values = loaded[stored.indexOf(source)].subarray(0, rows);
      for (let row = 0; row < rows; row++) if (!Number.isFinite(values[row])) values[row] = Number.NaN;
      if (isStamps(source)) {
        for (let row = 0; row < rows; row++) if (!isInstant(values[row])) values[row] = Number.NaN;
        return { values, stamps: { shape: 'h:m:s', zoned: source.holds === 'stamps', dated: true } };
      }
      if (this.channelOf(request)) return { values };
      const perSecond = 1 / (secondsPerUnit(source) ?? 1);
      const over = perSecond > 1 ? Math.round(perSecond) : perSecond;
      for (let row = 0; row < rows; row++) values[row] = values[row] / over + delay;
      return { values };
    });
    const lines = new Float64Array(rows);
    for (let row = 0; row < rows; row++) lines[row] = row + 1;
    const noticed = [...findings, ...(cut ? [finding('file-cut-short', { effect: 'inconclusive' })] : [])];
    const used = data.filter(({ lenient }) => !lenient).map(({ heading }) => describeColumn(heading));
    const isEpoch = columns.some(({ values }, k) => requests[k].kind === 'time' && values[0] >= EPOCH_RANGE[0]);
    if (clock && leader && used.length > 0 && this.anyDated && !this.isDated(leader) && !isEpoch) {
      noticed.push(finding('start-assumed', { details: { names: used.join(', ') } }));
    }
    return { columns, lines, findings: noticed };
  }

  private isDated(channel: BinaryChannel): boolean {
    const clock = this.clocks.get(channel);
    return isInstant(channel.startUs) || (clock !== undefined && 'load' in clock && isStamps(clock));
  }

  private problemOf({ kind }: ColumnRequest, source?: Clock, leader?: BinaryChannel, lead?: Heading) {
    if (!source) {
      return (
        leader?.refusal ??
        'it has no time of its own; name its time with --map time=COLUMN:UNIT, or give --map time=- and --rate'
      );
    }
    if ('step' in source) {
      const isSound = source.step > 0 && Number.isFinite(source.first + source.step * (leader?.count ?? 0));
      return isSound ? undefined : `its step of ${source.step} s is impossible; give --map time=- and --rate`;
    }
    if (source.refusal !== undefined) return source.refusal;
    if (source.holds === 'text') return 'it holds text, not numbers; choose another with --map';
    if (isStamps(source) && kind !== 'time' && kind !== 'date') return 'it holds dates; choose another with --map';
    if (!(source.count <= MAX_SAMPLES)) {
      return `it is over the limit of ${Math.floor(MAX_SAMPLES / 1e6)} million samples in a channel; split the file`;
    }
    if (!leader || !lead || source === leader.time || wholeCount(source) === wholeCount(leader)) return undefined;
    // A cut may fall between a channel and its times.
    if (this.file.cut && source.lost === undefined && source.group === leader.group) return undefined;
    return `it has ${source.count} samples and ${describeColumn(lead)} has ${leader.count}; choose columns of one length with --map`;
  }

  private async load(channels: readonly BinaryChannel[]): Promise<Float64Array[]> {
    if (this.file.loadTogether) return this.file.loadTogether(channels);
    const loaded: Float64Array[] = [];
    for (const channel of channels) loaded.push(await channel.load());
    return loaded;
  }
}

function evenTimes({ first, step }: EvenTimes, delay: number, count: number): Float64Array {
  // Dividing by a whole rate makes sample 9 at 1 kHz the very number that 0.009 is.
  const rate = Math.round(1 / step);
  const isWhole = Math.abs(rate * step - 1) < 1e-14;
  const times = new Float64Array(count);
  for (let k = 0; k < count; k++) times[k] = first + delay + (isWhole ? k / rate : k * step);
  return times;
}

export function channelTable(file: ChannelFile): TableFile {
  const { path, format, channels, cut } = file;
  if (channels.length > MAX_CHANNELS) {
    throw errorAt(path, null, null, `has more than the limit of ${MAX_CHANNELS} channels; export only those needed`);
  }
  if (!channels.some(({ count, refusal }) => count > 0 || refusal)) {
    const problem = cut ? 'is cut short before its first sample; copy it again' : 'has no samples; check the export';
    throw errorAt(path, null, null, problem);
  }
  const table = new ChannelTable(file);
  return {
    path,
    format,
    headerLine: null,
    headings: table.headings,
    start: table.startUs === undefined ? file.start : undefined,
    startUs: table.startUs,
    split: (requests) => table.split(requests),
    read: (requests) => table.read(requests),
  };
}
