import { readFile, stat } from 'node:fs/promises';
import { Unzip, UnzipInflate, unzipSync, zipSync } from 'fflate';
import readXlsxFile from 'read-excel-file/universal';
import { InputError, messageOf, quote } from '../../../../core/errors.js';
import { errorAt } from '../../table.js';
import { DAY_US } from '../../time/calendar.js';

const MAX_UNPACKED_BYTES = 300e6;
/** Rows times columns over all sheets, the empty cells among them too. */
const MAX_CELLS = 20e6;
const PIECE_BYTES = 1 << 14;
const SHEET_PART = /(^|\/)worksheets\/[^/]+\.xml$/;

export interface Sheet {
  readonly name: string;
  /** Dates and times are text, year first. */
  readonly rows: readonly (readonly (string | number)[])[];
}

type Parts = Record<string, Buffer>;

const tooLarge = (path: string, limit: string) =>
  errorAt(path, null, null, `the workbook is over the limit of ${limit}; save the sheet as CSV`);

/** The sizes that a zip states refuse most bombs at once. They can lie, so the bytes are counted too. */
function unpack(path: string, zip: Buffer): Parts {
  const isNeeded = (name: string) => /\.(xml|rels)$/.test(name);
  const stated = new Map<string, number>();
  unzipSync(zip, { filter: ({ name, originalSize }) => !stated.set(name, originalSize) });
  if (!stated.has('xl/workbook.xml')) {
    const kind = stated.has('xl/workbook.bin')
      ? 'an Excel binary workbook (.xlsb); save it as .xlsx or CSV'
      : undefined;
    throw errorAt(path, null, null, `is ${kind ?? 'a zip archive; unpack it, and give the files inside as CSV'}`);
  }
  let left = [...stated].reduce((sum, [name, size]) => sum + (isNeeded(name) ? size : 0), 0);
  if (left > MAX_UNPACKED_BYTES) throw tooLarge(path, `${MAX_UNPACKED_BYTES / 1e6} MB unpacked`);
  const parts: Parts = {};
  const unzip = new Unzip((file) => {
    if (!isNeeded(file.name)) return;
    const pieces: Uint8Array[] = [];
    file.ondata = (error, piece, last) => {
      if (error) throw error;
      left -= piece.length;
      if (left < 0) throw new Error('it unpacks to more than it states');
      pieces.push(piece);
      if (last) parts[file.name] = Buffer.concat(pieces);
    };
    file.start();
  });
  unzip.register(UnzipInflate);
  for (let at = 0; at < zip.length; at += PIECE_BYTES) {
    unzip.push(zip.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= zip.length);
  }
  return parts;
}

/** One cell far from the rest makes the parser fill in all those between. */
function cellsSpanned(xml: string): number {
  let [rows, columns] = [0, 1];
  for (const [tag, letters, row] of xml.matchAll(
    /<(?:\w+:)?(?:c|row)\s(?:[^<>]*?\s)?r=["']([^\d"']*)([^"']*)[^<>]*>/g,
  )) {
    rows = Math.max(rows, Number(row));
    if (tag.endsWith('/>')) continue;
    columns = Math.max(
      columns,
      [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0),
    );
  }
  return rows * columns;
}

function parse(parts: Parts, edit: (xml: string) => string) {
  const edited = Object.entries(parts).map(([name, bytes]) => {
    return [name, SHEET_PART.test(name) ? Buffer.from(edit(bytes.toString('latin1')), 'latin1') : bytes];
  });
  return readXlsxFile(new Blob([zipSync(Object.fromEntries(edited), { level: 0 })]));
}

/** `serial` is in days. Spreadsheets keep some 15 digits of it, which is 10 µs. */
function dateText(date: Date, serial: number): string {
  const isDuration = serial >= 0 && serial < 366;
  const us = Math.round(((isDuration ? serial : serial % 1) * DAY_US) / 10) * 10;
  const midnight = isDuration ? 0 : Math.round(date.getTime() / (DAY_US / 1000) - (serial % 1)) * (DAY_US / 1000);
  const [day, clock] = new Date(midnight + Math.floor(us / 1e6) * 1000).toJSON().slice(0, 19).split('T');
  const fraction = String(us % 1e6).padStart(6, '0');
  return isDuration ? `${Math.floor(us / 3600e6)}${clock.slice(2)}.${fraction}` : `${day} ${clock}.${fraction}`;
}

async function readSheets(path: string): Promise<Sheet[]> {
  if ((await stat(path)).size > MAX_UNPACKED_BYTES) throw tooLarge(path, `${MAX_UNPACKED_BYTES / 1e6} MB`);
  const parts = unpack(path, await readFile(path));
  const cells = Object.values(parts).reduce((sum, bytes) => sum + cellsSpanned(bytes.toString('latin1')), 0);
  if (!(cells <= MAX_CELLS)) throw tooLarge(path, `${MAX_CELLS / 1e6} million cells`);
  // The parser would take #REF! for an empty cell, and an ISO date for one in this machine's time zone.
  const sheets = await parse(parts, (xml) => xml.replace(/ t="[ed]"(?=[^<>]*>)/g, ' t="str"'));
  // It also rounds times down to the millisecond, so that 10 ms may become 9. With no style, they come as stored.
  const hasDates = sheets.some(({ data }) => data.some((row) => row.some((cell) => cell instanceof Date)));
  const plain = hasDates ? await parse(parts, (xml) => xml.replace(/ s=["']\d+["']/g, '')) : sheets;
  return sheets.map(({ sheet, data }, s) => ({
    name: sheet,
    rows: data.map((row, r) =>
      row.map((cell, c) => {
        if (cell instanceof Date) return dateText(cell, Number(plain[s].data[r][c]));
        return typeof cell === 'number' ? cell : String(cell ?? '');
      }),
    ),
  }));
}

export function readWorkbook(path: string): Promise<Sheet[]> {
  return readSheets(path).catch((error) => {
    if (error instanceof InputError) throw error;
    const problem = `is a damaged workbook or zip archive (${quote(messageOf(error))})`;
    throw errorAt(path, null, null, `${problem}; open it in a spreadsheet and save it again, or as CSV`);
  });
}
