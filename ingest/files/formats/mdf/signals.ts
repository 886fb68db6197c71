/** What a channel block says: where in a record its value lies, and what that means. */
import type { Block, Blocks } from './blocks.js';
import { CUT_OFF, conversionAt } from './conversion.js';

/** `at` is where the record starts, and `index` counts the group's records. */
export type Decode = (bytes: Buffer, at: number, index: number) => number;

export interface Signal {
  readonly name: string;
  readonly unit?: string;
  readonly isTime?: boolean;
  /** It is a bus's frame, not a quantity. */
  readonly isFrame?: boolean;
  readonly holds?: 'text';
  readonly refusal?: string;
  readonly decode?: Decode;
}

export interface RecordShape {
  readonly dataBytes: number;
  readonly invalidationBytes: number;
}

const TYPE = { variableLength: 1, master: 2, virtualMaster: 3, virtual: 6 };
const DATA = { firstSigned: 2, firstFloat: 4, firstText: 6, lastText: 9, firstComplex: 15 };
const FLAG = { allInvalid: 1, hasInvalidationBit: 2, busEvent: 1 << 10 };
const SYNC_TIME = 1;
const MAX_DEPTH = 16;
const FRAME = /^(CAN|LIN|FLX|ETH)_\w*Frame$/;

function halfFloat(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  const size =
    exponent === 31 ? Number.NaN : exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15);
  return bits >> 15 ? -size : size;
}

/** Even types are little-endian. */
function numberAt(dataType: number, offset: number, shift: number, bits: number): Decode | undefined {
  const [little, size] = [dataType % 2 === 0, Math.ceil((shift + bits) / 8)];
  if (dataType >= DATA.firstFloat) {
    if (shift !== 0) return undefined;
    if (bits === 64) return little ? (b, at) => b.readDoubleLE(at + offset) : (b, at) => b.readDoubleBE(at + offset);
    if (bits === 32) return little ? (b, at) => b.readFloatLE(at + offset) : (b, at) => b.readFloatBE(at + offset);
    return bits === 16
      ? (b, at) => halfFloat(little ? b.readUInt16LE(at + offset) : b.readUInt16BE(at + offset))
      : undefined;
  }
  if (bits < 1 || bits > 64 || shift > 7) return undefined;
  const signed = dataType >= DATA.firstSigned;
  if (size <= 6) {
    const [below, range] = [2 ** shift, 2 ** bits];
    return (b, at) => {
      const value =
        Math.floor((little ? b.readUIntLE(at + offset, size) : b.readUIntBE(at + offset, size)) / below) % range;
      return signed && value >= range / 2 ? value - range : value;
    };
  }
  return (b, at) => {
    let whole = 0n;
    for (let k = 0; k < size; k++) whole = (whole << 8n) | BigInt(b[at + offset + (little ? size - 1 - k : k)]);
    return Number(signed ? BigInt.asIntN(bits, whole >> BigInt(shift)) : BigInt.asUintN(bits, whole >> BigInt(shift)));
  };
}

function signalsOf(blocks: Blocks, { links, fields }: Block, shape: RecordShape, depth: number): Signal[] {
  const [, parts, nameLink, , conversionLink, , unitLink] = links;
  const [type, sync, dataType, shift] = fields.take(4);
  const [offset, bits, flags, invalidBit] = [fields.u32(), fields.u32(), fields.u32(), fields.u32()];
  const [name = '', ownUnit] = [blocks.text(nameLink), blocks.text(unitLink)];
  const isTime = (type === TYPE.master || type === TYPE.virtualMaster) && sync === SYNC_TIME;
  const refused = (refusal: string) => [{ name, unit: ownUnit, isTime, refusal }];
  const holding = (what: string) =>
    refused(`it holds ${what}, which benchcert doesn't read; choose another with --map`);
  if (!isTime && (flags & FLAG.busEvent || FRAME.test(name))) return [{ name, isFrame: true }];
  if (parts)
    return blocks.header(parts)?.kind === 'CA'
      ? holding('an array in each sample')
      : signalsAt(blocks, parts, shape, depth + 1);
  if (dataType >= DATA.firstText && dataType <= DATA.lastText) return [{ name, holds: 'text' }];
  if (dataType > DATA.lastText || type === TYPE.variableLength)
    return holding(dataType >= DATA.firstComplex ? 'complex numbers' : 'bytes or dates');
  if (ownUnit === undefined) return refused(CUT_OFF);
  const conversion = conversionAt(blocks, conversionLink, { whole: dataType < DATA.firstFloat, unit: ownUnit });
  if (typeof conversion === 'string') return refused(conversion);

  const isVirtual = type === TYPE.virtualMaster || type === TYPE.virtual;
  const raw: Decode | undefined = isVirtual ? (_, __, index) => index : numberAt(dataType, offset, shift, bits);
  if (!raw) return holding(`numbers of ${bits} bits`);
  const mask = flags & FLAG.hasInvalidationBit && shape.invalidationBytes > 0 ? 1 << (invalidBit & 7) : 0;
  if (
    (!isVirtual && offset + Math.ceil((shift + bits) / 8) > shape.dataBytes) ||
    (mask && invalidBit >>> 3 >= shape.invalidationBytes)
  ) {
    return refused('it lies outside its record, so the file is damaged; export it again');
  }
  const { convert, unit } = conversion;
  const flagAt = shape.dataBytes + (invalidBit >>> 3);
  const decode: Decode = (bytes, at, index) =>
    flags & FLAG.allInvalid || (mask && bytes[at + flagAt] & mask) ? Number.NaN : convert(raw(bytes, at, index));
  return [{ name, unit: unit || (isTime ? 's' : undefined), isTime, decode }];
}

/** The members of a structure are listed in its place. */
export function signalsAt(blocks: Blocks, first: number | undefined, shape: RecordShape, depth = 0): Signal[] {
  if (depth > MAX_DEPTH) throw blocks.damaged(`its channels are nested over ${MAX_DEPTH} deep`);
  return [...blocks.list(first, 'CN')].flatMap((block) => signalsOf(blocks, block, shape, depth));
}
