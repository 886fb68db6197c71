import { ProtocolError, Reader, Writer } from './bytes.js';
import { BOOT_BYTES } from './frame.js';

export const RECEIPT_VERSION = 1;
export const MAX_RANGES = 255;

const MAGIC = 'BR';

export interface Range {
  readonly first: number;
  readonly last: number;
}

/** The recorder's word that these frames of a boot are on its disk. */
export interface Receipt {
  readonly boot: string;
  readonly ranges: readonly Range[];
}

export function encodeReceipt({ boot, ranges }: Receipt): Buffer {
  const out = new Writer(MAGIC, RECEIPT_VERSION, 16 + 16 * ranges.length);
  out.raw(Buffer.from(boot, 'hex')).u8(ranges.length);
  for (const { first, last } of ranges) out.i64(first).i64(last);
  return out.finish();
}

export function decodeReceipt(payload: Uint8Array): Receipt {
  const input = new Reader(payload).expect(MAGIC, RECEIPT_VERSION);
  const boot = input.raw(BOOT_BYTES).toString('hex');
  const ranges = Array.from({ length: input.u8() }, () => ({ first: input.i64(), last: input.i64() }));
  input.finish();
  if (ranges.some(({ first, last }) => first < 1 || last < first)) throw new ProtocolError('it has an empty range');
  return { boot, ranges };
}
