import { missingFramesOf, type Stream } from '../../archive/journal/streams.js';
import { nowUs } from '../protocol/clock.js';
import type { Frame } from '../protocol/frame.js';
import type { SourceStatus } from '../protocol/status.js';
import type { BenchContext } from './context.js';

/** A stream heard this recently tells what time it is on its bench. */
const LIVE_MS = 2000;
const RATE_FRAMES = 32;
const STREAMS_KEPT = 256;
const SOURCES_SHOWN = 50;

interface Activity {
  atMs: number;
  atUs: number;
  sequence: number;
  stampedOnArrival: boolean;
  readonly channels: Map<string, SourceStatus['channels'][number]>;
  /** The longest block of each of the latest frames. */
  readonly recent: { rows: number; fromUs: number; toUs: number }[];
}

function rateOf({ recent }: Activity): number | null {
  const seconds = ((recent.at(-1)?.toUs ?? 0) - (recent.at(0)?.fromUs ?? 0)) / 1e6;
  return seconds > 0 ? (recent.reduce((sum, { rows }) => sum + rows, 0) - 1) / seconds : null;
}

/** When each of a bench's streams was last heard, and what it said. It is forgotten at a restart. */
export class Sources {
  /** In the order of hearing. */
  private readonly activity = new Map<number, Activity>();

  constructor(private readonly context: BenchContext) {}

  note(stream: number, { sequence, blocks }: Frame): void {
    const known: Activity = this.activity.get(stream) ?? {
      atMs: 0,
      atUs: 0,
      sequence: 0,
      stampedOnArrival: false,
      channels: new Map(),
      recent: [],
    };
    this.activity.delete(stream);
    this.activity.set(stream, known);
    if (this.activity.size > STREAMS_KEPT) this.activity.delete([...this.activity.keys()][0]);
    [known.atMs, known.atUs] = [performance.now(), nowUs()];
    if (sequence < known.sequence || blocks.length === 0) return;
    known.sequence = sequence;
    known.stampedOnArrival = blocks.some((block) => block.stampedOnArrival);
    for (const { name, unit, values } of blocks.flatMap(({ columns }) => columns)) {
      const value = values[values.length - 1];
      known.channels.set(name, { name, unit, value: Number.isNaN(value) ? null : value });
    }
    const { timesUs } = blocks.reduce((a, b) => (b.timesUs.length > a.timesUs.length ? b : a));
    known.recent.push({ rows: timesUs.length, fromUs: timesUs[0], toUs: timesUs[timesUs.length - 1] });
    if (known.recent.length > RATE_FRAMES) known.recent.shift();
  }

  isLive(stream: number, withinMs = LIVE_MS): boolean {
    return performance.now() - (this.activity.get(stream)?.atMs ?? -Infinity) < withinMs;
  }

  /** On the recorder's clock. */
  lastHeardUs(stream: number): number | undefined {
    return this.activity.get(stream)?.atUs;
  }

  /** Those heard since the recorder started, then those that never said they were stopping. */
  status(): SourceStatus[] {
    const { journal, bench } = this.context;
    const heard = [...this.activity.keys()].reverse().map((id) => journal.streams.get(id));
    const silent = journal.streams.unended(bench.name).filter(({ id, givenUp }) => !givenUp && !this.activity.has(id));
    const all = [...heard, ...silent.reverse()];
    const names = [...new Set(all.map(({ source }) => source))].slice(0, SOURCES_SHOWN);
    return names.map((name) => this.statusOf(all.filter(({ source }) => source === name)));
  }

  private statusOf(streams: readonly Stream[]): SourceStatus {
    // A new agent also sends what an earlier one left, and that ending is not the source's.
    const { id, source, device, lastSequence } =
      streams.find((stream) => stream.lastSequence === null && this.isLive(stream.id)) ?? streams[0];
    const activity = this.activity.get(id);
    const clock = this.context.journal.streams.clocks.latest(id);
    return {
      name: source,
      device,
      lastHeardUs: activity?.atUs ?? null,
      ended: lastSequence !== null,
      rate: activity ? rateOf(activity) : null,
      channels: [...(activity?.channels.values() ?? [])],
      clockOffsetS: clock ? clock.offsetUs / 1e6 : null,
      clockErrorS: clock ? clock.errorUs / 1e6 : null,
      missingFrames: streams.reduce((sum, stream) => sum + missingFramesOf(stream), 0),
      stampedOnArrival: activity?.stampedOnArrival ?? false,
    };
  }
}
