/** Writes TDMS segments, after NI's description of the format. */
const TYPES = {
  i16: [2, 2, 'Int16'],
  i32: [3, 4, 'Int32'],
  u8: [5, 1, 'Uint8'],
  u32: [7, 4, 'Uint32'],
  f32: [9, 4, 'Float32'],
  f64: [10, 8, 'Float64'],
  stamp: [0x44, 16, ''],
} as const;

export interface TdmsObject {
  /** `group/channel`. */
  name: string;
  type?: keyof typeof TYPES;
  /** Stamps are milliseconds since 1970. */
  values?: ArrayLike<number>;
  /** The layout is that of the segment before. */
  same?: boolean;
  /** Stored as DAQmx's 16-bit counts. */
  daqmx?: boolean;
  properties?: Record<string, string | number | Date>;
}

export function segment(
  objects: TdmsObject[],
  { big = false, interleaved = false, newList = true, metadata = true, chunks = 1 } = {},
): Buffer {
  const u64 = (value: bigint) => {
    const bytes = Buffer.alloc(8);
    bytes[big ? 'writeBigUInt64BE' : 'writeBigUInt64LE'](value);
    return bytes;
  };
  const one = (type: keyof typeof TYPES, value: number) => {
    if (type === 'stamp') {
      const since1904 = BigInt(value - Date.UTC(1904, 0, 1));
      const parts = [u64(((since1904 % 1000n) << 64n) / 1000n), u64(since1904 / 1000n)];
      return Buffer.concat(big ? parts.reverse() : parts);
    }
    const bytes = Buffer.alloc(TYPES[type][1]);
    new DataView(bytes.buffer)[`set${TYPES[type][2]}`](0, value, !big);
    return bytes;
  };
  const u32 = (...values: number[]) => values.map((value) => one('u32', value));
  const text = (value: string) => [...u32(Buffer.byteLength(value)), Buffer.from(value)];
  const stored = objects.filter(({ values }) => values);
  const indexOf = (object: TdmsObject) => {
    const { values, same, daqmx, type = 'f64' } = object;
    if (!values || same) return u32(same ? 0 : 0xffffffff);
    const count = u64(BigInt(values.length / chunks));
    if (!daqmx) return [...u32(20, TYPES[type][0], 1), count];
    return [
      ...u32(0x1269, 0xffffffff, 1),
      count,
      ...u32(1, 3, 0, 2 * stored.indexOf(object), 0, 0, 1, 2 * stored.length),
    ];
  };
  const described = objects.flatMap((object) => {
    const properties = Object.entries(object.properties ?? {});
    return [
      ...text(object.name.replace(/([^/]+)\/?/g, (_, name) => `/'${name.replaceAll("'", "''")}'`)),
      ...indexOf(object),
      ...u32(properties.length),
      ...properties.flatMap(([name, value]) => {
        if (typeof value === 'string') return [...text(name), ...u32(0x20), ...text(value)];
        const type = value instanceof Date ? 'stamp' : 'f64';
        return [...text(name), ...u32(TYPES[type][0]), one(type, Number(value))];
      }),
    ];
  });
  const head = Buffer.concat(metadata ? [...u32(objects.length), ...described] : []);
  const columns = stored.map(({ values, type = 'f64', daqmx }) =>
    Array.from(values, (v) => one(daqmx ? 'i16' : type, v)),
  );
  const share = (column: Buffer[], k: number) =>
    column.slice((k * column.length) / chunks, ((k + 1) * column.length) / chunks);
  const data = Buffer.concat(
    interleaved || stored[0]?.daqmx
      ? columns[0].flatMap((_, row) => columns.map((column) => column[row]))
      : Array.from({ length: chunks }, (_, k) => columns.flatMap((column) => share(column, k))).flat(),
  );
  const flags = Buffer.alloc(4);
  flags[0] =
    (metadata ? 2 + (newList ? 4 : 0) : 0) + (data.length > 0 ? 8 : 0) + (interleaved ? 32 : 0) + (big ? 64 : 0);
  const lengths = [head.length + data.length, head.length].map((length) => u64(BigInt(length)));
  return Buffer.concat([Buffer.from('TDSm'), flags, ...u32(4713), ...lengths, head, data]);
}

export const waveform = (unit: string, step: number, start?: string) => ({
  unit_string: unit,
  wf_increment: step,
  wf_start_time: new Date(start ?? '1904-01-01T00:00Z'),
});

/** DAQmx's scale `index`, fed by the one before it. */
export const scale = (index: number, type: string, settings: Record<string, number> = {}) => ({
  [`NI_Scale[${index}]_Scale_Type`]: type,
  ...Object.fromEntries(
    Object.entries({ Input_Source: index - 1, ...settings }).map(([name, value]) => [
      `NI_Scale[${index}]_${type}_${name}`,
      value,
    ]),
  ),
});
