import { InputError } from '../../core/errors.js';
import { type PhotoType, REMARK_LIMITS } from '../../core/run/remarks.js';

/** An image as a PDF takes it, so that drawing it decodes nothing. */
export interface Picture {
  readonly type: PhotoType;
  /** As stored, before it is turned. */
  readonly width: number;
  readonly height: number;
  /** EXIF's: 1 is upright, and 5 to 8 lie on their side. */
  readonly orientation: number;
  readonly grey: boolean;
  /** A JPEG without its metadata, or deflated RGB. */
  readonly stream: Uint8Array;
}

export class BadPicture extends InputError {
  constructor(
    message: string,
    readonly tooLarge = false,
  ) {
    super(message);
  }
}

export const damaged = (how: string): BadPicture =>
  new BadPicture(`the photograph is damaged (${how}); copy it again, or take another`);

export function checkSize(type: PhotoType, width: number, height: number): void {
  const { pixels, side } = REMARK_LIMITS;
  if (width * height === 0) throw damaged('it has no pixels');
  if (width * height <= pixels[type] && Math.max(width, height) <= side) return;
  const limit = `${pixels[type] / 1e6} megapixels and ${side} a side for a ${type.toUpperCase()}`;
  throw new BadPicture(
    `the photograph has ${width} × ${height} pixels, over the limit of ${limit}; scale it down`,
    true,
  );
}

const ORIENTATION_TAG = 0x0112;

/** From EXIF's TIFF structure. Where that says nothing that can be read, the image is upright, as viewers take it. */
export function orientationIn(tiff: Buffer): number {
  const little = tiff[0] === 0x49;
  const number = (at: number, bytes: number) =>
    at + bytes > tiff.length ? 0 : little ? tiff.readUIntLE(at, bytes) : tiff.readUIntBE(at, bytes);
  const directory = number(4, 4);
  for (let i = 0; i < number(directory, 2); i++) {
    const at = directory + 2 + 12 * i;
    const value = number(at + 8, 2);
    if (number(at, 2) === ORIENTATION_TAG && value >= 1 && value <= 8) return value;
  }
  return 1;
}
