import type { Journal, JournalEntry } from '../../archive/journal/journal.js';
import { RESTART_TO_REPAIR } from '../../archive/journal/repair.js';
import type { Bench } from '../../core/bench/bench.js';
import { sampleField } from '../../core/site/influx-schema.js';
import { fromSi, parseUnit, toSi } from '../../core/units.js';
import { Follower } from '../computed/follower.js';
import { type Column as FrameColumn, intactFrame, passingDecoder } from '../protocol/frame.js';
import type { Log } from '../protocol/link.js';
import type { Feed } from './forwarder.js';
import { type Column, LineBuffer } from './writing/line-protocol.js';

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

/** A source may send psi where the bench file says bar; a dashboard must still find one field. */
function inBenchUnit({ name, unit, values }: FrameColumn, bench: Bench | undefined): Column {
  const wanted = bench?.channels.get(name)?.unit;
  if (wanted && wanted.symbol !== unit) {
    const given = parseUnit(unit);
    if (given.dimension === wanted.dimension) {
      return { field: sampleField(name, wanted.symbol), values: values.map((v) => fromSi(toSi(v, given), wanted)) };
    }
  }
  return { field: sampleField(name, unit), values };
}

export interface SampleFeedOptions {
  readonly journal: Journal;
  readonly cursorName: string;
  readonly benches: readonly Bench[];
  readonly log: Log;
}

/** The journal's frames as `samples` points. */
export function sampleFeed({ journal, cursorName, benches, log }: SampleFeedOptions): Feed {
  const benchNamed = (name: string) => benches.find((bench) => bench.name === name);
  // A new megabyte for each write would keep the garbage collector busier than the encoding keeps us.
  const spare: LineBuffer[] = [];
  const decode = passingDecoder();
  const followers = new Map<string, Follower>();

  /** They go in the batch of the frames that settle them, so the cursor stands for them too. */
  function withComputed(out: LineBuffer): Buffer {
    for (const [name, follower] of followers) {
      const bench = benchNamed(name);
      for (const { series, timesUs, columns } of bench ? follower.take(bench) : []) {
        const fields = columns.map((column) => inBenchUnit(column, bench));
        out.add('samples', { bench: name, source: series }, timesUs, fields);
      }
    }
    return out.lines;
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
    if (known?.computed.size) {
      const follower = followers.get(bench) ?? new Follower(journal);
      followers.set(bench, follower);
      follower.note(known, frame);
    }
    const tags = { bench, source: journal.streams.seriesOf(entry) };
    for (const { timesUs, columns } of frame.blocks) {
      const sent = known?.computed.size ? columns.filter(({ name }) => !known.computed.has(name)) : columns;
      const fields = sent.map((column) => inBenchUnit(column, known));
      out.add('samples', tags, timesUs, fields);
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
      let through = position;
      for (;;) {
        const entries = journal.after(through, FRAMES_PER_READ);
        // The newest frames may have been pruned before this server was configured.
        if (entries.length === 0) return { lines: withComputed(out), through: Math.max(through, end), release };
        for (const entry of entries) {
          encode(entry, out);
          through = entry.id;
          if (out.length >= BATCH_BYTES) return { lines: withComputed(out), through, release };
        }
      }
    },
  };
}
