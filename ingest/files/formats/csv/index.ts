import { stat } from 'node:fs/promises';
import type { ReadOptions } from '../../options.js';
import type { FileFormat, TableFile } from '../../table.js';
import { decodeText, isText, streamText } from '../../text.js';
import { findLayout, type Layout } from './layout.js';
import { hasMonitorStamps, stripStamps, withoutStamps } from './monitor.js';
import { RowReader } from './rows.js';
import { SEPARATORS } from './sample.js';
import { seriesInRows } from './series-rows.js';

/** As a file's first line, it marks whatever is made from the file as simulated. */
export const SIMULATED_LINE = '# Simulated by benchcert\n';
/** A spreadsheet that saves the file again may quote the line, and pad it with separators. */
const SAYS_SIMULATED = /^\s*"?# Simulated by benchcert\b/;

/** A table in text, whose `pieces` may be of any size. */
export function textTable(
  path: string,
  layout: Layout,
  options: ReadOptions,
  pieces: () => AsyncIterable<string> | Iterable<string>,
): TableFile {
  return {
    path,
    format: `text separated by ${SEPARATORS.get(layout.separator)}`,
    headings: layout.headings,
    headerLine: layout.headerLine,
    notes: layout.notes,
    async read(requests) {
      // Only a hint, and a workbook's `path` names a sheet and no file.
      const file = await stat(path).catch(() => undefined);
      const reader = new RowReader(path, layout, requests, options, file?.size);
      for await (const piece of pieces()) reader.write(piece);
      return reader.end();
    },
  };
}

export const csv: FileFormat = {
  recognises: isText,
  async open(path, head, options) {
    const text = decodeText(head);
    const stamped = hasMonitorStamps(text);
    const layout = findLayout(path, stamped ? stripStamps(text) : text, undefined, options);
    const pieces = () => (stamped ? withoutStamps(streamText(path, head)) : streamText(path, head));
    const table = (await seriesInRows(path, layout, options, pieces)) ?? textTable(path, layout, options, pieces);
    return { ...table, simulated: SAYS_SIMULATED.test(text) };
  },
};
