import type { Journal } from '../../archive/journal/journal.js';
import { type Bench, sensorsBehind } from '../../core/bench/bench.js';
import { messageOf } from '../../core/errors.js';
import { parseUnit, siSymbol, toSi, type Unit } from '../../core/units.js';
import type { Finished, LiveSamples } from '../../dashboards/console/api.js';
import type { LiveBackend, LiveListener } from '../../dashboards/console/server/backend.js';
import { DROPPED_CHANNEL } from '../../ingest/agent/loss.js';
import { Follower } from '../../ingest/computed/follower.js';
import { type Column, type Frame, MAX_COLUMNS } from '../../ingest/protocol/frame.js';
import type { Log } from '../../ingest/protocol/link.js';
import { watchedBench } from './live-channels.js';
import { LivePoints } from './live-points.js';

/** Samples go out at once, unless others went less than this long ago. */
const PUSH_EVERY_MS = 40;
/** A stream keeps a channel this long against another that sends older samples, such as an emptying spool. */
const KEEPS_CHANNEL_MS = 1000;

export type LiveFrame = Pick<Frame, 'source' | 'boot' | 'sequence' | 'simulated' | 'inRun' | 'last' | 'blocks'> & {
  /** It is not in the journal, so it brings its computed channels itself. */
  readonly unstored?: boolean;
};

interface Trace {
  readonly unit: Unit;
  readonly simulated: boolean;
  /** In `unit`. */
  readonly points: LivePoints;
  from: Omit<LiveFrame, 'blocks'>;
  heardMs: number;
}

interface BenchFeed {
  readonly traces: Map<string, Trace>;
  /** What listeners have no longer leads up to these samples. */
  restarted: boolean;
  follower?: Follower;
}

const isPresent = (value: number): boolean => !Number.isNaN(value);

function samplesOf(bench: string, traces: ReadonlyMap<string, Trace>, history: boolean): LiveSamples {
  const channels = [...traces].flatMap(([name, { unit, points }]) => {
    const { time, values } = history ? points.history : points.news;
    const seconds = Array.from(time, (us) => us / 1e6);
    const si = Array.from(values, (value) => Number(toSi(value, unit).toPrecision(9)));
    return time.length > 0 ? [[name, { unit: siSymbol(unit), time: seconds, values: si }] as const] : [];
  });
  const simulated = [...traces.values()].some((trace) => trace.simulated);
  return { bench, simulated, history, channels: Object.fromEntries(channels) };
}

/** The last seconds of every bench, thinned for the eye. It is a view: nothing is judged or stored from it. */
export class LiveFeed implements LiveBackend {
  private readonly benches = new Map<string, BenchFeed>();
  private readonly listeners = new Set<LiveListener>();
  private arrivals: { bench: string; frame: LiveFrame }[] = [];
  private timer?: NodeJS.Timeout;
  private pushedMs = -Infinity;

  constructor(
    private readonly log: Log,
    /** For computed channels. */
    private readonly site?: { readonly journal: Journal; readonly benches: readonly Bench[] },
  ) {}

  /** The work is left for later, so that it never delays a receipt. */
  add(bench: string, frame: LiveFrame): void {
    this.arrivals.push({ bench, frame });
    this.timer ??= setTimeout(
      () => this.push(),
      Math.max(0, this.pushedMs + PUSH_EVERY_MS - performance.now()),
    ).unref();
  }

  finished(run: Finished): void {
    for (const listener of this.listeners) listener.finished(run);
  }

  listen(listener: LiveListener): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  history(bench: string): LiveSamples {
    return samplesOf(bench, this.feedOf(bench).traces, true);
  }

  isSimulated(bench: string): boolean {
    return [...this.feedOf(bench).traces.values()].some(({ simulated }) => simulated);
  }

  /** The time of the newest sample that is shown of a source, on its own clock. */
  reachUs(bench: string, source: string): number | undefined {
    const own = [...this.feedOf(bench).traces.values()].filter(({ from }) => from.source === source);
    return own.length > 0 ? Math.max(...own.map(({ points }) => points.lastUs)) : undefined;
  }

  private feedOf(bench: string): BenchFeed {
    const feed = this.benches.get(bench) ?? { traces: new Map(), restarted: false };
    this.benches.set(bench, feed);
    return feed;
  }

  private push(): void {
    const { arrivals } = this;
    [this.arrivals, this.timer, this.pushedMs] = [[], undefined, performance.now()];
    try {
      for (const { bench, frame } of arrivals) {
        this.take(this.feedOf(bench), frame, frame.unstored ? undefined : this.computing(bench));
      }
      for (const name of new Set(arrivals.map(({ bench }) => bench))) {
        const bench = this.computing(name);
        if (bench) this.compute(this.feedOf(name), bench);
        this.send(name);
      }
    } catch (error) {
      this.log(`the console missed some live samples, which are recorded all the same: ${messageOf(error)}`);
    }
  }

  /** The bench, if it has computed channels. The console's own speed and ΔP cost nothing until someone watches. */
  private computing(name: string): Bench | undefined {
    const own = this.site?.benches.find((bench) => bench.name === name);
    const bench = own && this.watchers(name).length > 0 ? watchedBench(own) : own;
    return bench?.computed.size ? bench : undefined;
  }

  private watchers(bench: string): LiveListener[] {
    return [...this.listeners].filter((listener) => listener.watches?.(bench) ?? true);
  }

  /** A computed channel follows the traces of its inputs, and starts again when they do. */
  private compute(feed: BenchFeed, bench: Bench): void {
    const inputsOf = (name: string) => sensorsBehind(bench, name).flatMap((input) => feed.traces.get(input) ?? []);
    for (const [name, { unit }] of bench.computed) {
      const trace = feed.traces.get(name);
      const leads = (input: Trace) =>
        input.simulated === trace?.simulated && input.points.lastUs >= trace.points.lastUs;
      const stands = trace?.unit.symbol === unit.symbol && inputsOf(name).some(leads);
      if (trace && !stands) feed.restarted = feed.traces.delete(name);
    }
    const afterUs = (name: string) => feed.traces.get(name)?.points.lastUs ?? 0;
    for (const { origin, timesUs, columns } of feed.follower?.take(bench, { afterUs }) ?? []) {
      const input = inputsOf(columns[0].name).find(({ from }) => from.boot === origin.boot);
      if (input) this.extend(feed, timesUs, columns[0], input.from);
    }
  }

  private take(feed: BenchFeed, frame: LiveFrame, computing?: Bench): void {
    const { blocks, source, boot, sequence, simulated, inRun, last } = frame;
    const from = { source, boot, sequence, simulated, inRun, last };
    for (const [name, trace] of feed.traces) {
      if (last && trace.from.boot === boot) trace.heardMs = -Infinity;
      // Leftovers of a simulation must not stand beside real samples, nor the reverse.
      if (blocks.length > 0 && trace.simulated !== simulated && this.isFree(trace)) {
        feed.restarted = feed.traces.delete(name);
      }
    }
    for (const { timesUs, columns } of blocks) {
      const sent = columns.filter(({ name }) => name !== DROPPED_CHANNEL && !computing?.computed.has(name));
      for (const column of sent) this.extend(feed, timesUs, column, from);
    }
    // Frames that are not shown, such as those of an emptying spool, are not worth computing.
    if (computing && this.site && (last || [...feed.traces.values()].some((trace) => trace.from === from))) {
      feed.follower ??= new Follower(this.site.journal);
      feed.follower.note(computing, frame);
    }
  }

  private isFree({ heardMs }: Trace): boolean {
    return this.pushedMs - heardMs > KEEPS_CHANNEL_MS;
  }

  private extend(feed: BenchFeed, timesUs: Float64Array, column: Column, from: Trace['from']): void {
    const { name, unit: symbol, values } = column;
    const first = values.findIndex(isPresent);
    if (first < 0) return;
    let trace = feed.traces.get(name);
    const unit = trace?.unit.symbol === symbol ? trace.unit : parseUnit(symbol);
    if (trace) {
      const alike = trace.unit.symbol === unit.symbol && trace.simulated === from.simulated;
      if (!alike || timesUs[first] <= trace.points.lastUs) {
        const own = trace.from.boot === from.boot && trace.from.source === from.source;
        if (own ? from.sequence <= trace.from.sequence : !this.isFree(trace)) return;
        [trace, feed.restarted] = [undefined, true];
      }
    } else if (feed.traces.size >= MAX_COLUMNS) return;
    trace ??= { unit, simulated: from.simulated, points: new LivePoints(), from, heardMs: 0 };
    feed.traces.set(name, trace);
    [trace.from, trace.heardMs] = [from, from.last ? -Infinity : this.pushedMs];
    trace.points.add(timesUs, values);
  }

  private send(bench: string): void {
    const feed = this.feedOf(bench);
    const { traces, restarted } = feed;
    const watching = this.watchers(bench);
    const news = watching.length > 0 && samplesOf(bench, traces, false);
    for (const { points } of traces.values()) points.markSent();
    feed.restarted = false;
    if (!news) return;
    const samples = restarted ? this.history(bench) : news;
    if (restarted || Object.keys(news.channels).length > 0) for (const listener of watching) listener.samples(samples);
  }
}
