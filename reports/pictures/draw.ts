import { written } from '../layout/internals.js';
import type { Sheet } from '../layout/sheet.js';
import type { Picture } from './picture.js';

/** By EXIF's orientation: takes a PDF image's unit square, whose y runs up, to an upright one, whose y runs down. */
const UPRIGHT = [
  [1, 0, 0, -1, 0, 1],
  [-1, 0, 0, -1, 1, 1],
  [-1, 0, 0, 1, 1, 0],
  [1, 0, 0, 1, 0, 0],
  [0, 1, -1, 0, 1, 0],
  [0, 1, 1, 0, 0, 0],
  [0, -1, 1, 0, 0, 1],
  [0, -1, -1, 0, 1, 1],
];

/** Its width and height once it is upright and fills as much of the box as it can. */
export function fitted({ width, height, orientation }: Picture, box: { width: number; height: number }): number[] {
  const [across, down] = orientation > 4 ? [height, width] : [width, height];
  const scale = Math.min(box.width / across, box.height / down);
  return [across * scale, down * scale];
}

export function drawPicture({ doc }: Sheet, picture: Picture, x: number, y: number, [width, height]: number[]): void {
  doc.compress = false;
  const image = written(
    doc,
    {
      Type: 'XObject',
      Subtype: 'Image',
      Width: picture.width,
      Height: picture.height,
      BitsPerComponent: 8,
      ColorSpace: picture.grey ? 'DeviceGray' : 'DeviceRGB',
      Filter: picture.type === 'jpeg' ? 'DCTDecode' : 'FlateDecode',
    },
    picture.stream,
  );
  doc.compress = true;
  const name = `Photo${image.id}`;
  doc.page.xobjects[name] = image;
  const [a, b, c, d, e, f] = UPRIGHT[picture.orientation - 1];
  doc
    .save()
    .transform(a * width, b * height, c * width, d * height, x + e * width, y + f * height)
    .addContent(`/${name} Do`)
    .restore();
}
