/** Writes small MDF 4 files, block by block. A link is the number that a block's writer returns. */
import { deflateSync } from 'node:zlib';

const SIZES = { B: 1, H: 2, I: 4, Q: 8, d: 8 };

/** As Python's `struct.pack`, little-endian. Values left out are zero. */
export const pack = (codes: string, ...values) =>
  Buffer.concat(
    [...codes].map((code, k) => {
      const bytes = Buffer.alloc(8);
      if (code === 'd') bytes.writeDoubleLE(values[k] ?? 0);
      else bytes.writeBigInt64LE(BigInt(values[k] ?? 0));
      return bytes.subarray(0, SIZES[code]);
    }),
  );

export const START = '2024-03-05T10:00:00.000Z';
const blockOf = (kind, links, data) =>
  Buffer.concat([
    Buffer.from(`##${kind}\0\0\0\0`),
    pack(`QQ${'Q'.repeat(links.length)}`, 24 + 8 * links.length + data.length, links.length, ...links),
    data,
  ]);

export class Mdf {
  private readonly blocks: Buffer[] = [];
  private size = 168;

  block(kind: string, links: number[], data = Buffer.alloc(0)): number {
    const at = this.size;
    this.blocks.push(blockOf(kind, links, data));
    this.size += this.blocks.at(-1).length;
    return at;
  }

  text = (text?: string) => (text ? this.block('TX', [], Buffer.from(`${text}\0`)) : 0);

  conversion = (type: number, values: number[], { references = [], unit = '' } = {}) =>
    this.block(
      'CC',
      [0, this.text(unit), 0, 0, ...references],
      pack(`BBHHHdd${'d'.repeat(values.length)}`, type, 0, 0, references.length, values.length, 0, 0, ...values),
    );

  deflated(plain: Buffer, columns = 0): number {
    const rows = columns && Math.floor(plain.length / columns);
    const turned = plain.map((byte, k) =>
      k < rows * columns ? plain[(k % rows) * columns + Math.floor(k / rows)] : byte,
    );
    const packed = deflateSync(turned);
    return this.block(
      'DZ',
      [],
      Buffer.concat([
        Buffer.from('DT'),
        pack('BBIQQ', columns ? 1 : 0, 0, columns, plain.length, packed.length),
        packed,
      ]),
    );
  }

  group({ id = 0, count, bytes, invalidation = 0, flags = 0, next = 0 }, channels): number {
    const first = channels.reduceRight(
      (after, { name, unit, type = 0, data = 0, offset = 0, shift = 0, bits = 8, conversion = 0, invalidBit }) =>
        this.block(
          'CN',
          [after, 0, this.text(name), 0, conversion, 0, this.text(unit), 0],
          pack(
            'BBBBIIIIIdddddd',
            type,
            type === 2 || type === 3 ? 1 : 0,
            data,
            shift,
            offset,
            bits,
            invalidBit === undefined ? 0 : 2,
            invalidBit,
          ),
        ),
      0,
    );
    return this.block('CG', [next, first, 0, 0, 0, 0], pack('QQHHIII', id, count, flags, 0, 0, bytes, invalidation));
  }

  /** With the data group as the last block but one, and `last` after it, where a logger would write its data. */
  finish(group: number, { data = 0, idBytes = 0, last = undefined }): Buffer {
    const first = this.block('DG', [0, group, last ? this.size + 64 : data, 0], pack('Q', idBytes));
    if (last) this.block('DT', [], last);
    const id = Buffer.concat([Buffer.from('MDF     4.10    test    '), pack('IH', 0, 410)], 64);
    return Buffer.concat([
      id,
      blockOf('HD', [first, 0, 0, 0, 0, 0], pack('QQdd', BigInt(Date.parse(START)) * 1_000_000n)),
      ...this.blocks,
    ]);
  }
}

export const TIME = { name: 't', unit: 's', type: 2, data: 4, bits: 64 };

/** Four speeds, 0.5 s apart: 10, 9, one marked invalid, and 7 m/s. `store` writes the records and returns their link. */
export function sortedMdf(store?: (file: Mdf, records: Buffer) => number): Buffer {
  const file = new Mdf();
  const records = Buffer.concat([22, 20, 18, 16].map((raw, k) => pack('dHB', k / 2, raw, k === 2 ? 8 : 1)));
  const speed = {
    name: 'speed',
    offset: 8,
    bits: 16,
    invalidBit: 3,
    conversion: file.conversion(1, [-1, 0.5], { unit: 'm/s' }),
  };
  const group = file.group({ count: 4, bytes: 10, invalidation: 1 }, [TIME, speed]);
  return file.finish(group, store ? { data: store(file, records) } : { last: records });
}

/** Records that span a plain, a deflated and a transposed block, in two lists. */
export const listedMdf = () =>
  sortedMdf((file, records) => {
    const second = file.block('DL', [0, file.deflated(records.subarray(17), 11)], pack('II', 0, 1));
    const first = file.block(
      'DL',
      [second, file.block('DT', [], records.subarray(0, 5)), file.deflated(records.subarray(5, 17))],
      pack('II', 0, 2),
    );
    return file.block('HL', [first], pack('Q'));
  });

/** A speed with its own times, a pressure at 10 Hz by a virtual master, and text records among them. */
export function unsortedMdf(): Buffer {
  const file = new Mdf();
  const texts = file.group({ id: 3, count: 1, bytes: 0, flags: 1 }, []);
  const slow = file.group({ id: 2, count: 2, bytes: 1, next: texts }, [
    { name: 't', type: 3, bits: 0, conversion: file.conversion(1, [0, 0.1]) },
    { name: 'brake_pressure', unit: 'Pa' },
  ]);
  const fast = file.group({ id: 1, count: 3, bytes: 9, next: slow }, [TIME, { name: 'speed', unit: 'm/s', offset: 8 }]);
  const records = [
    pack('BdB', 1, 0.01, 5),
    pack('BB', 2, 70),
    pack('BIH', 3, 2, 65),
    pack('BdB', 1, 0.03, 4),
    pack('BB', 2, 80),
    pack('BdB', 1, 0.07, 3),
  ];
  return file.finish(fast, { idBytes: 1, last: Buffer.concat(records) });
}
