import { statSync } from 'node:fs';
import { Inflate } from 'fflate';
import { joined, type Pieces, piecesOf, unpacked } from '../storage/pieces.js';

// Reads a zip where it lies. fflate goes by the directory only of a zip that is whole in memory, as are its files then.

export interface ZipEntry {
  readonly name: string;
  /** Both as the directory declares them. */
  readonly packedBytes: number;
  readonly bytes: number;
  /** Never more than `bytes`. */
  pieces(): Pieces;
}

const MARK = { end: 'PK\x05\x06', end64: 'PK\x06\x07', entry: 'PK\x01\x02', file: 'PK\x03\x04' };
const FIXED_BYTES = { end: 22, end64: 20, entry: 46, file: 30 };
const MAX_COMMENT_BYTES = 0xffff;
const METHOD = { stored: 0, deflated: 8 };
const UTF8_NAME = 0x800;
/** In the place of a number that is in the ZIP64 field, which some programs write however small the zip. */
const SEE_ZIP64 = 0xffffffff;
const ZIP64_FIELD = 1;

const long = (bytes: Buffer, at: number) => Number(bytes.readBigUInt64LE(at));
const isMarked = (bytes: Buffer, mark: string, at = 0) => at >= 0 && bytes.toString('latin1', at, at + 4) === mark;

function bytesAt(path: string, from: number, length: number, mark?: string): Buffer {
  const bytes = joined(piecesOf(path, from, length));
  if (bytes.length < length || (mark && !isMarked(bytes, mark))) throw new Error('its directory is wrong');
  return bytes;
}

function directoryOf(path: string): { count: number; from: number } {
  const most = FIXED_BYTES.end64 + FIXED_BYTES.end + MAX_COMMENT_BYTES;
  const tail = joined(piecesOf(path, Math.max(0, statSync(path).size - most)));
  const end = tail.lastIndexOf(MARK.end, -FIXED_BYTES.end, 'latin1');
  if (end < 0) throw new Error('it has no directory');
  const locator = end - FIXED_BYTES.end64;
  if (!isMarked(tail, MARK.end64, locator))
    return { count: tail.readUInt16LE(end + 10), from: tail.readUInt32LE(end + 16) };
  const record = bytesAt(path, long(tail, locator + 8), 56);
  return { count: long(record, 32), from: long(record, 48) };
}

function widened(numbers: number[], extra: Buffer): number[] {
  if (!numbers.includes(SEE_ZIP64)) return numbers;
  let at = 0;
  while (extra.readUInt16LE(at) !== ZIP64_FIELD) at += 4 + extra.readUInt16LE(at + 2);
  let taken = 0;
  return numbers.map((number) => (number === SEE_ZIP64 ? long(extra, at + 4 + 8 * taken++) : number));
}

export function* entriesOf(path: string): Generator<ZipEntry> {
  const { count, from } = directoryOf(path);
  for (let i = 0, at = from; i < count; i++) {
    const fixed = bytesAt(path, at, FIXED_BYTES.entry, MARK.entry);
    const [flags, method, nameBytes, extraBytes, commentBytes] = [8, 10, 28, 30, 32].map((n) => fixed.readUInt16LE(n));
    const rest = bytesAt(path, at + fixed.length, nameBytes + extraBytes);
    at += fixed.length + rest.length + commentBytes;
    const name = rest.toString(flags & UTF8_NAME ? 'utf8' : 'latin1', 0, nameBytes);
    const narrow = [24, 20, 42].map((n) => fixed.readUInt32LE(n));
    const [bytes, packedBytes, start] = widened(narrow, rest.subarray(nameBytes));
    if (!Object.values(METHOD).includes(method)) throw new Error(`it uses the unknown compression ${method}`);
    const pieces = () => {
      const head = bytesAt(path, start, FIXED_BYTES.file, MARK.file);
      const data = start + head.length + head.readUInt16LE(26) + head.readUInt16LE(28);
      const packed = piecesOf(path, data, packedBytes);
      return method === METHOD.stored ? packed : unpacked(packed, Inflate, bytes);
    };
    yield { name, packedBytes, bytes: method === METHOD.stored ? Math.max(bytes, packedBytes) : bytes, pieces };
  }
}
