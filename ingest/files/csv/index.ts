import type { FileFormat } from '../table.js';
import { decodeText, isText, streamText } from '../text.js';
import { findLayout } from './layout.js';
import { RowReader } from './rows.js';

export const csv: FileFormat = {
  recognises: isText,
  open(path, head) {
    const layout = findLayout(path, decodeText(head));
    return {
      path,
      headings: layout.headings,
      headerLine: layout.headerLine,
      async read(requests) {
        const reader = new RowReader(path, layout, requests);
        for await (const piece of streamText(path, head)) reader.write(piece);
        return reader.end();
      },
    };
  },
};
