/** Where each channel's values lie in a segment. Contiguous, interleaved and DAQmx data are all blocks of rows. */
import { damaged } from '../binary/bytes.js';
import type { Storage } from './metadata.js';
import { TEXT } from './types.js';

/** One channel's place in each row of a block. */
export interface Lane {
  readonly path: string;
  readonly storage: Storage;
  readonly at: number;
}

export interface Block {
  /** From the start of the chunk. */
  readonly at: number;
  readonly rowBytes: number;
  readonly rows: number;
  readonly lanes: readonly Lane[];
}

/** A segment's data are this chunk, over and over. */
export interface Chunk {
  readonly bytes: number;
  readonly blocks: readonly Block[];
}

type Stored = readonly (readonly [string, Storage])[];

function inSequence(blocks: readonly Omit<Block, 'at'>[]): Chunk {
  let bytes = 0;
  const placed = blocks.map((block) => {
    const at = bytes;
    bytes += block.rows * block.rowBytes;
    return { ...block, at };
  });
  return { bytes, blocks: placed.filter(({ rows, rowBytes }) => rows * rowBytes > 0) };
}

function daqmxBlocks(file: string, stored: Stored) {
  const widths = stored[0][1].scaler?.widths ?? [];
  const blocks = widths.map((rowBytes) => ({ rowBytes, rows: 0, lanes: [] as Lane[] }));
  for (const [path, storage] of stored) {
    const { scaler, count } = storage;
    const block = scaler && blocks[scaler.buffer];
    if (!block || block.rowBytes !== scaler.widths[scaler.buffer] || (block.rows > 0 && block.rows !== count)) {
      throw damaged(file, 'the DAQmx channels of a segment disagree on its layout');
    }
    block.rows = count;
    block.lanes.push({ path, storage, at: scaler.at });
  }
  return blocks;
}

function interleavedBlock(file: string, stored: Stored) {
  const rows = stored[0][1].count;
  let rowBytes = 0;
  const lanes = stored.map(([path, storage]) => {
    if (storage.type === TEXT || storage.count !== rows) {
      throw damaged(file, 'an interleaved segment has text, or channels of different lengths');
    }
    rowBytes += storage.type.bytes;
    return { path, storage, at: rowBytes - storage.type.bytes };
  });
  return { rowBytes, rows, lanes };
}

export function chunkOf(file: string, stored: Stored, interleaved: boolean): Chunk {
  if (stored.some(([, { scaler }]) => scaler)) return inSequence(daqmxBlocks(file, stored));
  if (interleaved && stored.length > 1) return inSequence([interleavedBlock(file, stored)]);
  return inSequence(
    stored.map(([path, storage]) => {
      const { type, count, bytes } = storage;
      const [rows, rowBytes] = type === TEXT ? [1, bytes] : [count, type.bytes];
      return { rows, rowBytes, lanes: [{ path, storage, at: 0 }] };
    }),
  );
}

/** What there is of a chunk that ends after `bytes`. */
export const cutChunk = ({ blocks }: Chunk, bytes: number): Chunk => ({
  bytes,
  blocks: blocks.map((block) => {
    return { ...block, rows: Math.max(0, Math.min(block.rows, Math.floor((bytes - block.at) / block.rowBytes))) };
  }),
});

/** A writer's last chunk may be a short one, in which every channel has the same share of its samples. */
export function shortChunk(file: string, chunk: Chunk, bytes: number): Chunk {
  const blocks = chunk.blocks.map((block) => ({ ...block, rows: (block.rows * bytes) / chunk.bytes }));
  if (blocks.every(({ rows }) => Number.isInteger(rows))) return inSequence(blocks);
  throw damaged(file, "a segment's data are not the size that its channels claim");
}
