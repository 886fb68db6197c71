import type { Journal, JournalEntry } from '../../archive/journal/journal.js';
import { RESTART_TO_REPAIR } from '../../archive/journal/repair.js';
import type { Bench } from '../../core/bench/bench.js';
import { inOtherUnit } from '../../core/digits.js';
import { sampleField } from '../../core/site/influx-schema.js';
import { parseUnit } from '../../core/units.js';
import { DeltaP } from '../computed/delta-p.js';
import { Follower, type Piece } from '../computed/follower.js';
import { roundedComputed } from '../computed/recording.js';
import { type Block, type Column as FrameColumn, intactFrame, passingDecoder } from '../protocol/frame.js';
import type { Log } from '../protocol/link.js';
import { Extremes } from './extremes.js';
import type { Feed } from './forwarder.js';
import { remembered } from './remembered.js';
import { type Column, LineBuffer, seriesOf } from './writing/line-protocol.js';

/** About 5,000 lines of 8 channels. */
const BATCH_BYTES = 1024 * 1024;
const FRAMES_PER_READ = 8;

/** As much as a hundred benches of 8 channels at 1 kHz. */
const FLOOD_BYTES_PER_MS = 7200;
const FLOOD_SPAN_MS = 100;

function floodGauge(journal: Journal): () => boolean {
  let [bytes, sinceMs, flooded] = [journal.bytesTaken, performance.now(), false];
  return () => {
    const elapsedMs = performance.now() - sinceMs;
    if (elapsedMs < FLOOD_SPAN_MS) return flooded;
    flooded = journal.bytesTaken - bytes > FLOOD_BYTES_PER_MS * elapsedMs;
    [bytes, sinceMs] = [journal.bytesTaken, sinceMs + elapsedMs];
    return flooded;
  };
}

/** By channel and unit. */
const fieldOf = remembered((name) => remembered((unit) => sampleField(name, unit)));

/** A source may send psi where the bench file says bar; a dashboard must still find one field. */
function inBenchUnit({ name, unit, values }: FrameColumn, bench: Bench | undefined): Column {
  const wanted = bench?.channels.get(name)?.unit;
  if (wanted && wanted.symbol !== unit) {
    const given = parseUnit(unit);
    if (given.dimension === wanted.dimension) {
      return { field: fieldOf(name)(wanted.symbol), values: values.map((v) => inOtherUnit(v, given, wanted)) };
    }
  }
  return { field: fieldOf(name)(unit), values };
}

export interface SampleFeedOptions {
  readonly journal: Journal;
  readonly cursorName: string;
  readonly benches: readonly Bench[];
  readonly log: Log;
}

/** The journal's frames as `samples` points, with the channels computed from them, and their `extremes`. */
export function sampleFeed({ journal, cursorName, benches, log }: SampleFeedOptions): Feed {
  const benchNamed = (name: string) => benches.find((bench) => bench.name === name);
  // A new megabyte for each write would keep the garbage collector busier than the encoding keeps us.
  const spare: LineBuffer[] = [];
  const decode = passingDecoder();
  const followers = new Map<string, Follower>();
  const deltaPs = new Map(benches.map((bench) => [bench.name, DeltaP.of(journal, bench)]));
  /** Those of the benches in this batch. */
  const noted = new Set<Bench>();
  const extremes = new Extremes();
  /** Where the last batch ended. One that starts elsewhere follows batches that were abandoned. */
  let encodedThrough: number | undefined;

  function add(out: LineBuffer, tags: { bench: string; source: string }, { timesUs, columns }: Block, bench?: Bench) {
    const fields = columns.map((column) => inBenchUnit(column, bench));
    out.add(seriesOf('samples', tags), timesUs, fields);
    extremes.note(tags, timesUs, fields);
  }

  /** They go in the batch of the frames that settle them, so the cursor stands for them too. */
  function withComputed(out: LineBuffer): Buffer {
    for (const bench of noted) {
      const tagsOf = ({ series }: Piece) => ({ bench: bench.name, source: series });
      for (const piece of followers.get(bench.name)?.take(bench) ?? []) {
        const columns = piece.columns.map((column) => ({ ...column, values: roundedComputed(column.values) }));
        add(out, tagsOf(piece), { ...piece, columns }, bench);
      }
      for (const piece of deltaPs.get(bench.name)?.take() ?? []) add(out, tagsOf(piece), piece, bench);
    }
    noted.clear();
    return extremes.writeTo(out).lines;
  }

  function encode(entry: JournalEntry, out: LineBuffer): void {
    const { bench, source, sequence, payload } = entry;
    const frame = intactFrame(payload, decode);
    if (!frame) {
      const which = bench ? `frame ${sequence} of ${bench}/${source}` : `frame ${entry.id}`;
      const advice = bench ? 'check the disk' : `check the disk, and ${RESTART_TO_REPAIR}`;
      log(`${which} is damaged in the journal, so it is LOST and not forwarded; ${advice}`);
      return;
    }
    const known = benchNamed(bench);
    if (known) noted.add(known);
    if (known?.computed.size) {
      const follower = followers.get(bench) ?? new Follower(journal);
      followers.set(bench, follower);
      follower.note(known, frame);
    }
    const tags = { bench, source: journal.streams.seriesOf(entry) };
    const differences = deltaPs.get(bench)?.note(frame) ?? [];
    for (const [i, { timesUs, columns }] of frame.blocks.entries()) {
      const sent = known?.computed.size ? columns.filter(({ name }) => !known.computed.has(name)) : columns;
      add(out, tags, { timesUs, columns: sent.concat(differences[i] ?? []) }, known);
    }
  }

  return {
    name: 'samples',
    flooded: floodGauge(journal),
    cursor: () => journal.cursor(cursorName),
    setCursor: (id) => journal.setCursor(cursorName, id),
    end: () => journal.lastId(),
    after(position) {
      const end = journal.lastId();
      if (position >= end) return undefined;
      const out = spare.pop() ?? new LineBuffer();
      out.length = 0;
      const release = () => spare.push(out);
      if (position !== encodedThrough) extremes.forget();
      encodedThrough = undefined;
      const batchThrough = (through: number) => {
        const lines = withComputed(out);
        encodedThrough = through;
        return { lines, through, release };
      };
      let through = position;
      for (;;) {
        const entries = journal.after(through, FRAMES_PER_READ);
        // The newest frames may have been pruned before this server was configured.
        if (entries.length === 0) return batchThrough(Math.max(through, end));
        for (const entry of entries) {
          encode(entry, out);
          through = entry.id;
          if (out.length >= BATCH_BYTES) return batchThrough(through);
        }
      }
    },
  };
}
