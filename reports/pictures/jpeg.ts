import { type Component, type Scan, type Table, walkScan } from './jpeg-scan.js';
import { BadPicture, checkSize, damaged, orientationIn, type Picture } from './picture.js';

const MARKER = { baseline: 0xc0, progressive: 0xc2, huffman: 0xc4, end: 0xd9, scan: 0xda, quantising: 0xdb };
const [RESTARTS, EXIF, ADOBE] = [0xdd, 0xe1, 0xee];
/** A progressive image has about ten. Each takes a pass over the whole image. */
const MOST_SCANS = 40;

interface Frame {
  readonly width: number;
  readonly height: number;
  readonly progressive: boolean;
  readonly units: number;
  readonly components: readonly (Component & { readonly quantiser: number })[];
}

function frameOf(marker: number, body: Buffer): Frame {
  const count = body[5];
  if (body.length !== 6 + 3 * count) throw damaged('its header is wrong');
  if (marker > MARKER.progressive || body[0] !== 8 || (count !== 1 && count !== 3))
    throw new BadPicture('the photograph is a rare kind of JPEG, such as CMYK; save it as an ordinary colour JPEG');
  const [height, width] = [body.readUInt16BE(1), body.readUInt16BE(3)];
  checkSize('jpeg', width, height);
  const listed = Array.from({ length: count }, (_, i) => {
    const [id, sampling, quantiser] = body.subarray(6 + 3 * i);
    return { id, across: sampling >> 4, down: sampling & 15, quantiser };
  });
  if (listed.some(({ across, down }) => across * down === 0 || across > 4 || down > 4))
    throw damaged('its header is wrong');
  const [wide, tall] = [Math.max(...listed.map((one) => one.across)), Math.max(...listed.map((one) => one.down))];
  const blocks = (across: number, down: number) =>
    Math.ceil((width * across) / wide / 8) * Math.ceil((height * down) / tall / 8);
  const components = listed.map(({ across, down, ...rest }) => ({
    ...rest,
    perUnit: across * down,
    blocks: blocks(across, down),
  }));
  return { width, height, progressive: marker === MARKER.progressive, units: blocks(1, 1), components };
}

function readTables(body: Buffer, tables: Map<number, Table>): void {
  for (let at = 0; at < body.length; ) {
    const end = body.subarray(at + 1, at + 17).reduce((sum, count) => sum + count, at + 17);
    if (end > body.length) throw damaged('a table is cut short');
    tables.set(body[at], body.subarray(at + 1, end));
    at = end;
  }
}

function scanOf(body: Buffer, frame: Frame, tables: Map<number, Table>, interval: number): Scan {
  const [count, { progressive }] = [body[0], frame];
  if (!count || body.length !== 4 + 2 * count) throw damaged('its header is wrong');
  const parts = Array.from({ length: count }, (_, i) => {
    const component = frame.components.find(({ id }) => id === body[1 + 2 * i]);
    if (!component) throw damaged('its header is wrong');
    return { component, dc: tables.get(body[2 + 2 * i] >> 4), ac: tables.get(0x10 | (body[2 + 2 * i] & 15)) };
  });
  const [from, to, precision] = progressive ? body.subarray(-3) : [0, 63, 0];
  if (from > to || to > 63 || (progressive && to > 0 && (from === 0 || count > 1)))
    throw damaged('its header is wrong');
  const units = count > 1 ? frame.units : parts[0].component.blocks;
  return { parts, units, progressive, from, to, refines: precision >> 4 > 0, interval };
}

function nextMarker(data: Buffer, from: number): number {
  let at = data.indexOf(0xff, from);
  while (at >= 0 && (data[at + 1] === 0 || data[at + 1] === 0xff || (data[at + 1] & 0xf8) === 0xd0))
    at = data.indexOf(0xff, at + 1);
  return at < 0 ? data.length : at;
}

/** What follows the image's end, such as a telephone's short film, is passed over. Metadata, with any position, is left out. */
export function readJpeg(data: Buffer, thorough: boolean): Picture {
  const kept = [data.subarray(0, 2)];
  const [tables, quantisers, coded] = [new Map<number, Table>(), new Set<number>(), new Set<Component>()];
  let frame: Frame | undefined;
  let orientation: number | undefined;
  let [at, interval, scans] = [2, 0, 0];
  for (;;) {
    while (data[at] === 0xff && data[at + 1] === 0xff) at++;
    const marker = data[at + 1];
    if (data[at] === 0xff && marker === MARKER.end) break;
    if (data[at] !== 0xff || at + 4 > data.length) throw damaged('it is cut short');
    let end = at + 2 + data.readUInt16BE(at + 2);
    if (end > data.length || end < at + 4) throw damaged('it is cut short');
    const body = data.subarray(at + 4, end);
    if (marker === MARKER.huffman) readTables(body, tables);
    else if (marker >> 4 === MARKER.baseline >> 4 && !frame) frame = frameOf(marker, body);
    else if (marker === MARKER.quantising) {
      let next = 0;
      for (; next < body.length; next += body[next] >> 4 ? 129 : 65) quantisers.add(body[next] & 15);
      if (next > body.length) throw damaged('a table is cut short');
    } else if (marker === RESTARTS && body.length === 2) interval = body.readUInt16BE(0);
    else if (marker === MARKER.scan && frame && ++scans <= MOST_SCANS) {
      const scan = scanOf(body, frame, tables, interval);
      if (scan.from === 0) for (const { component } of scan.parts) coded.add(component);
      end = thorough ? walkScan(data, end, scan) : nextMarker(data, end);
    } else if (marker === EXIF && body.toString('latin1', 0, 4) === 'Exif')
      orientation ??= orientationIn(body.subarray(6));
    else if (marker < 0xe0) throw damaged('its parts are out of order');
    // Adobe's segment says how the colours are coded.
    if (marker < 0xe0 || (marker === ADOBE && body.length === 12)) kept.push(data.subarray(at, end));
    at = end;
  }
  if (!frame?.components.every((one) => coded.has(one) && quantisers.has(one.quantiser)))
    throw damaged('part of the image is missing');
  const { width, height, components } = frame;
  const stream = Buffer.concat([...kept, data.subarray(at, at + 2)]);
  return { type: 'jpeg', width, height, orientation: orientation ?? 1, grey: components.length === 1, stream };
}
