import { endianness } from 'node:os';
import { crc32 } from 'node:zlib';

/** A message that breaks the protocol. It is set aside, and the rest flow on. */
export class ProtocolError extends Error {
  override readonly name = 'ProtocolError';
}

const WORD = 2 ** 32;
const CHECKSUM_BYTES = 4;
const BIG_ENDIAN = endianness() === 'BE';

/** Writes a little-endian message: two letters, a version, the body, and a CRC-32 of all that. */
export class Writer {
  private readonly bytes: Buffer;
  private readonly view: DataView;
  private at = 0;

  /** `capacity` is at least the size of the whole message. */
  constructor(magic: string, version: number, capacity: number) {
    this.bytes = Buffer.allocUnsafe(capacity);
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, capacity);
    this.raw(Buffer.from(magic, 'latin1')).u8(version);
  }

  u8(value: number): this {
    this.at = this.bytes.writeUInt8(value, this.at);
    return this;
  }

  u32(value: number): this {
    this.at = this.bytes.writeUInt32LE(value, this.at);
    return this;
  }

  /** In two words, because BigInt would allocate for every sample. */
  i64(value: number): this {
    const high = Math.floor(value / WORD);
    this.view.setUint32(this.at, value - high * WORD, true);
    this.view.setInt32(this.at + 4, high, true);
    this.at += 8;
    return this;
  }

  integers(values: Float64Array): this {
    for (let i = 0; i < values.length; i++) this.i64(values[i]);
    return this;
  }

  raw(bytes: Uint8Array): this {
    this.bytes.set(bytes, this.at);
    this.at += bytes.length;
    return this;
  }

  text(value: string): this {
    const bytes = Buffer.from(value);
    return this.u8(bytes.length).raw(bytes);
  }

  doubles(values: Float64Array): this {
    this.raw(new Uint8Array(values.buffer, values.byteOffset, values.byteLength));
    if (BIG_ENDIAN) this.bytes.subarray(this.at - values.byteLength, this.at).swap64();
    return this;
  }

  finish(): Buffer {
    this.u32(crc32(this.bytes.subarray(0, this.at)));
    return this.bytes.subarray(0, this.at);
  }
}

/** Reads what a Writer wrote, never past its end. Its lists are put in `numbers`, if given. */
export class Reader {
  private readonly view: DataView;
  private readonly bytes: Buffer;
  private at = 0;
  private numbersUsed = 0;

  constructor(
    message: Uint8Array,
    private numbers?: Float64Array,
  ) {
    this.bytes = Buffer.from(message.buffer, message.byteOffset, message.length);
    this.view = new DataView(message.buffer, message.byteOffset, message.length);
  }

  expect(magic: string, version: number): this {
    if (this.bytes.toString('latin1', 0, 2) !== magic) throw new ProtocolError(`it does not start with "${magic}"`);
    this.take(2);
    const found = this.u8();
    if (found !== version) throw new ProtocolError(`it has version ${found}, and this benchcert reads ${version}`);
    const end = this.bytes.length - CHECKSUM_BYTES;
    if (crc32(this.bytes.subarray(0, end)) !== this.view.getUint32(end, true)) {
      throw new ProtocolError('its checksum is wrong');
    }
    return this;
  }

  private take(length: number): number {
    if (this.at + length > this.bytes.length - CHECKSUM_BYTES) throw new ProtocolError('it is cut short');
    this.at += length;
    return this.at - length;
  }

  u8(): number {
    return this.view.getUint8(this.take(1));
  }

  u32(): number {
    return this.view.getUint32(this.take(4), true);
  }

  private integerAt(at: number): number {
    return this.view.getUint32(at, true) + this.view.getInt32(at + 4, true) * WORD;
  }

  i64(): number {
    return this.integerAt(this.take(8));
  }

  raw(length: number): Buffer {
    return this.bytes.subarray(this.take(length), this.at);
  }

  text(): string {
    return this.raw(this.u8()).toString();
  }

  integers(count: number): Float64Array {
    const start = this.take(8 * count);
    const values = this.room(count);
    for (let i = 0; i < count; i++) values[i] = this.integerAt(start + 8 * i);
    return values;
  }

  doubles(count: number): Float64Array {
    const given = this.raw(8 * count);
    const values = this.room(count);
    const bytes = Buffer.from(values.buffer, values.byteOffset, values.byteLength);
    bytes.set(given);
    if (BIG_ENDIAN) bytes.swap64();
    return values;
  }

  /** All of a message's numbers share one allocation, which costs more than copying them does. */
  private room(count: number): Float64Array {
    this.numbers ??= new Float64Array(this.bytes.length >> 3);
    this.numbersUsed += count;
    return this.numbers.subarray(this.numbersUsed - count, this.numbersUsed);
  }

  finish(): void {
    if (this.at !== this.bytes.length - CHECKSUM_BYTES) throw new ProtocolError('it has bytes left over');
  }
}
