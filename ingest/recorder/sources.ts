import { missingFramesOf, type Stream } from '../../archive/journal/streams.js';
import type { Bench } from '../../core/bench/bench.js';
import { discrepanciesOf, discrepancyText } from '../../core/bench/conversion-check.js';
import type { Channel } from '../../core/run/recording.js';
import { parseUnit, siSymbol, toSi } from '../../core/units.js';
import { nowUs } from '../protocol/clock.js';
import type { Frame } from '../protocol/frame.js';
import type { SourceStatus } from '../protocol/status.js';
import type { BenchContext } from './context.js';
import { signsOfOtherBench } from './other-bench.js';

/** A stream heard this recently tells what time it is on its bench. */
const LIVE_MS = 2000;
const RATE_FRAMES = 32;
/** A channel's last sample in each of this many frames is held against the bench file. */
const CHECKED_FRAMES = 3;
const STREAMS_KEPT = 256;
const SOURCES_SHOWN = 50;

interface Activity {
  atMs: number;
  atUs: number;
  sequence: number;
  stampedOnArrival: boolean;
  readonly channels: Map<string, SourceStatus['channels'][number]>;
  readonly latest: Map<string, { timeUs: number; value: number; unit: string; sequence: number }[]>;
  /** The longest block of each of the latest frames. */
  readonly recent: { rows: number; fromUs: number; toUs: number }[];
}

function rateOf({ recent }: Activity): number | null {
  const seconds = ((recent.at(-1)?.toUs ?? 0) - (recent.at(0)?.fromUs ?? 0)) / 1e6;
  return seconds > 0 ? (recent.reduce((sum, { rows }) => sum + rows, 0) - 1) / seconds : null;
}

/** How a stream's latest samples show that it goes by another bench file. */
function disagreementsOf({ latest, sequence }: Activity, source: string, bench: Bench): string[] {
  const channels = new Map<string, Channel>();
  for (const [name, all] of latest) {
    const samples = all.filter((one) => one.sequence > sequence - CHECKED_FRAMES && !Number.isNaN(one.value));
    const givenUnit = samples.at(-1)?.unit;
    if (givenUnit === undefined) continue;
    channels.set(name, {
      time: Float64Array.from(samples, ({ timeUs }) => timeUs / 1e6),
      values: Float64Array.from(samples, ({ value, unit }) => toSi(value, parseUnit(unit))),
      unit: siSymbol(parseUnit(givenUnit)),
      givenUnit,
      origins: [{ source, from: 0 }],
    });
  }
  const sent = new Map([...channels].map(([name, { givenUnit }]) => [name, [givenUnit]]));
  return [
    ...discrepanciesOf({ channels }, bench).map((one) => discrepancyText(one, bench)),
    ...signsOfOtherBench(bench, source, sent).map(({ message }) => message.replace(/\.$/, '')),
  ];
}

/** When each of a bench's streams was last heard, and what it said. It is forgotten at a restart. */
export class Sources {
  /** In the order of hearing. */
  private readonly activity = new Map<number, Activity>();

  constructor(private readonly context: BenchContext) {}

  note(stream: number, { sequence, blocks, inRun }: Frame): void {
    const known: Activity = this.activity.get(stream) ?? {
      atMs: 0,
      atUs: 0,
      sequence: 0,
      stampedOnArrival: false,
      channels: new Map(),
      latest: new Map(),
      recent: [],
    };
    this.activity.delete(stream);
    this.activity.set(stream, known);
    if (this.activity.size > STREAMS_KEPT) this.activity.delete([...this.activity.keys()][0]);
    [known.atMs, known.atUs] = [performance.now(), nowUs()];
    if (sequence < known.sequence || blocks.length === 0) return;
    known.sequence = sequence;
    known.stampedOnArrival = blocks.some((block) => block.stampedOnArrival);
    for (const { timesUs, columns } of blocks) {
      for (const { name, unit, values } of columns) {
        const [timeUs, value] = [timesUs[timesUs.length - 1], values[values.length - 1]];
        known.channels.set(name, { name, unit, value: Number.isNaN(value) ? null : value });
        const earlier = known.latest.get(name)?.slice(1 - CHECKED_FRAMES) ?? [];
        if (!inRun) known.latest.set(name, [...earlier, { timeUs, value, unit, sequence }]);
      }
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
  status(bench: Bench): SourceStatus[] {
    const { journal } = this.context;
    const heard = [...this.activity.keys()].reverse().map((id) => journal.streams.get(id));
    const silent = journal.streams.unended(bench.name).filter(({ id, givenUp }) => !givenUp && !this.activity.has(id));
    const all = [...heard, ...silent.reverse()];
    const names = [...new Set(all.map(({ source }) => source))].slice(0, SOURCES_SHOWN);
    return names.map((name) =>
      this.statusOf(
        all.filter(({ source }) => source === name),
        bench,
      ),
    );
  }

  private statusOf(streams: readonly Stream[], bench: Bench): SourceStatus {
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
      disagreements: activity && lastSequence === null ? disagreementsOf(activity, source, bench) : [],
    };
  }
}
