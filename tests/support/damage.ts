import { readFileSync, writeFileSync } from 'node:fs';

const PAGE = 4096;

export function damage(path: string, change: (bytes: Buffer) => unknown): void {
  const bytes = readFileSync(path);
  change(bytes);
  writeFileSync(path, bytes);
}

/** Where a sample's value lies in a file. */
function placeOf(bytes: Buffer, value: number): number {
  const at = bytes.indexOf(Buffer.from(Float64Array.of(value).buffer));
  if (at < 0) throw new Error(`${value} is not in the file`);
  return at;
}

/** The value stays a number, and the database stays sound. */
export const changeValue = (value: number) => (bytes: Buffer) => bytes.writeDoubleLE(value + 1, placeOf(bytes, value));

export const wipePage = (page: number) => (bytes: Buffer) => bytes.fill(0xa5, page * PAGE, (page + 1) * PAGE);

export const wipePageOf = (value: number) => (bytes: Buffer) =>
  wipePage(Math.floor(placeOf(bytes, value) / PAGE))(bytes);
