/** Decodes a column a page at a time. The library believes every size that it reads, so each is checked first. */
import { brotliDecompressSync, crc32, gunzipSync } from 'node:zlib';
import type { Compressors } from 'hyparquet';
import { parquetHeader, readPage } from 'hyparquet/src/column.js';
import { convert } from 'hyparquet/src/convert.js';
import { decompressPage } from 'hyparquet/src/datapage.js';
import { readVarInt } from 'hyparquet/src/thrift.js';
import { decompressLz4, decompressLz4Raw, decompressZstd } from 'hyparquet-compressors';

export type Decoder = Parameters<typeof readPage>[2];
type Header = ReturnType<typeof parquetHeader>;

const MAX_PAGE_BYTES = 256e6;
const MAX_PAGE_VALUES = 20e6;
/** Writers fill up the last run of a page. */
const RUN_PADDING = 4096;
const MAX_DELTA_BLOCK = 1 << 20;

const COMPRESSORS: Compressors = {
  GZIP: (packed, maxOutputLength) => gunzipSync(packed, { maxOutputLength }),
  BROTLI: (packed, maxOutputLength) => brotliDecompressSync(packed, { maxOutputLength }),
  ZSTD: (packed, length) => decompressZstd(packed, new Uint8Array(length)),
  LZ4: decompressLz4,
  LZ4_RAW: decompressLz4Raw,
};

const readerOf = (bytes: Uint8Array) => ({
  view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
  offset: 0,
});

function checked(number: number | undefined, most: number, what: string): number {
  if (number !== undefined && Number.isInteger(number) && number >= 0 && number <= most) return number;
  throw new Error(`a page claims ${number} ${what}, where the most is ${most}`);
}

/** Runs of one value, or of packed groups of eight. The page may hold fewer than `count`, as nulls take no room. */
function checkRuns(bytes: Uint8Array, width: number, count: number): void {
  const reader = readerOf(bytes);
  for (let seen = 0; seen < count && reader.offset < bytes.length; ) {
    const head = readVarInt(reader) >>> 0;
    const [packed, length] = [head & 1, head >>> 1];
    seen += checked(packed ? length * 8 : length, count - seen + RUN_PADDING, 'values in a run');
    reader.offset += packed ? length * width : Math.ceil(width / 8);
  }
}

function checkValues(bytes: Uint8Array, encoding: string, count: number): void {
  if (bytes.length === 0) return;
  if (encoding.endsWith('_DICTIONARY')) checkRuns(bytes.subarray(1), checked(bytes[0], 32, 'bits'), count);
  else if (encoding === 'RLE') checkRuns(bytes.subarray(4), 1, count);
  else if (encoding.startsWith('DELTA')) {
    const reader = readerOf(bytes);
    const block = checked(readVarInt(reader), MAX_DELTA_BLOCK, 'values in a block');
    checked(readVarInt(reader), block, 'parts of a block');
  }
}

/** Gives the page's data unpacked, once its counts are known to fit in the `left` rows. */
function unpackChecked(stored: Uint8Array, header: Header, { codec, element }: Decoder, left: number): Uint8Array {
  const length = checked(header.uncompressed_page_size, MAX_PAGE_BYTES, 'bytes');
  const { data_page_header: first, data_page_header_v2: second, dictionary_page_header: dictionary } = header;
  const unpack = (skip: number) =>
    length === skip ? new Uint8Array() : decompressPage(stored.subarray(skip), length - skip, codec, COMPRESSORS);
  if (header.crc !== undefined && header.crc >>> 0 !== crc32(stored)) throw new Error('a page fails its checksum');
  if (header.type === 'DICTIONARY_PAGE') {
    checked(dictionary?.num_values, Math.min(MAX_PAGE_VALUES, length * 8), 'values');
    return unpack(0);
  }
  const optional = element.repetition_type !== 'REQUIRED';
  const count = checked(
    (header.type === 'DATA_PAGE' ? first : second)?.num_values,
    Math.min(left, MAX_PAGE_VALUES),
    'values',
  );
  if (header.type === 'DATA_PAGE' && first) {
    const page = unpack(0);
    if (optional) checkRuns(page.subarray(4), 1, count);
    checkValues(page.subarray(optional ? 4 + readerOf(page).view.getUint32(0, true) : 0), first.encoding, count);
    return page;
  }
  checked(second?.num_nulls, count, 'nulls');
  checked(second?.repetition_levels_byte_length, 0, 'bytes of repetition');
  const levels = checked(second?.definition_levels_byte_length, Math.min(length, stored.length), 'bytes of levels');
  if (optional) checkRuns(stored, 1, count);
  const page = second?.is_compressed === false ? stored.subarray(levels) : unpack(levels);
  checkValues(page, second?.encoding ?? '', count);
  return page;
}

/** Fills `values` from one row group's chunk of a column. A null is NaN. */
export function decodeChunk(chunk: Uint8Array, decoder: Decoder, values: Float64Array): void {
  const reader = readerOf(chunk);
  let dictionary: ReturnType<typeof convert> | undefined;
  for (let row = 0; row < values.length; ) {
    const header = parquetHeader(reader);
    const length = checked(header.compressed_page_size, chunk.length - reader.offset, 'bytes');
    const stored = chunk.subarray(reader.offset, reader.offset + length);
    const page = unpackChecked(stored, header, decoder, values.length - row);
    const unpacked = { ...decoder, compressors: { [decoder.codec]: () => page } };
    const { data = [] } = readPage(reader, header, unpacked, dictionary, undefined, 0);
    if (header.type === 'DICTIONARY_PAGE') dictionary = convert(data, decoder);
    else if (!dictionary && (header.data_page_header ?? header.data_page_header_v2)?.encoding.endsWith('_DICTIONARY'))
      throw new Error('a dictionary is missing');
    else for (const value of data) values[row++] = Number(value ?? Number.NaN);
  }
}
