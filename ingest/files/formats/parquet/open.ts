/** Apache Parquet: flat columns of numbers, switches and time stamps. */
import { type FileMetaData, parquetMetadata, parquetSchema, type SchemaElement, type SchemaTree } from 'hyparquet';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { InputError, messageOf, quote } from '../../../../core/errors.js';
import { errorAt, type TableFile } from '../../table.js';
import { DAY_US } from '../../time/calendar.js';
import { type ByteFile, damaged, withBytes } from '../binary/bytes.js';
import { channelTable } from '../binary/channel-table.js';
import type { BinaryChannel } from '../binary/channels.js';
import { type Decoder, decodeChunk } from './pages.js';

const MAX_FOOTER_BYTES = 50e6;
const TAIL_BYTES = 8;
const TIME_UNITS: Readonly<Record<string, string>> = { MILLIS: 'ms', MICROS: 'µs', NANOS: 'ns' };
const NAMES_TIME = /^(t|time|tiempo|zeit|elapsed)(\b|_)/i;

/** To microseconds since 1970. */
const PARSERS: Decoder['parsers'] = {
  ...DEFAULT_PARSERS,
  timestampFromMilliseconds: (ms) => Number(ms) * 1000,
  timestampFromMicroseconds: Number,
  timestampFromNanoseconds: (ns) => Number((ns + 500n) / 1000n),
  dateFromDays: (days) => days * DAY_US,
};

function guarded<T>(path: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw error instanceof InputError
      ? error
      : damaged(path, `it cannot be decoded as Parquet (${quote(messageOf(error))})`);
  }
}

function readFooter(file: ByteFile): FileMetaData {
  const refuse = (problem: string) => errorAt(file.path, null, null, problem);
  const tail = file.size >= TAIL_BYTES ? file.read(file.size - TAIL_BYTES, TAIL_BYTES) : Buffer.alloc(TAIL_BYTES);
  const mark = tail.toString('latin1', 4);
  if (mark === 'PARE') throw refuse("is an encrypted Parquet file, which benchcert doesn't read; save it unencrypted");
  if (mark !== 'PAR1')
    throw refuse('is a Parquet file cut short, and only its end says what its columns are; copy it again');
  const length = tail.readUInt32LE() + TAIL_BYTES;
  if (length > Math.min(file.size, MAX_FOOTER_BYTES)) throw damaged(file.path, `its footer claims ${length} bytes`);
  return parquetMetadata(new Uint8Array(file.read(file.size - length, length)).buffer, { geoparquet: false });
}

function meaningOf({ element, children }: SchemaTree): Pick<BinaryChannel, 'holds' | 'unit' | 'refusal'> {
  const { type, converted_type: old = '', logical_type: logical } = element;
  if (children.length > 0 || element.repetition_type === 'REPEATED') {
    return { refusal: "it holds lists or nested fields, which benchcert doesn't read; save them as plain columns" };
  }
  if (logical?.type === 'TIMESTAMP') return { holds: logical.isAdjustedToUTC ? 'stamps' : 'local-stamps' };
  if (type === 'INT96' || old.startsWith('TIMESTAMP')) return { holds: 'stamps' };
  if (old === 'DATE') return { holds: 'local-stamps' };
  if (logical?.type === 'TIME') return { unit: TIME_UNITS[logical.unit] };
  if (old.startsWith('TIME_')) return { unit: TIME_UNITS[old.slice('TIME_'.length)] };
  const isNumber = old === 'DECIMAL' || logical?.type === 'DECIMAL' || logical?.type === 'FLOAT16';
  return type?.endsWith('BYTE_ARRAY') && !isNumber ? { holds: 'text' } : {};
}

/** The library scales a decimal only by its older description. */
const withScale = (element: SchemaElement): SchemaElement =>
  element.logical_type?.type === 'DECIMAL'
    ? { ...element, converted_type: 'DECIMAL', scale: element.logical_type.scale }
    : element;

function readColumn(
  file: ByteFile,
  { row_groups }: FileMetaData,
  schemaPath: SchemaTree[],
  count: number,
): Float64Array {
  const element = withScale(schemaPath[1].element);
  const values = new Float64Array(count);
  let row = 0;
  for (const { columns, num_rows } of row_groups.filter(({ num_rows }) => num_rows > 0)) {
    const { meta_data: chunk, file_path } =
      columns.find(({ meta_data }) => meta_data?.path_in_schema[0] === element.name) ?? {};
    if (!chunk || file_path || chunk.type !== element.type)
      throw new Error(`column ${element.name} is not in this file`);
    if (chunk.codec === 'LZO')
      throw errorAt(file.path, null, null, "is compressed with LZO, which benchcert doesn't read; save it with Snappy");
    const bytes = file.read(
      Number(chunk.dictionary_page_offset || chunk.data_page_offset),
      Number(chunk.total_compressed_size),
      'a column',
    );
    const decoder = {
      pathInSchema: [element.name],
      type: chunk.type,
      element,
      schemaPath,
      codec: chunk.codec,
      parsers: PARSERS,
    };
    decodeChunk(bytes, decoder, values.subarray(row, row + Number(num_rows)));
    row += Number(num_rows);
  }
  return values;
}

function channelsOf(file: ByteFile): BinaryChannel[] {
  const { path } = file;
  const metadata = readFooter(file);
  const counts = metadata.row_groups.map(({ num_rows }) => Number(num_rows));
  const count = counts.reduce((sum, rows) => sum + rows, 0);
  if (counts.some((rows) => !(rows >= 0)) || count !== Number(metadata.num_rows))
    throw damaged(path, 'its counts of rows disagree');
  const root = parquetSchema(metadata);
  const channels = root.children.map(
    (column): BinaryChannel => ({
      name: String(column.element.name),
      count,
      ...meaningOf(column),
      load: () => withBytes(path, (again) => guarded(path, () => readColumn(again, metadata, [root, column], count))),
    }),
  );
  // A data frame's index of time stamps may have any name, or none.
  const stamps = channels.filter(({ holds }) => holds === 'stamps' || holds === 'local-stamps');
  const [time] = stamps;
  if (stamps.length !== 1 || /^(date|fecha)$/i.test(time.name) || channels.some(({ name }) => NAMES_TIME.test(name)))
    return channels;
  return channels.map((channel) => (channel === time ? channel : { ...channel, time }));
}

export const openParquet = async (path: string): Promise<TableFile> =>
  channelTable({
    path,
    format: 'Parquet',
    channels: await withBytes(path, (file) => guarded(path, () => channelsOf(file))),
  });
