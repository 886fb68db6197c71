import { extname } from 'node:path';

/** How a file that we don't read begins, what it is, and how to get its data out. */
const KINDS: readonly (readonly [RegExp, string, string])[] = [
  [/^TDSh/, 'the index of a TDMS file', 'give the .tdms file beside it'],
  [/^\x89HDF/, 'an HDF5 file', 'export its data sets as CSV, with HDFView or h5py'],
  [/^\xd0\xcf.\xe0/s, 'an .xls workbook, or one with a password', 'save it as .xlsx with no password, or as CSV'],
  [/^PK.*mimetype.*opendocument/s, 'an OpenDocument (.ods) file', 'save it as .xlsx or CSV'],
  [/^%PDF-/, 'a PDF', 'export the data as CSV from the program that made it'],
  [new RegExp(`^${String.fromCharCode(0x1f, 0x8b)}`), 'a gzip archive', 'unpack it with gunzip'],
  [/^7z\xbc\xaf/, 'a 7z archive', 'unpack it'],
  [/^Rar!/, 'a RAR archive', 'unpack it'],
  [/^(\xfd7zXZ|BZh\d1AY|\x28\xb5\x2f\xfd)/, 'an xz, bzip2 or zstd archive', 'unpack it'],
  [/^.{257}ustar/s, 'a tar archive', 'unpack it'],
  [/^SQLite format 3/, 'an SQLite database', 'export the table as CSV, with sqlite3 -header -csv'],
  [/^(\x89PNG|\xff\xd8\xff)/, 'a picture', 'export the data as CSV from the program that drew it'],
];

const BY_EXTENSION: Readonly<Record<string, string>> = {
  '.bin': 'a binary file, but not one of catman 5 or later; export its data as ASCII or CSV',
  '.mat': 'a MATLAB file older than version 5, or a damaged one; load it in MATLAB or Octave and save it with -v7',
};

/** Known by its first bytes, whatever its name. */
export function foreignFormat(head: Buffer): string | undefined {
  const start = head.toString('latin1', 0, 300);
  const kind = KINDS.find(([mark]) => mark.test(start));
  return kind && `${kind[1]}, which benchcert doesn't read; ${kind[2]}`;
}

export const unknownBinary = (path: string): string =>
  BY_EXTENSION[extname(path).toLowerCase()] ?? 'a binary file, not a table in text; save or export its data as CSV';
