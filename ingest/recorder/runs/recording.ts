import type { Journal } from '../../../archive/journal/journal.js';
import { allowedUnits, type Bench } from '../../../core/bench/bench.js';
import { type Finding, finding } from '../../../core/run/findings.js';
import { type Channel, type Recording, sameTimes } from '../../../core/run/recording.js';
import { sameDimension } from '../../../core/units.js';
import { DROPPED_CHANNEL } from '../../agent/loss.js';
import type { Frame } from '../../protocol/frame.js';
import { clockFindings } from '../clock-findings.js';
import { isPartlyRaw, signsOfOtherBench } from '../other-bench.js';
import { type ClosedWindow, type Contributor, deviceFindings, shortfallOf, streamsOf } from './coverage.js';
import { framesOfRun, type RunFrames } from './frames.js';
import { Joining, type TimeBases } from './joining.js';
import { Part, piecesOf } from './pieces.js';

/** A source that is slower than this cannot have taken two samples 1 µs apart. */
const SLOW_STEP_S = 2e-3;
const BUNCHED = { share: 0.25, count: 10 };

/** Many samples had no time that told them apart, and were put 1 µs after the one before. */
function isBunched({ time }: Channel): boolean {
  const steps = time.length - 1;
  if (time[steps] - time[0] < SLOW_STEP_S * steps) return false;
  let count = 0;
  for (let i = 0; i < steps; i++) if (time[i + 1] - time[i] < 1.5e-6) count++;
  return count >= Math.max(BUNCHED.count, BUNCHED.share * steps);
}

/** Leaves out what cannot be this channel: another kind of quantity, or a second source at the same time. */
function usable(channel: string, parts: Part[], bench: Bench, findings: Finding[]): Part[] {
  const kept: Part[] = [];
  for (const part of parts.toSorted((a, b) => a.firstUs - b.firstUs)) {
    const { source } = part;
    const earlier = kept.at(-1);
    const expected = (earlier ?? part).firstUnit;
    const known = allowedUnits(bench, channel)?.some((unit) => sameDimension(unit, expected.symbol)) ?? true;
    const wrong = [...part.units.values()].find((unit) => !known || unit.dimension !== expected.dimension);
    if (wrong) {
      findings.push(finding('wrong-unit', { channel, effect: 'invalid', details: { source, unit: wrong.symbol } }));
    } else if (earlier && part.firstUs <= earlier.lastUs) {
      findings.push(finding('two-sources', { channel, effect: 'invalid', details: { source, kept: earlier.source } }));
    } else {
      kept.push(part);
    }
  }
  return kept;
}

function surveyOf(frames: Iterable<Frame>, source: string, window: ClosedWindow) {
  const parts = new Map<string, Part>();
  let simulated = false;
  for (const frame of frames) {
    simulated ||= frame.simulated;
    for (const piece of piecesOf(frame, window)) {
      if (!parts.has(piece.channel)) parts.set(piece.channel, new Part(source));
      parts.get(piece.channel)?.add(piece);
    }
  }
  return { parts, simulated };
}

type Surveyed = RunFrames<ReturnType<typeof surveyOf>>;

/** In the first turn each channel takes its first part, and so on. A stream is read only where some channel takes it. */
function fill(joinings: ReadonlyMap<string, Joining>, streams: readonly Surveyed[], window: ClosedWindow): void {
  for (let turn = 0; turn < streams.length; turn++) {
    const due = [...joinings].filter(([, { parts }]) => turn < parts.length);
    for (const { survey, again } of streams) {
      const taking = new Map(due.filter(([name, { parts }]) => parts[turn] === survey.parts.get(name)));
      if (taking.size === 0) continue;
      for (const frame of again()) {
        for (const piece of piecesOf(frame, window)) {
          const joining = taking.get(piece.channel);
          joining?.add(joining.parts[turn], piece);
        }
      }
    }
  }
}

/** Joins the parts of each channel. The findings are added channel by channel. */
function channelsOf(
  partsByChannel: ReadonlyMap<string, Part[]>,
  streams: readonly Surveyed[],
  { window, bench, findings }: { window: ClosedWindow; bench: Bench; findings: Finding[] },
): Map<string, Channel> {
  const bases: TimeBases = new Map();
  const joinings = new Map<string, Joining>();
  const refusals: Finding[] = [];
  for (const [name, parts] of partsByChannel) {
    const kept = usable(name, parts, bench, refusals);
    if (kept.length > 0) joinings.set(name, new Joining(name, kept, window.startUs, bases));
  }
  fill(joinings, streams, window);
  const channels = new Map<string, Channel>();
  for (const name of partsByChannel.keys()) {
    const joining = joinings.get(name);
    findings.push(...refusals.filter(({ channel }) => channel === name), ...(joining?.findings() ?? []));
    if (joining) channels.set(name, sharingTime(joining.channel(), channels));
  }
  return channels;
}

/** Channels of one source usually have the same times. One copy of them is less to hold, and to analyse. */
function sharingTime(channel: Channel, others: ReadonlyMap<string, Channel>): Channel {
  const twin = [...others.values()].find(({ time }) => sameTimes(time, channel.time));
  return twin ? { ...channel, time: twin.time } : channel;
}

/**
 * A run's samples as the journal has them now: in SI, with time zero at the run's start. The frames are read twice, to
 * count and then to copy, so that the samples are in memory only once.
 */
export function recordingOf(journal: Journal, window: ClosedWindow, bench: Bench): Recording {
  const findings = [...window.findings];
  const partsByChannel = new Map<string, Part[]>();
  const contributors: Contributor[] = [];
  const streams: Surveyed[] = [];

  for (const stream of streamsOf(journal, window)) {
    const read = framesOfRun(journal, stream, window, (frames) => surveyOf(frames, stream.source, window));
    streams.push(read);
    findings.push(...shortfallOf(stream, window), ...read.findings);
    const own = read.survey.parts;
    // A loss at either end of the run leaves no gap to see, and may have taken a whole event.
    if (own.delete(DROPPED_CHANNEL)) {
      findings.push(finding('samples-dropped', { effect: 'inconclusive', details: { source: stream.source } }));
    }
    // A replayed file may well hold finished values, and states its own units.
    if (window.ownStream === null) {
      const unitsOf = ({ units }: Part) => [...new Set([...units.values()].map(({ symbol }) => symbol))];
      const sent = new Map([...own].map(([name, part]) => [name, unitsOf(part)]));
      findings.push(...signsOfOtherBench(bench, stream.source, sent));
    }
    const periodUs = Math.min(...[...own.values()].map((part) => part.periodUs));
    if (own.size > 0) contributors.push({ stream, periodUs });
    for (const [name, part] of own) partsByChannel.set(name, [...(partsByChannel.get(name) ?? []), part]);
  }

  const channels = channelsOf(partsByChannel, streams, { window, bench, findings });
  for (const [channel, [{ source }]] of partsByChannel) {
    const told = findings.some((one) => one.reason === 'raw-missing' && one.channel === channel);
    if (window.ownStream !== null || told || !isPartlyRaw(channels, bench, channel)) continue;
    findings.push(finding('raw-missing', { channel, effect: 'inconclusive', details: { source } }));
  }
  for (const [channel, samples] of channels) {
    if (window.ownStream === null && isBunched(samples))
      findings.push(finding('times-bunched', { channel, effect: 'invalid' }));
  }
  findings.push(...deviceFindings(contributors, window), ...clockFindings(journal, window, contributors));
  return { startUs: window.startUs, channels, simulated: streams.some(({ survey }) => survey.simulated), findings };
}
