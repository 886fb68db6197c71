import type { Journal } from '../../../archive/journal/journal.js';
import { allowedUnits, type Bench } from '../../../core/bench/bench.js';
import { type Finding, finding } from '../../../core/run/findings.js';
import { type Channel, lowerBound, type Recording, sameTimes } from '../../../core/run/recording.js';
import { parseUnit, sameDimension, siSymbol, toSi, type Unit } from '../../../core/units.js';
import { DROPPED_CHANNEL } from '../../agent/loss.js';
import { clockFindings } from '../clock-findings.js';
import { isPartlyRaw, signsOfOtherBench } from '../other-bench.js';
import { type ClosedWindow, type Contributor, deviceFindings, shortfallOf, streamsOf } from './coverage.js';
import { framesOfRun } from './frames.js';

/** One frame's cells of one channel, inside the window. */
interface Piece {
  readonly timesUs: Float64Array;
  readonly values: Float64Array;
  readonly unit: Unit;
  readonly stampedOnArrival: boolean;
}

/** What one stream gave of one channel. */
interface Part {
  readonly source: string;
  readonly pieces: Piece[];
}

const firstUs = ({ pieces }: Part): number => pieces[0].timesUs[0];
const lastUs = ({ pieces }: Part): number => pieces.at(-1)?.timesUs.at(-1) ?? 0;

/** The usual time between a channel's samples: the median, which a pause does not move. 0 for a lone sample. */
function periodOf(pieces: readonly Piece[]): number {
  const times = new Float64Array(100 * 100);
  let count = 0;
  for (const { timesUs } of pieces.slice(0, 100)) {
    times.set(timesUs.subarray(0, 100), count);
    count += Math.min(100, timesUs.length);
  }
  for (let i = 1; i < count; i++) times[i - 1] = times[i] - times[i - 1];
  return count > 1 ? times.subarray(0, count - 1).sort()[(count - 2) >> 1] : 0;
}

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
  for (const part of parts.toSorted((a, b) => firstUs(a) - firstUs(b))) {
    const { source } = part;
    const earlier = kept.at(-1);
    const { unit: expected } = (earlier ?? part).pieces[0];
    const known = allowedUnits(bench, channel)?.some((unit) => sameDimension(unit, expected.symbol)) ?? true;
    const wrong = part.pieces.find(({ unit }) => !known || unit.dimension !== expected.dimension);
    if (wrong) {
      findings.push(
        finding('wrong-unit', { channel, effect: 'invalid', details: { source, unit: wrong.unit.symbol } }),
      );
    } else if (earlier && firstUs(part) <= lastUs(earlier)) {
      findings.push(finding('two-sources', { channel, effect: 'invalid', details: { source, kept: earlier.source } }));
    } else {
      kept.push(part);
    }
  }
  return kept;
}

function join(channel: string, parts: Part[], startUs: number, findings: Finding[]): Channel {
  const all = parts.flatMap(({ pieces }) => pieces);
  const capacity = all.reduce((sum, { values }) => sum + values.length, 0);
  const [time, values] = [new Float64Array(capacity), new Float64Array(capacity)];
  let [length, latestUs] = [0, -Infinity];
  for (const { source, pieces } of parts) {
    let [count, stepUs] = [0, 0];
    for (const { timesUs, values: cells, unit } of pieces) {
      for (let i = 0; i < cells.length; i++) {
        if (Number.isNaN(cells[i])) continue;
        if (timesUs[i] <= latestUs) {
          count++;
          stepUs = Math.max(stepUs, latestUs - timesUs[i]);
          continue;
        }
        latestUs = timesUs[i];
        time[length] = (latestUs - startUs) / 1e6;
        values[length++] = toSi(cells[i], unit);
      }
    }
    if (stepUs > 0) {
      // The samples of the repeated stretch are left out, so a peak may be among them.
      const details = { source, step: { value: stepUs / 1e6, unit: 's' } };
      findings.push(finding('clock-stepped-back', { channel, effect: 'inconclusive', details }));
    } else if (count > 0) {
      findings.push(finding('repeated-times', { channel, details: { count } }));
    }
  }
  return {
    time: time.subarray(0, length),
    values: values.subarray(0, length),
    unit: siSymbol(all[0].unit),
    givenUnit: all[0].unit.symbol,
    ...(all.some((piece) => piece.stampedOnArrival) && { stampedOnArrival: true }),
  };
}

/** Channels of one source usually have the same times. One copy of them is less to hold, and to analyse. */
function sharingTime(channel: Channel, others: ReadonlyMap<string, Channel>): Channel {
  const twin = [...others.values()].find(({ time }) => sameTimes(time, channel.time));
  return twin ? { ...channel, time: twin.time } : channel;
}

/** A run's samples as the journal has them now: in SI, with time zero at the run's start. */
export function recordingOf(journal: Journal, window: ClosedWindow, bench: Bench): Recording {
  const { startUs, endUs } = window;
  const findings = [...window.findings];
  const units = new Map<string, Unit>();
  const partsByChannel = new Map<string, Part[]>();
  const contributors: Contributor[] = [];
  let simulated = false;

  for (const stream of streamsOf(journal, window)) {
    const read = framesOfRun(journal, stream, window);
    findings.push(...shortfallOf(stream, window), ...read.findings);
    const own = new Map<string, Piece[]>();
    for (const frame of read.frames) {
      simulated ||= frame.simulated;
      for (const { timesUs, columns, stampedOnArrival = false } of frame.blocks) {
        const [from, to] = [lowerBound(timesUs, startUs), lowerBound(timesUs, endUs + 1)];
        for (const column of columns) {
          const values = column.values.subarray(from, to);
          if (values.every(Number.isNaN)) continue;
          const unit = units.get(column.unit) ?? parseUnit(column.unit);
          units.set(column.unit, unit);
          const pieces = own.get(column.name) ?? [];
          pieces.push({ timesUs: timesUs.subarray(from, to), values, unit, stampedOnArrival });
          own.set(column.name, pieces);
        }
      }
    }
    // A loss at either end of the run leaves no gap to see, and may have taken a whole event.
    if (own.delete(DROPPED_CHANNEL)) {
      findings.push(finding('samples-dropped', { effect: 'inconclusive', details: { source: stream.source } }));
    }
    // A replayed file may well hold finished values, and states its own units.
    if (window.ownStream === null) {
      const unitsOf = (pieces: Piece[]) => [...new Set(pieces.map(({ unit }) => unit.symbol))];
      const sent = new Map([...own].map(([name, pieces]) => [name, unitsOf(pieces)]));
      findings.push(...signsOfOtherBench(bench, stream.source, sent));
    }
    if (own.size > 0) contributors.push({ stream, periodUs: Math.min(...[...own.values()].map(periodOf)) });
    for (const [name, pieces] of own) {
      partsByChannel.set(name, [...(partsByChannel.get(name) ?? []), { source: stream.source, pieces }]);
    }
  }

  const channels = new Map<string, Channel>();
  for (const [name, parts] of partsByChannel) {
    const kept = usable(name, parts, bench, findings);
    if (kept.length > 0) channels.set(name, sharingTime(join(name, kept, startUs, findings), channels));
  }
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
  return { startUs, channels, simulated, findings };
}
