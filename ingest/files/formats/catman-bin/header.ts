/** The header of catman's binary file, after HBM's table of the format. The channels' data follow it, one by one. */
import { errorAt } from '../../table.js';
import { type ByteFile, damaged, Fields } from '../binary/bytes.js';

const RESERVE_STRINGS = 32;
/** In a channel's extended header. */
const EXPORT_FORMAT_AT = 140;
const SAMPLE_BYTES = [8, 4, 2];
/** Two-byte samples follow their minimum and maximum. */
export const RANGE_BYTES = 16;

export interface CatmanChannel {
  readonly name: string;
  readonly unit: string;
  readonly numeric: boolean;
  /** As the header claims. */
  readonly count: number;
  readonly sampleBytes: number;
  /** Of its first sample. */
  readonly offset: number;
  /** In days since 30 December 1899, by the local clock. */
  readonly began: number;
  /** In seconds; 0 where there is none. */
  readonly step: number;
}

const readText = (fields: Fields) => fields.take(fields.u16()).toString('latin1').replaceAll('\0', '').trim();

function readChannel(path: string, fields: Fields, offset: number): CatmanChannel {
  const count = fields.u32();
  const [name, unit] = [readText(fields), readText(fields), readText(fields)];
  const [format, width, date] = [fields.u16(), fields.u16(), fields.f64()];
  const extended = fields.take(fields.u32());
  const numeric = format === 0 || format === 4;
  const sampleBytes = numeric ? SAMPLE_BYTES[extended[EXPORT_FORMAT_AT] ?? 0] : width;
  if (sampleBytes === undefined) throw damaged(path, 'a channel has an unknown precision');
  const [began, stepMs] = extended.length >= 16 ? [extended.readDoubleLE(0), extended.readDoubleLE(8)] : [date, 0];
  const start = offset + (numeric && sampleBytes === 2 ? RANGE_BYTES : 0);
  return { name, unit, numeric, count, sampleBytes, offset: start, began: began || date, step: stepMs / 1000 };
}

export function readHeader(file: ByteFile): CatmanChannel[] {
  const { path } = file;
  let offset = file.read(2, 4).readUInt32LE();
  if (offset > file.size) throw errorAt(path, null, null, 'is cut short before its first sample; copy it again');
  const fields = new Fields(file.read(0, offset, 'the header'), true, () => damaged(path, 'its header is incomplete'));
  fields.skip(6);
  readText(fields);
  const [dataEnd] = Array.from({ length: RESERVE_STRINGS }, () => readText(fields));
  const [count, reserved] = [fields.u16(), fields.u32()];
  const places = Array.from({ length: count }, () => fields.u32());
  if (fields.u32() > 1) {
    throw errorAt(path, null, null, "is a compressed catman file, which benchcert doesn't read; save it uncompressed");
  }
  const channels = places.map((place) => {
    if (place < fields.at) throw damaged(path, 'its channels overlap');
    fields.skip(place - fields.at);
    const channel = readChannel(path, fields, offset);
    offset = channel.offset + channel.count * channel.sampleBytes;
    return channel;
  });
  if (reserved > 0 && channels.some((channel) => channel.count !== reserved)) {
    throw errorAt(
      path,
      null,
      null,
      "is in catman's append mode, which benchcert doesn't read; save it again in catman",
    );
  }
  if (/^[1-9]\d*$/.test(dataEnd) && Number(dataEnd) !== offset) {
    throw damaged(path, 'its data are not the size that its channels claim');
  }
  return channels;
}
