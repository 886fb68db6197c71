import { quote } from '../../../../core/errors.js';
import { type DecimalSign, parseNumber } from '../../cells.js';
import { SHEETS } from '../../exported.js';
import { errorAt, type FileFormat } from '../../table.js';
import { textTable } from '../csv/index.js';
import { findLayout } from '../csv/layout.js';
import { SAMPLE_ROWS } from '../csv/sample.js';
import { seriesInRows } from '../csv/series-rows.js';
import type { Sheet } from './workbook.js';

function chooseSheet(path: string, sheets: readonly Sheet[], wanted: string | undefined): Sheet {
  const list = (some: readonly Sheet[]) =>
    some.map((one) => `${sheets.indexOf(one) + 1} ${quote(one.name)}`).join(', ');
  if (wanted !== undefined) {
    const key = (name: string) => name.normalize().trim().toLowerCase();
    const sheet = sheets.find(({ name }) => key(name) === key(wanted)) ?? sheets[Number(wanted) - 1];
    if (sheet) return sheet;
    throw errorAt(path, null, null, `has no sheet ${quote(wanted)}; its sheets are ${list(sheets)}`);
  }
  if (sheets.map(({ name }) => name).join('/') === `${SHEETS.metrics}/${SHEETS.samples}`) return sheets[1];
  const hasNumber = (cell: string | number) => typeof cell === 'number' || parseNumber(cell);
  const filled = sheets.filter(({ rows }) => rows.some((row) => row.some(hasNumber)));
  if (filled.length === 1) return filled[0];
  const problem = `has numbers in several sheets: ${list(filled)}; choose one with --sheet`;
  throw errorAt(path, null, null, filled.length > 1 ? problem : 'has no numbers in any sheet; check that it was saved');
}

/** A number gets an exponent, so that 1.125 cannot be taken for thousands. */
function cellText(cell: string | number, sign: DecimalSign): string {
  if (typeof cell === 'string') return cell && `"${cell.replaceAll('"', '""').replace(/[\r\n]+/g, ' ')}"`;
  const text = String(cell).replace('.', sign);
  return /[.,]\d{3}$/.test(text) ? `${text}e0` : text;
}

/** A sheet is read as text with one line for each row, so that titles, units and errors work as they do in CSV. */
export const xlsx: FileFormat = {
  recognises: (head) => head.toString('latin1', 0, 4) === 'PK\x03\x04',
  async open(file, _, options) {
    const { readWorkbook } = await import('./workbook.js');
    const { name, rows } = chooseSheet(file, await readWorkbook(file), options.sheet);
    const path = `${file}, sheet ${quote(name)}`;
    const lines = rows.map((row) => `${row.map((cell) => cellText(cell, options.decimal ?? '.')).join('\t')}\n`);
    const layout = findLayout(
      path,
      lines.slice(0, (options.dataRow ?? options.headerRow ?? 0) + SAMPLE_ROWS).join(''),
      '\t',
      options,
    );
    const table =
      (await seriesInRows(path, layout, options, () => lines)) ?? textTable(path, layout, options, () => lines);
    return { ...table, format: `Excel workbook, sheet ${quote(name)}` };
  },
};
