import type { FileFormat } from '../../table.js';
import { isText } from '../../text.js';

export const parquet: FileFormat = {
  // A table in text may well have PAR1 as its first heading.
  recognises: (head) => /^PAR[1E]/.test(head.toString('latin1', 0, 4)) && (head[4] === 0x15 || !isText(head)),
  open: async (path) => (await import('./open.js')).openParquet(path),
};
