// Walks a JPEG's coded data (ITU-T T.81, annexes F and G) to see that every block is there. It makes no pixels.
import { damaged } from './picture.js';

/** A Huffman table as the file gives it: how many codes have each length from 1 to 16, then their symbols. */
export type Table = Uint8Array;

export interface Component {
  readonly id: number;
  /** Its blocks in one unit of an interleaved scan. */
  readonly perUnit: number;
  /** Its blocks in a scan of its own. */
  readonly blocks: number;
  /** For a progressive image: which coefficients earlier scans have set. */
  set?: Uint8Array;
}

export interface Scan {
  readonly parts: readonly { readonly component: Component; readonly dc?: Table; readonly ac?: Table }[];
  readonly units: number;
  readonly progressive: boolean;
  /** The first and last coefficient that it codes. */
  readonly from: number;
  readonly to: number;
  readonly refines: boolean;
  /** Units between restart markers; 0 for none. */
  readonly interval: number;
}

/** Some cameras leave a few bytes after the last block. */
const SLACK_BYTES = 16;

class Bits {
  private byte = 0;
  private left = 0;

  constructor(
    private readonly data: Buffer,
    public at: number,
  ) {}

  read(count: number): number {
    let value = 0;
    for (let i = 0; i < count; i++) {
      if (this.left === 0) {
        this.byte = this.data[this.at++];
        if (this.at > this.data.length || (this.byte === 0xff && this.data[this.at++] !== 0))
          throw damaged('part of the image is missing');
        this.left = 8;
      }
      value = (value << 1) | ((this.byte >> --this.left) & 1);
    }
    return value;
  }

  symbol(table: Table | undefined): number {
    for (let length = 0, code = 0, index = 16; table && length < 16; length++) {
      code = (code << 1) | this.read(1);
      if (code < table[length]) return table[index + code];
      code -= table[length];
      index += table[length];
    }
    throw damaged('its data cannot be decoded');
  }

  /** Moves on to the next marker, and gives its code. */
  marker(): number {
    const { data } = this;
    let stray = 0;
    for (this.left = 0; this.at + 1 < data.length; this.at++) {
      if (data[this.at] === 0xff && data[this.at + 1] !== 0 && data[this.at + 1] !== 0xff) return data[this.at + 1];
      if (data[this.at] !== 0 && data[this.at] !== 0xff && ++stray > SLACK_BYTES) throw damaged('it has stray data');
    }
    throw damaged('it is cut short');
  }
}

/** One block's AC coefficients. `skipping` counts the blocks that an end-of-band run still covers; it gives the new count. */
function walkBand(bits: Bits, scan: Scan, ac: Table | undefined, skipping: number, set?: Uint8Array, base = 0): number {
  const { to, refines, progressive } = scan;
  let [k, run] = [Math.max(1, scan.from), skipping];
  while (run === 0 && k <= to) {
    const symbol = bits.symbol(ac);
    const size = symbol & 15;
    let zeros = symbol >> 4;
    if (size === 0 && zeros < 15) {
      run = progressive ? (1 << zeros) + bits.read(zeros) : 1;
      break;
    }
    bits.read(size);
    if (!refines) k += zeros;
    // A coefficient that is set already takes one bit, and does not count among the zeros.
    else for (; k <= to && (set?.[base + k] || zeros-- > 0); k++) bits.read(set?.[base + k] ?? 0);
    if (size > 0 && k > to) throw damaged('its data cannot be decoded');
    if (size > 0 && set) set[base + k] = 1;
    k++;
  }
  if (refines && set) for (; k <= to; k++) if (set[base + k]) bits.read(1);
  return Math.max(0, run - 1);
}

/** Gives the place of the marker that follows the scan. */
export function walkScan(data: Buffer, start: number, scan: Scan): number {
  const { parts, units, progressive, from, to, refines, interval } = scan;
  const bits = new Bits(data, start);
  let skipping = 0;
  for (let unit = 0; unit < units; unit++) {
    if (interval > 0 && unit > 0 && unit % interval === 0) {
      if (bits.marker() !== 0xd0 + ((unit / interval - 1) % 8)) throw damaged('part of the image is missing');
      bits.at += 2;
      skipping = 0;
    }
    for (const { component, dc, ac } of parts) {
      for (let block = parts.length > 1 ? component.perUnit : 1; block > 0; block--) {
        if (from === 0) bits.read(refines ? 1 : bits.symbol(dc));
        if (to === 0) continue;
        if (progressive) component.set ??= new Uint8Array(64 * component.blocks);
        skipping = walkBand(bits, scan, ac, skipping, component.set, 64 * unit);
      }
    }
  }
  // Some encoders end on a restart marker.
  while ((bits.marker() & 0xf8) === 0xd0) bits.at += 2;
  return bits.at;
}
