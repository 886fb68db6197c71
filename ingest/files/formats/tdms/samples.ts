/** The second pass over a file: the stored values of the channels wanted, and of no others. */
import { errorAt } from '../../table.js';
import type { ByteFile } from '../binary/bytes.js';
import type { Block } from './layout.js';
import { walkSegments } from './segments.js';

const PIECE_BYTES = 1 << 20;
/** Anything shorter is cheaper through the file's own window. */
const SMALL_BYTES = 1 << 12;

/** `counts` gives each wanted channel's length, by its path. */
export function readSamples(file: ByteFile, size: number, counts: ReadonlyMap<string, number>) {
  const wanted = new Map([...counts].map(([path, count]) => [path, { values: new Float64Array(count), filled: 0 }]));
  const scratch = Buffer.allocUnsafe(PIECE_BYTES);

  function readBlock({ rowBytes, lanes }: Block, offset: number, rows: number, little: boolean): void {
    const step = Math.max(1, Math.floor(PIECE_BYTES / rowBytes));
    for (let row = 0; row < rows; row += step) {
      const length = Math.min(step, rows - row) * rowBytes;
      const from = offset + row * rowBytes;
      const fits = length > SMALL_BYTES && length <= PIECE_BYTES;
      const bytes = fits ? file.fill(scratch.subarray(0, length), from) : file.read(from, length);
      const view = new DataView(bytes.buffer, bytes.byteOffset, length);
      for (const { path, storage, at } of lanes) {
        const target = wanted.get(path);
        const { read } = storage.type;
        if (!target || !read) continue;
        const { values } = target;
        let { filled } = target;
        for (let place = at; place < length; place += rowBytes) values[filled++] = read(view, place, little);
        target.filled = filled;
      }
    }
  }

  walkSegments(file, size, {
    data({ offset, chunk, repeats, little }) {
      for (const block of chunk.blocks) {
        if (!block.lanes.some(({ path }) => wanted.has(path))) continue;
        if (chunk.blocks.length === 1) readBlock(block, offset, block.rows * repeats, little);
        else
          for (let k = 0; k < repeats; k++) readBlock(block, offset + k * chunk.bytes + block.at, block.rows, little);
      }
    },
  });
  if ([...wanted.values()].some(({ values, filled }) => filled !== values.length)) {
    throw errorAt(file.path, null, null, 'changed while it was read; try again once it is closed');
  }
  return new Map([...wanted].map(([path, { values }]) => [path, values]));
}
