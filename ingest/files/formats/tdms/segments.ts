/** Walks a file's segments. Nothing is kept of those passed, so memory doesn't grow with their number. */
import { quote } from '../../../../core/errors.js';
import { errorAt } from '../../table.js';
import { type ByteFile, damaged, Fields } from '../binary/bytes.js';
import { MAX_CHANNELS } from '../binary/channel-table.js';
import { type Chunk, chunkOf, cutChunk, shortChunk } from './layout.js';
import { type Entry, readEntries, type Storage } from './metadata.js';

const LEAD_IN_BYTES = 28;
const MAX_METADATA_BYTES = 64e6;
/** The channels, a group for each, and the file itself. */
const MAX_OBJECTS = 2 * MAX_CHANNELS + 1;
const TAG = Buffer.from('TDSm').readUInt32LE();
const HAS = { metadata: 2, newList: 4, data: 8, interleaved: 32, bigEndian: 64 } as const;
const VERSIONS = [4711, 4712, 4713];

/** A chunk that comes `repeats` times from `offset`. */
export interface Stretch {
  readonly offset: number;
  readonly chunk: Chunk;
  readonly repeats: number;
  readonly little: boolean;
}

export interface Visitor {
  entry?(entry: Entry): void;
  data(stretch: Stretch): void;
  /** The file ends within `whole`, of which there is only `part`. */
  lost?(whole: Chunk, part: Chunk): void;
}

/** The objects that have data, in order. A segment says only how that differs from the one before. */
class ObjectList {
  private readonly latest = new Map<string, Storage | undefined>();
  private readonly listed = new Map<string, Storage | undefined>();
  private known: { chunk: Chunk; interleaved: boolean } | undefined;

  constructor(private readonly file: string) {}

  clear(): void {
    this.listed.clear();
    this.known = undefined;
  }

  update({ path, storage }: Entry): void {
    const last = typeof storage === 'string' ? this.latest.get(path) : storage;
    if (storage === 'as before' && !this.latest.has(path)) {
      throw damaged(this.file, `${quote(path)} refers to a segment that isn't there`);
    }
    this.latest.set(path, last);
    if (this.latest.size > MAX_OBJECTS) {
      const problem = `has more than the limit of ${MAX_CHANNELS} channels; export only those needed`;
      throw errorAt(this.file, null, null, problem);
    }
    const now = storage === 'none' ? undefined : last;
    if (this.listed.get(path) !== now) this.known = undefined;
    this.listed.set(path, now);
  }

  chunk(interleaved: boolean): Chunk {
    if (this.known?.interleaved === interleaved) return this.known.chunk;
    const stored: [string, Storage][] = [];
    for (const [path, storage] of this.listed) if (storage?.count) stored.push([path, storage]);
    this.known = { chunk: chunkOf(this.file, stored, interleaved), interleaved };
    return this.known.chunk;
  }
}

/** Visits the first `size` bytes, which a logger may since have added to. Returns whether they are cut short. */
export function walkSegments(file: ByteFile, size: number, visitor: Visitor): boolean {
  const { path } = file;
  const list = new ObjectList(path);
  let at = 0;
  const overrun = () => damaged(path, `the segment at byte ${at} claims more than it holds`);
  while (at < size) {
    if (at + LEAD_IN_BYTES > size) return true;
    const leadIn = file.read(at, LEAD_IN_BYTES);
    const [tag, flags] = [leadIn.readUInt32LE(0), leadIn.readUInt32LE(4)];
    // A power cut leaves zeros where the next segment was to be.
    if (tag === 0 && flags === 0) return true;
    if (tag !== TAG) throw damaged(path, `no segment starts at byte ${at}`);
    const little = !(flags & HAS.bigEndian);
    const fields = new Fields(leadIn.subarray(8), little, overrun);
    const [version, length, metadataBytes] = [fields.u32(), fields.u64(), fields.u64()];
    if (!VERSIONS.includes(version)) {
      throw errorAt(path, null, null, `is TDMS of the unknown version ${version}; save it as TDMS 2.0`);
    }
    const start = at + LEAD_IN_BYTES;
    const offset = start + metadataBytes;
    if (metadataBytes > length) throw overrun();
    if (offset > size) return true;
    if (metadataBytes > MAX_METADATA_BYTES) {
      const problem = `a segment's properties are over the limit of ${MAX_METADATA_BYTES / 1e6} MB; export it with fewer`;
      throw errorAt(path, null, null, problem);
    }
    if (flags & HAS.metadata) {
      if (flags & HAS.newList) list.clear();
      for (const entry of readEntries(path, new Fields(file.read(start, metadataBytes), little, overrun))) {
        list.update(entry);
        visitor.entry?.(entry);
      }
    }
    // A writer that crashed leaves the length at its largest value.
    const cut = start + length > size;
    const bytes = Math.min(start + length, size) - offset;
    if (flags & HAS.data && bytes > 0) {
      const chunk = list.chunk(Boolean(flags & HAS.interleaved));
      if (chunk.bytes === 0) throw damaged(path, `the segment at byte ${at} has data of no channel`);
      const repeats = Math.floor(bytes / chunk.bytes);
      const rest = bytes - repeats * chunk.bytes;
      if (repeats > 0) visitor.data({ offset, chunk, repeats, little });
      if (rest > 0) {
        const part = cut ? cutChunk(chunk, rest) : shortChunk(path, chunk, rest);
        visitor.data({ offset: offset + bytes - rest, chunk: part, repeats: 1, little });
        if (cut) visitor.lost?.(chunk, part);
      }
    }
    if (cut) return true;
    at = start + length;
  }
  return false;
}
