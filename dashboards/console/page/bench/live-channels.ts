import type { BenchInfo, ChannelInfo, LiveSamples } from '../../api.js';
import type { Link } from './feed.js';
import { benchIn } from './health.js';
import { Trace } from './trace.js';

/** Figures that change faster than this cannot be read. */
export const REDRAW_MS = 200;

export const clock = (): number => performance.now() / 1000;

export interface LiveChannel extends ChannelInfo {
  trace: Trace;
}

/** What the page has heard of a bench's channels, and of any others that its sources send. */
export class LiveChannels {
  readonly all: Map<string, LiveChannel>;
  link: Link = 'connecting';
  private readonly bench: string;

  constructor({ name, channels, derived }: BenchInfo) {
    this.bench = name;
    this.all = new Map([...channels, ...derived].map((info) => [info.name, { ...info, trace: new Trace() }]));
  }

  /** Both must agree: the server knows of backlogs and clocks, and only the page knows what has reached it. */
  isLive({ name, computed, trace }: LiveChannel): boolean {
    const sources = benchIn(this.link, this.bench)?.sources ?? [];
    const isSent = (input: string) =>
      sources.some(({ state, channels }) => state === 'live' && channels.includes(input));
    return trace.isFresh(clock()) && (computed?.inputs ?? [name]).every(isSent);
  }

  add(samples: LiveSamples): void {
    const { all, link } = this;
    if (samples.history) for (const channel of all.values()) channel.trace = new Trace();
    for (const [name, { unit, ...curve }] of Object.entries(samples.channels)) {
      const channel = all.get(name) ?? { name, unit, bench_unit: '?', role: null, range: null, trace: new Trace() };
      all.set(name, channel);
      const serverTime = typeof link === 'string' ? Date.now() : Date.parse(link.time);
      const age = samples.history ? Math.max(0, serverTime / 1000 - (curve.time.at(-1) ?? 0)) : 0;
      channel.trace.add(curve, clock() - age, samples.history);
    }
  }
}
