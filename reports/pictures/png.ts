// pdfkit's own reader checks nothing, and garbles interlaced and transparent images of few bits.
import { crc32, deflateSync, inflateSync } from 'node:zlib';
import { checkSize, damaged, orientationIn, type Picture } from './picture.js';

/** By colour type: samples to a pixel, and the depths allowed. */
const KINDS: Readonly<Partial<Record<number, { samples: number; depths: number[] }>>> = {
  0: { samples: 1, depths: [1, 2, 4, 8, 16] },
  2: { samples: 3, depths: [8, 16] },
  3: { samples: 1, depths: [1, 2, 4, 8] },
  4: { samples: 2, depths: [8, 16] },
  6: { samples: 4, depths: [8, 16] },
};
const INDEXED = 3;
/** Each pass's first column and row, and its steps across and down. */
const ADAM7 = ['0088', '4088', '0448', '2044', '0224', '1022', '0112'].map((pass) => [...pass].map(Number));
/** Finer than a page prints it. */
const PRINTED_SIDE = 2000;

function chunksOf(data: Buffer): Map<string, Buffer[]> {
  const chunks = new Map<string, Buffer[]>();
  for (let at = 8; !chunks.has('IEND'); ) {
    const end = at + 12 > data.length ? Infinity : at + 8 + data.readUInt32BE(at);
    if (end + 4 > data.length) throw damaged('it is cut short');
    if (crc32(data.subarray(at + 4, end)) !== data.readUInt32BE(end)) throw damaged('a checksum is wrong');
    const name = data.toString('latin1', at + 4, at + 8);
    if (!chunks.has(name)) chunks.set(name, []);
    chunks.get(name)?.push(data.subarray(at + 8, end));
    at = end + 4;
  }
  return chunks;
}

function inflated(parts: Buffer[], length: number): Buffer {
  let raw: Buffer;
  try {
    raw = inflateSync(Buffer.concat(parts), { maxOutputLength: length });
  } catch {
    throw damaged('its data cannot be unpacked');
  }
  if (raw.length < length) throw damaged('part of the image is missing');
  return raw;
}

function paeth(left: number, above: number, corner: number): number {
  const [a, b, c] = [Math.abs(above - corner), Math.abs(left - corner), Math.abs(left + above - 2 * corner)];
  return a <= b && a <= c ? left : b <= c ? above : corner;
}

function unfilter(filter: number, row: Uint8Array, above: Uint8Array, step: number): void {
  if (filter > 4) throw damaged('its data cannot be decoded');
  for (let i = 0; filter > 0 && i < row.length; i++) {
    const left = i < step ? 0 : row[i - step];
    if (filter === 4) row[i] += paeth(left, above[i], i < step ? 0 : above[i - step]);
    else row[i] += filter === 1 ? left : filter === 2 ? above[i] : (left + above[i]) >> 1;
  }
}

/** In 8-bit colour on white paper, and averaged down to the size that is printed. */
export function readPng(data: Buffer): Picture {
  const chunks = chunksOf(data);
  const [header, palette, opacities, exif] = ['IHDR', 'PLTE', 'tRNS', 'eXIf'].map((name) => chunks.get(name)?.[0]);
  if (header?.length !== 13) throw damaged('its header is wrong');
  const [depth, type, compression, filtering, interlace] = header.subarray(8);
  const kind = KINDS[type];
  if (!kind?.depths.includes(depth) || compression + filtering > 0 || interlace > 1)
    throw damaged('its header is wrong');
  const [{ samples }, across, down] = [kind, header.readUInt32BE(0), header.readUInt32BE(4)];
  checkSize('png', across, down);
  const passes = (interlace ? ADAM7 : [[0, 0, 1, 1]]).flatMap(([x0, y0, dx, dy]) => {
    const [columns, rows] = [Math.ceil((across - x0) / dx), Math.ceil((down - y0) / dy)];
    return columns > 0 && rows > 0
      ? { x0, y0, dx, dy, columns, rows, bytes: Math.ceil((columns * samples * depth) / 8) }
      : [];
  });
  const raw = inflated(
    chunks.get('IDAT') ?? [],
    passes.reduce((sum, { rows, bytes }) => sum + rows * (bytes + 1), 0),
  );

  const shrink = Math.ceil(Math.max(across, down) / PRINTED_SIDE);
  const [width, height] = [Math.ceil(across / shrink), Math.ceil(down / shrink)];
  const [sums, counts] = [new Uint16Array(3 * width * height), new Uint8Array(width * height)];
  const full = Math.min(255, 2 ** depth - 1);
  const sample = (row: Uint8Array, index: number) =>
    depth >= 8 ? row[(index * depth) >> 3] : (row[(index * depth) >> 3] >> (8 - depth - ((index * depth) & 7))) & full;
  function add(row: Uint8Array, column: number, pixel: number): void {
    const first = sample(row, column * samples);
    if (type === INDEXED && 3 * first + 3 > (palette?.length ?? 0)) throw damaged('a colour is missing');
    const alpha =
      type === INDEXED ? (opacities?.[first] ?? 255) : samples % 2 ? 255 : sample(row, (column + 1) * samples - 1);
    for (let c = 0; c < 3; c++) {
      const own = samples > 2 ? sample(row, column * samples + c) : (first * 255) / full;
      const value = type === INDEXED && palette ? palette[3 * first + c] : own;
      sums[3 * pixel + c] += 255 - ((255 - value) * alpha) / 255;
    }
    counts[pixel]++;
  }
  let at = 0;
  for (const { x0, y0, dx, dy, columns, rows, bytes } of passes) {
    let above: Uint8Array = new Uint8Array(bytes);
    for (let y = 0; y < rows; y++, at += bytes + 1) {
      const row = raw.subarray(at + 1, at + 1 + bytes);
      unfilter(raw[at], row, above, Math.ceil((samples * depth) / 8));
      const start = Math.floor((y0 + y * dy) / shrink) * width;
      for (let x = 0; x < columns; x++) add(row, x, start + Math.floor((x0 + x * dx) / shrink));
      above = row;
    }
  }
  const stream = deflateSync(new Uint8Array(sums.map((sum, i) => sum / counts[Math.floor(i / 3)])));
  return { type: 'png', width, height, orientation: exif ? orientationIn(exif) : 1, grey: false, stream };
}
