/** The records of a data group, out of plain, deflated and listed blocks. */
import { constants, inflateSync } from 'node:zlib';
import { errorAt } from '../../table.js';
import { type ByteFile, damaged, MAX_BLOCK_BYTES } from '../binary/bytes.js';
import { type Blocks, HEADER_BYTES } from './blocks.js';

const PIECE_BYTES = 1 << 22;
const ZIP_HEADER_BYTES = HEADER_BYTES + 24;
/** Deflate can pack no tighter. */
const MAX_RATIO = 1032;
const MAX_UNPACKED_BYTES = 8e9;

/** Where some of the records' bytes lie. */
export interface Extent {
  readonly at: number;
  readonly stored: number;
  /** Once unpacked. */
  readonly length: number;
  /** For a deflated block: the columns that it was transposed by, or 1. */
  readonly columns?: number;
}

export interface DataGroup {
  readonly extents: readonly Extent[];
  /** Of the number that starts each record. None where the group is sorted. */
  readonly idBytes: number;
  /** The length of each kind of record, or null where every record states its own. */
  readonly lengths: ReadonlyMap<number, number | null>;
}

const unsupported = ({ path }: ByteFile, what: string) =>
  errorAt(path, null, null, `${what}, which benchcert doesn't read; save it as MDF 4.10, with asammdf or CANape`);

function inflate(file: ByteFile, { at, stored, length }: Extent): Buffer {
  const packed = file.read(at, stored);
  try {
    return inflateSync(packed, { maxOutputLength: Math.max(length, 1), finishFlush: constants.Z_SYNC_FLUSH });
  } catch {
    throw damaged(file.path, `the compressed data at byte ${at} cannot be unpacked`);
  }
}

function deflatedExtent(blocks: Blocks, start: number): Extent | undefined {
  const { file } = blocks;
  if (!file.holds(start, ZIP_HEADER_BYTES)) return undefined;
  const head = file.read(start + HEADER_BYTES, ZIP_HEADER_BYTES - HEADER_BYTES);
  const [length, stored] = [8, 16].map((offset) => Number(head.readBigUInt64LE(offset)));
  if (head[2] > 1) throw unsupported(file, 'is compressed with Zstandard or LZ4');
  if (head.toString('latin1', 0, 2) !== 'DT' || length > stored * MAX_RATIO)
    throw blocks.damaged(`the compressed block at byte ${start} cannot hold what it claims`);
  if (length > MAX_BLOCK_BYTES) throw unsupported(file, `has a block of over ${MAX_BLOCK_BYTES / 1e6} MB`);
  const extent = {
    at: start + ZIP_HEADER_BYTES,
    stored,
    length,
    columns: head[2] === 1 ? Math.max(1, head.readUInt32LE(4)) : 1,
  };
  if (file.holds(extent.at, stored)) return extent;
  blocks.cut = true;
  // The start of a transposed block holds no whole record.
  if (extent.columns > 1) return undefined;
  const part = { ...extent, stored: file.size - extent.at };
  return { ...part, length: inflate(file, part).length };
}

/** They stop where the file does. With `open`, a lone block's length was never written, and it runs to the end. */
export function extentsAt(blocks: Blocks, link: number | undefined, open: boolean): Extent[] {
  const { file } = blocks;
  const first = blocks.header(link)?.kind === 'HL' ? blocks.block(link, 'HL')?.links[0] : link;
  const listed = blocks.header(first)?.kind === 'DL';
  const starts = listed ? [...blocks.list(first, 'DL')].flatMap(({ links }) => links.slice(1)) : [first];
  const extents: Extent[] = [];
  let unpacked = 0;
  for (const start of starts) {
    const header = blocks.header(start);
    if (!start || !header) break;
    blocks.visit(start);
    const { kind } = header;
    if (kind === 'LD' || kind === 'DV') throw unsupported(file, 'stores its channels by columns (MDF 4.20)');
    if (kind !== 'DT' && kind !== 'DZ')
      throw blocks.damaged(`the block at byte ${start} is ${kind}, where data belong`);
    const at = start + HEADER_BYTES;
    const length = Math.min(open ? Infinity : header.length - HEADER_BYTES, file.size - at);
    const extent = kind === 'DZ' ? deflatedExtent(blocks, start) : { at, stored: length, length };
    if (extent) extents.push(extent);
    unpacked += extent?.length ?? 0;
    if (unpacked > MAX_UNPACKED_BYTES) throw unsupported(file, `unpacks to over ${MAX_UNPACKED_BYTES / 1e9} GB`);
    if (extent && file.holds(start, header.length)) continue;
    blocks.cut = true;
    break;
  }
  return extents;
}

function untransposed(bytes: Buffer, columns: number): Buffer {
  const rows = Math.floor(bytes.length / columns);
  if (columns === 1 || rows === 0) return bytes;
  const plain = Buffer.from(bytes);
  for (let column = 0, from = 0; column < columns; column++) {
    for (let row = 0; row < rows; row++) plain[row * columns + column] = bytes[from++];
  }
  return plain;
}

function* piecesOf(file: ByteFile, extents: readonly Extent[]): Generator<Buffer> {
  for (const extent of extents) {
    const { at, length, columns } = extent;
    if (columns === undefined) {
      for (let done = 0; done < length; done += PIECE_BYTES)
        yield file.read(at + done, Math.min(PIECE_BYTES, length - done));
      continue;
    }
    const bytes = inflate(file, extent);
    if (bytes.length !== length) throw damaged(file.path, `the compressed data at byte ${at} are incomplete`);
    yield untransposed(bytes, columns);
  }
}

/** Visits each whole record, until `visit` returns true. A record may span blocks. Says whether part of one is left over. */
export function walk(
  file: ByteFile,
  { extents, idBytes, lengths }: DataGroup,
  visit: (id: number, bytes: Buffer, at: number) => unknown,
): boolean {
  const [onlyId] = lengths.keys();
  let rest: Buffer = Buffer.alloc(0);
  for (const piece of piecesOf(file, extents)) {
    const bytes = rest.length > 0 ? Buffer.concat([rest, piece]) : piece;
    let at = 0;
    while (at + idBytes < bytes.length) {
      const id =
        idBytes === 0 ? onlyId : idBytes === 8 ? Number(bytes.readBigUInt64LE(at)) : bytes.readUIntLE(at, idBytes);
      const body = at + idBytes;
      const fixed = lengths.get(id);
      if (fixed === undefined) throw damaged(file.path, `a record has the number ${id}, which no group has`);
      if (fixed === null && body + 4 > bytes.length) break;
      const end = body + (fixed ?? 4 + bytes.readUInt32LE(body));
      if (end === at || end - at > PIECE_BYTES * 4) throw damaged(file.path, `a record claims ${end - at} bytes`);
      if (end > bytes.length) break;
      if (visit(id, bytes, body) === true) return false;
      at = end;
    }
    rest = bytes.subarray(at);
  }
  return rest.length > 0;
}
