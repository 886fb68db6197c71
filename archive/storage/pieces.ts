import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';

/** A file's bytes, a little at a time, so that a long run's samples are never in memory as a file too. */
export type Pieces = Iterable<Uint8Array>;

const PIECE_BYTES = 64 * 1024;

const PASSING = Buffer.allocUnsafe(PIECE_BYTES);

/** A whole file, each time in the same memory: a piece lasts until the next is read, of any file. */
export const passingPiecesOf = (path: string): Pieces => piecesOf(path, 0, Infinity, PASSING);

/** Of a whole file, or of a stretch of it. */
export function* piecesOf(path: string, from = 0, length = Infinity, into?: Buffer): Generator<Buffer> {
  const file = openSync(path, 'r');
  try {
    for (let at = from; at < from + length; ) {
      const piece = into ?? Buffer.allocUnsafe(Math.min(PIECE_BYTES, from + length - at));
      const read = readSync(file, piece, 0, piece.length, at);
      if (read === 0) return;
      at += read;
      yield piece.subarray(0, read);
    }
  } finally {
    closeSync(file);
  }
}

export const joined = (pieces: Pieces): Buffer => Buffer.concat([...pieces]);

export function digestOf(pieces: Pieces): { bytes: number; sha256: string } {
  const hash = createHash('sha256');
  let bytes = 0;
  for (const piece of pieces) {
    hash.update(piece);
    bytes += piece.length;
  }
  return { bytes, sha256: hash.digest('hex') };
}

type Unpacker = new (take: (piece: Uint8Array) => void) => { push(piece: Uint8Array, last?: boolean): void };

/** With one of fflate's streams: zlib has none that works without the event loop. */
export function* unpacked(pieces: Pieces, Stream: Unpacker, maxBytes: number): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  let bytes = 0;
  const stream = new Stream((piece) => {
    bytes += piece.length;
    if (bytes > maxBytes) throw new Error('it unpacks to more than it should');
    ready.push(piece);
  });
  for (const piece of pieces) {
    for (let at = 0; at < piece.length; at += PIECE_BYTES) {
      stream.push(piece.subarray(at, at + PIECE_BYTES));
      yield* ready.splice(0);
    }
  }
  stream.push(new Uint8Array(), true);
  yield* ready;
}
