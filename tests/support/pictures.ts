import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** Each is 52 × 36 pixels in four quarters: red and green, above blue and yellow. In deep-alpha.png the last is clear. */
export const picturePath = (name: string) => fileURLToPath(new URL(`../reports/pictures/${name}`, import.meta.url));

export const picture = (name: string) => readFileSync(picturePath(name));

/** The baseline JPEG, with an EXIF segment that gives an orientation and ends in `more`. */
export function turned(orientation: number, more = ''): Buffer {
  const tiff = Buffer.from(
    `4d4d002a00000008 0001 0112 0003 00000001 000${orientation}0000 00000000`.replaceAll(' ', ''),
    'hex',
  );
  const body = Buffer.concat([Buffer.from('Exif\0\0'), tiff, Buffer.from(more)]);
  return Buffer.concat([
    Buffer.of(0xff, 0xd8, 0xff, 0xe1, 0, body.length + 2),
    body,
    picture('baseline.jpg').subarray(2),
  ]);
}
