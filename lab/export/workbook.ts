/** Writes .xlsx a row at a time, so that a long run takes little memory. */
import { Zip, ZipDeflate } from 'fflate';
import type { Cell } from '../../core/csv.js';
import { InputError } from '../../core/errors.js';
import type { Rows } from './tables.js';

/** Excel's own limits. */
const MAX_ROWS = 1_048_576;
const MAX_TEXT_LENGTH = 32_767;
/** Keeps a workbook within what `analyse` reads back. */
const MAX_CELLS = 5e6;
const PIECE_LENGTH = 1 << 18;

export interface Sheet {
  readonly name: string;
  /** Called twice: to count, and to write. */
  rows(): Rows;
}

const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATION = `${SCHEMAS}/officeDocument/2006/relationships`;
const MEDIA = 'application/vnd.openxmlformats-';
const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const FROZEN_HEADINGS = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>';
const MIN_WIDTH = 14;

const columnName = (index: number): string =>
  (index < 26 ? '' : columnName(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));

/** What XML cannot hold is written as `_x0001_`, so text that looks like that has its underscore written so too. */
const escaped = (text: string): string =>
  text
    .replace(
      /_(?=x[\dA-Fa-f]{4}_)|(?![\t\n\r])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu,
      (sign) => `_x${sign.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
    )
    .replace(/[&<>\r]/g, (sign) => `&#${sign.charCodeAt(0)};`);

function cellXml(cell: Cell, place: string): string {
  if (cell === null || cell === undefined) return '';
  if (typeof cell === 'boolean') return `<c r="${place}" t="b"><v>${Number(cell)}</v></c>`;
  if (Number.isFinite(cell)) return `<c r="${place}"><v>${cell}</v></c>`;
  const text = escaped(String(cell).slice(0, MAX_TEXT_LENGTH));
  return `<c r="${place}" t="inlineStr"><is><t xml:space="preserve">${text}</t></is></c>`;
}

function* sheetXml(rows: Rows): Generator<string> {
  let [xml, number] = ['', 0];
  let names: string[] = [];
  for (const row of rows) {
    if (++number === 1) {
      names = row.map((_, index) => columnName(index));
      const widths = row.map(
        (heading, k) =>
          `<col min="${k + 1}" max="${k + 1}" width="${Math.max(MIN_WIDTH, String(heading).length + 2)}" customWidth="1"/>`,
      );
      xml = `<worksheet ${MAIN}><sheetViews><sheetView workbookViewId="0">${FROZEN_HEADINGS}</sheetView></sheetViews><cols>${widths.join('')}</cols><sheetData>`;
    }
    xml += `<row r="${number}">${row.map((cell, index) => cellXml(cell, names[index] + number)).join('')}</row>`;
    if (xml.length < PIECE_LENGTH) continue;
    yield xml;
    xml = '';
  }
  yield `${xml}</sheetData></worksheet>`;
}

function partsOf(sheets: readonly Sheet[]): [name: string, xml: Iterable<string>][] {
  const each = (xml: (number: number, name: string) => string) =>
    sheets.map(({ name }, k) => xml(k + 1, name)).join('');
  const type = (part: string, kind: string) =>
    `<Override PartName="/xl/${part}.xml" ContentType="${MEDIA}officedocument.spreadsheetml.${kind}+xml"/>`;
  const link = (id: number, kind: string, target: string) =>
    `<Relationship Id="rId${id}" Type="${RELATION}/${kind}" Target="${target}.xml"/>`;
  const links = (xml: string) => [
    `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${xml}</Relationships>`,
  ];
  return [
    [
      '[Content_Types].xml',
      [
        `<Types xmlns="${SCHEMAS}/package/2006/content-types">`,
        `<Default Extension="rels" ContentType="${MEDIA}package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>`,
        `${type('workbook', 'sheet.main')}${each((n) => type(`worksheets/sheet${n}`, 'worksheet'))}</Types>`,
      ],
    ],
    ['_rels/.rels', links(link(1, 'officeDocument', 'xl/workbook'))],
    [
      'xl/workbook.xml',
      [
        `<workbook ${MAIN} xmlns:r="${RELATION}"><bookViews><workbookView/></bookViews>`,
        `<sheets>${each((n, name) => `<sheet name="${name}" sheetId="${n}" r:id="rId${n}"/>`)}</sheets></workbook>`,
      ],
    ],
    ['xl/_rels/workbook.xml.rels', links(each((n) => link(n, 'worksheet', `worksheets/sheet${n}`)))],
    ...sheets.map(({ rows }, k): [string, Iterable<string>] => [`xl/worksheets/sheet${k + 1}.xml`, sheetXml(rows())]),
  ];
}

function* zipped(parts: ReturnType<typeof partsOf>): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    ready.push(bytes);
  });
  for (const [name, xml] of parts) {
    const part = new ZipDeflate(name, { level: 1 });
    zip.add(part);
    part.push(Buffer.from(DECLARATION));
    for (const piece of xml) {
      part.push(Buffer.from(piece));
      yield* ready.splice(0);
    }
    part.push(new Uint8Array(), true);
  }
  zip.end();
  yield* ready;
}

function checkSize({ name, rows }: Sheet): void {
  let [count, cells] = [0, 0];
  for (const row of rows()) [count, cells] = [count + 1, cells + row.length];
  if (count <= MAX_ROWS && cells <= MAX_CELLS) return;
  const shown = (number: number) => number.toLocaleString('en');
  const problem =
    count > MAX_ROWS
      ? `${shown(count)} rows, and Excel holds ${shown(MAX_ROWS)} in a sheet`
      : `${shown(cells)} cells, and the limit for a sheet is ${shown(MAX_CELLS)}`;
  throw new InputError(`the ${name} take ${problem}; export them as CSV, which has no limit`);
}

/** The bytes of a workbook. A table that is too large is refused here, before any of them is given. */
export function workbookOf(sheets: readonly Sheet[]): Iterable<Uint8Array> {
  for (const sheet of sheets) checkSize(sheet);
  return zipped(partsOf(sheets));
}
