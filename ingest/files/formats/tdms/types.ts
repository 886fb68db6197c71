/** How TDMS stores one value. */

export interface ValueType {
  readonly name: string;
  readonly bytes: number;
  /** Missing for a type that can be passed over, but not read. */
  readonly read?: (view: DataView, at: number, little: boolean) => number;
}

const SECONDS_1904_TO_1970 = 2_082_844_800;

const I8: ValueType = { name: 'int8', bytes: 1, read: (view, at) => view.getInt8(at) };
const U8: ValueType = { name: 'uint8', bytes: 1, read: (view, at) => view.getUint8(at) };
const I16: ValueType = { name: 'int16', bytes: 2, read: (view, at, little) => view.getInt16(at, little) };
const U16: ValueType = { name: 'uint16', bytes: 2, read: (view, at, little) => view.getUint16(at, little) };
const I32: ValueType = { name: 'int32', bytes: 4, read: (view, at, little) => view.getInt32(at, little) };
const U32: ValueType = { name: 'uint32', bytes: 4, read: (view, at, little) => view.getUint32(at, little) };
const I64: ValueType = { name: 'int64', bytes: 8, read: (view, at, little) => Number(view.getBigInt64(at, little)) };
const U64: ValueType = { name: 'uint64', bytes: 8, read: (view, at, little) => Number(view.getBigUint64(at, little)) };
const F32: ValueType = { name: 'single', bytes: 4, read: (view, at, little) => view.getFloat32(at, little) };
const F64: ValueType = { name: 'double', bytes: 8, read: (view, at, little) => view.getFloat64(at, little) };
const EXTENDED: ValueType = { name: 'extended-precision', bytes: 16 };
export const TEXT: ValueType = { name: 'text', bytes: 0 };

/** Stored as seconds since 1904 and 2^-64ths of a second, and read as microseconds since 1970. */
export const STAMP: ValueType = {
  name: 'time stamp',
  bytes: 16,
  read(view, at, little) {
    const seconds = Number(view.getBigInt64(at + (little ? 8 : 0), little));
    const fraction = view.getUint32(at + (little ? 4 : 8), little) / 2 ** 32;
    return (seconds - SECONDS_1904_TO_1970) * 1e6 + Math.round(fraction * 1e6);
  },
};

export const VALUE_TYPES: ReadonlyMap<number, ValueType> = new Map([
  [0, { name: 'void', bytes: 0 }],
  ...[I8, I16, I32, I64, U8, U16, U32, U64, F32, F64, EXTENDED].map((type, k) => [k + 1, type] as const),
  [0x19, F32],
  [0x1a, F64],
  [0x1b, EXTENDED],
  [0x20, TEXT],
  [0x21, { name: 'boolean', bytes: 1, read: (view, at) => (view.getUint8(at) === 0 ? 0 : 1) }],
  [0x44, STAMP],
  [0x08000c, { name: 'complex', bytes: 8 }],
  [0x10000d, { name: 'complex', bytes: 16 }],
]);

/** DAQmx numbers its types in another order. */
export const DAQMX_TYPES: ReadonlyMap<number, ValueType> = new Map([
  ...[U8, I8, U16, I16, U32, I32, U64, I64, F32, F64].entries(),
  [0xffffffff, STAMP],
]);

/** One line of a digital port. */
export const bitOf = (bit: number): ValueType => ({
  name: 'digital line',
  bytes: 1,
  read: (view, at) => (view.getUint8(at) >> bit) & 1,
});
