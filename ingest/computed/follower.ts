import type { Journal } from '../../archive/journal/journal.js';
import { reachOf, type Stream } from '../../archive/journal/streams.js';
import { type Bench, roleOf, sensorsBehind } from '../../core/bench/bench.js';
import { isCommand } from '../../core/bench/channels.js';
import { computeChannel } from '../../core/bench/computed.js';
import { evaluateNumber } from '../../core/formula/evaluate.js';
import type { Expression } from '../../core/formula/expression.js';
import { GAP_PERIODS, usualInterval } from '../../core/formula/filters.js';
import { lowerBound } from '../../core/run/recording.js';
import { fromSi } from '../../core/units.js';
import type { Block, Frame } from '../protocol/frame.js';
import { type Horizon, type Origin, readInputs, type Samples } from './inputs.js';

/** The furthest that a filter, a slow sensor's next sample or a command's last one is looked for. */
const FURTHEST_US = 60e6;
/** Frames are computed together up to this span, which bounds the memory. */
const LONGEST_SPAN_US = 10e6;
const NEAR_US = 1e6;
/** A low-pass filter feels nothing from further than this many periods of its corner. */
const FILTER_PERIODS = 3;

/** A stretch of one computed channel, in its declared unit. */
export interface Piece extends Block {
  readonly origin: Origin;
  /** That of its fastest input, whose times it has. */
  readonly series: string;
}

export interface Reading {
  /** For a reader that goes forwards only: the last time that it has of a channel, or 0. Undefined: it wants none of it. */
  readonly afterUs?: (channel: string) => number | undefined;
  readonly horizon?: Horizon;
}

/** Where new samples have come. */
interface News {
  readonly origin: Origin;
  readonly channels: Set<string>;
  fromUs: number;
  toUs: number;
}

/** How far on either side of a time a formula looks. */
function reachUsOf(bench: Bench, expression: Expression, periodUs: number): number {
  if (!('call' in expression)) return 0;
  const { call, args } = expression;
  const figureOf = (leaf: Expression) => ('figure' in leaf && bench.constants.get(leaf.figure)?.value) || Number.NaN;
  const own = call === 'lowpass' ? (1e6 * FILTER_PERIODS) / evaluateNumber(args[1], figureOf) : 0;
  const inner = Math.max(0, ...args.map((arg) => reachUsOf(bench, arg, periodUs)));
  // Half a period more, because times jitter.
  return Math.min(FURTHEST_US, inner + (call === 'rate' ? 1.5 * periodUs : Math.max(0, own) || 0));
}

/**
 * A bench's computed channels, as its frames come. It keeps no samples, but reads the journal around each new frame.
 * So the order of arrival, a source that is an hour behind and a restart change no value.
 */
export class Follower {
  private news: News[] = [];
  /** By input, the usual time between its samples; 0 if it was looked for and had too few. */
  private readonly periodsUs = new Map<string, number>();
  /** By computed channel and command: what was last read of it, since its state may be older than the next span. */
  private readonly commands = new Map<string, { samples: Samples; fromUs: number; toUs: number }>();

  constructor(private readonly journal: Journal) {}

  /** Call for each frame once the journal has it. */
  note(bench: Bench, frame: Pick<Frame, 'source' | 'boot' | 'sequence' | 'inRun' | 'simulated' | 'blocks'>): void {
    if (bench.computed.size === 0) return;
    const { source, boot, sequence, inRun, simulated, blocks } = frame;
    const key = { bench: bench.name, source, boot };
    const origin = { ...key, inRun, simulated, series: this.journal.streams.seriesOf({ ...key, sequence }) };
    const latest = this.news.findLast((one) => one.origin.boot === boot && one.origin.series === origin.series);
    // A frame that only says goodbye releases what was held back.
    if (blocks.length === 0) {
      const stream = this.journal.streams.ofBoot(bench.name, boot).find((one) => one.source === source);
      if (stream?.lastSequence !== sequence) return;
      const toUs = reachOf(stream);
      this.news.push({ origin, channels: new Set(bench.channels.keys()), fromUs: toUs - NEAR_US, toUs });
      return;
    }
    const fromUs = Math.min(...blocks.map(({ timesUs }) => timesUs[0]));
    const toUs = Math.max(...blocks.map(({ timesUs }) => timesUs[timesUs.length - 1]));
    const channels = blocks.flatMap(({ columns }) => columns.map(({ name }) => name));
    const follows = latest && fromUs >= latest.fromUs && fromUs <= latest.toUs + NEAR_US;
    if (follows && toUs - latest.fromUs <= LONGEST_SPAN_US && latest.origin.inRun === inRun) {
      latest.toUs = Math.max(latest.toUs, toUs);
      for (const channel of channels) latest.channels.add(channel);
    } else this.news.push({ origin, channels: new Set(channels), fromUs, toUs });
  }

  /** All that the noted frames have settled. With no `afterUs`, a piece may give a time again, and then corrects it. */
  *take(bench: Bench, reading: Reading = {}): Generator<Piece> {
    for (const news of this.news.splice(0).sort((a, b) => a.fromUs - b.fromUs)) {
      for (const name of bench.computed.keys()) {
        const afterUs = reading.afterUs?.(name);
        if (reading.afterUs && afterUs === undefined) continue;
        const piece = this.compute(bench, name, news, afterUs, reading.horizon);
        if (piece) yield piece;
      }
    }
  }

  private compute(bench: Bench, name: string, news: News, afterUs?: number, horizon?: Horizon): Piece | undefined {
    const { formula, unit } = bench.computed.get(name) ?? {};
    const channels = sensorsBehind(bench, name);
    if (!formula || !unit || !channels.some((channel) => news.channels.has(channel))) return undefined;
    const { origin } = news;
    const isHeld = (channel: string) => isCommand(roleOf(bench, channel));
    const { inputs, span } = this.read(bench, name, formula.expression, news, horizon);
    if ([...inputs.values()].some(({ timesUs }) => timesUs.length === 0)) return undefined;

    const periodOf = (channel: string) => this.periodsUs.get(channel) || FURTHEST_US;
    const [fastest] = channels.toSorted((a, b) => Number(isHeld(a)) - Number(isHeld(b)) || periodOf(a) - periodOf(b));
    const reachUs = reachUsOf(bench, formula.expression, periodOf(fastest));
    const isOver = (stream: Stream) =>
      horizon ? horizon(stream) === undefined : stream.lastSequence !== null || reachOf(stream) > span[1];
    let [fromUs, toUs, settledUs] = [news.fromUs, news.toUs, Infinity];
    for (const [channel, { timesUs, stream }] of inputs) {
      // New samples also decide what lies between them and their neighbours.
      if (news.channels.has(channel)) {
        fromUs = Math.min(fromUs, timesUs[lowerBound(timesUs, news.fromUs) - 1] ?? fromUs);
        toUs = Math.max(toUs, timesUs[lowerBound(timesUs, news.toUs + 1)] ?? toUs);
      }
      // A device may publish a command only when it changes, so its silence is no reason to wait.
      if (!stream || isOver(stream) || (isHeld(channel) && stream.device)) continue;
      const knownUs = isHeld(channel) ? reachOf(this.journal.streams.get(stream.id)) : timesUs[timesUs.length - 1];
      settledUs = Math.min(settledUs, knownUs - reachUs);
    }
    const firstUs = Math.max(span[0] + reachUs, afterUs ? afterUs + 1 : fromUs - reachUs);
    const lastUs = Math.min(span[1] - reachUs, toUs + reachUs, settledUs);
    if (firstUs > lastUs) return undefined;

    const series = computeChannel(bench, name, (channel) => {
      const { timesUs = [], values = [] } = inputs.get(channel) ?? {};
      return { time: Float64Array.from(timesUs).map((us) => (us - span[0]) / 1e6), values: Float64Array.from(values) };
    });
    const timesUs = series?.time.map((seconds) => span[0] + Math.round(seconds * 1e6)) ?? new Float64Array();
    const [first, end] = [lowerBound(timesUs, firstUs), lowerBound(timesUs, Math.floor(lastUs) + 1)];
    if (!series || first >= end) return undefined;
    const values = series.values.subarray(first, end).map((si) => fromSi(si, unit));
    const columns = [{ name, unit: unit.symbol, values }];
    return {
      origin,
      series: inputs.get(fastest)?.series ?? origin.series,
      timesUs: timesUs.subarray(first, end),
      columns,
    };
  }

  /** The inputs around the news, with as much on either side as the formula and the slowest sensor need. */
  private read(
    bench: Bench,
    name: string,
    expression: Expression,
    news: News,
    horizon?: Horizon,
    far = false,
  ): { inputs: Map<string, Samples>; span: readonly [number, number] } {
    const { origin, fromUs, toUs } = news;
    const channels = sensorsBehind(bench, name);
    const held = channels.filter((channel) => isCommand(roleOf(bench, channel)));
    const sensors = channels.filter((channel) => !held.includes(channel));
    const periods = channels.map((one) =>
      Math.min(this.periodsUs.get(one) ?? 0, held.includes(one) ? NEAR_US : Infinity),
    );
    const slowestUs = Math.max(...periods);
    const aroundUs = far ? FURTHEST_US : Math.min(FURTHEST_US, (GAP_PERIODS + 1) * slowestUs);
    const marginUs = Math.ceil(aroundUs + 2 * reachUsOf(bench, expression, slowestUs));
    const span = [fromUs - marginUs, toUs + marginUs] as const;
    const inputs = readInputs(this.journal, bench, channels, { origin, span, horizon });
    const keyOf = (command: string) => `${name} ${command} ${origin.inRun} ${origin.simulated}`;

    let unsure = false;
    for (const [channel, samples] of inputs) {
      const { timesUs } = samples;
      if (sensors.includes(channel)) {
        const knownUs = this.periodsUs.get(channel);
        const periodUs = usualInterval(Float64Array.from(timesUs));
        const slower = periodUs > 1.5 * (knownUs ?? 0) || (timesUs.length === 1 && news.channels.has(channel));
        unsure ||= knownUs === undefined || slower;
        this.periodsUs.set(channel, periodUs || (knownUs ?? 0));
        continue;
      }
      this.periodsUs.set(channel, usualInterval(Float64Array.from(timesUs)));
      const before = this.commands.get(keyOf(channel));
      const leadsHere = before && before.fromUs <= span[0] && span[0] <= before.toUs + NEAR_US;
      if (!leadsHere) unsure ||= !(timesUs[0] <= span[0]);
      const i = leadsHere ? lowerBound(before.samples.timesUs, Math.min(span[0], timesUs[0] ?? Infinity)) - 1 : -1;
      if (before && i >= 0) {
        timesUs.unshift(before.samples.timesUs[i]);
        samples.values.unshift(before.samples.values[i]);
        samples.stream ??= before.samples.stream;
      }
      this.commands.set(keyOf(channel), { samples, fromUs: span[0], toUs: span[1] });
    }
    return unsure && !far ? this.read(bench, name, expression, news, horizon, true) : { inputs, span };
  }
}
