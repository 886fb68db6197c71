import { BENCH_NAME } from '../../core/bench/bench.js';
import { CHANNEL_NAME } from '../../core/bench/channels.js';
import { quote } from '../../core/errors.js';
import { findUnit } from '../../core/units.js';
import { ProtocolError, Reader, Writer } from './bytes.js';
import { decodeJson } from './json.js';
import { markSchema, type RunMark } from './mark.js';

export const FRAME_VERSION = 1;
export const MAX_FRAME_BYTES = 1024 * 1024;
export const MAX_COLUMNS = 255;
export const MAX_MARK_BYTES = 64 * 1024;
export const SOURCE_NAME = BENCH_NAME;
export const BOOT_BYTES = 8;
/** The source of a lost frame that stands for all that its boot has not delivered. */
export const UNREADABLE_SPOOL = 'unreadable-spool';

const MAGIC = 'BF';
const FLAG = { simulated: 1, inRun: 2, last: 4, lost: 8 } as const;
const STAMPED_ON_ARRIVAL = 1;

export interface Column {
  readonly name: string;
  /** The symbol of the unit that `values` are in; empty for a pure number. */
  readonly unit: string;
  /** One for each of the block's times. NaN is a missing cell; there are no infinities. */
  readonly values: Float64Array;
}

/** Channels that share their times. */
export interface Block {
  /** Whole microseconds since 1970, strictly increasing. */
  readonly timesUs: Float64Array;
  readonly columns: readonly Column[];
  readonly stampedOnArrival?: boolean;
}

/** A short batch of samples, identified by source, boot and sequence. docs/reference/protocol.md has the layout. */
export interface Frame {
  readonly source: string;
  /** Sixteen hexadecimal digits, random for each start of the source. */
  readonly boot: string;
  /** From 1 in each boot. */
  readonly sequence: number;
  /** No sample of this frame is later, and every sample of the following ones is. */
  readonly untilUs: number;
  readonly simulated: boolean;
  /** It belongs to a run of the source's own, so it is kept even if that run's mark is late. */
  readonly inRun: boolean;
  /** No frame follows in this boot. */
  readonly last: boolean;
  /** It stands in for the frame of this number, which was damaged in the spool. */
  readonly lost?: boolean;
  /** Empty in a frame that only carries a mark or an ending. */
  readonly blocks: readonly Block[];
  readonly mark?: RunMark;
}

/** The time of the frame's earliest sample. */
export const firstUsOf = ({ blocks, untilUs }: Frame): number =>
  Math.min(untilUs, ...blocks.map(({ timesUs }) => timesUs[0]));

function demand(condition: unknown, problem: () => string): void {
  if (!condition) throw new ProtocolError(problem());
}

// Parsing a unit costs more than decoding a small frame.
const knownUnits = new Set<string>();
function isUnit(symbol: string): boolean {
  if (knownUnits.has(symbol)) return true;
  if (!findUnit(symbol)) return false;
  if (knownUnits.size < 1000) knownUnits.add(symbol);
  return true;
}

function hasInfinity(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (Math.abs(values[i]) === Infinity) return true;
  return false;
}

function checkBlock({ timesUs, columns }: Block, untilUs: number): void {
  demand(timesUs.length > 0 && columns.length > 0, () => 'it has an empty block');
  for (let i = 0, before = -1; i < timesUs.length; before = timesUs[i++]) {
    if (!(timesUs[i] > before && timesUs[i] <= untilUs && Number.isInteger(timesUs[i]))) {
      throw new ProtocolError(`its time ${timesUs[i]} µs is out of order, or outside 0 to ${untilUs}`);
    }
  }
  for (const { name, unit, values } of columns) {
    demand(CHANNEL_NAME.test(name) && name !== 'time', () => `${quote(name)} is not a channel name`);
    demand(isUnit(unit), () => `${name} has the unknown unit ${quote(unit)}`);
    demand(values.length === timesUs.length, () => `${name} does not have one value for each time`);
    demand(!hasInfinity(values), () => `${name} has an infinite value`);
  }
}

/** Both ends apply the same rules, so an agent never spools what the recorder would refuse. */
function check({ source, boot, sequence, untilUs, blocks, lost }: Frame): void {
  demand(!lost || blocks.length === 0, () => 'it is flagged as lost, and has samples');
  demand(SOURCE_NAME.test(source), () => `${quote(source)} is not a source name`);
  demand(/^[0-9a-f]{16}$/.test(boot), () => `${quote(boot)} is not a boot`);
  demand(Number.isSafeInteger(sequence) && sequence >= 1, () => `its sequence number ${sequence} is out of range`);
  demand(Number.isSafeInteger(untilUs) && untilUs >= 0, () => `its time ${untilUs} µs is out of range`);
  const names = blocks.flatMap(({ columns }) => columns.map(({ name }) => name));
  demand(names.length <= MAX_COLUMNS, () => `it has more than the limit of ${MAX_COLUMNS} columns`);
  demand(new Set(names).size === names.length, () => 'it has a channel twice');
  for (const block of blocks) checkBlock(block, untilUs);
}

const checkSize = (bytes: number) =>
  demand(bytes <= MAX_FRAME_BYTES, () => `it has ${bytes} bytes, over the limit of ${MAX_FRAME_BYTES}`);

export function encodeFrame(frame: Frame): Buffer {
  check(frame);
  const mark = Buffer.from(frame.mark ? JSON.stringify(frame.mark) : '');
  if (frame.mark) decodeJson(mark, markSchema, MAX_MARK_BYTES);
  let size = 38 + frame.source.length + mark.length;
  for (const { timesUs, columns } of frame.blocks) {
    size += 6 + timesUs.byteLength;
    for (const { name, unit, values } of columns) size += 2 + Buffer.byteLength(name + unit) + values.byteLength;
  }
  checkSize(size);

  const out = new Writer(MAGIC, FRAME_VERSION, size);
  const { simulated, inRun, last, lost } = frame;
  out.u8((simulated ? FLAG.simulated : 0) | (inRun ? FLAG.inRun : 0) | (last ? FLAG.last : 0) | (lost ? FLAG.lost : 0));
  out.raw(Buffer.from(frame.boot, 'hex')).i64(frame.sequence).i64(frame.untilUs).text(frame.source);
  out.u8(frame.blocks.length);
  for (const { timesUs, columns, stampedOnArrival } of frame.blocks) {
    out
      .u8(stampedOnArrival ? STAMPED_ON_ARRIVAL : 0)
      .u8(columns.length)
      .u32(timesUs.length);
    out.integers(timesUs);
    for (const { name, unit, values } of columns) out.text(name).text(unit).doubles(values);
  }
  return out.u32(mark.length).raw(mark).finish();
}

function readBlock(input: Reader): Block {
  const [flags, columnCount, rows] = [input.u8(), input.u8(), input.u32()];
  demand(flags <= STAMPED_ON_ARRIVAL, () => `a block has the unknown flags ${flags}`);
  const timesUs = input.integers(rows);
  const columns = Array.from({ length: columnCount }, () => ({
    name: input.text(),
    unit: input.text(),
    values: input.doubles(rows),
  }));
  return flags ? { timesUs, columns, stampedOnArrival: true } : { timesUs, columns };
}

/** Throws a ProtocolError that says what is wrong with anything but a valid frame. */
export const decodeFrame = (payload: Uint8Array): Frame => readFrame(payload);

/** For what was read from a disk: undefined if it is no longer a frame. */
export function intactFrame(payload: unknown, decode = decodeFrame): Frame | undefined {
  try {
    return payload instanceof Uint8Array ? decode(payload) : undefined;
  } catch (error) {
    if (!(error instanceof ProtocolError)) throw error;
    return undefined;
  }
}

/** Decodes as `decodeFrame` does, each time into the same memory: a frame's samples last until the next call. */
export function passingDecoder(): (payload: Uint8Array) => Frame {
  const numbers = new Float64Array(MAX_FRAME_BYTES / 8);
  return (payload) => readFrame(payload, numbers);
}

function readFrame(payload: Uint8Array, numbers?: Float64Array): Frame {
  checkSize(payload.length);
  const input = new Reader(payload, numbers).expect(MAGIC, FRAME_VERSION);
  const flags = input.u8();
  demand(flags <= (FLAG.simulated | FLAG.inRun | FLAG.last | FLAG.lost), () => `it has the unknown flags ${flags}`);
  const frame: Frame = {
    simulated: (flags & FLAG.simulated) !== 0,
    inRun: (flags & FLAG.inRun) !== 0,
    last: (flags & FLAG.last) !== 0,
    ...((flags & FLAG.lost) !== 0 && { lost: true }),
    boot: input.raw(BOOT_BYTES).toString('hex'),
    sequence: input.i64(),
    untilUs: input.i64(),
    source: input.text(),
    blocks: Array.from({ length: input.u8() }, () => readBlock(input)),
  };
  const mark = input.raw(input.u32());
  input.finish();
  check(frame);
  return mark.length > 0 ? { ...frame, mark: decodeJson(mark, markSchema, MAX_MARK_BYTES) } : frame;
}
