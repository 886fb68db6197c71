import type { ReadOptions } from '../../options.js';
import type { FileFormat, TableFile } from '../../table.js';
import { decodeText, isText, streamText } from '../../text.js';
import { findLayout, type Layout, SEPARATORS } from './layout.js';
import { RowReader } from './rows.js';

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
    async read(requests) {
      const reader = new RowReader(path, layout, requests, options);
      for await (const piece of pieces()) reader.write(piece);
      return reader.end();
    },
  };
}

export const csv: FileFormat = {
  recognises: isText,
  open: (path, head, options) =>
    textTable(path, findLayout(path, decodeText(head)), options, () => streamText(path, head)),
};
