import type { Journal } from '../../archive/journal/journal.js';
import type { Recording } from '../../core/run/recording.js';
import type { Frame } from '../protocol/frame.js';
import { type ClosedWindow, streamsOf } from '../recorder/runs/coverage.js';
import { framesOfRun } from '../recorder/runs/frames.js';

interface Stretch {
  readonly source: string;
  readonly firstUs: number;
  lastUs: number;
}

/** For each channel, when one stream gave it. */
function stretchesOf(source: string, frames: Iterable<Frame>, fromUs: number, toUs: number): Map<string, Stretch> {
  const stretches = new Map<string, Stretch>();
  for (const { blocks } of frames) {
    for (const { timesUs, columns } of blocks) {
      for (const { name, values } of columns) {
        const counts = (value: number, i: number) => !Number.isNaN(value) && timesUs[i] >= fromUs && timesUs[i] <= toUs;
        const first = values.findIndex(counts);
        if (first < 0) continue;
        const stretch = stretches.get(name) ?? { source, firstUs: timesUs[first], lastUs: 0 };
        stretch.lastUs = timesUs[values.findLastIndex(counts)];
        stretches.set(name, stretch);
      }
    }
  }
  return stretches;
}

/** Names each channel's sources before a run is sealed, so that its samples can go back under the same tags. */
export function withOrigins(recording: Recording, journal: Journal, window: ClosedWindow): Recording {
  const { startUs, endUs } = window;
  const streams = streamsOf(journal, window);
  const sources = [...new Set(streams.map(({ source }) => source))];
  // With one source there is nothing to find out, and no frame is read again.
  const stretches =
    sources.length > 1
      ? streams.map(
          (stream) =>
            framesOfRun(journal, stream, window, (frames) => stretchesOf(stream.source, frames, startUs, endUs)).survey,
        )
      : [];

  function originsOf(channel: string) {
    if (sources.length === 1) return [{ source: sources[0], from: 0 }];
    const kept: Stretch[] = [];
    // As in the recording, a second source that gives the channel at the same time is left out.
    for (const stretch of stretches.flatMap((all) => all.get(channel) ?? []).sort((a, b) => a.firstUs - b.firstUs)) {
      if (stretch.firstUs > (kept.at(-1)?.lastUs ?? -Infinity)) kept.push(stretch);
    }
    return kept.map(({ source, firstUs }) => ({ source, from: (firstUs - startUs) / 1e6 }));
  }
  const channels = [...recording.channels].map(([name, all]) => [name, { ...all, origins: originsOf(name) }] as const);
  return { ...recording, channels: new Map(channels) };
}
