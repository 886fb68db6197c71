import { REMARK_LIMITS } from '../../core/run/remarks.js';
import { readJpeg } from './jpeg.js';
import { BadPicture, type Picture } from './picture.js';
import { readPng } from './png.js';

export function checkPhotoBytes(bytes: number): void {
  const most = REMARK_LIMITS.photoBytes;
  if (bytes > most)
    throw new BadPicture(`the photograph is over the limit of ${most / 2 ** 20} MiB; scale it down`, true);
}

/** Refuses all but a whole JPEG or PNG within the limits. `known` spares walking a JPEG that has passed before. */
export function readPicture(bytes: Uint8Array, { known = false } = {}): Picture {
  checkPhotoBytes(bytes.length);
  const data = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (data.toString('hex', 0, 3) === 'ffd8ff') return readJpeg(data, !known);
  if (data.toString('hex', 0, 8) === '89504e470d0a1a0a') return readPng(data);
  throw new BadPicture('the photograph is neither a JPEG nor a PNG; save it as one of those');
}
