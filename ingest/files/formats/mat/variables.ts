/** The variables of a MATLAB level 5 file: tagged elements, perhaps deflated, in either byte order. */
import { constants, inflateSync } from 'node:zlib';
import { errorAt } from '../../table.js';
import { type ByteFile, damaged, MAX_BLOCK_BYTES } from '../binary/bytes.js';

export type Value =
  | {
      readonly kind: 'numbers';
      readonly rows: number;
      readonly columns: number /** How many are there, column after column. */;
      readonly held: number;
      at(index: number): number;
    }
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'struct'; readonly elements: readonly ReadonlyMap<string, Value>[] }
  | { readonly kind: 'other'; readonly what: string };

interface Element {
  readonly type: number;
  readonly bytes: Buffer;
}

const HEADER_BYTES = 128;
const TAG_BYTES = 8;
const TYPE = { matrix: 14, compressed: 15, utf8: 16 };
const CLASS = { struct: 2, char: 4, firstNumeric: 6, lastNumeric: 15, opaque: 17 };
const OTHER_CLASSES: Readonly<Record<number, string>> = { 1: 'a cell array', 5: 'a sparse matrix', 16: 'a function' };
const OBJECT = 'an object, such as a table or a timeseries';
const COMPLEX = 0x800;
const MAX_DEPTH = 16;
const MAX_ARRAYS = 200_000;
const MAX_TEXT_LENGTH = 200;
/** Enough of a deflated variable to unpack its tag. */
const PEEK_BYTES = 1024;
const EMPTY: Value = { kind: 'numbers', rows: 0, columns: 0, held: 0, at: () => Number.NaN };

/** By the element's type, which may be narrower than the array's class. */
const NUMBERS: Readonly<
  Record<number, readonly [bytes: number, get: (view: DataView, at: number, little: boolean) => number]>
> = {
  1: [1, (view, at) => view.getInt8(at)],
  2: [1, (view, at) => view.getUint8(at)],
  3: [2, (view, at, little) => view.getInt16(at, little)],
  4: [2, (view, at, little) => view.getUint16(at, little)],
  5: [4, (view, at, little) => view.getInt32(at, little)],
  6: [4, (view, at, little) => view.getUint32(at, little)],
  7: [4, (view, at, little) => view.getFloat32(at, little)],
  9: [8, (view, at, little) => view.getFloat64(at, little)],
  12: [8, (view, at, little) => Number(view.getBigInt64(at, little))],
  13: [8, (view, at, little) => Number(view.getBigUint64(at, little))],
  17: [2, (view, at, little) => view.getUint16(at, little)],
  18: [4, (view, at, little) => view.getUint32(at, little)],
};

class Parser {
  /** From here on, what is missing was cut off; before, it is damage. */
  cut = false;
  private arrays = 0;

  constructor(
    private readonly path: string,
    private readonly little: boolean,
  ) {}

  word(bytes: Buffer, at: number): number {
    return this.little ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
  }

  short(): undefined {
    if (!this.cut) throw damaged(this.path, 'a variable holds less than it claims');
  }

  private *elements(bytes: Buffer): Generator<Element, undefined> {
    for (let at = 0; at + TAG_BYTES <= bytes.length; ) {
      const first = this.word(bytes, at);
      // Up to four bytes of data fit within the tag.
      const small = first >>> 16;
      const [start, length] = small ? [at + 4, Math.min(small, 4)] : [at + TAG_BYTES, this.word(bytes, at + 4)];
      if (start + length > bytes.length) this.short();
      yield { type: first & 0xffff, bytes: bytes.subarray(start, start + length) };
      at = Math.ceil((start + length) / TAG_BYTES) * TAG_BYTES;
    }
  }

  private numbers({ type, bytes }: Element) {
    if (!NUMBERS[type]) throw damaged(this.path, `a variable has numbers of the unknown type ${type}`);
    const [size, get] = NUMBERS[type];
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    return { held: Math.floor(bytes.length / size), at: (index: number) => get(view, index * size, this.little) };
  }

  private list(element: Element): number[] {
    const { held, at } = this.numbers(element);
    return Array.from({ length: Math.min(held, MAX_TEXT_LENGTH) }, (_, k) => at(k));
  }

  private text(element: Element): string {
    const text =
      element.type === TYPE.utf8
        ? element.bytes.toString('utf8', 0, MAX_TEXT_LENGTH)
        : String.fromCharCode(...this.list(element));
    return text.split('\0', 1)[0].trim();
  }

  private struct(parts: Generator<Element, undefined>, count: number, depth: number): Value | undefined {
    const [size, packed] = [parts.next().value, parts.next().value];
    if (!size || !packed) return this.short();
    const [width] = this.list(size);
    const fields = width >= 1 ? Math.floor(packed.bytes.length / width) : 0;
    const elements: Map<string, Value>[] = [];
    for (let k = 0; k < count * fields; k++) {
      const part = parts.next().value;
      const field = part ? this.array(part.bytes, depth + 1) : this.short();
      if (!field) break;
      if (k % fields === 0) elements.push(new Map());
      const at = (k % fields) * width;
      elements.at(-1)?.set(this.text({ type: TYPE.utf8, bytes: packed.bytes.subarray(at, at + width) }), field.value);
    }
    return { kind: 'struct', elements };
  }

  /** Undefined where the file ends within its description. */
  array(bytes: Buffer, depth = 0): { name: string; value: Value } | undefined {
    if (depth > MAX_DEPTH || ++this.arrays > MAX_ARRAYS) {
      throw errorAt(
        this.path,
        null,
        null,
        `is over the limit of ${MAX_ARRAYS} arrays, or of structs ${MAX_DEPTH} deep; save only the variables needed`,
      );
    }
    if (bytes.length === 0) return { name: '', value: EMPTY };
    const parts = this.elements(bytes);
    const [head, shape, label] = [parts.next().value, parts.next().value, parts.next().value];
    if (!head || !shape || !label) return this.short();
    const [flags] = this.list(head);
    const kind = flags & 0xff;
    // An opaque object has no shape, so its name comes one element sooner.
    const name = this.text(kind === CLASS.opaque ? shape : label);
    const other = (what: string) => ({ name, value: { kind: 'other', what } as const });
    const isNumeric = kind >= CLASS.firstNumeric && kind <= CLASS.lastNumeric;
    if (!isNumeric && kind !== CLASS.struct && kind !== CLASS.char) return other(OTHER_CLASSES[kind] ?? OBJECT);
    const sides = this.list(shape);
    if (sides.length < 2 || !sides.every((side) => Number.isInteger(side) && side >= 0))
      throw damaged(this.path, 'a variable has an impossible shape');
    const count = sides.reduce((product, side) => product * side);
    if (!(count > 0)) return { name, value: EMPTY };
    if (kind === CLASS.struct) {
      const value = this.struct(parts, count, depth);
      return value && { name, value };
    }
    const data = parts.next().value;
    if (!data) return this.short();
    if (!isNumeric) return { name, value: { kind: 'text', text: sides[0] === 1 ? this.text(data) : '' } };
    if (flags & COMPLEX) return other('complex numbers');
    const [rows = 1, columns = 1, ...more] = sides.filter((side) => side > 1);
    if (more.length > 0) return other('an array of three or more dimensions');
    const { held, at } = this.numbers(data);
    if (held > count) throw damaged(this.path, 'a variable holds more than its shape allows');
    if (held < count) this.short();
    return { name, value: { kind: 'numbers', rows, columns, held, at } };
  }
}

export function readVariables(file: ByteFile): { variables: Map<string, Value>; cut: boolean } {
  const { path } = file;
  const header = file.read(0, HEADER_BYTES, 'the header');
  if (
    header.toString('latin1', 0, 10) === 'MATLAB 7.3' ||
    ['\0\x02IM', '\x02\0MI'].includes(header.toString('latin1', 124))
  ) {
    throw errorAt(
      path,
      null,
      null,
      "is a MATLAB 7.3 file (HDF5), which benchcert doesn't read; load it in MATLAB and save it with -v7",
    );
  }
  const order = header.toString('latin1', 126);
  if (order !== 'IM' && order !== 'MI') throw damaged(path, 'its header states no byte order');
  const parser = new Parser(path, order === 'IM');
  let budget = MAX_BLOCK_BYTES;
  const spend = (bytes: number) => {
    budget -= bytes;
    if (budget >= 0) return bytes;
    throw errorAt(
      path,
      null,
      null,
      `its variables are over the limit of ${MAX_BLOCK_BYTES / 1e6} MB; save only those needed`,
    );
  };
  const inflate = (packed: Buffer, maxOutputLength: number) => {
    try {
      return inflateSync(packed, { maxOutputLength, finishFlush: constants.Z_SYNC_FLUSH });
    } catch {
      throw damaged(path, 'a compressed variable cannot be unpacked');
    }
  };
  const unpack = (packed: Buffer) => {
    const tag = inflate(packed.subarray(0, PEEK_BYTES), MAX_BLOCK_BYTES);
    if (tag.length < TAG_BYTES) return parser.short();
    return inflate(packed, spend(TAG_BYTES + parser.word(tag, 4))).subarray(TAG_BYTES);
  };

  const variables = new Map<string, Value>();
  for (let at = HEADER_BYTES; at < file.size; ) {
    if (!file.holds(at, TAG_BYTES)) return { variables, cut: true };
    const tag = file.read(at, TAG_BYTES);
    const [type, claimed] = [parser.word(tag, 0), parser.word(tag, 4)];
    if (type !== TYPE.matrix && type !== TYPE.compressed) throw damaged(path, `no variable starts at byte ${at}`);
    at += TAG_BYTES;
    const length = Math.min(claimed, file.size - at);
    parser.cut = length < claimed;
    const bytes = type === TYPE.matrix ? file.read(at, spend(length)) : unpack(file.read(at, length));
    const array = bytes && parser.array(bytes);
    // One with no name is MATLAB's own store for objects.
    if (array?.name) variables.set(array.name, array.value);
    at += length;
  }
  return { variables, cut: parser.cut };
}
