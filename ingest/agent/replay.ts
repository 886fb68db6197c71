import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { type Bench, benchUnit } from '../../core/bench/bench.js';
import { asWritten } from '../../core/digits.js';
import { InputError } from '../../core/errors.js';
import { reach } from '../../core/progress.js';
import { type Channel, lowerBound, type Recording, sameTimes, spanOf } from '../../core/run/recording.js';
import type { OpeningDetails } from '../../core/run/run.js';
import { checkDimension, type Unit } from '../../core/units.js';
import type { Block } from '../protocol/frame.js';
import { type AgentOptions, type AgentReport, runAgent } from './agent.js';
import type { Batch, Source } from './source.js';

/** About 64 KiB. */
const VALUES_PER_FRAME = 8192;
const FRAMES_PER_SYNC = 16;
const TICK_MS = 50;

export interface Replay {
  readonly bench: Bench;
  readonly recording: Recording;
  readonly details: OpeningDetails;
  /** Times real time; 0 is flat out. */
  readonly pace: number;
}

/** Channels with the same times, and how far they have been played. */
interface Track {
  /** From the run's start. */
  readonly timesUs: Float64Array;
  readonly channels: { name: string; unit: Unit; values: Float64Array }[];
  readonly like: Channel;
  next: number;
}

const inStep = (a: Channel, b: Channel): boolean =>
  Boolean(a.stampedOnArrival) === Boolean(b.stampedOnArrival) && sameTimes(a.time, b.time);

function tracksOf({ bench, recording }: Replay): Track[] {
  const zero = Math.min(0, spanOf(recording).start);
  const tracks: Track[] = [];
  for (const [name, channel] of recording.channels) {
    if (channel.time.length === 0) continue;
    const unit = benchUnit(bench, name, channel.givenUnit);
    checkDimension(unit, [channel.unit], `${name} on bench ${bench.name}`);
    let track = tracks.find(({ like }) => inStep(like, channel));
    if (!track) {
      const timesUs = channel.time.map((time) => Math.round((time - zero) * 1e6));
      if (timesUs.some((time, i) => i > 0 && time <= timesUs[i - 1])) {
        throw new InputError(`${name} has samples less than 1 µs apart, which frames cannot carry; use "analyse"`);
      }
      track = { timesUs, channels: [], like: channel, next: 0 };
      tracks.push(track);
    }
    track.channels.push({ name, unit, values: channel.values });
  }
  if (tracks.length === 0) throw new InputError('there are no samples to replay');
  return tracks;
}

/** Takes a track's samples up to a time. */
function take(track: Track, untilUs: number, startUs: number): Block {
  const [from, to] = [track.next, lowerBound(track.timesUs, untilUs + 1)];
  track.next = to;
  const timesUs = track.timesUs.slice(from, to);
  for (let i = 0; i < timesUs.length; i++) timesUs[i] += startUs;
  const columns = track.channels.map(({ name, unit, values: all }) => {
    const values = all.slice(from, to);
    for (let i = 0; i < values.length; i++) values[i] = asWritten(values[i], unit);
    return { name, unit: unit.symbol, values };
  });
  return { timesUs, columns, stampedOnArrival: track.like.stampedOnArrival };
}

async function* play(tracks: Track[], replay: Replay, signal: AbortSignal): AsyncGenerator<Batch[]> {
  const { recording, details, pace } = replay;
  const firstUs = Math.min(...tracks.map(({ timesUs }) => timesUs[0]));
  const lastUs = Math.max(...tracks.map(({ timesUs }) => timesUs[timesUs.length - 1]));
  const rows = Math.ceil(VALUES_PER_FRAME / (recording.channels.size + tracks.length));
  const began = performance.now();
  // The first sample is stamped now, and keeps its distance from the recording's time zero.
  const startUs = Date.now() * 1000 - firstUs;
  const mark = { startUs, endUs: null, details, findings: recording.findings };

  let played = firstUs - 1;
  yield [{ untilUs: startUs + played, blocks: [], mark }];
  while (played < lastUs) {
    if (signal.aborted) return;
    const due = pace === 0 ? lastUs : Math.min(lastUs, firstUs + Math.floor((performance.now() - began) * 1000 * pace));
    const batches: Batch[] = [];
    while (played < due && batches.length < FRAMES_PER_SYNC) {
      played = Math.min(due, ...tracks.map(({ timesUs, next }) => timesUs[next + rows - 1] ?? Infinity));
      const blocks = tracks.map((track) => take(track, played, startUs)).filter(({ timesUs }) => timesUs.length > 0);
      batches.push({ untilUs: startUs + played, blocks });
    }
    // In the same sync as the last samples, so that a whole recording is never taken for a cut one.
    if (played === lastUs)
      batches.push({ untilUs: startUs + lastUs, blocks: [], mark: { ...mark, endUs: startUs + lastUs } });
    reach((played - firstUs) / (lastUs - firstUs));
    yield batches;
    await (played < due || played === lastUs ? nextTurn() : sleep(TICK_MS));
  }
}

/** Plays a recording as one run, with timestamps that start now. */
export function replaySource(name: string, replay: Replay): Source {
  const tracks = tracksOf(replay);
  return { name, simulated: replay.recording.simulated, replay: true, read: (signal) => play(tracks, replay, signal) };
}

/** Runs an agent in this process, until the recorder has receipted the whole recording. */
export async function replayRecording(options: Replay & Omit<AgentOptions, 'bench' | 'source'>): Promise<AgentReport> {
  const source = replaySource(options.recording.simulated ? 'simulator' : 'replay', options);
  return runAgent({ ...options, bench: options.bench.name, source });
}
