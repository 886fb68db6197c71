/** ASAM MDF 4: data groups hold channel groups, and each of those has its own times. */
import { errorAt, type TableFile } from '../../table.js';
import { type ByteFile, withBytes } from '../binary/bytes.js';
import { channelTable } from '../binary/channel-table.js';
import type { BinaryChannel, ChannelFile } from '../binary/channels.js';
import { Blocks } from './blocks.js';
import { type DataGroup, extentsAt, walk } from './records.js';
import { type Decode, type Signal, signalsAt } from './signals.js';

const ID_BYTES = 64;
const GROUP_FLAG = { variableLength: 1, remoteMaster: 8 };
const UNFINISHED = { lastLength: 4, lastList: 16 };
const LOCAL_TIME = 1;
/** No bench samples less often. Some programs write nanoseconds and call them seconds. */
const MAX_STEP_S = 3600;
const FIRST_RECORDS = 16;

interface Group {
  readonly data: DataGroup;
  readonly id: number;
  readonly name: string;
  readonly count: number;
  readonly signals: readonly Signal[];
}

interface Wanted {
  readonly group: Group;
  readonly decode?: Decode;
}

/** One pass over each data group, however many of its channels are wanted. */
function decodeAll(file: ByteFile, wanted: readonly Wanted[], most = Infinity): Float64Array[] {
  const columns = wanted.map(({ group, decode }) => ({
    group,
    decode,
    values: new Float64Array(Math.min(group.count, most)).fill(Number.NaN),
  }));
  for (const data of new Set(wanted.map(({ group }) => group.data))) {
    const byId = new Map<number, { index: number; columns: typeof columns }>();
    for (const column of columns.filter(({ group, values }) => group.data === data && values.length > 0)) {
      const reading = byId.get(column.group.id) ?? { index: 0, columns: [] };
      reading.columns.push(column);
      byId.set(column.group.id, reading);
    }
    walk(file, data, (id, bytes, at) => {
      const reading = byId.get(id);
      if (!reading) return byId.size === 0;
      const index = reading.index++;
      for (const { decode, values } of reading.columns) if (decode) values[index] = decode(bytes, at, index);
      if (reading.index === reading.columns[0].values.length) byId.delete(id);
      return byId.size === 0;
    });
  }
  return columns.map(({ values }) => values);
}

/** How many whole records of each kind there are, whatever the file claims. */
function countRecords(blocks: Blocks, data: DataGroup): Map<number, number> {
  const counts = new Map<number, number>();
  if (data.idBytes > 0) {
    if (walk(blocks.file, data, (id) => void counts.set(id, (counts.get(id) ?? 0) + 1))) blocks.cut = true;
    return counts;
  }
  const bytes = data.extents.reduce((sum, { length }) => sum + length, 0);
  for (const [id, length] of data.lengths) counts.set(id, length ? Math.floor(bytes / length) : 0);
  return counts;
}

function groupsOf(blocks: Blocks, first: number | undefined, unfinished: number): Group[] {
  const refuse = (problem: string) => errorAt(blocks.file.path, null, null, problem);
  const all = [...blocks.list(first, 'DG')].map(({ links, fields }) => {
    const groups = [...blocks.list(links[1], 'CG')].map(({ links, fields }) => {
      const [id, claimed, flags] = [fields.u64(), fields.u64(), fields.u16()];
      fields.skip(6);
      const shape = { dataBytes: fields.u32(), invalidationBytes: fields.u32() };
      if (flags & GROUP_FLAG.remoteMaster)
        throw refuse("stores its channels by columns (MDF 4.20), which benchcert doesn't read; save it as MDF 4.10");
      const length = flags & GROUP_FLAG.variableLength ? null : shape.dataBytes + shape.invalidationBytes;
      return {
        id,
        claimed,
        length,
        name: blocks.text(links[2]) ?? '',
        signals: length === null ? [] : signalsAt(blocks, links[1], shape),
      };
    });
    return { link: links[2], idBytes: fields.u8(), groups };
  });
  const isQuantity = ({ isTime, isFrame }: Signal) => !isTime && !isFrame;
  const signals = all.flatMap(({ groups }) => groups.flatMap(({ signals }) => signals));
  if (signals.some(({ isFrame }) => isFrame) && !signals.some(isQuantity)) {
    throw refuse(
      'is a raw bus log (CAN, LIN or the like), with frames and no signals; decode it with its DBC file in asammdf or CANape, and save that as MDF 4',
    );
  }
  const open = (unfinished & UNFINISHED.lastLength) !== 0;
  if (unfinished & UNFINISHED.lastList || (open && (all.length > 1 || blocks.header(all[0]?.link)?.kind !== 'DT'))) {
    throw refuse('is an MDF file that its logger never finalised; open it in asammdf or CANape and save it again');
  }
  return all.flatMap(({ link, idBytes, groups }) => {
    if (!groups.some(({ signals }) => signals.some(isQuantity))) return [];
    const lengths = new Map(groups.map(({ id, length }) => [id, length]));
    if (![0, 1, 2, 4, 8].includes(idBytes) || lengths.size < groups.length || (idBytes === 0 && groups.length > 1)) {
      throw blocks.damaged('the records of its groups cannot be told apart');
    }
    const data = { idBytes, lengths, extents: extentsAt(blocks, link, open) };
    const counts = countRecords(blocks, data);
    return groups.flatMap(({ id, name, claimed, signals }) => {
      const count = counts.get(id) ?? 0;
      if (count < claimed) blocks.cut = true;
      return count > 0 && signals.some(isQuantity)
        ? [{ data, id, name, count, signals: signals.filter(({ isFrame }) => !isFrame) }]
        : [];
    });
  });
}

function describe(file: ByteFile): ChannelFile {
  const { path } = file;
  const id = file.read(0, ID_BYTES, 'the header');
  const version = /^[\d.]+/.exec(id.toString('latin1', 8, 16))?.[0] ?? '';
  if (!version.startsWith('4.'))
    throw errorAt(
      path,
      null,
      null,
      `is an MDF ${version} file, and benchcert reads MDF 4; convert it, with asammdf or CANape`,
    );
  const blocks = new Blocks(file);
  const finalised = id.toString('latin1', 0, 3) === 'MDF';
  const header = blocks.block(ID_BYTES, 'HD');
  if (!header) throw blocks.damaged('it ends within its header');
  const us = Number(header.fields.take(8).readBigUInt64LE() / 1000n);
  header.fields.skip(4);
  const isLocal = (header.fields.u8() & LOCAL_TIME) !== 0;
  const groups = groupsOf(blocks, header.links[0], finalised ? 0 : id.readUInt16LE(60));
  if (groups.length === 0 && blocks.cut)
    throw errorAt(
      path,
      null,
      null,
      'is cut short before its first sample, or before the part that describes its channels; copy it again',
    );

  const sources = new Map<BinaryChannel, Wanted>();
  const loadTogether = (some: readonly BinaryChannel[]) =>
    withBytes(path, (again) =>
      decodeAll(
        again,
        some.flatMap((one) => sources.get(one) ?? []),
      ),
    );
  const masters = groups.map(({ signals }) => signals.find(({ isTime }) => isTime));
  const firstTimes = decodeAll(
    file,
    groups.map((group, k) => ({ group, decode: masters[k]?.decode })),
    FIRST_RECORDS,
  );
  let doubt = '';
  for (const [k, group] of groups.entries()) {
    const add = ({ name, unit, holds, refusal, decode }: Signal, time?: BinaryChannel) => {
      const channel: BinaryChannel = {
        name,
        unit,
        holds,
        refusal,
        time,
        group: group.name ? `${group.name} (${k + 1})` : `group ${k + 1}`,
        count: group.count,
        startUs: isLocal ? undefined : us,
        load: async () => (await loadTogether([channel]))[0],
      };
      sources.set(channel, { group, decode });
      return channel;
    };
    const [master, times] = [masters[k], firstTimes[k]];
    const step = Math.min(...times.subarray(1).map((time, before) => time - times[before]));
    const doubtful = master?.unit === 's' && times.length > 1 && step > MAX_STEP_S;
    if (doubtful) doubt = `; its time is labelled s but steps by ${Math.round(step)} or more, so that unit is not used`;
    const time = master && add(doubtful ? { ...master, unit: undefined } : master);
    for (const signal of group.signals) if (signal !== master) add(signal, doubtful ? undefined : time);
  }
  const start = isLocal && us > 0 ? new Date(us / 1000).toISOString().slice(0, -1) : undefined;
  return {
    path,
    format: `ASAM MDF ${version}${doubt}`,
    channels: [...sources.keys()],
    start,
    cut: blocks.cut || !finalised,
    loadTogether,
  };
}

export const openMdf = async (path: string): Promise<TableFile> => channelTable(await withBytes(path, describe));
