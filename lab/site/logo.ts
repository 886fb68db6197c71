import { crc32 } from 'node:zlib';
import { InputError } from '../../core/errors.js';
import { readNamed } from './credentials.js';

const KEY = 'laboratory.logo';
const MAX_SIDE = 4000;
const PNG_SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');

/** Width and height, or nothing if a chunk is damaged or the end is missing. */
function pngSize(image: Buffer): number[] | undefined {
  for (let at = PNG_SIGNATURE.length; at + 12 <= image.length; ) {
    const end = at + 8 + image.readUInt32BE(at);
    if (end + 4 > image.length || crc32(image.subarray(at + 4, end)) !== image.readUInt32BE(end)) break;
    if (image.toString('latin1', at + 4, at + 8) === 'IEND' && at > 24) {
      return [image.readUInt32BE(16), image.readUInt32BE(20)];
    }
    at = end + 4;
  }
  return undefined;
}

function jpegSize(image: Buffer): number[] | undefined {
  for (let at = 2; at + 9 <= image.length && image[at] === 0xff; at += 2 + image.readUInt16BE(at + 2)) {
    const startsFrame = image[at + 1] >= 0xc0 && image[at + 1] <= 0xc2;
    if (startsFrame && image.includes('ffd9', at, 'hex'))
      return [image.readUInt16BE(at + 7), image.readUInt16BE(at + 5)];
  }
  return undefined;
}

/** Checked here because pdfkit decodes an image late, where a damaged one would end the process. */
export function readLogo(path: string): Buffer {
  const image = readNamed(KEY, path);
  const isPng = image.subarray(0, PNG_SIGNATURE.length).equals(PNG_SIGNATURE);
  const size = isPng ? pngSize(image) : image[0] === 0xff && image[1] === 0xd8 ? jpegSize(image) : undefined;
  if (!size) throw new InputError(`${KEY}: is not a whole PNG or JPEG image; export the logo again as one of those`);
  if (Math.max(...size) > MAX_SIDE) {
    throw new InputError(`${KEY}: is ${size.join(' × ')} pixels; scale it down to at most ${MAX_SIDE} a side`);
  }
  return image;
}
