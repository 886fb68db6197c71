/** Reading a binary file without trusting any size or offset that it claims. */
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import type { InputError } from '../../../../core/errors.js';
import { errorAt } from '../../table.js';

/** The most that is read, or unpacked, in one piece. */
export const MAX_BLOCK_BYTES = 512e6;
/** Small reads are served from a window of this size, so that a file of many small blocks costs few calls. */
const WINDOW_BYTES = 1 << 16;

export const damaged = (path: string, problem: string): InputError =>
  errorAt(path, null, null, `is damaged: ${problem}; copy or export it again`);

export class ByteFile {
  readonly size: number;
  private window: Buffer = Buffer.alloc(0);
  private windowAt = 0;

  constructor(
    readonly path: string,
    private readonly descriptor: number,
  ) {
    this.size = fstatSync(descriptor).size;
  }

  holds(offset: number, length: number): boolean {
    return [offset, length].every((n) => Number.isSafeInteger(n) && n >= 0) && offset + length <= this.size;
  }

  /** Exactly these bytes, or an InputError that names `what`. They may be shared with other reads: don't change them. */
  read(offset: number, length: number, what = 'a block'): Buffer {
    if (!this.holds(offset, length)) throw damaged(this.path, `${what} at byte ${offset} lies beyond its end`);
    if (length > MAX_BLOCK_BYTES) {
      throw errorAt(this.path, null, null, `${what} is over the limit of ${MAX_BLOCK_BYTES / 1e6} MB; split the file`);
    }
    if (length > WINDOW_BYTES) return this.fill(Buffer.allocUnsafe(length), offset);
    if (offset < this.windowAt || offset + length > this.windowAt + this.window.length) {
      this.window = this.fill(Buffer.allocUnsafe(Math.min(WINDOW_BYTES, this.size - offset)), offset);
      this.windowAt = offset;
    }
    return this.window.subarray(offset - this.windowAt, offset - this.windowAt + length);
  }

  /** Reads into the caller's own buffer, which a long pass over the file can use again and again. */
  fill(buffer: Buffer, offset: number): Buffer {
    if (!this.holds(offset, buffer.length)) throw damaged(this.path, `the data at byte ${offset} lie beyond its end`);
    for (let done = 0; done < buffer.length; ) {
      const count = readSync(this.descriptor, buffer, done, buffer.length - done, offset + done);
      if (count === 0) throw errorAt(this.path, null, null, 'became shorter while it was read; try again');
      done += count;
    }
    return buffer;
  }
}

/** The file is open only while `use` runs. */
export async function withBytes<T>(path: string, use: (file: ByteFile) => T | Promise<T>): Promise<T> {
  const descriptor = openSync(path, 'r');
  try {
    return await use(new ByteFile(path, descriptor));
  } finally {
    closeSync(descriptor);
  }
}

/** Takes fields one after another. Going past the end throws what `overrun` gives. */
export class Fields {
  at = 0;
  private readonly view: DataView;

  constructor(
    private readonly bytes: Buffer,
    readonly little: boolean,
    private readonly overrun: () => Error,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get left(): number {
    return this.bytes.length - this.at;
  }

  /** Returns where the skipped bytes began. */
  skip(length: number): number {
    if (!(length >= 0 && length <= this.left)) throw this.overrun();
    this.at += length;
    return this.at - length;
  }

  take(length: number): Buffer {
    return this.bytes.subarray(this.skip(length), this.at);
  }

  u8(): number {
    return this.view.getUint8(this.skip(1));
  }

  u16(): number {
    return this.view.getUint16(this.skip(2), this.little);
  }

  u32(): number {
    return this.view.getUint32(this.skip(4), this.little);
  }

  /** Rounded beyond 2^53, where it is no size or offset that a file could hold. */
  u64(): number {
    return Number(this.view.getBigUint64(this.skip(8), this.little));
  }

  f64(): number {
    return this.view.getFloat64(this.skip(8), this.little);
  }
}
