// The inputs of a computed channel, read back from the journal.
import type { Journal } from '../../archive/journal/journal.js';
import type { Stream, StreamKey } from '../../archive/journal/streams.js';
import type { Bench } from '../../core/bench/bench.js';
import { findUnit, toSi } from '../../core/units.js';
import { type Frame, intactFrame } from '../protocol/frame.js';

/** Where some frames came from. A replay is a world of its own, and simulated samples never mix with real ones. */
export interface Origin extends StreamKey, Pick<Frame, 'inRun' | 'simulated'> {
  /** The source with its lap, as InfluxDB is told it. */
  readonly series: string;
}

/** One channel's samples in SI, and who sent the last of them. */
export interface Samples {
  readonly timesUs: number[];
  readonly values: number[];
  stream?: Stream;
  series?: string;
}

/** The sequence number at which a stream is cut off; undefined if all of it counts. */
export type Horizon = (stream: Stream) => number | undefined;

function framesOf(journal: Journal, stream: Stream, origin: Origin, [fromUs, toUs]: readonly number[], end = Infinity) {
  const frames = journal.streams
    .payloadsAround(stream.id, fromUs, toUs)
    .flatMap((payload) => intactFrame(payload) ?? [])
    .filter(
      ({ inRun, simulated, sequence }) => inRun === origin.inRun && simulated === origin.simulated && sequence < end,
    )
    .map((frame) => ({ frame, stream, series: journal.streams.seriesOf({ ...stream, sequence: frame.sequence }) }));
  // A clock that stepped back has been over these times twice.
  const lap = stream.source === origin.source && stream.boot === origin.boot ? origin.series : frames.at(-1)?.series;
  return frames.filter(({ series }) => series === lap);
}

/** What the journal has of some channels in a span of time, in order. Of two samples for one time, the first stays. */
export function readInputs(
  journal: Journal,
  bench: Bench,
  channels: readonly string[],
  { origin, span, horizon }: { origin: Origin; span: readonly [number, number]; horizon?: Horizon },
): Map<string, Samples> {
  const streams = origin.inRun
    ? journal.streams.ofBoot(bench.name, origin.boot).filter(({ source }) => source === origin.source)
    : journal.streams.since(bench.name, span[0]).filter(({ spans }) => spans.some(({ fromUs }) => fromUs <= span[1]));
  const frames = streams
    .flatMap((stream) => framesOf(journal, stream, origin, span, horizon?.(stream)))
    .sort((a, b) => a.frame.untilUs - b.frame.untilUs);
  const found = new Map(channels.map((name): [string, Samples] => [name, { timesUs: [], values: [] }]));
  for (const { frame, stream, series } of frames) {
    for (const { timesUs, columns } of frame.blocks) {
      for (const { name, unit: symbol, values } of columns) {
        const samples = found.get(name);
        const unit = samples && findUnit(symbol);
        const declared = bench.channels.get(name)?.unit;
        if (!samples || !unit || (declared && declared.dimension !== unit.dimension)) continue;
        for (let i = 0, lastUs = samples.timesUs.at(-1) ?? -Infinity; i < values.length; i++) {
          if (Number.isNaN(values[i]) || timesUs[i] <= lastUs) continue;
          samples.timesUs.push(timesUs[i]);
          samples.values.push(toSi(values[i], unit));
          samples.stream = stream;
          samples.series = series;
        }
      }
    }
  }
  return found;
}
